/* GMCipher and GMMessageDigest. */
#include "token/cardapi/expect.h"

static smx_gm_key key;
static smx_gm_cipher cipher;
static size_t written;

static void start(uint8_t algorithm, uint8_t mode, const uint8_t *iv)
{
    make_sm4_key(&key, NULL, 0x86, SOME_BYTES);
    EXPECT_RUNS(smx_gm_cipher_new(&cipher, NULL, algorithm, 0, NULL, 0));
    EXPECT_RUNS(smx_gm_cipher_init(&cipher, &key, mode, iv, iv != NULL ? 16 : 0));
}

TEST(there_are_nine_ciphers)
{
    for (int algorithm = 0; algorithm < 256; algorithm++) {
        bool is_sm4 = algorithm >= 0x89 && algorithm <= 0x90;
        bool exists = is_sm4 || algorithm == 0xA1;
        EXPECT_THROWS(smx_gm_cipher_new(&cipher, NULL, (uint8_t)algorithm, 0, NULL, 0),
                      exists ? SMX_GM_OK : SMX_GM_NO_SUCH_ALGORITHM);
        EXPECT(smx_gm_cipher_get_algorithm(&cipher) == (exists ? algorithm : 0));
        EXPECT(smx_gm_cipher_get_cipher_algorithm(&cipher) == (!exists            ? 0
                                                               : !is_sm4          ? 13
                                                               : algorithm < 0x8D ? 12
                                                                                  : 11));
        EXPECT(smx_gm_cipher_get_padding_algorithm(&cipher) ==
               (is_sm4 ? "\1\2\3\6"[(algorithm - 0x89) % 4] : exists));
    }
}

/* In place and in random pieces, with exactly the room that the output needs. */
static void expect_in_pieces(const uint8_t *in, size_t len, const uint8_t *expected,
                             size_t expected_len, bool holds_back)
{
    uint8_t buffer[128];
    size_t read = 0, total = 0;
    memcpy(buffer, in, len);
    while (random_below(4) != 0) {
        size_t part = random_below(len - read + 1);
        EXPECT_RUNS(smx_gm_cipher_update(&cipher, buffer + total, expected_len - total, &written,
                                         buffer + read, part));
        read += part, total += written;
        EXPECT(total == (holds_back && read != 0 ? read - 1 : read) / 16 * 16);
    }
    if (total < expected_len) {
        EXPECT_THROWS(smx_gm_cipher_do_final(&cipher, buffer + total, expected_len - total - 1,
                                             &written, buffer + read, len - read),
                      SMX_GM_OUT_OF_BOUNDS);
        EXPECT(written == expected_len - total);
    }
    EXPECT_RUNS(smx_gm_cipher_do_final(&cipher, buffer + total, expected_len - total, &written,
                                       buffer + read, len - read));
    EXPECT(total + written == expected_len);
    EXPECT_BYTES(buffer, expected, expected_len);
}

TEST(sm4_ciphers_match_libcrypto_however_the_message_is_split)
{
    for (uint8_t algorithm = 0x89; algorithm <= 0x90; algorithm++) {
        bool is_cbc = algorithm < 0x8D;
        uint8_t padding = paddings[(algorithm - 0x89) % 4];
        bool strips = padding >= SMX_GM_PAD_ISO9797_M2;
        for (size_t round = 0; round < 8 * 81; round++) {
            uint8_t plain[128] = {0}, iv[16], sealed[2][128];
            size_t len = padding == SMX_GM_PAD_NOPAD ? 16 + round % 5 * 16 : round % 81, sealed_len;
            test_context("algorithm %02X, %zu bytes", algorithm, len);
            random_fill(plain, len);
            random_fill(iv, sizeof iv);
            /* The second message has a zero IV. */
            for (size_t i = 0; i < 2; i++)
                sealed_len =
                    reference_encrypt(is_cbc ? EVP_sm4_cbc() : EVP_sm4_ecb(), sealed[i], padding,
                                      SOME_BYTES, i == 0 ? iv : (uint8_t[16]){0}, plain, len);
            start(algorithm, 2, is_cbc ? iv : NULL);
            for (size_t i = 0; i < 2; i++)
                expect_in_pieces(plain, len, sealed[i], sealed_len, false);
            start(algorithm, 1, is_cbc ? iv : NULL);
            for (size_t i = 0; i < 2; i++)
                expect_in_pieces(sealed[i], sealed_len, plain, strips ? len : sealed_len, strips);
        }
    }
}

