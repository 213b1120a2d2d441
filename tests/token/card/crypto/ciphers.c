/* Ciphers and CBC-MAC, against libcrypto's. */
#include <openssl/evp.h>

#include "token/card/crypto/fixtures.h"

typedef struct {
    uint32_t algorithm, feedback;
    const char *name;
    size_t key_len, block_len;
} cipher_case;

/* libcrypto has single DES in a provider of its own, so here its key is given three times. */
static const cipher_case cases[] = {
    {0x401, 77, "SM4-ECB", 16, 16},      {0x402, 77, "SM4-CBC", 16, 16},
    {0x404, 0, "SM4-CFB", 16, 16},       {0x404, 128, "SM4-CFB", 16, 16},
    {0x408, 0, "SM4-OFB", 16, 16},       {0x420, 0, "SM4-CTR", 16, 16},
    {0x801, 0, "AES-128-ECB", 16, 16},   {0x802, 0, "AES-128-CBC", 16, 16},
    {0x804, 8, "AES-128-CFB8", 16, 16},  {0x812, 0, "AES-192-CBC", 24, 16},
    {0x818, 0, "AES-192-OFB", 24, 16},   {0x821, 0, "AES-256-ECB", 32, 16},
    {0x824, 128, "AES-256-CFB", 32, 16}, {0x1001, 0, "DES-EDE3-ECB", 8, 8},
    {0x1002, 0, "DES-EDE3-CBC", 8, 8},   {0x1012, 0, "DES-EDE-CBC", 16, 8},
    {0x1014, 64, "DES-EDE-CFB", 16, 8},  {0x1024, 8, "DES-EDE3-CFB8", 24, 8},
    {0x1028, 0, "DES-EDE3-OFB", 24, 8}};

static uint8_t key[32], iv[16], plain[1000], sealed[sizeof plain];

static void encrypt_with_libcrypto(const char *name, size_t len)
{
    EVP_CIPHER *type = EVP_CIPHER_fetch(NULL, name, NULL);
    EVP_CIPHER_CTX *ctx = EVP_CIPHER_CTX_new();
    int written;
    EXPECT(EVP_EncryptInit_ex(ctx, type, NULL, key, iv) && EVP_CIPHER_CTX_set_padding(ctx, 0) &&
           EVP_EncryptUpdate(ctx, sealed, &written, plain, (int)len) && (size_t)written == len);
    EVP_CIPHER_CTX_free(ctx);
    EVP_CIPHER_free(type);
}

/* `init` is the instruction of EncryptInit or DecryptInit. The other three follow it. */
static void check_direction(test_card *card, const cipher_case *test, uint32_t init,
                            const uint8_t *expected, const uint8_t *in, size_t len)
{
    uint32_t header = 0x80000000 | init << 16;
    uint16_t id = load_key(card, test->algorithm, key, test->key_len);
    const char *settings =
        text_of("%04zx %s %08x", test->block_len, hex(iv, test->block_len), test->feedback);
    EXPECT_9000(card_say(card, header, CON "%04x %08x %s", id, test->algorithm, settings));
    EXPECT_9000(card_say(card, header + 0x20000, CON "%04x %s", id, hex(in, len)));
    EXPECT_REPLY(card, expected, len);

    EXPECT_9000(card_say(card, header, CON "%04x %08x %s", id, test->algorithm, settings));
    size_t at = 0;
    for (size_t part = 0; at + part <= len; at += part, part += test->block_len) {
        EXPECT_9000(card_say(card, header + 0x40000, CON "%04x %s", id, hex(in + at, part)));
        EXPECT_REPLY(card, expected + at, part);
    }
    EXPECT_9000(card_say(card, header + 0x60000, CON "%04x %s", id, hex(in + at, len - at)));
    EXPECT_REPLY(card, expected + at, len - at);

    EXPECT_9000(card_say(card, init == 0xA4 ? 0x80F60000 : 0x80F80000, "%08x %04zx %s %s %s",
                         test->algorithm, test->key_len, hex(key, test->key_len), settings,
                         lv(in, len)));
    EXPECT_REPLY(card, expected, len);
}

static void randomise(void)
{
    random_fill(key, sizeof key);
    random_fill(iv, sizeof iv);
    random_fill(plain, sizeof plain);
}

TEST(each_cipher_matches_libcrypto_whole_and_in_parts)
{
    test_card *card = legacy_card();
    for (const cipher_case *test = cases; test < cases + SMX_COUNT(cases); test++) {
        test_context("%s", test->name);
        randomise();
        for (size_t i = 8; test->key_len == 8 && i < 24; i++)
            key[i] = key[i - 8];
        if (test->algorithm == 0x420)
            memset(iv + 1, 0xff, 15);
        size_t len = 37 * test->block_len + (test->algorithm & 3 ? 0 : 5);
        encrypt_with_libcrypto(test->name, len);
        check_direction(card, test, 0xA4, sealed, plain, len);
        check_direction(card, test, 0xAC, plain, sealed, len);
    }
}

