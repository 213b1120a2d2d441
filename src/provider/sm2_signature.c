/* SM2 signatures, as provider-signature(7) describes them. */
#include "provider/sm2.h"

typedef struct {
    smx_provider_key key;
    enum {
        TAKES_DIGEST, /* the caller hashes, so an ID would go unused */
        AWAITS_MESSAGE,
        IN_MESSAGE
    } stage;
    uint8_t *id; /* empty unless it is set, as in OpenSSL's own provider */
    size_t id_len;
    smx_sm3_ctx hash;
} signer;

static void *new_context(void *provider, ossl_unused const char *properties)
{
    signer *self = smx_provider_new(provider, NULL, sizeof *self);
    if (self != NULL)
        self->key.provider = provider;
    return self;
}

static void free_context(void *context)
{
    if (context != NULL)
        OPENSSL_free(((signer *)context)->id);
    smx_provider_free(context, sizeof(signer));
}

static void *copy_context(void *context)
{
    const signer *self = context;
    signer *copy = smx_provider_new(self->key.provider, self, sizeof *self);
    if (copy == NULL || self->id == NULL)
        return copy;
    copy->id = smx_provider_new(self->key.provider, self->id, self->id_len);
    if (copy->id != NULL)
        return copy;
    free_context(copy);
    return NULL;
}

static int set_id(signer *self, const OSSL_PARAM *param)
{
    void *id = NULL;
    size_t len = 0;
    if (self->stage != AWAITS_MESSAGE)
        return PROV_R_INVALID_STATE;
    if (param->data_size > SMX_SM2_MAX_ID_LEN)
        return PROV_R_BAD_LENGTH;
    if (param->data_size != 0 && !OSSL_PARAM_get_octet_string(param, &id, 0, &len))
        return PROV_R_FAILED_TO_GET_PARAMETER;
    OPENSSL_free(self->id);
    self->id = id;
    self->id_len = len;
    return 0;
}

PARAM_LIST(settable, OF_CONTEXT, OSSL_PARAM_octet_string(OSSL_PKEY_PARAM_DIST_ID, NULL, 0),
           OSSL_PARAM_utf8_string(OSSL_SIGNATURE_PARAM_DIGEST, NULL, 0),
           OSSL_PARAM_size_t(OSSL_SIGNATURE_PARAM_DIGEST_SIZE, NULL))

static int set_param(void *context, const OSSL_PARAM *param)
{
    size_t size;
    if (param_is(param, OSSL_PKEY_PARAM_DIST_ID))
        return set_id(context, param);
    if (param_is(param, OSSL_SIGNATURE_PARAM_DIGEST_SIZE))
        return smx_param_take_size(param, &size, SMX_SM3_DIGEST_LEN, SMX_SM3_DIGEST_LEN,
                                   PROV_R_INVALID_DIGEST_SIZE);
    return param_is(param, OSSL_SIGNATURE_PARAM_DIGEST) ? smx_param_require_sm3(param) : 0;
}

static int set_params(void *context, const OSSL_PARAM params[])
{
    return smx_params_set(((signer *)context)->key.provider, context, params, set_param);
}

PARAM_LIST(gettable, OF_CONTEXT,
           OSSL_PARAM_octet_string(OSSL_SIGNATURE_PARAM_ALGORITHM_ID, NULL, 0),
           OSSL_PARAM_utf8_string(OSSL_SIGNATURE_PARAM_DIGEST, NULL, 0),
           OSSL_PARAM_size_t(OSSL_SIGNATURE_PARAM_DIGEST_SIZE, NULL))

static int get_param(ossl_unused void *context, OSSL_PARAM *param)
{
    /* SEQUENCE { 1.2.156.10197.1.501 } */
    static const uint8_t sm2_with_sm3[] = {0x30, 0x0a, 0x06, 0x08, 0x2a, 0x81,
                                           0x1c, 0xcf, 0x55, 0x01, 0x83, 0x75};
    if (param_is(param, OSSL_SIGNATURE_PARAM_ALGORITHM_ID))
        return smx_param_put_bytes(param, sm2_with_sm3, sizeof sm2_with_sm3);
    if (param_is(param, OSSL_SIGNATURE_PARAM_DIGEST_SIZE))
        return smx_param_put_size(param, SMX_SM3_DIGEST_LEN);
    return param_is(param, OSSL_SIGNATURE_PARAM_DIGEST) ? smx_param_put_text(param, "SM3") : 0;
}

static int get_params(void *context, OSSL_PARAM params[])
{
    return smx_params_get(((signer *)context)->key.provider, context, params, get_param);
}

/* Of a digest */

static int init(void *context, void *key, const OSSL_PARAM params[])
{
    signer *self = context;
    self->stage = TAKES_DIGEST;
    return smx_key_hold(&self->key, key) && set_params(self, params);
}

static int require_digest_len(const signer *self, size_t len)
{
    return len == SMX_SM3_DIGEST_LEN ||
           FAIL(self->key.provider, PROV_R_INVALID_DIGEST_LENGTH, "SM2 signs a 32-byte digest");
}

