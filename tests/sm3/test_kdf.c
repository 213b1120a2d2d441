/* The KDF of SM2, HKDF and PBKDF2. */
#include <openssl/evp.h>

#include "sm3/openssl_kdf.h"
#include "sm3/sm3.h"
#include "support/test.h"

static void check_kdf_vector(const vector_record *record)
{
    static uint8_t out[10000];
    vector_field z = vector_bytes(record, "z"), expected = vector_bytes(record, "out");
    EXPECT(expected.len == vector_number(record, "size") && expected.len <= sizeof out);
    EXPECT_OK(smx_sm3_kdf(out, expected.len, z.bytes, z.len));
    EXPECT_BYTES(out, expected.bytes, expected.len);
}

TEST_EACH_LEVEL(kdf_vectors)
{
    for_each_vector("sm3_kdf", check_kdf_vector);
}

enum {
    KDF_MAX_LEN = 2 * 32 * 32 + 100 /* past two passes of the most lanes */
};

static void check_kdf(guarded area, size_t secret_len, size_t out_len)
{
    uint8_t secret[200], expected[KDF_MAX_LEN], *out = guarded_place(area, AT_END, out_len);
    const OSSL_PARAM params[] = {OSSL_PARAM_utf8_string("digest", "SM3", 3),
                                 OSSL_PARAM_octet_string("key", secret, secret_len),
                                 OSSL_PARAM_END};
    test_context("secret of %zu bytes, output of %zu", secret_len, out_len);
    random_fill(secret, secret_len);
    openssl_derive("X963KDF", expected, out_len, params);
    EXPECT_OK(smx_sm3_kdf(out, out_len, secret, secret_len));
    EXPECT_BYTES(out, expected, out_len);
}

TEST_EACH_LEVEL(kdf_matches_openssl)
{
    guarded area = guarded_new(KDF_MAX_LEN);
    for (size_t out_len = 0; out_len <= KDF_MAX_LEN; out_len += out_len < 200 ? 1 : 15)
        check_kdf(area, 64, out_len);
    /* The counter and the padding take every place in a block, and straddle two. */
    for (size_t secret_len = 1; secret_len <= 130; secret_len++) {
        check_kdf(area, secret_len, 33);
        check_kdf(area, secret_len, random_below(KDF_MAX_LEN));
    }
    guarded_free(area);
}

TEST_EACH_LEVEL(kdf_masks_in_place)
{
    uint8_t secret[64], data[KDF_MAX_LEN], expected[KDF_MAX_LEN];
    for (size_t len = 2; len <= sizeof data; len += 29) {
        test_context("%zu bytes", len);
        random_fill(secret, sizeof secret);
        random_fill(data, len);
        EXPECT_OK(smx_sm3_kdf(expected, len, secret, sizeof secret));
        smx_xor(expected, expected, data, len);
        EXPECT(smx_sm3_kdf_xor(data, data, len, secret, sizeof secret) == 0);
        EXPECT_BYTES(data, expected, len);
    }
}

TEST(kdf_reports_a_mask_of_zeros)
{
    size_t zeros = 0;
    for (uint32_t secret = 0; secret < 2000; secret++) {
        uint8_t byte = 0x5a;
        uint32_t is_zero = smx_sm3_kdf_xor(&byte, &byte, 1, (uint8_t *)&secret, sizeof secret);
        EXPECT(is_zero == (byte == 0x5a ? UINT32_MAX : 0));
        zeros += is_zero & 1;
    }
    EXPECT(zeros != 0);
}

