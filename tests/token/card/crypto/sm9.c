/* The SM9 commands (Annexes D and E), against the engine used directly. */
#include "token/card/crypto/fixtures.h"

#define BOB " 00000003 'Bob' "
#define ALICE " 00000005 'Alice' "
#define DIGEST " 'a digest':32 "

static const uint8_t digest[32] = "a digest";
static sm9_centre centre;

static test_card *card_of_bob(void)
{
    test_card *card = card_with(NULL, 0);
    centre = sm9_centre_new();
    card_enrol_sm9(card, 1, &centre, "Bob");
    return card;
}

static smx_sm9_encrypt_user_key key_of(const uint8_t *id, size_t len)
{
    smx_sm9_encrypt_user_key key;
    EXPECT_OK(smx_sm9_encrypt_extract(&centre.encrypt, &key, id, len, 3));
    return key;
}

static void expect_signature_of_bob(const test_card *card)
{
    uint8_t signature[97] = {[32] = 4};
    EXPECT(card->len == 96);
    memcpy(signature, card->reply, 32);
    memcpy(signature + 33, card->reply + 32, 64);
    EXPECT_OK(smx_sm9_verify(smx_sm9_sign_public_key_of_master(&centre.sign), signature,
                             BYTES("Bob"), 1, digest, sizeof digest));
}

TEST(master_keys_are_checked_stored_and_given_back)
{
    test_card *card = card_with(NULL, 0);
    centre = sm9_centre_new();
    EXPECT_SW(card_say(card, 0x80D00100, "0001" BOB DIGEST "'':96"), 0x6A95);
    EXPECT_SW(card_say(card, 0x80D20100, "0001" SM4_ECB BOB), 0x6A95);
    EXPECT_SW(card_say(card, 0x80D60100, "0001" BOB "00000000" BOB), 0x6A95);
    for (uint32_t p1 = 1; p1 <= 2; p1++) {
        const char *point =
            p1 == 1 ? hex(centre.sign_point + 1, 128) : hex(centre.encrypt_point + 1, 64);
        const char *import = text_of("0001 00000000 00000100 %s", point);
        for (ptrdiff_t at = 5; at <= 13; at += 4)
            EXPECT_SW(say_altered(card, 0x80C80000 | p1 << 8, at, import), 0x6A80);
        EXPECT_SW(card_say(card, 0x80CA0000 | p1 << 8, "0001"), 0x6A95);
        EXPECT_9000(card_say(card, 0x80C80000 | p1 << 8, "%s", import));
        EXPECT_9000(card_say(card, 0x80E00000, "0001"));
        EXPECT_9000(card_say(card, 0x80CA0000 | p1 << 8, "0001"));
        EXPECT(reply_is(card, point));
    }
}

TEST(a_user_key_is_imported_in_each_form_only_if_it_is_that_id_s)
{
    test_card *card = card_with(NULL, 0);
    uint8_t temporary[64], stale[64];
    centre = sm9_centre_new();
    EXPECT_SW(card_say(card, 0x80CC0100, CON "%s",
                       sm9_envelope(1, &centre, centre.encrypt_point + 1, "Bob", "Bob")),
              0x6A95);
    EXPECT_9000(card_say(card, 0x80E00000, "0001"));
    memcpy(stale, card->reply, sizeof stale);
    EXPECT_9000(card_say(card, 0x80E00000, "0001"));
    memcpy(temporary, card->reply, sizeof temporary);

    for (uint32_t p1 = 1; p1 <= 4; p1++) {
        uint32_t header = 0x80CC0000 | p1 << 8;
        EXPECT_SW(card_say(card, header, CON "%s", sm9_envelope(p1, &centre, stale, "Bob", "Bob")),
                  0x6A95);
        EXPECT_SW(
            card_say(card, header, CON "%s", sm9_envelope(p1, &centre, temporary, "Bob", "Eve")),
            0x6A80);
        const char *envelope =
            text_of(CON "%s", sm9_envelope(p1, &centre, temporary, "Bob", "Bob"));
        static const struct {
            ptrdiff_t at;
            smx_sw sw;
        } faults[] = {{7, 0x6A80},   {10, 0x6A99},  {14, 0x6A80}, {20, 0x6A80},
                      {200, 0x6A80}, {250, 0x6A95}, {-1, 0x6A9B}};
        for (size_t i = 0; i < SMX_COUNT(faults); i++)
            EXPECT_SW(say_altered(card, header, faults[i].at, envelope), faults[i].sw);
        EXPECT_9000(card_say(card, header, "%s", envelope));
        EXPECT_9000(card_say(card, p1 <= 2 ? 0x80880000 : 0x80880100, CON));
        EXPECT(reply_is(card, BOB));
    }
    EXPECT_9000(card_say(card, 0x804A0000, "0001 'con'"));
    EXPECT(reply_is(card, "03 00000100 00000100 00 00"));
    EXPECT_SW(card_say(card, 0x80CA0100, "0001"), 0x6A95);
    EXPECT_SW(
        card_say(card, 0x80CC0300, CON "%s", sm9_envelope(3, &centre, temporary, "Eve", "Eve")),
        0x6A80);
}

