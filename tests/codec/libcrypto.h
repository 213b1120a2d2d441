/* libcrypto as the other party. */
#ifndef SMX_TESTS_CODEC_LIBCRYPTO_H
#define SMX_TESTS_CODEC_LIBCRYPTO_H

#include <openssl/core_names.h>
#include <openssl/decoder.h>

#include "codec/samples.h"

/* Takes any container, PEM or DER. */
HELPER EVP_PKEY *their_key(sample file, const char *passphrase)
{
    EVP_PKEY *key = NULL;
    OSSL_DECODER_CTX *decoder =
        OSSL_DECODER_CTX_new_for_pkey(&key, NULL, NULL, NULL, 0, NULL, NULL);
    if (passphrase != NULL)
        OSSL_DECODER_CTX_set_passphrase(decoder, (const uint8_t *)passphrase, strlen(passphrase));
    EXPECT(OSSL_DECODER_from_data(decoder, &(const uint8_t *){file.bytes}, &file.len) == 1);
    OSSL_DECODER_CTX_free(decoder);
    return key;
}

HELPER sample their_d(const EVP_PKEY *key)
{
    sample d = {.len = 32};
    BIGNUM *number = NULL;
    EXPECT(EVP_PKEY_get_bn_param(key, OSSL_PKEY_PARAM_PRIV_KEY, &number) == 1);
    EXPECT(BN_bn2binpad(number, d.bytes, 32) == 32);
    BN_free(number);
    return d;
}

HELPER sample their_point(const EVP_PKEY *key)
{
    sample point;
    EXPECT(EVP_PKEY_get_octet_string_param(key, OSSL_PKEY_PARAM_PUB_KEY, point.bytes, 65,
                                           &point.len) == 1);
    return point;
}

enum {
    DECRYPT,
    ENCRYPT
};

/* SM2 under the sample key pair, with the ciphertext in DER. */
HELPER sample their_sm2(int direction, sample in)
{
    sample out = {.len = sizeof out.bytes};
    EVP_PKEY *key = their_key(der(PKCS8), NULL);
    EVP_PKEY_CTX *ctx = EVP_PKEY_CTX_new(key, NULL);
    EXPECT((direction == ENCRYPT ? EVP_PKEY_encrypt_init : EVP_PKEY_decrypt_init)(ctx) == 1);
    EXPECT((direction == ENCRYPT ? EVP_PKEY_encrypt : EVP_PKEY_decrypt)(ctx, out.bytes, &out.len,
                                                                        in.bytes, in.len) == 1);
    EVP_PKEY_CTX_free(ctx);
    EVP_PKEY_free(key);
    return out;
}

/* Whole blocks, without padding. */
HELPER sample their_cipher(const EVP_CIPHER *cipher, int direction, const uint8_t *key,
                           const uint8_t *iv, sample in)
{
    sample out = {.len = in.len};
    EVP_CIPHER_CTX *ctx = EVP_CIPHER_CTX_new();
    EXPECT(EVP_CipherInit(ctx, cipher, key, iv, direction) == 1);
    EXPECT(EVP_Cipher(ctx, out.bytes, in.bytes, (unsigned)in.len) == (int)in.len);
    EVP_CIPHER_CTX_free(ctx);
    return out;
}

#endif