TEST(hkdf_matches_openssl)
{
    static uint8_t expected[SMX_HKDF_SM3_MAX_LEN];
    guarded area = guarded_new(sizeof expected);
    for (size_t i = 0; i <= 200; i++) {
        uint8_t secret[150], salt[150], info[150], prk[32];
        size_t secret_len = 1 + random_below(150), salt_len = i % 150, info_len = i * 7 % 150;
        size_t len = i < 200 ? i : sizeof expected;
        uint8_t *out = guarded_place(area, AT_END, len);
        const OSSL_PARAM params[] = {OSSL_PARAM_utf8_string("digest", "SM3", 3),
                                     OSSL_PARAM_octet_string("key", secret, secret_len),
                                     OSSL_PARAM_octet_string("salt", salt, salt_len),
                                     OSSL_PARAM_octet_string("info", info, info_len),
                                     OSSL_PARAM_END};
        test_context("output of %zu bytes", len);
        random_fill(secret, sizeof secret);
        random_fill(salt, sizeof salt);
        random_fill(info, sizeof info);
        openssl_derive("HKDF", expected, len, params);

        EXPECT_OK(smx_hkdf_sm3(out, len, secret, secret_len, salt, salt_len, info, info_len));
        EXPECT_BYTES(out, expected, len);
        memset(out, 0, len);
        smx_hkdf_sm3_extract(prk, secret, secret_len, salt, salt_len);
        EXPECT_OK(smx_hkdf_sm3_expand(out, len, prk, sizeof prk, info, info_len));
        EXPECT_BYTES(out, expected, len);
    }
    guarded_free(area);
}

TEST_EACH_LEVEL(pbkdf2_matches_openssl)
{
    uint8_t password[130], salt[130], expected[130];
    guarded area = guarded_new(sizeof expected);
    for (size_t len = 1; len <= sizeof expected; len++) {
        size_t password_len = len - 1, salt_len = len * 7 % sizeof salt;
        uint32_t iterations = len == 40 ? 1000 : 1 + len % 4;
        uint8_t *out = guarded_place(area, AT_END, len);
        test_context("output of %zu bytes", len);
        random_fill(password, sizeof password);
        random_fill(salt, sizeof salt);
        EXPECT(PKCS5_PBKDF2_HMAC((const char *)password, (int)password_len, salt, (int)salt_len,
                                 (int)iterations, EVP_sm3(), (int)len, expected) == 1);
        EXPECT_OK(smx_pbkdf2_sm3(out, len, password, password_len, salt, salt_len, iterations));
        EXPECT_BYTES(out, expected, len);
    }
    guarded_free(area);
}

TEST(derivations_take_null_for_empty)
{
    uint8_t zeros[32] = {0}, out[32], expected[32];
    EXPECT_OK(smx_sm3_kdf(NULL, 0, NULL, 0));
    EXPECT_OK(smx_hkdf_sm3(NULL, 0, NULL, 0, NULL, 0, NULL, 0));
    EXPECT_OK(smx_pbkdf2_sm3(NULL, 0, NULL, 0, NULL, 0, 1));

    EXPECT_OK(smx_sm3_kdf(out, sizeof out, NULL, 0));
    smx_sm3(expected, "\0\0\0\1", 4);
    EXPECT_BYTES(out, expected, sizeof out);

    EXPECT_OK(smx_hkdf_sm3(out, sizeof out, NULL, 0, NULL, 0, NULL, 0));
    EXPECT_OK(smx_hkdf_sm3(expected, sizeof out, zeros, 0, zeros, sizeof zeros, zeros, 0));
    EXPECT_BYTES(out, expected, sizeof out);
}

TEST(derivations_enforce_their_limits)
{
    uint8_t in[32] = {0}, out[32];
    memset(out, 0xaa, sizeof out);
    EXPECT_STATUS(smx_hkdf_sm3(out, 8161, in, 32, NULL, 0, NULL, 0), SMX_ERR_OUTPUT_TOO_LONG);
    EXPECT_STATUS(smx_hkdf_sm3_expand(out, 8161, in, 32, NULL, 0), SMX_ERR_OUTPUT_TOO_LONG);
    EXPECT_STATUS(smx_hkdf_sm3_expand(out, 32, in, 31, NULL, 0), SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(smx_pbkdf2_sm3(out, 32, in, 8, in, 8, 0), SMX_ERR_ARGUMENT);
#if SIZE_MAX > UINT32_MAX
    size_t too_long = (size_t)32 * UINT32_MAX + 1;
    EXPECT_STATUS(smx_sm3_kdf(out, too_long, in, 32), SMX_ERR_OUTPUT_TOO_LONG);
    EXPECT_STATUS(smx_pbkdf2_sm3(out, too_long, in, 8, in, 8, 1), SMX_ERR_OUTPUT_TOO_LONG);
#endif
    EXPECT_FILLED(out, 0xaa, sizeof out);
}
