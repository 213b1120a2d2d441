#ifndef SMX_TESTS_SM3_OPENSSL_KDF_H
#define SMX_TESTS_SM3_OPENSSL_KDF_H

#include <openssl/kdf.h>

#include "support/test.h"

SMX_INLINE void openssl_derive(const char *name, uint8_t *out, size_t len, const OSSL_PARAM *params)
{
    EVP_KDF *kdf = EVP_KDF_fetch(NULL, name, NULL);
    EVP_KDF_CTX *ctx = EVP_KDF_CTX_new(kdf);
    EXPECT(len == 0 || EVP_KDF_derive(ctx, out, len, params) == 1);
    EVP_KDF_CTX_free(ctx);
    EVP_KDF_free(kdf);
}

#endif