TEST(an_id_has_1_to_256_bytes)
{
    test_card *card = card_with(NULL, 0);
    char id[257] = {0};
    memset(id, 'x', 256);
    centre = sm9_centre_new();
    card_enrol_sm9(card, 1, &centre, id);
    EXPECT_9000(card_say(card, 0x80880100, CON));
    EXPECT(reply_is(card, sm9_id(id)));
    EXPECT_9000(card_say(card, 0x80DA0000, CON SM4_ECB "%s", sm9_id(id)));
    for (size_t len = 0; len <= 257; len += 257) {
        EXPECT_SW(card_say(card, 0x80DA0000, CON SM4_ECB "%s", lv(id, len)), 0x6A80);
        EXPECT_SW(card_say(card, 0x80D20100, "0001" SM4_ECB "%s", lv(id, len)), 0x6A80);
        EXPECT_SW(card_say(card, 0x80D00100, "0001 %s" DIGEST "'':96", lv(id, len)), 0x6A80);
    }
}

TEST(signatures_verify_in_the_engine_and_in_the_card)
{
    test_card *card = card_of_bob();
    EXPECT_9000(card_say(card, 0x80CE0000, CON DIGEST));
    expect_signature_of_bob(card);
    const char *rest = text_of(BOB DIGEST "%s", replied(card));
    for (uint32_t p1 = 1; p1 <= 2; p1++) {
        const char *check = text_of("0001 %s %s", p1 == 2 ? sm9_master(&centre, true) : "", rest);
        EXPECT_9000(card_say(card, 0x80D00000 | p1 << 8, "%s", check));
        for (ptrdiff_t at = -1; at > -132; at -= 43)
            EXPECT_SW(say_altered(card, 0x80D00000 | p1 << 8, at, check), 0x6A98);
    }
    EXPECT_SW(card_say(card, 0x80D00200, "0001 00000004 00000100 '':128 %s", rest), 0x6A98);

    uint8_t key[128];
    sm9_user_key(key, &centre, true, "Bob");
    const char *bare = text_of("%s %s" DIGEST, lv(centre.sign_point + 1, 128), lv(key, 64));
    EXPECT_9000(card_say(card, 0x80FC0000, "%s", bare));
    expect_signature_of_bob(card);
    EXPECT_9000(card_say(card, 0x80FC0000, "00000088 %s 00000048 %s" DIGEST,
                         sm9_master(&centre, true), sm9_blob(key, 64)));
    expect_signature_of_bob(card);
    EXPECT_SW(say_altered(card, 0x80FC0000, 50, bare), 0x6A80);
    EXPECT_SW(say_altered(card, 0x80FC0000, 150, bare), 0x6A80);
}

