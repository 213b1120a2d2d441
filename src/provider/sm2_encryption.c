/* SM2 encryption, as provider-asym_cipher(7) describes it. The context is a copy of the key, and a
 * ciphertext is the DER of GB/T 35276. */
#include "provider/sm2.h"

PARAM_LIST(param_names, OF_CONTEXT, OSSL_PARAM_utf8_string(OSSL_ASYM_CIPHER_PARAM_DIGEST, NULL, 0))

static int set_param(ossl_unused void *context, const OSSL_PARAM *param)
{
    return param_is(param, OSSL_ASYM_CIPHER_PARAM_DIGEST) ? smx_param_require_sm3(param) : 0;
}

static int set_params(void *context, const OSSL_PARAM params[])
{
    return smx_params_set(((smx_provider_key *)context)->provider, context, params, set_param);
}

static int get_param(ossl_unused void *context, OSSL_PARAM *param)
{
    return param_is(param, OSSL_ASYM_CIPHER_PARAM_DIGEST) ? smx_param_put_text(param, "SM3") : 0;
}

static int get_params(void *context, OSSL_PARAM params[])
{
    return smx_params_get(((smx_provider_key *)context)->provider, context, params, get_param);
}

static void *copy_context(void *context)
{
    return smx_key_copy(context, OSSL_KEYMGMT_SELECT_ALL);
}

static int init(void *context, void *key, const OSSL_PARAM params[])
{
    return smx_key_hold(context, key) && set_params(context, params);
}

/* Without `out` it finds the size. OpenSSL lets `out` overlap `in`, and the engine does not. */
static int transform(const smx_provider_key *key, bool decrypting, uint8_t *out, size_t *written,
                     size_t capacity, const uint8_t *in, size_t len)
{
    uint8_t *copy = NULL;
    if (!smx_key_require(key, decrypting))
        return 0;
    if (out == NULL) {
        capacity = 0;
        if (in == NULL && !decrypting)
            in = (const uint8_t *)"";
    } else if (len != 0 && (in = copy = smx_provider_new(key->provider, in, len)) == NULL) {
        return 0;
    }

    size_t out_len;
    smx_status status = decrypting ? smx_sm2_decrypt(&key->private_key, out, capacity, &out_len,
                                                     NULL, SMX_SM2_DER, in, len)
                                   : smx_sm2_encrypt(&key->public_key, out, capacity, &out_len,
                                                     SMX_SM2_DER, in, len, NULL);
    smx_provider_free(copy, len);
    if (out == NULL && status == SMX_ERR_BUFFER_TOO_SMALL)
        status = SMX_OK;
    if (status == SMX_OK)
        *written = out_len;
    return smx_provider_check(key->provider, status);
}

static int encrypt_message(void *context, uint8_t *out, size_t *written, size_t capacity,
                           const uint8_t *in, size_t len)
{
    return transform(context, false, out, written, capacity, in, len);
}

static int decrypt_message(void *context, uint8_t *out, size_t *written, size_t capacity,
                           const uint8_t *in, size_t len)
{
    return transform(context, true, out, written, capacity, in, len);
}

const OSSL_DISPATCH smx_provider_sm2_encryption[] = {
    DISPATCH(ASYM_CIPHER_NEWCTX, smx_key_new),
    DISPATCH(ASYM_CIPHER_DUPCTX, copy_context),
    DISPATCH(ASYM_CIPHER_FREECTX, smx_key_free),
    DISPATCH(ASYM_CIPHER_ENCRYPT_INIT, init),
    DISPATCH(ASYM_CIPHER_ENCRYPT, encrypt_message),
    DISPATCH(ASYM_CIPHER_DECRYPT_INIT, init),
    DISPATCH(ASYM_CIPHER_DECRYPT, decrypt_message),
    DISPATCH(ASYM_CIPHER_GET_CTX_PARAMS, get_params),
    DISPATCH(ASYM_CIPHER_GETTABLE_CTX_PARAMS, param_names),
    DISPATCH(ASYM_CIPHER_SET_CTX_PARAMS, set_params),
    DISPATCH(ASYM_CIPHER_SETTABLE_CTX_PARAMS, param_names),
    DISPATCH_END,
};
