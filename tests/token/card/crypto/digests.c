/* Digests and HMAC, against libcrypto's. */
#include <openssl/hmac.h>

#include "token/card/crypto/fixtures.h"

static uint8_t message[300], key[200], expected[32];

TEST(each_digest_matches_libcrypto_whole_and_in_parts)
{
    const EVP_MD *const digests[] = {NULL, EVP_sm3(), EVP_sha1(), EVP_sha256()};
    test_card *card = legacy_card();
    random_fill(message, sizeof message);
    for (uint32_t p2 = 1; p2 <= 3; p2++) {
        for (size_t len = 0; len <= sizeof message; len += 60) {
            unsigned digest_len;
            test_context("hash %u, len %zu", p2, len);
            EXPECT(EVP_Digest(message, len, expected, &digest_len, digests[p2], NULL));
            EXPECT_9000(card_send(card, 0x80B40000 | p2, NULL, 0));
            EXPECT_9000(card_send(card, 0x80B60000, message, len));
            EXPECT_REPLY(card, expected, digest_len);

            EXPECT_9000(card_send(card, 0x80B40001, NULL, 0));
            EXPECT_9000(card_say(card, 0x80B80000, "'replaced by the next Init'"));
            EXPECT_9000(card_send(card, 0x80B40000 | p2, NULL, 0));
            EXPECT_9000(card_send(card, 0x80B80000, message, len / 3));
            EXPECT_9000(card_send(card, 0x80BA0000, message + len / 3, len - len / 3));
            EXPECT_REPLY(card, expected, digest_len);
        }
    }
}

TEST(a_digest_needs_an_init_that_succeeded)
{
    test_card *card = plain_card();
    const char *with_z = text_of("%s 00000002 'id'", sm2_pub(sm2_pair_new().point));
    for (uint32_t ins = 0xB6; ins <= 0xBA; ins += 2)
        EXPECT_SW(card_say(card, 0x80000000 | ins << 16, "'abc'"), 0x6986);
    for (uint32_t p2 = 0; p2 <= 4; p2 += 2) {
        EXPECT_9000(card_send(card, 0x80B40003, NULL, 0));
        EXPECT_SW(card_send(card, 0x80B40000 | p2, NULL, 0), 0x6A9D);
        EXPECT_SW(card_say(card, 0x80B60000, "'abc'"), 0x6986);
    }
    EXPECT_SW(card_say(card, 0x80B40003, "%s", with_z), 0x6700);
    EXPECT_SW(say_altered(card, 0x80B40001, 40, with_z), 0x6A80);
    EXPECT_SW(card_send(card_with(NULL, 0), 0x80B40003, NULL, 0), 0x6A9D);
}

TEST(each_hmac_matches_libcrypto_with_keys_of_any_length)
{
    static const size_t key_lens[] = {0, 1, 32, 64, 65, 200};
    static const uint32_t algorithms[] = {8, 1, 0x10, 4};
    test_card *card = plain_card();
    random_fill(message, sizeof message);
    random_fill(key, sizeof key);
    for (size_t i = 0; i < SMX_COUNT(algorithms) * SMX_COUNT(key_lens); i++) {
        uint32_t algorithm = algorithms[i % 4];
        size_t key_len = key_lens[i / 4], len = 13 * i;
        test_context("algorithm %x, key of %zu", algorithm, key_len);
        EXPECT(HMAC(i % 4 < 2 ? EVP_sm3() : EVP_sha256(), key, (int)key_len, message, len, expected,
                    NULL) != NULL);
        EXPECT_9000(card_say(card, 0x80FA0000, "%08x %04zx %s %s", algorithm, key_len,
                             hex(key, key_len), lv(message, len)));
        EXPECT_REPLY(card, expected, 32);
        if (key_len == 0 || key_len > 64)
            continue;

        uint16_t id = load_key(card, algorithm, key, key_len);
        EXPECT_9000(card_say(card, 0x80E80000, CON "%04x %08x 'ignored'", id, algorithm));
        EXPECT_9000(card_say(card, 0x80EC0000, CON "%04x %s", id, hex(message, 7)));
        EXPECT_9000(card_say(card, 0x80EE0000, CON "%04x %s", id, hex(message + 7, len - 7)));
        EXPECT_REPLY(card, expected, 32);
        EXPECT_SW(card_say(card, 0x80EC0000, CON "%04x 00", id), 0x6986);
    }
}

TEST(hmac_refuses_sha1_and_a_hash_that_the_platform_lacks)
{
    test_card *const cards[] = {legacy_card(), card_with(NULL, 0)};
    static const uint32_t refused[] = {2, 0x10};
    for (size_t i = 0; i < 2; i++) {
        uint16_t id = load_key(cards[i], 8, key, 32);
        EXPECT_SW(card_say(cards[i], 0x80E80000, CON "%04x %08x", id, refused[i]), 0x6A80);
        EXPECT_SW(card_say(cards[i], 0x80FA0000, "%08x 0001 00 00000000", refused[i]), 0x6A99);
    }
}

static int finals_until_failure;

static smx_status fail_to_hash(void *state, smx_card_hash_ctx *ctx, uint8_t *digest)
{
    smx_status status = LIBCRYPTO->hash_final(state, ctx, digest);
    return finals_until_failure-- == 0 ? SMX_ERR_UNSUPPORTED_ALGORITHM : status;
}

TEST(a_platform_hash_that_fails_at_any_step_fails_the_command)
{
    smx_card_algorithms failing = *LIBCRYPTO;
    failing.hash_final = fail_to_hash;
    test_card *card = card_with(&failing, 0);
    /* A long key is hashed for each of HMAC's two passes. */
    for (int step = 0; step <= 4; step++) {
        finals_until_failure = step;
        EXPECT_SW(card_say(card, 0x80FA0000, "00000010 0041 '':69"), step < 4 ? 0x6F00 : 0x9000);
    }
    finals_until_failure = 2;
    EXPECT_SW(card_say(card, 0x80E20000,
                       CON "00000001 11 00000001 22 00000008 '':8 00000008 '':8 00000010 "
                           "00000100 00000100 00000080"),
              0x6F00);
}