TEST(a_key_package_opens_in_the_engine_and_in_the_card)
{
    test_card *card = card_of_bob();
    const smx_sm9_encrypt_user_key bob = key_of(BYTES("Bob"));
    for (uint32_t p1 = 1; p1 <= 2; p1++) {
        const char *algorithm = p1 == 1 ? SM4_ECB : SM3_HMAC;
        uint8_t key[32];
        size_t len = 16 * p1;
        EXPECT_9000(card_say(card, 0x80D20000 | p1 << 8, "0001 %s %s" BOB, algorithm,
                             p1 == 2 ? sm9_master(&centre, false) : ""));
        EXPECT(card->len == 66);
        EXPECT_OK(smx_sm9_decapsulate(&bob, key, len, BYTES("Bob"), card->reply, 64));
        const char *package = hex(card->reply, 64);
        EXPECT(key_is(card, "0001 0000", replied_id(card), key, len));

        const char *open = text_of(CON "%s %s", algorithm, package);
        const char *import = text_of(CON "%s 00000044 00000100 %s", algorithm, package);
        EXPECT_9000(card_say(card, 0x80D40000, "%s", open));
        EXPECT(key_is(card, CON, replied_id(card), key, len));
        EXPECT_9000(card_say(card, 0x80A00000, "%s", import));
        EXPECT(key_is(card, CON, replied_id(card), key, len));
        EXPECT_SW(say_altered(card, 0x80D40000, 6, open), 0x6A99);
        EXPECT_SW(say_altered(card, 0x80D40000, -1, open), 0x6A9B);
        EXPECT_SW(say_altered(card, 0x80A00000, -1, import), 0x6A9B);
    }
    EXPECT_SW(card_say(card, 0x80D20100, "0001 00000101" BOB), 0x6A99);
    EXPECT_SW(card_say(card, 0x80D20200, "0001" SM4_ECB "00000004 00000100 '':64" BOB), 0x6A80);
}

TEST(each_mode_of_encryption_matches_the_engine)
{
    static const smx_sm9_form forms[] = {SMX_SM9_STREAM, SMX_SM9_SM4_ECB, SMX_SM9_SM4_CBC,
                                         SMX_SM9_SM4_CFB, SMX_SM9_SM4_OFB};
    static const uint32_t ids[] = {0x40800, 0x40801, 0x40802, 0x40804, 0x40808};
    test_card *card = card_of_bob();
    const smx_sm9_encrypt_user_key bob = key_of(BYTES("Bob"));
    uint8_t plain[48], opened[64], iv[16], key[128];
    sm9_user_key(key, &centre, false, "Bob");
    random_fill(plain, sizeof plain);
    random_fill(iv, sizeof iv);
    for (uint32_t i = 0; i < 2 * SMX_COUNT(forms); i++) {
        uint32_t mode = i / 2;
        size_t iv_len = i % 2 * 16, len = 35 + i % 2 * 13, written;
        test_context("mode %u, IV of %zu", mode, iv_len);
        EXPECT_9000(
            card_say(card, 0x80D60100 | mode, "0001" BOB "%s %s", lv(iv, iv_len), lv(plain, len)));
        const uint8_t *wire = card->reply;
        size_t c2_len = card->len - 104;
        const smx_sm9_cipher cipher = {.form = forms[mode], .iv = iv_len != 0 ? iv : NULL};
        EXPECT(smx_load_be32(wire) == ids[mode] && smx_load_be32(wire + 100) == c2_len);
        EXPECT_OK(smx_sm9_decrypt_parts(&bob, opened, sizeof opened, &written, &cipher,
                                        BYTES("Bob"), wire + 4, 64, wire + 68, wire + 104, c2_len));
        EXPECT(written == len);
        EXPECT_BYTES(opened, plain, len);

        const char *whole = lv(wire, card->len);
        const char *decrypt = text_of(CON "%s %08x %s", lv(iv, iv_len), i % 2 ? mode : ids[mode],
                                      hex(wire + 4, card->len - 4));
        EXPECT_9000(card_say(card, 0x80D80000, "%s", decrypt));
        EXPECT_REPLY(card, plain, len);
        EXPECT_SW(say_altered(card, 0x80D80000, -1, decrypt), 0x6A9B);
        EXPECT_SW(say_altered(card, 0x80D80000, (ptrdiff_t)(8 + iv_len), decrypt), 0x6A99);

        const char *in_clear = text_of("00000088 %s" BOB "%s %08x %s", sm9_blob(key, 128),
                                       lv(iv, iv_len), mode, whole);
        EXPECT_9000(card_say(card, 0x80FE0000, "%s", in_clear));
        EXPECT_REPLY(card, plain, len);
        EXPECT_SW(say_altered(card, 0x80FE0000, 50, in_clear), 0x6A9B);
        EXPECT_SW(say_altered(card, 0x80FE0000, (ptrdiff_t)(151 + iv_len), in_clear), 0x6A99);
    }
    EXPECT_SW(card_say(card, 0x80D60100, "0001" BOB "00000000 00000000"), 0x6A9A);
    EXPECT_SW(card_say(card, 0x80D60102, "0001" BOB BOB BOB), 0x6A80);
    EXPECT_SW(card_say(card, 0x80D60200, "0001 00000004 00000100 '':64" BOB "00000000" BOB),
              0x6A9A);
}

