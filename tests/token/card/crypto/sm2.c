/* The SM2 commands, against the engine used directly. */
#include "token/card/crypto/fixtures.h"
#include "token/card/crypto/state.h"

#define ALICE " 00000005 'Alice' "
#define BOB " 00000003 'Bob' "

/* Examples C.12 to C.14. */
TEST(a_generated_key_signs_and_receives_the_encryption_key)
{
    test_card *card = plain_card();
    smx_sm2_public_key key;
    uint8_t point[64], digest[32];
    EXPECT_SW(card_say(card, 0x80880000, CON), 0x6A95);
    EXPECT_SW(card_say(card, 0x80740200, CON "'':32"), 0x6A95);
    EXPECT_SW(card_say(card, 0x80700000, CON "00000200"), 0x6A80);
    EXPECT_9000(card_say(card, 0x80700000, CON "0100"));
    EXPECT_OK(smx_sm2_public_key_from_bytes(&key, card->reply, card->len));
    memcpy(point, card->reply, sizeof point);
    EXPECT_9000(card_say(card, 0x80880000, CON));
    EXPECT(reply_is(card, sm2_pub(point)));
    EXPECT_SW(card_say(card, 0x80880100, CON), 0x6A95);

    const sm2_pair pair = sm2_pair_new();
    EXPECT_9000(card_say(card, 0x80720000, CON "%s", sm2_envelope(point, &pair, 32, 0)));
    EXPECT_9000(card_say(card, 0x804C0000, CON "01 00000004 'cert'"));
    EXPECT_9000(card_say(card, 0x804C0000, CON "00 00000004 'cert'"));
    EXPECT_9000(card_say(card, 0x804A0000, "0001 'con'"));
    EXPECT(reply_is(card, "02 00000100 00000100 01 01"));

    EXPECT_9000(card_say(card, 0x80740100, CON ALICE "'message'"));
    EXPECT(card->len == 68 && smx_load_be32(card->reply) == 256);
    EXPECT_OK(smx_sm2_verify(&key, card->reply + 4, BYTES("Alice"), BYTES("message")));
    EXPECT_9000(card_say(card, 0x80740100, CON "00000000"));
    EXPECT_OK(smx_sm2_verify(&key, card->reply + 4, BYTES("1234567812345678"), NULL, 0));

    EXPECT_9000(card_say(card, 0x80B40001, "%s" ALICE, sm2_pub(point)));
    EXPECT_9000(card_say(card, 0x80B60000, "'message'"));
    memcpy(digest, card->reply, sizeof digest);
    EXPECT_SW(card_say(card, 0x80740200, CON "%s", hex(digest, 31)), 0x6700);
    EXPECT_9000(card_say(card, 0x80740200, CON "%s", hex(digest, 32)));
    EXPECT_OK(smx_sm2_verify(&key, card->reply + 4, BYTES("Alice"), BYTES("message")));
    const char *check =
        text_of("%s %s %s", sm2_pub(point), lv(digest, 32), hex(card->reply + 4, 64));
    EXPECT_9000(card_say(card, 0x80760000, "%s", check));
    for (ptrdiff_t at = 2; at < 168; at += 20)
        EXPECT_SW(say_altered(card, 0x80760000, at, check), 0x6A98);
    EXPECT_SW(card_say(card, 0x80760000, "%s 00000003 'abc' '':64", sm2_pub(point)), 0x6700);
}

TEST(an_id_too_long_for_z_is_refused)
{
    static uint8_t data[8 + 8192] = {0, 1, 0, 1, 0, 0, 0x20, 0};
    test_card *card = plain_card();
    card_plant_sm2(card, 0);
    EXPECT_SW(card_send(card, 0x80740100, data, sizeof data), 0x6A80);
}

