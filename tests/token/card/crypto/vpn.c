/* The derivations of Annex F: their exports and their limits. */
#include <openssl/hmac.h>
#include <openssl/kdf.h>

#include "token/card/crypto/fixtures.h"

#define NONCES " 00000020 'client':32 00000020 'server':32 "
#define COOKIES " 00000008 'first':8 00000008 'second':8 "
#define ESP " 00000001 03 00000004 'spi!' "

static const uint8_t client[32] = "client", server[32] = "server";

/* Checks the ids, IVs and ciphertexts of a reply against the keys and IVs in `material`. */
static void expect_exported(test_card *card, const sm2_pair *to, const uint8_t *material,
                            const size_t *lens, size_t keys, size_t iv_len)
{
    uint8_t reply[1024], key[64];
    size_t reply_len = card->len, at = 2 * keys, ivs_at = 0;
    memcpy(reply, card->reply, reply_len);
    for (size_t i = 0; i < keys; i++)
        ivs_at += lens[i];
    for (size_t i = 0; keys == 4 && i < 2; i++, at += 4 + iv_len) {
        EXPECT(smx_load_be32(reply + at) == iv_len);
        EXPECT_BYTES(reply + at + 4, material + ivs_at + i * iv_len, iv_len);
    }
    for (size_t i = 0; i < keys; material += lens[i++]) {
        uint16_t id = (uint16_t)(reply[2 * i] << 8 | reply[2 * i + 1]);
        size_t field_len = smx_load_be32(reply + at);
        EXPECT((id == 0) == (lens[i] == 0) && field_len == (id != 0 ? 104 + lens[i] : 0));
        if (id != 0) {
            EXPECT(open_sm2(to, key, reply + at + 4) == lens[i]);
            EXPECT_BYTES(key, material, lens[i]);
            EXPECT(key_is(card, CON, id, material, lens[i]));
        }
        at += 4 + field_len;
    }
    EXPECT(at == reply_len);
}

TEST(exported_keys_are_those_of_the_engine)
{
    test_card *card = card_with(NULL, 0);
    const sm2_pair to = sm2_pair_new();
    uint8_t material[320], master[48];

    smx_ike_keys ike;
    smx_ike_derive(&ike, client, 32, server, 32, (const uint8_t[8]){"first"},
                   (const uint8_t[8]){"second"});
    memcpy(material, ike.skeyid_d, 24);
    memcpy(material + 24, ike.skeyid_a, 16);
    memcpy(material + 40, ike.skeyid_e, 32);
    EXPECT_9000(card_say(card, 0x80E20100,
                         CON NONCES COOKIES SM3_HMAC "000000c0 00000080 00000100 %s",
                         sm2_pub(to.point)));
    expect_exported(card, &to, material, (const size_t[]){24, 16, 32}, 3, 0);

    uint16_t id = load_key(card, 8, ike.skeyid_d, 32);
    smx_ipsec_derive(material, 64, ike.skeyid_d, 3, (const uint8_t *)"spi!", client, 32, server,
                     32);
    EXPECT_9000(card_say(card, 0x80E40100, CON ESP NONCES "%04x" SM3_HMAC "00000000 00000200 %s",
                         id, sm2_pub(to.point)));
    expect_exported(card, &to, material, (const size_t[]){0, 64}, 2, 0);

    smx_tlcp_master_secret(master, ike.skeyid_d, 32, client, server);
    smx_tlcp_key_block(material, sizeof material, master, client, server);
    static const size_t suites[][5] = {{0, 0, 16, 16, 4}, {64, 64, 64, 64, 32}, {32, 1, 0, 16, 0}};
    for (size_t i = 0; i < SMX_COUNT(suites); i++) {
        const size_t *lens = suites[i];
        EXPECT_9000(card_say(card, 0x80E60100,
                             CON "%04x" NONCES SM3_HMAC "%08zx %08zx %08zx %08zx %08zx %08zx %s",
                             id, 8 * lens[0], 8 * lens[1], 8 * lens[2], 8 * lens[3], lens[4],
                             lens[4], sm2_pub(to.point)));
        expect_exported(card, &to, material, lens, 4, lens[4]);
    }
}

static void tls_prf(uint8_t *out, size_t len, const uint8_t *secret, size_t secret_len,
                    const char *seed_text)
{
    uint8_t seed[128];
    size_t seed_len = parse_data(seed, seed_text);
    EVP_PKEY_CTX *ctx = EVP_PKEY_CTX_new_id(EVP_PKEY_TLS1_PRF, NULL);
    EXPECT(EVP_PKEY_derive_init(ctx) > 0 && EVP_PKEY_CTX_set_tls1_prf_md(ctx, EVP_sha256()) > 0 &&
           EVP_PKEY_CTX_set1_tls1_prf_secret(ctx, secret, (int)secret_len) > 0 &&
           EVP_PKEY_CTX_add1_tls1_prf_seed(ctx, seed, (int)seed_len) > 0 &&
           EVP_PKEY_derive(ctx, out, &len) > 0);
    EVP_PKEY_CTX_free(ctx);
}

