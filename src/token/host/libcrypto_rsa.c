/* A card's raw RSA from libcrypto, which blinds a private operation and checks its result. */
#include <openssl/core_names.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/param_build.h>
#include <openssl/rsa.h>

#include "base/base.h"
#include "token/host/libcrypto.h"

/* A key's numbers, in their order. */
static const char *const names[] = {
    OSSL_PKEY_PARAM_RSA_N,         OSSL_PKEY_PARAM_RSA_E,           OSSL_PKEY_PARAM_RSA_D,
    OSSL_PKEY_PARAM_RSA_FACTOR1,   OSSL_PKEY_PARAM_RSA_FACTOR2,     OSSL_PKEY_PARAM_RSA_EXPONENT1,
    OSSL_PKEY_PARAM_RSA_EXPONENT2, OSSL_PKEY_PARAM_RSA_COEFFICIENT1};

enum {
    PUBLIC_NUMBERS = 2,
    ALL_NUMBERS = SMX_COUNT(names)
};

static int number_len(size_t index, size_t k)
{
    return (int)(index == 1 ? 4 : index <= 2 ? k : k / 2);
}

/* "Secure" numbers, and the parameters made from them, are cleared when they are freed. */
static OSSL_PARAM *parameters_of(const uint8_t *key, size_t k, size_t count)
{
    BIGNUM *numbers[ALL_NUMBERS] = {NULL};
    OSSL_PARAM_BLD *builder = OSSL_PARAM_BLD_new();
    bool ok = builder != NULL;
    for (size_t i = 0; ok && i < count; key += number_len(i++, k)) {
        numbers[i] = BN_secure_new();
        ok = numbers[i] != NULL && BN_bin2bn(key, number_len(i, k), numbers[i]) != NULL &&
             OSSL_PARAM_BLD_push_BN(builder, names[i], numbers[i]);
    }
    OSSL_PARAM *parameters = ok ? OSSL_PARAM_BLD_to_param(builder) : NULL;
    OSSL_PARAM_BLD_free(builder);
    for (size_t i = 0; i < count; i++)
        BN_clear_free(numbers[i]);
    return parameters;
}

/* A context for operations with the key, or NULL. */
static EVP_PKEY_CTX *load(const uint8_t *bytes, size_t k, bool is_private)
{
    OSSL_PARAM *parameters = parameters_of(bytes, k, is_private ? ALL_NUMBERS : PUBLIC_NUMBERS);
    EVP_PKEY_CTX *loader = EVP_PKEY_CTX_new_from_name(NULL, "RSA", NULL), *ctx = NULL;
    EVP_PKEY *key = NULL;
    if (parameters != NULL && loader != NULL && EVP_PKEY_fromdata_init(loader) > 0 &&
        EVP_PKEY_fromdata(loader, &key, is_private ? EVP_PKEY_KEYPAIR : EVP_PKEY_PUBLIC_KEY,
                          parameters) > 0)
        ctx = EVP_PKEY_CTX_new_from_pkey(NULL, key, NULL);
    EVP_PKEY_free(key);
    EVP_PKEY_CTX_free(loader);
    OSSL_PARAM_free(parameters);
    return ctx;
}

static smx_status operate(const uint8_t *key, size_t k, bool is_private, uint8_t *out,
                          const uint8_t *in)
{
    ERR_set_mark();
    EVP_PKEY_CTX *ctx = load(key, k, is_private);
    size_t len = k;
    bool done = ctx != NULL &&
                (is_private ? EVP_PKEY_decrypt_init : EVP_PKEY_encrypt_init)(ctx) > 0 &&
                EVP_PKEY_CTX_set_rsa_padding(ctx, RSA_NO_PADDING) > 0 &&
                (is_private ? EVP_PKEY_decrypt : EVP_PKEY_encrypt)(ctx, out, &len, in, k) > 0;
    EVP_PKEY_CTX_free(ctx);
    ERR_pop_to_mark();
    return done && len == k ? SMX_OK : SMX_ERR_ARGUMENT;
}

smx_status smx_libcrypto_rsa_public(void *state, const uint8_t *public_key, size_t k, uint8_t *out,
                                    const uint8_t *in)
{
    (void)state;
    return operate(public_key, k, false, out, in);
}

smx_status smx_libcrypto_rsa_private(void *state, const uint8_t *private_key, size_t k,
                                     uint8_t *out, const uint8_t *in)
{
    (void)state;
    return operate(private_key, k, true, out, in);
}

smx_status smx_libcrypto_rsa_generate(void *state, uint8_t *private_key, size_t k,
                                      const smx_rng *rng)
{
    (void)state, (void)rng;
    ERR_set_mark();
    EVP_PKEY *key = EVP_PKEY_Q_keygen(NULL, NULL, "RSA", 8 * k);
    bool ok = key != NULL;
    for (size_t i = 0; ok && i < ALL_NUMBERS; private_key += number_len(i++, k)) {
        BIGNUM *number = NULL;
        ok = EVP_PKEY_get_bn_param(key, names[i], &number) &&
             BN_bn2binpad(number, private_key, number_len(i, k)) > 0;
        BN_clear_free(number);
    }
    EVP_PKEY_free(key);
    ERR_pop_to_mark();
    return ok ? SMX_OK : SMX_ERR_RANDOM;
}