static int sign(void *context, uint8_t *out, size_t *written, size_t capacity,
                const uint8_t *digest, size_t len)
{
    const signer *self = context;
    uint8_t signature[SMX_SM2_SIGNATURE_LEN];
    if (out == NULL) {
        *written = SMX_SM2_MAX_DER_SIGNATURE_LEN;
        return 1;
    }
    if (!smx_key_require(&self->key, true) || !require_digest_len(self, len))
        return 0;
    /* Less room would do for some signatures, and so fail at random. */
    smx_status status = capacity < SMX_SM2_MAX_DER_SIGNATURE_LEN
                            ? SMX_ERR_BUFFER_TOO_SMALL
                            : smx_sm2_sign_digest(&self->key.private_key, signature, digest, NULL);
    if (status == SMX_OK)
        status = smx_sm2_signature_to_der(out, capacity, written, signature);
    return smx_provider_check(self->key.provider, status);
}

/* A well-formed signature that is merely wrong leaves the error queue empty. */
static int verify(void *context, const uint8_t *der, size_t der_len, const uint8_t *digest,
                  size_t len)
{
    const signer *self = context;
    uint8_t signature[SMX_SM2_SIGNATURE_LEN];
    return smx_key_require(&self->key, false) && require_digest_len(self, len) &&
           smx_provider_check(self->key.provider,
                              smx_sm2_signature_from_der(signature, der, der_len)) &&
           smx_sm2_verify_digest(&self->key.public_key, signature, digest) == SMX_OK;
}

/* Of a message */

static int message_init(void *context, const char *digest_name, void *key,
                        const OSSL_PARAM params[])
{
    signer *self = context;
    OSSL_PARAM name = OSSL_PARAM_utf8_ptr(OSSL_SIGNATURE_PARAM_DIGEST, &digest_name, 0);
    if (digest_name != NULL && smx_param_require_sm3(&name) != 0)
        return FAIL(self->key.provider, PROV_R_INVALID_DIGEST, "SM2 signs only with SM3");
    self->stage = AWAITS_MESSAGE;
    return smx_key_hold(&self->key, key) && set_params(self, params);
}

static smx_status start_message(signer *self)
{
    self->stage = IN_MESSAGE;
    if (self->id_len != 0)
        return smx_sm2_digest_init(&self->key.public_key, &self->hash, self->id, self->id_len);
    smx_sm3_init(&self->hash);
    smx_sm3_update(&self->hash, self->key.z_without_id, sizeof self->key.z_without_id);
    return SMX_OK;
}

/* Z waits for the first update, since the ID is set after the init call. */
static int update(void *context, const uint8_t *in, size_t len)
{
    signer *self = context;
    if (self->stage != IN_MESSAGE && !(smx_key_require(&self->key, false) &&
                                       smx_provider_check(self->key.provider, start_message(self))))
        return 0;
    smx_sm3_update(&self->hash, in, len);
    return 1;
}

/* The digest of the message so far, which may go on afterwards. */
static int digest_with(signer *self, uint8_t digest[32], const uint8_t *in, size_t len)
{
    if (!update(self, in, len))
        return 0;
    smx_sm3_ctx hash = self->hash;
    smx_sm3_final(&hash, digest);
    return 1;
}

static int sign_message(void *context, uint8_t *out, size_t *written, size_t capacity,
                        const uint8_t *in, size_t len)
{
    uint8_t digest[SMX_SM3_DIGEST_LEN] = {0};
    return (out == NULL || digest_with(context, digest, in, len)) &&
           sign(context, out, written, capacity, digest, sizeof digest);
}

static int verify_message(void *context, const uint8_t *der, size_t der_len, const uint8_t *in,
                          size_t len)
{
    uint8_t digest[SMX_SM3_DIGEST_LEN];
    return digest_with(context, digest, in, len) &&
           verify(context, der, der_len, digest, sizeof digest);
}

static int sign_final(void *context, uint8_t *out, size_t *written, size_t capacity)
{
    return sign_message(context, out, written, capacity, NULL, 0);
}

static int verify_final(void *context, const uint8_t *der, size_t der_len)
{
    return verify_message(context, der, der_len, NULL, 0);
}

const OSSL_DISPATCH smx_provider_sm2_signature[] = {
    DISPATCH(SIGNATURE_NEWCTX, new_context),
    DISPATCH(SIGNATURE_DUPCTX, copy_context),
    DISPATCH(SIGNATURE_FREECTX, free_context),
    DISPATCH(SIGNATURE_SIGN_INIT, init),
    DISPATCH(SIGNATURE_SIGN, sign),
    DISPATCH(SIGNATURE_VERIFY_INIT, init),
    DISPATCH(SIGNATURE_VERIFY, verify),
    DISPATCH(SIGNATURE_DIGEST_SIGN_INIT, message_init),
    DISPATCH(SIGNATURE_DIGEST_SIGN_UPDATE, update),
    DISPATCH(SIGNATURE_DIGEST_SIGN_FINAL, sign_final),
    DISPATCH(SIGNATURE_DIGEST_SIGN, sign_message),
    DISPATCH(SIGNATURE_DIGEST_VERIFY_INIT, message_init),
    DISPATCH(SIGNATURE_DIGEST_VERIFY_UPDATE, update),
    DISPATCH(SIGNATURE_DIGEST_VERIFY_FINAL, verify_final),
    DISPATCH(SIGNATURE_DIGEST_VERIFY, verify_message),
    DISPATCH(SIGNATURE_GET_CTX_PARAMS, get_params),
    DISPATCH(SIGNATURE_GETTABLE_CTX_PARAMS, gettable),
    DISPATCH(SIGNATURE_SET_CTX_PARAMS, set_params),
    DISPATCH(SIGNATURE_SETTABLE_CTX_PARAMS, settable),
    DISPATCH_END,
};
