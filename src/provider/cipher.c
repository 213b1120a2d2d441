#include "provider/cipher.h"

void *smx_cipher_new(void *provider, const cipher_mode *mode)
{
    cipher_base *cipher = smx_provider_new(provider, NULL, mode->context_size);
    if (cipher != NULL) {
        cipher->provider = provider;
        cipher->mode = mode;
        cipher->iv_len = mode->iv_len;
        mode->set_defaults(cipher);
    }
    return cipher;
}

void *smx_cipher_copy(void *context)
{
    const cipher_base *cipher = context;
    return smx_provider_new(cipher->provider, cipher, cipher->mode->context_size);
}

void smx_cipher_free(void *context)
{
    if (context != NULL)
        smx_provider_free(context, ((cipher_base *)context)->mode->context_size);
}

static int init(cipher_base *cipher, bool encrypting, const uint8_t *key, size_t key_len,
                const uint8_t *iv, size_t iv_len, const OSSL_PARAM params[])
{
    const cipher_mode *mode = cipher->mode;
    if (mode->iv_len == 0)
        iv = NULL;
    if (key != NULL && key_len != mode->key_len)
        return FAIL(cipher->provider, PROV_R_INVALID_KEY_LENGTH, "the key has another length");
    if (iv != NULL && iv_len != cipher->iv_len)
        return FAIL(cipher->provider, PROV_R_INVALID_IV_LENGTH, "the IV has another length");

    cipher->encrypting = encrypting;
    cipher->has_key |= key != NULL;
    cipher->has_iv |= iv != NULL;
    if (iv != NULL)
        memmove(cipher->iv, iv, iv_len); /* a caller may hand back the pointer that we gave it */
    mode->restart(cipher, key, iv);
    return smx_cipher_set(cipher, params);
}

int smx_cipher_encrypt_init(void *context, const uint8_t *key, size_t key_len, const uint8_t *iv,
                            size_t iv_len, const OSSL_PARAM params[])
{
    return init(context, true, key, key_len, iv, iv_len, params);
}

int smx_cipher_decrypt_init(void *context, const uint8_t *key, size_t key_len, const uint8_t *iv,
                            size_t iv_len, const OSSL_PARAM params[])
{
    return init(context, false, key, key_len, iv, iv_len, params);
}

int smx_cipher_ready(const cipher_base *cipher, size_t capacity, size_t len)
{
    if (!cipher->has_key)
        return FAIL(cipher->provider, PROV_R_NO_KEY_SET, "the cipher has no key");
    return capacity >= len || smx_provider_check(cipher->provider, SMX_ERR_BUFFER_TOO_SMALL);
}

int smx_cipher_final_nothing(void *context, ossl_unused uint8_t *out, size_t *written,
                             ossl_unused size_t capacity)
{
    *written = 0;
    return smx_cipher_ready(context, 0, 0);
}

int smx_cipher_get_common(void *context, OSSL_PARAM *param)
{
    const cipher_base *cipher = context;
    if (param_is(param, OSSL_CIPHER_PARAM_IVLEN))
        return smx_param_put_size(param, cipher->iv_len);
    if (param_is(param, OSSL_CIPHER_PARAM_KEYLEN))
        return smx_param_put_size(param, cipher->mode->key_len);
    if (param_is(param, OSSL_CIPHER_PARAM_IV) || param_is(param, OSSL_CIPHER_PARAM_UPDATED_IV))
        return smx_param_put_bytes(param, cipher->iv, cipher->iv_len);
    return 0;
}

int smx_cipher_get(void *context, OSSL_PARAM params[])
{
    cipher_base *cipher = context;
    return smx_params_get(cipher->provider, cipher, params, cipher->mode->get);
}

int smx_cipher_set(void *context, const OSSL_PARAM params[])
{
    cipher_base *cipher = context;
    return smx_params_set(cipher->provider, cipher, params, cipher->mode->set);
}

const OSSL_PARAM *smx_cipher_gettable(ossl_unused void *provider)
{
    static const OSSL_PARAM list[] = {
        OSSL_PARAM_uint(OSSL_CIPHER_PARAM_MODE, NULL),
        OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_KEYLEN, NULL),
        OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_IVLEN, NULL),
        OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_BLOCK_SIZE, NULL),
        OSSL_PARAM_int(OSSL_CIPHER_PARAM_AEAD, NULL),
        OSSL_PARAM_int(OSSL_CIPHER_PARAM_CUSTOM_IV, NULL),
        OSSL_PARAM_int(OSSL_CIPHER_PARAM_CTS, NULL),
        OSSL_PARAM_int(OSSL_CIPHER_PARAM_TLS1_MULTIBLOCK, NULL),
        OSSL_PARAM_int(OSSL_CIPHER_PARAM_HAS_RAND_KEY, NULL),
        OSSL_PARAM_END,
    };
    return list;
}

int smx_cipher_describe(const cipher_mode *mode, OSSL_PARAM params[])
{
    bool is_aead = mode->number == EVP_CIPH_GCM_MODE || mode->number == EVP_CIPH_CCM_MODE;
    const smx_fact facts[] = {
        {OSSL_CIPHER_PARAM_MODE, mode->number},
        {OSSL_CIPHER_PARAM_KEYLEN, mode->key_len},
        {OSSL_CIPHER_PARAM_IVLEN, mode->iv_len},
        {OSSL_CIPHER_PARAM_BLOCK_SIZE, mode->block_len},
        {OSSL_CIPHER_PARAM_AEAD, is_aead},
        {OSSL_CIPHER_PARAM_CUSTOM_IV, is_aead || mode->number == EVP_CIPH_XTS_MODE},
        {OSSL_CIPHER_PARAM_CTS, 0},
        {OSSL_CIPHER_PARAM_TLS1_MULTIBLOCK, 0},
        {OSSL_CIPHER_PARAM_HAS_RAND_KEY, 0},
    };
    return smx_params_put_facts(params, facts, SMX_COUNT(facts));
}