TEST(sm4_cfb8_matches_the_engine)
{
    static const cipher_case test = {0x404, 8, NULL, 16, 16};
    test_card *card = card_with(NULL, 0);
    smx_sm4_key prepared;
    randomise();
    smx_sm4_set_key(&prepared, key);
    smx_sm4_cfb8_encrypt(&prepared, sealed, iv, plain, 99);
    check_direction(card, &test, 0xA4, sealed, plain, 99);
    check_direction(card, &test, 0xAC, plain, sealed, 99);
}

static void expect_refused(test_card *card, uint32_t algorithm)
{
    uint16_t id = load_key(card, 0x401, key, 16);
    test_context("algorithm %x", algorithm);
    EXPECT_SW(card_say(card, 0x80A20000, CON "%08x 0010 '':16", algorithm), 0x6A99);
    for (uint32_t ins = 0xA4; ins <= 0xBC; ins += ins == 0xA4 ? 8 : 16)
        EXPECT_SW(card_say(card, 0x80000000 | ins << 16, CON "%04x %08x 0010 '':20", id, algorithm),
                  0x6A99);
    EXPECT_SW(card_say(card, 0x80F60000, "%08x 0010 '':16 0010 '':24", algorithm), 0x6A99);
    EXPECT_SW(card_say(card, 0x80F80000, "%08x 0010 '':16 0010 '':24", algorithm), 0x6A99);
}

TEST(sm1_ssf33_and_modes_that_need_more_fields_are_refused)
{
    static const uint32_t refused[] = {0x101,     0x102,     0x110,     0x201,  0x210, 0x400,
                                       0x403,     0x440,     0x810,     0x820,  0x831, 0,
                                       0x1000400, 0x2000400, 0x4000400, 0x10401};
    test_card *card = legacy_card();
    for (size_t i = 0; i < SMX_COUNT(refused); i++)
        expect_refused(card, refused[i]);
}

TEST(aes_and_des_need_the_legacy_option_and_a_platform_that_has_them)
{
    smx_card_algorithms aes_only = *LIBCRYPTO, too_old = *LIBCRYPTO;
    aes_only.ciphers = SMX_CARD_AES;
    too_old.size = 0;
    test_card *const cards[] = {plain_card(), card_with(NULL, SMX_CARD_LEGACY),
                                card_with(&too_old, SMX_CARD_LEGACY)};
    for (size_t i = 0; i < SMX_COUNT(cards); i++) {
        expect_refused(cards[i], 0x801);
        expect_refused(cards[i], 0x1012);
    }
    test_card *card = card_with(&aes_only, SMX_CARD_LEGACY);
    load_key(card, 0x801, key, 16);
    expect_refused(card, 0x1012);
}

TEST(the_device_lists_the_algorithms_that_it_offers)
{
    test_card *const cards[] = {card_with(NULL, SMX_CARD_LEGACY), plain_card(), legacy_card()};
    static const uint32_t words[][3] = {
        {0x43f, 0x60f00, 0x09}, {0x43f, 0x70f00, 0x1d}, {0x1c3f, 0x70f00, 0x1f}};
    for (size_t i = 0; i < SMX_COUNT(cards); i++) {
        EXPECT_9000(card_send(cards[i], 0x80040000, NULL, 0));
        for (size_t j = 0; j < 3; j++)
            EXPECT(smx_load_be32(cards[i]->reply + 200 + 4 * j) == words[i][j]);
    }
}

TEST(init_checks_the_key_the_iv_and_the_feedback)
{
    test_card *card = legacy_card();
    uint16_t id = load_key(card, 0x401, key, 16), long_id = load_key(card, 8, key, 32);
    EXPECT_SW(card_say(card, 0x80A40000, CON "%04x 00000402 0000 00000000", id), 0x6A80);
    EXPECT_SW(card_say(card, 0x80AC0000, CON "%04x 00000420 0011 '':21", id), 0x6A80);
    EXPECT_SW(card_say(card, 0x80A40000, CON "%04x 00000404 0010 '':16 00000040", id), 0x6A80);
    EXPECT_SW(card_say(card, 0x80A40000, CON "%04x 00000410 0010 '':20", id), 0x6A99);
    EXPECT_SW(card_say(card, 0x80A40000, CON "%04x" SM4_ECB "'':6", long_id), 0x6A80);
    EXPECT_SW(card_say(card, 0x80A40000, CON "%04x 00001001 '':6", id), 0x6A80);
    EXPECT_SW(card_say(card, 0x80BC0000, CON "%04x 00000410 0008 '':12", id), 0x6A80);
    EXPECT_SW(card_say(card, 0x80BC0000, CON "%04x 00000802 '':6", id), 0x6A99);
    EXPECT_SW(card_say(card, 0x80A60000, CON "%04x '':16", id), 0x6985);
    EXPECT_9000(card_say(card, 0x80A40000, CON "%04x" SM4_ECB "0003 'odd' 12345678", id));
    EXPECT_9000(card_say(card, 0x80A40000, CON "%04x 00000821 '':6", long_id));
}