TEST(an_envelope_may_hold_d_in_either_half_and_must_match_its_public_key)
{
    test_card *card = plain_card();
    sm2_pair pair = sm2_pair_new();
    EXPECT_SW(card_say(card, 0x80720000, CON "%s", sm2_envelope(pair.point, &pair, 32, 0)), 0x6A95);
    const sm2_pair signer = card_plant_sm2(card, 0);
    for (size_t at = 0; at <= 32; at += 32) {
        pair = sm2_pair_new();
        EXPECT_9000(
            card_say(card, 0x80720000, CON "%s", sm2_envelope(signer.point, &pair, 64, at)));
        EXPECT_9000(card_say(card, 0x808C0100, CON "%s", sm2_ciphertext(pair.point, BYTES("abc"))));
        EXPECT(reply_is(card, "00000003 'abc'"));
    }

    static const struct {
        ptrdiff_t at;
        smx_sw sw;
    } faults[] = {{7, 0x6A80},   {10, 0x6A99},  {14, 0x6A80},  {30, 0x6A80}, {60, 0x6A80},
                  {118, 0x6A9B}, {130, 0x6A9B}, {190, 0x6A9B}, {-1, 0x6A9B}};
    const sm2_pair next = sm2_pair_new();
    const char *envelope = text_of(CON "%s", sm2_envelope(signer.point, &next, 32, 0));
    for (size_t i = 0; i < SMX_COUNT(faults); i++)
        EXPECT_SW(say_altered(card, 0x80720000, faults[i].at, envelope), faults[i].sw);
    EXPECT_SW(card_say(card, 0x80720000, CON "%s", sm2_envelope(signer.point, &next, 48, 0)),
              0x6700);
    EXPECT_SW(card_say(card, 0x808E0100, CON "%s %s", sm2_pub(pair.point), hex(next.d, 32)),
              0x6A80);
    EXPECT_SW(card_say(card, 0x808E0100, CON "%s '':32", sm2_pub(pair.point)), 0x6A80);
    EXPECT_9000(card_say(card, 0x80880100, CON));
    EXPECT(reply_is(card, sm2_pub(pair.point)));
}

TEST(no_command_opens_an_envelope_s_key_unless_the_token_allows_it)
{
    for (uint32_t allowed = 0; allowed <= 1; allowed++) {
        test_card *card = card_with(NULL, allowed ? SMX_CARD_SIGNING_KEY_DECRYPTS : 0);
        const sm2_pair signer = card_plant_sm2(card, 0), mine = sm2_pair_new();
        /* With no encryption key to use, and then with one. */
        for (smx_sw refusal = 0x6A95; refusal <= 0x6A9B; refusal += 6) {
            const char *wrapped = sm2_ciphertext(signer.point, BYTES(KEY_16));
            EXPECT_SW(card_say(card, 0x808C0100, CON "%s", wrapped), refusal);
            EXPECT_SW(card_say(card, 0x80A00000, CON SM4_ECB "00000078 %s", wrapped), refusal);
            EXPECT_SW(card_say(card, 0x80C60000, CON "%s %s", wrapped, sm2_pub(mine.point)),
                      refusal);
            EXPECT_SW(card_say(card, 0x808C0000, CON "%s", wrapped), allowed ? 0x9000 : 0x6985);
            EXPECT(reply_is(card, allowed ? "00000010 '" KEY_16 "'" : ""));
            card_plant_sm2(card, 1);
        }
    }
}

TEST(session_keys_travel_out_and_in)
{
    test_card *card = plain_card();
    const sm2_pair peer = sm2_pair_new();
    uint8_t key[65];
    for (size_t len = 16; len <= 32; len += 16) {
        EXPECT_9000(card_say(card, 0x80780000, CON "%s %s", sm2_pub(peer.point),
                             len == 16 ? SM4_ECB : SM3_HMAC));
        EXPECT(card->len == 106 + len && open_sm2(&peer, key, card->reply) == len);
        EXPECT(key_is(card, CON, replied_id(card), key, len));
    }
    EXPECT_SW(card_say(card, 0x80780000, CON "%s 00000101", sm2_pub(peer.point)), 0x6A99);
    EXPECT_SW(say_altered(card, 0x80780000, 30, text_of(CON "%s" SM4_ECB, sm2_pub(peer.point))),
              0x6A80);

    const sm2_pair own = card_plant_sm2(card, 1);
    random_fill(key, sizeof key);
    for (size_t len = 1; len <= sizeof key; len++) {
        const char *wrapped = text_of("%08zx %s", 104 + len, sm2_ciphertext(own.point, key, len));
        EXPECT_SW(card_say(card, 0x80A00000, CON SM4_ECB "%s", wrapped),
                  len == 16 ? 0x9000 : 0x6A9B);
        EXPECT_SW(card_say(card, 0x80A00000, CON SM3_HMAC "%s", wrapped),
                  len <= 64 ? 0x9000 : 0x6A9B);
        EXPECT(len > 64 || key_is(card, CON, replied_id(card), key, len));
    }
    const char *import = text_of(CON SM4_ECB "00000078 %s", sm2_ciphertext(own.point, key, 16));
    EXPECT_SW(say_altered(card, 0x80A00000, 6, import), 0x6A99);
    for (ptrdiff_t at = 15; at < 132; at += 10)
        EXPECT_SW(say_altered(card, 0x80A00000, at, import), 0x6A9B);
}