TEST(the_output_may_start_anywhere_in_the_input)
{
    uint8_t sealed[80], buffer[200];
    reference_encrypt(EVP_sm4_cbc(), sealed, SMX_GM_PAD_PKCS5, SOME_BYTES, (uint8_t[16]){0},
                      SOME_BYTES, 60);
    for (size_t at = 0; at < 120; at++) {
        start(0x8C, 2, NULL);
        memcpy(buffer + 60, SOME_BYTES, 60);
        EXPECT_RUNS(smx_gm_cipher_do_final(&cipher, buffer + at, 64, &written, buffer + 60, 60));
        EXPECT_BYTES(buffer + at, sealed, 64);
        start(0x8C, 1, NULL);
        EXPECT_RUNS(smx_gm_cipher_do_final(&cipher, buffer + 60, 60, &written, buffer + at, 64));
        EXPECT_BYTES(buffer + 60, SOME_BYTES, 60);
    }
}

TEST(a_failed_init_leaves_a_cipher_uninitialised)
{
    smx_gm_key public_key, private_key, unset;
    uint8_t out[16];
    make_sm2_keys(&public_key, &private_key, NULL, SOME_BYTES);
    EXPECT_RUNS(smx_gm_key_build(&unset, NULL, 0x84, 128, 0));
    const struct {
        uint8_t algorithm, mode;
        smx_gm_result result;
        const smx_gm_key *key;
        const uint8_t *iv;
        size_t iv_len;
    } rows[] = {
        {0x89, 0, SMX_GM_ILLEGAL_VALUE, &key, NULL, 0},
        {0x89, 3, SMX_GM_ILLEGAL_VALUE, &key, NULL, 0},
        {0x89, 2, SMX_GM_ILLEGAL_VALUE, &public_key, NULL, 0},
        {0x89, 2, SMX_GM_ILLEGAL_VALUE, &key, SOME_BYTES, 0},
        {0x89, 2, SMX_GM_ILLEGAL_VALUE, &key, SOME_BYTES, 15},
        {0x89, 2, SMX_GM_ILLEGAL_VALUE, &key, SOME_BYTES, 17},
        {0x8D, 2, SMX_GM_ILLEGAL_VALUE, &key, SOME_BYTES, 16},
        {0xA1, 2, SMX_GM_ILLEGAL_VALUE, &public_key, SOME_BYTES, 16},
        {0xA1, 2, SMX_GM_ILLEGAL_VALUE, &private_key, NULL, 0},
        {0xA1, 1, SMX_GM_ILLEGAL_VALUE, &public_key, NULL, 0},
        {0xA1, 2, SMX_GM_ILLEGAL_VALUE, &key, NULL, 0},
        {0x89, 2, SMX_GM_UNINITIALIZED_KEY, &unset, NULL, 0},
        {0x89, 2, SMX_GM_NULL_POINTER, &key, NULL, 16},
        {0x89, 2, SMX_GM_NULL_POINTER, NULL, NULL, 0},
    };
    make_sm4_key(&key, NULL, 0x86, SOME_BYTES);
    for (size_t i = 0; i < SMX_COUNT(rows); i++) {
        test_context("row %zu", i);
        EXPECT_RUNS(smx_gm_cipher_new(&cipher, NULL, rows[i].algorithm, 0, NULL, 0));
        EXPECT_THROWS(smx_gm_cipher_update(&cipher, ALL(out), &written, SOME_BYTES, 16),
                      SMX_GM_INVALID_INIT);
        EXPECT_RUNS(smx_gm_cipher_init(&cipher, rows[i].algorithm == 0xA1 ? &public_key : &key, 2,
                                       NULL, 0));
        EXPECT_THROWS(
            smx_gm_cipher_init(&cipher, rows[i].key, rows[i].mode, rows[i].iv, rows[i].iv_len),
            rows[i].result);
        EXPECT_THROWS(smx_gm_cipher_do_final(&cipher, ALL(out), &written, SOME_BYTES, 16),
                      SMX_GM_INVALID_INIT);
    }
}

TEST(a_cipher_notices_that_its_key_has_changed)
{
    uint8_t out[16];
    for (int change = 0; change < 4; change++) {
        start(0x8D, 2, NULL);
        if (change & 1)
            smx_gm_key_clear(&key);
        if (change & 2)
            EXPECT_RUNS(smx_gm_key_set_key(&key, SOME_BYTES));
        if (change == 0)
            smx_gm_key_wipe(&key);
        EXPECT_THROWS(smx_gm_cipher_update(&cipher, ALL(out), &written, SOME_BYTES, 16),
                      SMX_GM_UNINITIALIZED_KEY);
        EXPECT_THROWS(smx_gm_cipher_do_final(&cipher, ALL(out), &written, SOME_BYTES, 16),
                      SMX_GM_UNINITIALIZED_KEY);
    }
}