TEST(a_key_runs_one_operation_at_a_time)
{
    test_card *card = plain_card();
    randomise();
    encrypt_with_libcrypto("SM4-OFB", 32);
    uint16_t id = load_key(card, 0x401, key, 16);
    const char *init = text_of(CON "%04x 00000408 0010 %s 00000000", id, hex(iv, 16));
    EXPECT_9000(card_say(card, 0x80A40000, "%s", init));
    for (uint32_t ins = 0xA4; ins <= 0xBC; ins += ins == 0xA4 ? 8 : 16)
        EXPECT_SW(card_say(card, 0x80000000 | ins << 16, "%s", init), 0x6985);
    EXPECT_SW(card_say(card, 0x80E80000, CON "%04x" SM3_HMAC, id), 0x6985);
    EXPECT_SW(card_say(card, 0x80B20000, CON "%04x", id), 0x6985);
    EXPECT_SW(card_say(card, 0x80C20000, CON "%04x", id), 0x6986);
    EXPECT_SW(card_say(card, 0x80EE0000, CON "%04x", id), 0x6986);

    /* Neither those nor a refused update move the stream. */
    EXPECT_SW(card_say(card, 0x80A80000, CON "%04x '':17", id), 0x6700);
    card->capacity = 31;
    EXPECT_SW(card_say(card, 0x80A80000, CON "%04x '':32", id), 0x6E01);
    card->capacity = 32;
    EXPECT_9000(card_say(card, 0x80AA0000, CON "%04x %s", id, hex(plain, 32)));
    EXPECT_REPLY(card, sealed, 32);
    EXPECT_SW(card_say(card, 0x80A80000, CON "%04x '':16", id), 0x6985);
}

TEST(a_final_that_fails_ends_the_operation)
{
    test_card *card = plain_card();
    uint16_t id = load_key(card, 0x401, key, 16);
    static const uint32_t pairs[][2] = {{0xA4, 0xAA}, {0xAC, 0xAE}, {0xBC, 0xC2}, {0xA4, 0xA6}};
    for (size_t i = 0; i < SMX_COUNT(pairs); i++) {
        EXPECT_9000(card_say(card, 0x80000000 | pairs[i][0] << 16, CON "%04x" SM4_ECB "'':6", id));
        EXPECT_SW(card_say(card, 0x80000000 | pairs[i][1] << 16, CON "%04x '':15", id), 0x6700);
    }
    EXPECT_SW(card_say(card, 0x80F60000, SM4_ECB "0010 '':22 00000001 00"), 0x6700);
}

TEST(the_mac_is_the_last_block_of_cbc)
{
    test_card *card = plain_card();
    randomise();
    uint16_t id = load_key(card, 0x410, key, 16);
    for (size_t len = 16; len < sizeof plain; len += 240) {
        test_context("len %zu", len);
        size_t iv_len = len % 32, first = len / 32 * 16;
        if (iv_len == 0)
            memset(iv, 0, sizeof iv);
        else
            random_fill(iv, sizeof iv);
        encrypt_with_libcrypto("SM4-CBC", len);
        const char *init = text_of(CON "%04x 00000410 %04zx %s '':4", id, iv_len, hex(iv, iv_len));
        EXPECT_9000(card_say(card, 0x80BC0000, "%s", init));
        EXPECT_9000(card_say(card, 0x80BE0000, CON "%04x %s", id, hex(plain, len)));
        EXPECT_REPLY(card, sealed + len - 16, 16);

        EXPECT_9000(card_say(card, 0x80BC0000, "%s", init));
        EXPECT_9000(card_say(card, 0x80C00000, CON "%04x %s", id, hex(plain, first)));
        EXPECT_SW(card_say(card, 0x80C00000, CON "%04x '':24", id), 0x6700);
        EXPECT_9000(card_say(card, 0x80C00000, CON "%04x %s", id, hex(plain + first, len - first)));
        EXPECT_9000(card_say(card, 0x80C20000, CON "%04x", id));
        EXPECT_REPLY(card, sealed + len - 16, 16);
    }
    EXPECT_SW(card_say(card, 0x80C00000, CON "%04x '':16", id), 0x6986);
    EXPECT_9000(card_say(card, 0x80BC0000, CON "%04x 00000410 '':6", id));
    EXPECT_SW(card_say(card, 0x80C20000, CON "%04x", id), 0x6700);
}

static smx_status fail_to_cipher(void *state, smx_card_cipher_ctx *ctx, uint8_t *out,
                                 const uint8_t *in, size_t len)
{
    (void)state, (void)ctx;
    memmove(out, in, len);
    return SMX_ERR_UNSUPPORTED_ALGORITHM;
}

TEST(a_platform_cipher_that_fails_releases_nothing)
{
    smx_card_algorithms failing = *LIBCRYPTO;
    failing.cipher = fail_to_cipher;
    test_card *card = card_with(&failing, SMX_CARD_LEGACY);
    EXPECT_SW(card_say(card, 0x80F80000, "00000801 0010 '':22 00000010 '" KEY_16 "'"), 0x6A8D);
    EXPECT_FILLED(card->reply + 2, 0, 14);
}