TEST(encryption_and_its_transformation_match_the_engine)
{
    test_card *card = plain_card();
    const sm2_pair own = card_plant_sm2(card, 1), peer = sm2_pair_new();
    uint8_t plain[1000], opened[sizeof plain];
    random_fill(plain, sizeof plain);
    EXPECT_9000(card_say(card, 0x807A0000, "%s %s", sm2_pub(own.point), lv(plain, sizeof plain)));
    EXPECT(open_sm2(&own, opened, card->reply) == sizeof plain);
    EXPECT_BYTES(opened, plain, sizeof plain);

    const char *transform = text_of(CON "%s %s", replied(card), sm2_pub(peer.point));
    EXPECT_SW(say_altered(card, 0x80C60000, -1, transform), 0x6A80);
    EXPECT_SW(say_altered(card, 0x80C60000, 200, transform), 0x6A9B);
    EXPECT_9000(card_say(card, 0x80C60000, "%s", transform));
    memset(opened, 0, sizeof opened);
    EXPECT(open_sm2(&peer, opened, card->reply) == sizeof plain);
    EXPECT_BYTES(opened, plain, sizeof plain);

    const char *parts = hex(card->reply + 4, card->len - 4);
    EXPECT_SW(card_say(card, 0x80F20000, "00000100 %s %s", hex(own.d, 32), parts), 0x6A9B);
    EXPECT_SW(card_say(card, 0x80F20000, "00000100 '':32 %s", parts), 0x6A9B);
    EXPECT_SW(card_say(card, 0x807A0000, "%s 00000000", sm2_pub(own.point)), 0x6A9A);
    EXPECT_SW(card_say(card, 0x807A0000, "00000100 '':64" BOB), 0x6A9A);
}

TEST(a_key_made_in_clear_signs_in_clear)
{
    static const uint8_t digest[32] = "digest";
    test_card *card = plain_card();
    EXPECT_SW(card_say(card, 0x80F30000, "0200"), 0x6A81);
    EXPECT_9000(card_say(card, 0x80F30000, "0100"));
    const sm2_pair pair = sm2_pair_of(card->reply + 64);
    EXPECT(reply_is(card, text_of("%s %s", hex(pair.point, 64), hex(pair.d, 32))));
    EXPECT_9000(card_say(card, 0x80F40000, "00000100 %s %s", hex(pair.d, 32), lv(digest, 32)));
    EXPECT(card->len == 64);
    EXPECT_OK(smx_sm2_verify_digest(&pair.public_key, card->reply, digest));
    EXPECT_SW(card_say(card, 0x80F40000, "00000100 '':32 %s", lv(digest, 32)), 0x6A9C);
    EXPECT_SW(card_say(card, 0x80F40000, "00000200 %s %s", hex(pair.d, 32), lv(digest, 32)),
              0x6A9C);
}

static uint32_t initiate(test_card *card)
{
    EXPECT_9000(card_say(card, 0x80820000, CON SM3_HMAC ALICE));
    EXPECT(card->len == 140);
    return smx_load_be32(card->reply + 136);
}