TEST(agreement_matches_the_engine_in_both_roles)
{
    test_card *card = card_of_bob();
    const smx_sm9_encrypt_public_key *master =
        smx_sm9_encrypt_public_key_of_master(&centre.encrypt);
    const smx_sm9_encrypt_user_key alice = key_of(BYTES("Alice"));
    smx_sm9_exchange exchange;
    uint8_t point[65], key[32];

    EXPECT_9000(card_say(card, 0x80DA0000, CON SM3_HMAC ALICE));
    EXPECT(card->len == 76 && smx_load_be64(card->reply) == 0x400000100);
    EXPECT_OK(
        smx_sm9_exchange_start(&exchange, point, SMX_SM9_RESPONDER, master, BYTES("Bob"), 3, NULL));
    EXPECT_OK(smx_sm9_exchange_derive(&exchange, key, 32, NULL, &alice, BYTES("Alice"),
                                      BYTES("Bob"), card->reply + 8, 64));
    const char *conclude = text_of(CON "%s %s", hex(card->reply + 72, 4), sm9_blob(point + 1, 64));
    EXPECT_9000(card_say(card, 0x80DE0000, "%s", conclude));
    EXPECT(key_is(card, CON, replied_id(card), key, 32));
    EXPECT_SW(card_say(card, 0x80DE0000, "%s", conclude), 0x6B02);

    EXPECT_OK(
        smx_sm9_exchange_start(&exchange, point, SMX_SM9_INITIATOR, master, BYTES("Bob"), 3, NULL));
    const char *respond = text_of(CON SM4_ECB "%s" ALICE, sm9_blob(point + 1, 64));
    EXPECT_SW(say_altered(card, 0x80DC0000, 40, respond), 0x6B02);
    EXPECT_9000(card_say(card, 0x80DC0000, "%s", respond));
    EXPECT_OK(smx_sm9_exchange_derive(&exchange, key, 16, NULL, &alice, BYTES("Alice"),
                                      BYTES("Bob"), card->reply + 8, 64));
    EXPECT(card->len == 74 && key_is(card, CON, replied_id(card), key, 16));
}

TEST(keys_in_steady_use_give_the_same_results_until_they_are_replaced)
{
    test_card *card = card_of_bob();
    for (int round = 0; round < 19; round++) {
        uint8_t key[16];
        test_context("round %d", round);
        if (round == 18) {
            centre = sm9_centre_new();
            card_enrol_sm9(card, 1, &centre, "Bob");
        }
        EXPECT_9000(card_say(card, 0x80CE0000, CON DIGEST));
        expect_signature_of_bob(card);
        const char *check = text_of("0001" BOB DIGEST "%s", replied(card));
        EXPECT_9000(card_say(card, 0x80D00100, "%s", check));
        EXPECT_SW(say_altered(card, 0x80D00100, 12, check), 0x6A98);
        EXPECT_9000(card_say(card, 0x80D60102, "0001" BOB "00000000" ALICE));
        EXPECT_9000(card_say(card, 0x80D80000, CON "00000000 %s", replied(card)));
        EXPECT(reply_is(card, "'Alice'"));

        const smx_sm9_encrypt_user_key bob = key_of(BYTES("Bob"));
        EXPECT_9000(card_say(card, 0x80D20100, "0001" SM4_ECB BOB));
        EXPECT_OK(smx_sm9_decapsulate(&bob, key, sizeof key, BYTES("Bob"), card->reply, 64));
        EXPECT_9000(card_say(card, 0x80D40000, CON SM4_ECB "%s", hex(card->reply, 64)));
        EXPECT(key_is(card, CON, replied_id(card), key, sizeof key));
    }
}
