#include "cli/foreign.h"

#ifdef SMX_HAVE_LIBCRYPTO
#include <limits.h>
#include <openssl/evp.h>
#include <stdbool.h>

static const EVP_MD *digest_for(smx_prf prf)
{
    switch (prf) {
    case SMX_PRF_HMAC_SHA1:
        return EVP_sha1();
    case SMX_PRF_HMAC_SHA224:
        return EVP_sha224();
    case SMX_PRF_HMAC_SHA256:
        return EVP_sha256();
    case SMX_PRF_HMAC_SHA384:
        return EVP_sha384();
    case SMX_PRF_HMAC_SHA512:
        return EVP_sha512();
    default:
        return NULL;
    }
}

static const EVP_CIPHER *cipher_for(smx_cipher cipher)
{
    switch (cipher) {
    case SMX_CIPHER_AES128:
        return EVP_aes_128_cbc();
    case SMX_CIPHER_AES192:
        return EVP_aes_192_cbc();
    case SMX_CIPHER_AES256:
        return EVP_aes_256_cbc();
    case SMX_CIPHER_DES_EDE3:
        return EVP_des_ede3_cbc();
    default:
        return NULL;
    }
}

static smx_status pbkdf2(void *state, smx_prf prf, uint8_t *out, size_t out_len,
                         const uint8_t *passphrase, size_t passphrase_len, const uint8_t *salt,
                         size_t salt_len, uint32_t rounds)
{
    (void)state;
    if ((out_len | passphrase_len | salt_len | rounds) > INT_MAX)
        return SMX_ERR_INPUT_TOO_LONG;
    const EVP_MD *digest = digest_for(prf);
    bool done =
        digest != NULL && PKCS5_PBKDF2_HMAC((const char *)passphrase, (int)passphrase_len, salt,
                                            (int)salt_len, (int)rounds, digest, (int)out_len, out);
    return done ? SMX_OK : SMX_ERR_UNSUPPORTED_ALGORITHM;
}

static smx_status cbc_decrypt(void *state, smx_cipher cipher, const uint8_t *key, uint8_t *out,
                              const uint8_t *iv, const uint8_t *in, size_t len)
{
    (void)state;
    if (len > INT_MAX)
        return SMX_ERR_INPUT_TOO_LONG;
    const EVP_CIPHER *type = cipher_for(cipher);
    EVP_CIPHER_CTX *ctx = EVP_CIPHER_CTX_new();
    int written;
    bool done = type != NULL && ctx != NULL && EVP_DecryptInit_ex(ctx, type, NULL, key, iv) &&
                EVP_CIPHER_CTX_set_padding(ctx, 0) &&
                EVP_DecryptUpdate(ctx, out, &written, in, (int)len) && (size_t)written == len;
    EVP_CIPHER_CTX_free(ctx);
    return done ? SMX_OK : SMX_ERR_UNSUPPORTED_ALGORITHM;
}

const smx_foreign_algorithms *foreign_algorithms(void)
{
    static const smx_foreign_algorithms table = {pbkdf2, cbc_decrypt, NULL};
    return &table;
}
#else
const smx_foreign_algorithms *foreign_algorithms(void)
{
    return NULL;
}
#endif
