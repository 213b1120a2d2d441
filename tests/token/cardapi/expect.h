/* What the tests of both card APIs share. */
#ifndef SMX_TESTS_TOKEN_CARDAPI_EXPECT_H
#define SMX_TESTS_TOKEN_CARDAPI_EXPECT_H

#include <openssl/evp.h>
#include <smx/gm.h>

#include "support/test.h"

static inline void expect_result(const char *file, int line, smx_gm_result actual,
                                 smx_gm_result expected)
{
    if (actual != expected)
        test_fail(file, line, smx_gm_result_string(actual));
}

#define EXPECT_THROWS(call, expected) expect_result(__FILE__, __LINE__, call, expected)
#define EXPECT_RUNS(call) EXPECT_THROWS(call, SMX_GM_OK)

#define ALL(array) (array), sizeof(array)

static inline void count_from_zero(uint8_t *out, size_t len)
{
    for (size_t i = 0; i < len; i++)
        out[i] = (uint8_t)i;
}

/* Pads by the words of the standard, and encrypts with libcrypto. Returns the length. */
static inline size_t reference_encrypt(const EVP_CIPHER *type, uint8_t *out, uint8_t padding,
                                       const uint8_t *key, const uint8_t *iv, const uint8_t *in,
                                       size_t len)
{
    size_t padded = len;
    smx_copy(out, in, len);
    if (padding == SMX_GM_PAD_ISO9797_M2)
        out[padded++] = 0x80;
    if (padding == SMX_GM_PAD_PKCS5) {
        while (padded == len || padded % 16 != 0)
            out[padded++] = (uint8_t)(16 - len % 16);
    }
    while (padded == 0 || padded % 16 != 0)
        out[padded++] = 0;

    EVP_CIPHER_CTX *ctx = EVP_CIPHER_CTX_new();
    int written = 0;
    EXPECT(EVP_EncryptInit(ctx, type, key, iv) &&
           EVP_EncryptUpdate(ctx, out, &written, out, (int)padded));
    EVP_CIPHER_CTX_free(ctx);
    return (size_t)written;
}

static const uint8_t paddings[] = {SMX_GM_PAD_NOPAD, SMX_GM_PAD_ISO9797_M1, SMX_GM_PAD_ISO9797_M2,
                                   SMX_GM_PAD_PKCS5};

static inline void make_sm4_key(smx_gm_key *key, smx_gm_context *context, uint8_t type,
                                const uint8_t value[16])
{
    EXPECT_RUNS(smx_gm_key_build(key, context, type, 128, 0));
    EXPECT_RUNS(smx_gm_key_set_key(key, value));
}

static inline void make_sm2_keys(smx_gm_key *public_key, smx_gm_key *private_key,
                                 smx_gm_context *context, const uint8_t d[32])
{
    smx_gm_key_pair pair;
    EXPECT_RUNS(smx_gm_key_pair_new(&pair, context, public_key, private_key, 127, 256));
    EXPECT_RUNS(smx_gm_key_set_s(private_key, d, 32));
    EXPECT_RUNS(smx_gm_generate_sm2_pubkey(public_key, private_key));
}

static inline smx_status no_randomness(void *state, uint8_t *out, size_t len)
{
    (void)state, (void)out, (void)len;
    return SMX_ERR_RANDOM;
}

#define SOME_BYTES \
    ((const uint8_t *)"some 64 bytes to stand for a key, a scalar, an IV or a message ..")

#endif