static void hmac_sha256(uint8_t tag[32], const uint8_t key[32], const char *text)
{
    uint8_t message[128];
    EXPECT(HMAC(EVP_sha256(), key, 32, message, parse_data(message, text), tag, NULL) != NULL);
}

TEST(derivations_with_sha256_match_libcrypto)
{
    test_card *card = plain_card();
    const sm2_pair to = sm2_pair_new();
    uint8_t material[128], master[48], nonces[64], hashed[32], skeyid[32];
    tls_prf(master, sizeof master, client, 32, "'master secret' 'client':32 'server':32");
    tls_prf(material, sizeof material, master, 48, "'key expansion' 'server':32 'client':32");
    EXPECT_9000(card_say(card, 0x80E60100,
                         CON "%04x" NONCES "00000010 00000100 00000100 00000080 00000080 00000010 "
                             "00000010 %s",
                         load_key(card, 0x10, client, 32), sm2_pub(to.point)));
    expect_exported(card, &to, material, (const size_t[]){32, 32, 16, 16}, 4, 16);

    parse_data(nonces, "'client':32 'server':32");
    EXPECT(EVP_Digest(nonces, sizeof nonces, hashed, NULL, EVP_sha256(), NULL));
    hmac_sha256(skeyid, hashed, "'first':8 'second':8");
    for (size_t i = 0; i < 3; i++)
        hmac_sha256(material + 32 * i, skeyid,
                    text_of("%s 'first':8 'second':8 %02zx",
                            i != 0 ? hex(material + 32 * (i - 1), 32) : "", i));
    EXPECT_9000(card_say(card, 0x80E20100,
                         CON NONCES COOKIES "00000004 00000100 00000100 00000100 %s",
                         sm2_pub(to.point)));
    expect_exported(card, &to, material, (const size_t[]){32, 32, 32}, 3, 0);
}

TEST(a_derivation_checks_its_prf_its_key_and_each_length)
{
    static const struct {
        uint32_t header;
        smx_sw sw;
        const char *data;
    } cases[] = {
        {0x80E20000, 0x6A99, NONCES COOKIES "00000002 00000100 00000100 00000080"},
        {0x80E20000, 0x6A99, NONCES COOKIES "00000010 00000100 00000100 00000080"},
        {0x80E20000, 0x6A80, NONCES COOKIES SM3_HMAC "00000100 00000100 00000078"},
        {0x80E20000, 0x6A80, NONCES COOKIES SM3_HMAC "00000108 00000100 00000080"},
        {0x80E20000, 0x6A80, NONCES NONCES SM3_HMAC "00000100 00000100 00000080"},
        {0x80E20000, 0x6A80, "'':8" COOKIES SM3_HMAC "00000100 00000100 00000080"},
        {0x80E20100, 0x6700, NONCES COOKIES SM3_HMAC "00000100 00000100 00000080"},
        {0x80E20100, 0x6A80, NONCES COOKIES SM3_HMAC "00000100 00000100 00000080 00000100 '':64"},
        {0x80E40000, 0x6A8C, ESP NONCES "0002" SM3_HMAC "00000080 00000100"},
        {0x80E40000, 0x6A99, ESP NONCES "0001 00000401 00000080 00000100"},
        {0x80E40000, 0x6A80, ESP NONCES "0001" SM3_HMAC "00000081 00000100"},
        {0x80E40000, 0x6A80, ESP NONCES "0001" SM3_HMAC "00000080 00000208"},
        {0x80E40000, 0x6A80, "00000000 00000004 'spi!'" NONCES "0001" SM3_HMAC "'':8"},
        {0x80E40000, 0x6A80, "00000001 03 00000003 'spi'" NONCES "0001" SM3_HMAC "'':8"},
        {0x80E60000, 0x6A8C, "0002" NONCES SM3_HMAC "'':24"},
        {0x80E60000, 0x6A99, "0001" NONCES "00000000 '':24"},
        {0x80E60000, 0x6A80, "0001" COOKIES SM3_HMAC "'':24"},
        {0x80E60000, 0x6A80, "0001" NONCES SM3_HMAC "'':20 00000021"},
        {0x80E60000, 0x6A80, "0001" NONCES SM3_HMAC "'':16 ffffffff 00000001"},
    };
    test_card *card = card_with(NULL, 0);
    EXPECT(load_key(card, 8, client, 32) == 1);
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        test_context("case %zu", i);
        EXPECT(card_say(card, cases[i].header, CON "%s", cases[i].data) == cases[i].sw);
    }
    EXPECT(load_key(card, 8, client, 32) == 2);
}