/* Example C.15, with the engine as the peer. */
TEST(agreement_takes_the_encryption_key_or_else_the_signing_key)
{
    test_card *card = plain_card();
    const sm2_pair peer = sm2_pair_new();
    smx_sm2_exchange exchange;
    uint8_t point[65], key[32];
    EXPECT_SW(card_say(card, 0x80820000, CON SM4_ECB ALICE), 0x6A95);
    for (uint32_t slot = 0; slot <= 1; slot++) {
        const sm2_pair own = card_plant_sm2(card, slot);
        uint32_t handle = initiate(card);
        EXPECT_BYTES(card->reply + 4, own.point, 64);
        EXPECT_OK(smx_sm2_exchange_start(&exchange, point, SMX_SM2_RESPONDER, &peer.key,
                                         BYTES("Bob"), NULL));
        EXPECT_OK(smx_sm2_exchange_derive(&exchange, key, 32, NULL, &own.public_key, BYTES("Alice"),
                                          card->reply + 72, 64));
        const char *keys = text_of("%s %s", sm2_pub(peer.point), sm2_pub(point + 1));
        EXPECT_9000(card_say(card, 0x80860000, CON "%08x %s" BOB, handle, keys));
        EXPECT(key_is(card, CON, replied_id(card), key, 32));
        EXPECT_SW(card_say(card, 0x80860000, CON "%08x %s" BOB, handle, keys), 0x6B02);
    }

    EXPECT_OK(
        smx_sm2_exchange_start(&exchange, point, SMX_SM2_INITIATOR, &peer.key, BYTES("Bob"), NULL));
    const char *respond =
        text_of(CON SM4_ECB "%s %s" BOB ALICE, sm2_pub(peer.point), sm2_pub(point + 1));
    EXPECT_SW(say_altered(card, 0x80840000, 6, respond), 0x6A99);
    for (ptrdiff_t at = 10; at < 144; at += 34)
        EXPECT_SW(say_altered(card, 0x80840000, at, respond), 0x6B01);
    EXPECT_9000(card_say(card, 0x80840000, "%s", respond));
    smx_sm2_public_key own;
    EXPECT_OK(smx_sm2_public_key_from_bytes(&own, card->reply + 4, 64));
    EXPECT_OK(smx_sm2_exchange_derive(&exchange, key, 16, NULL, &own, BYTES("Alice"),
                                      card->reply + 72, 64));
    EXPECT(key_is(card, CON, replied_id(card), key, 16));
}

TEST(an_agreement_ends_with_its_container_and_with_no_other)
{
    test_card *card = plain_card();
    const char *pub = sm2_pub(card_plant_sm2(card, 1).point);
    const char *peer = text_of("%s %s" BOB, pub, pub);
    card_create_container(card, 1, "other");
    uint32_t first = initiate(card), second = initiate(card);
    EXPECT_9000(card_say(card, 0x80440000, "0001 0002"));
    EXPECT_9000(card_say(card, 0x80860000, CON "%08x %s", first, peer));
    EXPECT_9000(card_say(card, 0x80440000, CON));
    EXPECT_9000(card_say(card, 0x80420000, "0001 'con'"));
    EXPECT_SW(card_say(card, 0x80860000, "0001 %04x %08x %s", replied_id(card), second, peer),
              0x6B02);
    EXPECT_SW(card_say(card, 0x80C40000, "0000 0001 0001"), 0x6A88);
}

TEST(a_handle_serves_one_container_once_and_the_oldest_makes_room)
{
    test_card *card = plain_card();
    const char *pub = sm2_pub(card_plant_sm2(card, 1).point);
    const char *peer = text_of("%s %s" BOB, pub, pub);
    card_create_container(card, 1, "other");
    uint32_t oldest = initiate(card), second = initiate(card), newest = second;
    for (size_t i = 2; i <= SMX_CARD_AGREEMENTS; i++)
        newest = initiate(card);
    EXPECT_SW(card_say(card, 0x80860000, CON "%08x %s", oldest, peer), 0x6B02);
    EXPECT_SW(card_say(card, 0x80860000, CON "00000000 %s", peer), 0x6B02);
    EXPECT_SW(card_say(card, 0x80860000, "0001 0002 %08x %s", second, peer), 0x6B02);
    EXPECT_SW(card_say(card, 0x80DE0000, CON "%08x '':72", second), 0x6B02);
    EXPECT_9000(card_say(card, 0x80860000, CON "%08x %s", second, peer));

    EXPECT_SW(say_altered(card, 0x80860000, 100, text_of(CON "%08x %s", newest, peer)), 0x6B02);
    EXPECT_SW(card_say(card, 0x80860000, CON "%08x %s", newest, peer), 0x6B02);
}
