/* XTS. As in OpenSSL, each update is a whole data unit and the IV is its tweak. */
#include "provider/cipher.h"

/* The headers of OpenSSL 3.0 lack the name. */
#define PARAM_XTS_STANDARD "xts_standard"

typedef struct {
    cipher_base base;
    smx_xts_standard standard;
    uint8_t key_bytes[32]; /* the standard, which is part of a prepared key, may be set later */
    bool is_prepared;
    smx_sm4_xts_key key;
} xts_cipher;

static void set_defaults(cipher_base *cipher)
{
    ((xts_cipher *)cipher)->standard = SMX_XTS_GB_T_17964;
}

static void restart(cipher_base *cipher, const uint8_t *key, ossl_unused const uint8_t *iv)
{
    xts_cipher *self = (xts_cipher *)cipher;
    if (key != NULL) {
        memcpy(self->key_bytes, key, sizeof self->key_bytes);
        self->is_prepared = false;
    }
}

static int update(void *context, uint8_t *out, size_t *written, size_t capacity, const uint8_t *in,
                  size_t len)
{
    xts_cipher *self = context;
    smx_status status = SMX_OK;
    if (!smx_cipher_ready(&self->base, out != NULL ? capacity : 0, len))
        return 0;
    if (!self->base.has_iv)
        return FAIL(self->base.provider, PROV_R_CIPHER_OPERATION_FAILED, "XTS has no tweak");
    if (!self->is_prepared)
        status = smx_sm4_xts_set_key(&self->key, self->standard, self->key_bytes);
    self->is_prepared = status == SMX_OK;
    if (status == SMX_OK)
        status = self->base.encrypting
                     ? smx_sm4_xts_encrypt(&self->key, out, self->base.iv, in, len)
                     : smx_sm4_xts_decrypt(&self->key, out, self->base.iv, in, len);
    *written = status == SMX_OK ? len : 0;
    return smx_provider_check(self->base.provider, status);
}

PARAM_LIST(gettable, OF_CONTEXT, CIPHER_GETTABLE)
PARAM_LIST(settable, OF_CONTEXT, OSSL_PARAM_utf8_string(PARAM_XTS_STANDARD, NULL, 0))

static int set_param(void *context, const OSSL_PARAM *param)
{
    static const char *const names[] = {"GB", "IEEE"};
    xts_cipher *self = context;
    if (!param_is(param, PARAM_XTS_STANDARD))
        return 0;
    int choice = smx_param_choice(param, names, SMX_COUNT(names));
    if (choice < 0)
        return PROV_R_INVALID_MODE;
    smx_xts_standard standard = choice == 0 ? SMX_XTS_GB_T_17964 : SMX_XTS_IEEE_1619;
    self->is_prepared &= standard == self->standard;
    self->standard = standard;
    return 0;
}

static const cipher_mode xts_mode = {
    EVP_CIPH_XTS_MODE,     32,       16, 1, sizeof(xts_cipher), set_defaults, restart,
    smx_cipher_get_common, set_param};

DEFINE_CIPHER(xts, smx_cipher_final_nothing, update);
