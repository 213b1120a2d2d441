/* What SM4's modes share, as provider-cipher(7) describes a cipher. */
#ifndef SMX_PROVIDER_CIPHER_H
#define SMX_PROVIDER_CIPHER_H

#include <openssl/evp.h>

#include "provider/provider.h"
#include "sm4/sm4.h"

#define SMX_CIPHER_MAX_IV_LEN 128

typedef struct cipher_base cipher_base;

typedef struct {
    unsigned number; /* OpenSSL's EVP_CIPH_..._MODE */
    size_t key_len, iv_len, block_len;
    size_t context_size;
    void (*set_defaults)(cipher_base *cipher);
    /* Either may be NULL, which keeps the old one. The lengths are checked and the IV is stored. */
    void (*restart)(cipher_base *cipher, const uint8_t *key, const uint8_t *iv);
    smx_param_getter *get;
    smx_param_setter *set;
} cipher_mode;

/* Each mode's context starts with this, and holds no pointer to itself or to the heap. */
struct cipher_base {
    const smx_provider *provider;
    const cipher_mode *mode;
    bool encrypting, has_key, has_iv;
    size_t iv_len;
    uint8_t iv[SMX_CIPHER_MAX_IV_LEN]; /* as it was given */
};

void *smx_cipher_new(void *provider, const cipher_mode *mode);
int smx_cipher_describe(const cipher_mode *mode, OSSL_PARAM params[]);

OSSL_FUNC_cipher_dupctx_fn smx_cipher_copy;
OSSL_FUNC_cipher_freectx_fn smx_cipher_free;
OSSL_FUNC_cipher_encrypt_init_fn smx_cipher_encrypt_init;
OSSL_FUNC_cipher_decrypt_init_fn smx_cipher_decrypt_init;
OSSL_FUNC_cipher_gettable_params_fn smx_cipher_gettable;
OSSL_FUNC_cipher_get_ctx_params_fn smx_cipher_get;
OSSL_FUNC_cipher_set_ctx_params_fn smx_cipher_set;
OSSL_FUNC_cipher_final_fn smx_cipher_final_nothing; /* for a mode that holds nothing back */

/* For a mode's own getter to end with. It knows the parameters of CIPHER_GETTABLE. */
smx_param_getter smx_cipher_get_common;

#define CIPHER_GETTABLE                                         \
    OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_KEYLEN, NULL),          \
        OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_IVLEN, NULL),       \
        OSSL_PARAM_octet_string(OSSL_CIPHER_PARAM_IV, NULL, 0), \
        OSSL_PARAM_octet_string(OSSL_CIPHER_PARAM_UPDATED_IV, NULL, 0)

/* Fails without a key, or without room for `len` bytes. */
int smx_cipher_ready(const cipher_base *cipher, size_t capacity, size_t len);

/* Defines a mode's table from its cipher_mode and the calling file's `update`, `gettable` and
 * `settable`. `unbuffered` serves EVP_Cipher. */
#define DEFINE_CIPHER(name, final, unbuffered)                  \
    static void *new_##name(void *provider)                     \
    {                                                           \
        return smx_cipher_new(provider, &name##_mode);          \
    }                                                           \
    static int describe_##name(OSSL_PARAM params[])             \
    {                                                           \
        return smx_cipher_describe(&name##_mode, params);       \
    }                                                           \
    const OSSL_DISPATCH smx_provider_##name[] = {               \
        DISPATCH(CIPHER_NEWCTX, new_##name),                    \
        DISPATCH(CIPHER_DUPCTX, smx_cipher_copy),               \
        DISPATCH(CIPHER_FREECTX, smx_cipher_free),              \
        DISPATCH(CIPHER_ENCRYPT_INIT, smx_cipher_encrypt_init), \
        DISPATCH(CIPHER_DECRYPT_INIT, smx_cipher_decrypt_init), \
        DISPATCH(CIPHER_UPDATE, update),                        \
        DISPATCH(CIPHER_FINAL, final),                          \
        DISPATCH(CIPHER_CIPHER, unbuffered),                    \
        DISPATCH(CIPHER_GET_PARAMS, describe_##name),           \
        DISPATCH(CIPHER_GETTABLE_PARAMS, smx_cipher_gettable),  \
        DISPATCH(CIPHER_GET_CTX_PARAMS, smx_cipher_get),        \
        DISPATCH(CIPHER_GETTABLE_CTX_PARAMS, gettable),         \
        DISPATCH(CIPHER_SET_CTX_PARAMS, smx_cipher_set),        \
        DISPATCH(CIPHER_SETTABLE_CTX_PARAMS, settable),         \
        DISPATCH_END,                                           \
    }

#endif