TEST(input_that_does_not_fit_the_padding_writes_nothing_and_ends_the_message)
{
    uint8_t out[64] = {0}, sealed[48];
    for (uint8_t algorithm = 0x89; algorithm <= 0x90; algorithm++) {
        uint8_t padding = paddings[(algorithm - 0x89) % 4];
        uint8_t last_mode = padding == SMX_GM_PAD_NOPAD ? 2 : 1;
        for (uint8_t mode = 1; mode <= last_mode; mode++) {
            start(algorithm, mode, NULL);
            EXPECT_THROWS(smx_gm_cipher_do_final(&cipher, ALL(out), &written, NULL, 0),
                          SMX_GM_ILLEGAL_USE);
            EXPECT_THROWS(smx_gm_cipher_do_final(&cipher, ALL(out), &written, SOME_BYTES, 33),
                          SMX_GM_ILLEGAL_USE);
            EXPECT_RUNS(smx_gm_cipher_update(&cipher, ALL(out), &written, SOME_BYTES, 7));
            EXPECT_THROWS(smx_gm_cipher_do_final(&cipher, ALL(out), &written, SOME_BYTES, 16),
                          SMX_GM_ILLEGAL_USE);
        }
        const EVP_CIPHER *type = algorithm < 0x8D ? EVP_sm4_cbc() : EVP_sm4_ecb();
        if (padding >= SMX_GM_PAD_ISO9797_M2) {
            reference_encrypt(type, sealed, SMX_GM_PAD_NOPAD, SOME_BYTES, out, SOME_BYTES, 48);
            EXPECT_THROWS(smx_gm_cipher_do_final(&cipher, ALL(out), &written, ALL(sealed)),
                          SMX_GM_ILLEGAL_USE);
        }
        EXPECT(written == 0);
        EXPECT_FILLED(out, 0, sizeof out);

        reference_encrypt(type, sealed, padding, SOME_BYTES, out, SOME_BYTES, 16);
        EXPECT_RUNS(smx_gm_cipher_do_final(&cipher, ALL(sealed), &written, sealed,
                                           padding >= SMX_GM_PAD_ISO9797_M2 ? 32 : 16));
        EXPECT(written == 16);
    }
    EXPECT_THROWS(smx_gm_cipher_update(&cipher, ALL(out), &written, NULL, 16), SMX_GM_NULL_POINTER);
    EXPECT_THROWS(smx_gm_cipher_update(&cipher, NULL, 16, &written, SOME_BYTES, 16),
                  SMX_GM_NULL_POINTER);
    EXPECT_THROWS(smx_gm_cipher_update(&cipher, out, 15, &written, SOME_BYTES, 32),
                  SMX_GM_OUT_OF_BOUNDS);
    EXPECT_THROWS(smx_gm_cipher_do_final(&cipher, ALL(out), &written, SOME_BYTES, SIZE_MAX),
                  SMX_GM_OUT_OF_BOUNDS);
}

TEST(an_event_puts_an_object_back_to_its_init_unless_it_is_shared)
{
    for (int round = 0; round < 4; round++) {
        bool shared = round & 1, reset = round & 2;
        smx_gm_context context;
        smx_gm_digest digest;
        uint8_t out[32], expected[32];
        smx_gm_context_init(&context, NULL);
        make_sm4_key(&key, &context, 0x86, SOME_BYTES);
        EXPECT_RUNS(smx_gm_cipher_new(&cipher, &context, 0x8C, shared, NULL, 0));
        EXPECT_RUNS(smx_gm_cipher_init(&cipher, &key, 2, SOME_BYTES + 1, 16));
        EXPECT_RUNS(smx_gm_cipher_update(&cipher, ALL(out), &written, SOME_BYTES, 5));
        EXPECT_RUNS(smx_gm_digest_new(&digest, &context, 0x81, shared));
        EXPECT_RUNS(smx_gm_digest_update(&digest, SOME_BYTES, 5));
        (reset ? smx_gm_context_reset : smx_gm_context_deselect)(&context);

        size_t lost = shared && !reset ? 0 : 5;
        reference_encrypt(EVP_sm4_cbc(), expected, SMX_GM_PAD_PKCS5, SOME_BYTES, SOME_BYTES + 1,
                          SOME_BYTES + lost, 25 - lost);
        EXPECT_RUNS(smx_gm_cipher_do_final(&cipher, ALL(out), &written, SOME_BYTES + 5, 20));
        EXPECT_BYTES(out, expected, 32);
        smx_sm3(expected, SOME_BYTES + lost, 25 - lost);
        EXPECT_RUNS(smx_gm_digest_do_final(&digest, ALL(out), &written, SOME_BYTES + 5, 20));
        EXPECT_BYTES(out, expected, 32);
        smx_gm_context_wipe(&context);
    }
}

static smx_status replay(void *state, uint8_t *out, size_t len)
{
    memcpy(out, state, len);
    return SMX_OK;
}

static void check_sm2(const vector_record *record)
{
    vector_field plain = vector_bytes(record, "msg"), sealed = vector_bytes(record, "c1c3c2");
    const smx_rng fixed = {replay, (void *)vector_bytes(record, "k").bytes};
    smx_gm_context context;
    smx_gm_key public_key, private_key;
    uint8_t held[128] = {0}, buffer[128];
    sealed.bytes++, sealed.len--;
    smx_gm_context_init(&context, &fixed);
    make_sm2_keys(&public_key, &private_key, &context, vector_bytes(record, "d").bytes);
    EXPECT_RUNS(smx_gm_cipher_new(&cipher, &context, 0xA1, 0, ALL(held)));

    for (uint8_t mode = 2; mode >= 1; mode--) {
        vector_field in = mode == 2 ? plain : sealed, out = mode == 2 ? sealed : plain;
        EXPECT_RUNS(
            smx_gm_cipher_init(&cipher, mode == 2 ? &public_key : &private_key, mode, NULL, 0));
        for (size_t split = 0; split <= in.len; split++) {
            memcpy(buffer, in.bytes + split, in.len - split);
            EXPECT_RUNS(smx_gm_cipher_update(&cipher, NULL, 0, &written, in.bytes, split));
            EXPECT(written == 0);
            EXPECT_THROWS(
                smx_gm_cipher_update(&cipher, NULL, 0, &written, (uint8_t[129]){0}, 129 - split),
                SMX_GM_NO_RESOURCE);
            EXPECT_THROWS(smx_gm_cipher_do_final(&cipher, buffer, out.len - 1, &written, buffer,
                                                 in.len - split),
                          SMX_GM_OUT_OF_BOUNDS);
            EXPECT_RUNS(
                smx_gm_cipher_do_final(&cipher, buffer, out.len, &written, buffer, in.len - split));
            EXPECT(written == out.len);
            EXPECT_BYTES(buffer, out.bytes, out.len);
            EXPECT_FILLED(held, 0, sizeof held);
        }
        EXPECT_THROWS(
            smx_gm_cipher_do_final(&cipher, ALL(buffer), &written, in.bytes, mode == 2 ? 0 : 96),
            SMX_GM_ILLEGAL_USE);
    }
    for (size_t at = 0; at < sealed.len; at += 19) {
        uint8_t out[32] = {0};
        memcpy(buffer, sealed.bytes, sealed.len);
        buffer[at] ^= 1;
        EXPECT_THROWS(smx_gm_cipher_do_final(&cipher, ALL(out), &written, buffer, sealed.len),
                      SMX_GM_ILLEGAL_USE);
        EXPECT_FILLED(out, 0, sizeof out);
    }
    smx_gm_context_wipe(&context);
}

TEST(sm2_encrypts_as_the_standard_does_with_no_point_marker)
{
    for_each_vector("sm2_encrypt", check_sm2);
}

TEST(the_only_digest_is_sm3_of_256_bits)
{
    smx_gm_digest digest;
    uint8_t out[32], abc[32];
    for (int algorithm = 0; algorithm < 256; algorithm++) {
        EXPECT_THROWS(smx_gm_digest_new(&digest, NULL, (uint8_t)algorithm, 0),
                      algorithm == 0x81 ? SMX_GM_OK : SMX_GM_NO_SUCH_ALGORITHM);
    }
    EXPECT_THROWS(smx_gm_digest_update(&digest, SOME_BYTES, 1), SMX_GM_INVALID_INIT);
    EXPECT_RUNS(smx_gm_digest_new(&digest, NULL, 0x81, 0));
    EXPECT(smx_gm_digest_get_algorithm(&digest) == 0x81 && smx_gm_digest_get_length(&digest) == 32);
    from_hex(abc, "66c7f0f462eeedd9d1f2d46bdc10e4e24167c4875cf2f7a2297da02b8f4ba8e0");
    EXPECT_RUNS(smx_gm_digest_update(&digest, SOME_BYTES, 9));
    smx_gm_digest_reset(&digest);
    for (int again = 0; again < 2; again++) {
        memcpy(out, "abc", 4);
        EXPECT_RUNS(smx_gm_digest_update(&digest, out, 1));
        EXPECT_THROWS(smx_gm_digest_update(&digest, NULL, 1), SMX_GM_NULL_POINTER);
        EXPECT_THROWS(smx_gm_digest_do_final(&digest, out, 31, &written, out + 1, 2),
                      SMX_GM_OUT_OF_BOUNDS);
        EXPECT_RUNS(smx_gm_digest_do_final(&digest, ALL(out), &written, out + 1, 2));
        EXPECT_BYTES(out, abc, 32);
    }
    smx_gm_digest_wipe(&digest);
    EXPECT_FILLED(&digest, 0, sizeof digest);
}
