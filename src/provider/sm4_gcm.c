/* GCM. An update without `out` brings AAD, and one without `in` ends the message. */
#include "provider/aead.h"

typedef enum {
    IV_MISSING,
    IV_FRESH,
    IV_IN_USE,
    IV_SPENT
} iv_state;

typedef struct {
    aead_base aead;
    iv_state state;
    bool counts_ivs; /* the IV is a fixed part and a 64-bit counter (NIST SP 800-38D 8.2.1) */
    smx_sm4_gcm_key key;
    smx_sm4_gcm_ctx stream;
} gcm_cipher;

static void set_defaults(cipher_base *cipher)
{
    ((aead_base *)cipher)->tag_len = 16;
}

static void restart(cipher_base *cipher, const uint8_t *key, const uint8_t *iv)
{
    gcm_cipher *self = (gcm_cipher *)cipher;
    if (key != NULL)
        smx_sm4_gcm_set_key(&self->key, key);
    if (iv != NULL)
        self->state = IV_FRESH;
    else if (key != NULL && self->state == IV_IN_USE)
        self->state = IV_SPENT;
}

static smx_status start(gcm_cipher *self)
{
    self->state = IV_IN_USE;
    return smx_sm4_gcm_init(&self->stream, &self->key, self->aead.base.iv, self->aead.base.iv_len);
}

/* An encryption that was given no IV draws one, which the caller reads back. */
static int ensure_started(gcm_cipher *self)
{
    cipher_base *cipher = &self->aead.base;
    if (self->state == IV_IN_USE)
        return 1;
    if (self->state == IV_MISSING && cipher->encrypting && cipher->iv_len >= 12) {
        if (!smx_provider_check(cipher->provider, smx_random(NULL, cipher->iv, cipher->iv_len)))
            return 0;
    } else if (self->state != IV_FRESH) {
        return FAIL(cipher->provider, PROV_R_CIPHER_OPERATION_FAILED, "the message needs a new IV");
    }
    return smx_provider_check(cipher->provider, start(self));
}

static int finish(gcm_cipher *self)
{
    aead_base *aead = &self->aead;
    uint8_t tag[16];
    if (!aead->base.encrypting && !aead->has_tag)
        return FAIL(aead->base.provider, PROV_R_TAG_NOT_SET, "there is no tag to check");
    if (!smx_provider_check(aead->base.provider, smx_gcm_expected_tag(&self->stream, tag)))
        return 0;
    self->state = IV_SPENT;
    if (aead->base.encrypting) {
        memcpy(aead->tag, tag, sizeof tag);
        aead->tag_len = sizeof tag;
        aead->has_tag = true;
    }
    /* Callers know a forgery from a fault by the empty error queue. */
    int authentic = aead->base.encrypting || smx_check_tag(tag, aead->tag, aead->tag_len) == SMX_OK;
    SMX_WIPE(tag);
    return authentic;
}

static bool can_count(const gcm_cipher *self)
{
    return self->counts_ivs && self->aead.base.has_key;
}

static void count_iv(cipher_base *cipher)
{
    uint8_t *counter = cipher->iv + cipher->iv_len - 8;
    smx_store_be64(counter, smx_load_be64(counter) + 1);
}

static int whole_record(gcm_cipher *self, uint8_t *out, size_t *written, const uint8_t *in,
                        size_t len)
{
    aead_base *aead = &self->aead;
    cipher_base *cipher = &aead->base;
    size_t text_len;
    self->state = IV_SPENT;
    if (!smx_aead_take_record(aead, &text_len, out, in, len))
        return 0;
    if (!can_count(self))
        return FAIL(cipher->provider, PROV_R_CIPHER_OPERATION_FAILED, "the IV has no fixed part");

    uint8_t *counter = cipher->iv + cipher->iv_len - RECORD_EXPLICIT_IV_LEN;
    uint8_t *text = out + RECORD_EXPLICIT_IV_LEN;
    smx_status status;
    if (cipher->encrypting) {
        memcpy(out, counter, RECORD_EXPLICIT_IV_LEN);
        status = smx_sm4_gcm_seal(&self->key, text, text + text_len, 16, cipher->iv, cipher->iv_len,
                                  aead->header, sizeof aead->header, text, text_len);
        count_iv(cipher);
    } else {
        memcpy(counter, out, RECORD_EXPLICIT_IV_LEN);
        status = smx_sm4_gcm_open(&self->key, text, text + text_len, 16, cipher->iv, cipher->iv_len,
                                  aead->header, sizeof aead->header, text, text_len);
    }
    *written = status != SMX_OK ? 0 : cipher->encrypting ? len : text_len;
    return smx_provider_check(cipher->provider, status);
}

static int step(void *context, uint8_t *out, size_t *written, size_t capacity, const uint8_t *in,
                size_t len)
{
    gcm_cipher *self = context;
    const cipher_base *cipher = context;
    *written = 0;
    if (!smx_cipher_ready(cipher, capacity, len))
        return 0;
    if (self->aead.expects_record)
        return whole_record(self, out, written, in, len);
    if (!ensure_started(self))
        return 0;
    if (in == NULL)
        return finish(self);

    smx_status status;
    if (out == NULL)
        status = smx_sm4_gcm_update_aad(&self->stream, in, len);
    else if (cipher->encrypting)
        status = smx_sm4_gcm_seal_update(&self->stream, out, in, len);
    else
        status = smx_sm4_gcm_open_update_unverified(&self->stream, out, in, len);
    *written = status == SMX_OK ? len : 0;
    return smx_provider_check(cipher->provider, status);
}

static int update(void *context, uint8_t *out, size_t *written, size_t capacity, const uint8_t *in,
                  size_t len)
{
    *written = 0;
    return len == 0 || step(context, out, written, capacity, in, len);
}

static int final(void *context, uint8_t *out, size_t *written, size_t capacity)
{
    return step(context, out, written, capacity, NULL, 0);
}

/* Starts a message with the current IV, shows its end, and counts on. EVP passes a size of 0 for
 * the whole IV. */
static int get_next_iv(gcm_cipher *self, OSSL_PARAM *param)
{
    cipher_base *cipher = &self->aead.base;
    if (!param_has_bytes(param) || !can_count(self) || start(self) != SMX_OK)
        return PROV_R_INVALID_STATE;
    size_t len = param->data_size != 0 ? smx_min(param->data_size, cipher->iv_len) : cipher->iv_len;
    memcpy(param->data, cipher->iv + cipher->iv_len - len, len);
    param->return_size = len;
    count_iv(cipher);
    return 0;
}

PARAM_LIST(gettable, OF_CONTEXT, AEAD_GETTABLE,
           OSSL_PARAM_octet_string(OSSL_CIPHER_PARAM_AEAD_TLS1_GET_IV_GEN, NULL, 0))

static int get_param(void *context, OSSL_PARAM *param)
{
    gcm_cipher *self = context;
    const aead_base *aead = context;
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_TAG)) {
        if (!aead->base.encrypting || !aead->has_tag || param->data_size == 0 ||
            param->data_size > sizeof aead->tag)
            return PROV_R_INVALID_TAG;
        return smx_param_put_bytes(param, aead->tag, param->data_size);
    }
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_TLS1_GET_IV_GEN))
        return get_next_iv(self, param);
    if (self->state == IV_MISSING &&
        (param_is(param, OSSL_CIPHER_PARAM_IV) || param_is(param, OSSL_CIPHER_PARAM_UPDATED_IV)))
        return PROV_R_INVALID_STATE;
    return smx_aead_get_common(context, param);
}

static int set_tag(aead_base *aead, const OSSL_PARAM *param)
{
    if (!param_has_bytes(param) || aead->base.encrypting || param->data_size == 0 ||
        param->data_size > sizeof aead->tag)
        return PROV_R_INVALID_TAG;
    aead->tag_len = param->data_size;
    aead->has_tag = true;
    memcpy(aead->tag, param->data, aead->tag_len);
    return 0;
}

static int set_iv_len(gcm_cipher *self, const OSSL_PARAM *param)
{
    cipher_base *cipher = &self->aead.base;
    size_t old_len = cipher->iv_len;
    int reason =
        smx_param_take_size(param, &cipher->iv_len, 1, sizeof cipher->iv, PROV_R_INVALID_IV_LENGTH);
    if (cipher->iv_len != old_len && self->state != IV_MISSING) {
        self->state = IV_SPENT;
        self->counts_ivs = false;
    }
    return reason;
}

/* A length of -1 brings the whole IV. Otherwise encryption starts the rest at random. */
static int set_fixed_iv(gcm_cipher *self, const OSSL_PARAM *param)
{
    cipher_base *cipher = &self->aead.base;
    bool is_whole = param->data_size == SIZE_MAX;
    size_t len = is_whole ? cipher->iv_len : param->data_size;
    if (!param_has_bytes(param) || cipher->iv_len < RECORD_EXPLICIT_IV_LEN ||
        (!is_whole && (len < RECORD_FIXED_IV_LEN || len > cipher->iv_len - RECORD_EXPLICIT_IV_LEN)))
        return PROV_R_INVALID_IV_LENGTH;
    if (cipher->encrypting && smx_random(NULL, cipher->iv + len, cipher->iv_len - len) != SMX_OK)
        return PROV_R_GENERATE_ERROR;
    memmove(cipher->iv, param->data, len);
    self->counts_ivs = true;
    self->state = IV_FRESH;
    return 0;
}

static int set_end_of_iv(gcm_cipher *self, const OSSL_PARAM *param)
{
    cipher_base *cipher = &self->aead.base;
    if (!param_has_bytes(param) || param->data_size > cipher->iv_len)
        return PROV_R_INVALID_IV_LENGTH;
    if (!can_count(self) || cipher->encrypting)
        return PROV_R_INVALID_STATE;
    memmove(cipher->iv + cipher->iv_len - param->data_size, param->data, param->data_size);
    self->state = IV_FRESH;
    return 0;
}

PARAM_LIST(settable, OF_CONTEXT, AEAD_SETTABLE,
           OSSL_PARAM_octet_string(OSSL_CIPHER_PARAM_AEAD_TLS1_SET_IV_INV, NULL, 0))

static int set_param(void *context, const OSSL_PARAM *param)
{
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_TAG))
        return set_tag(context, param);
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_IVLEN))
        return set_iv_len(context, param);
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_TLS1_AAD))
        return smx_aead_expect_record(context, param, 16);
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_TLS1_IV_FIXED))
        return set_fixed_iv(context, param);
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_TLS1_SET_IV_INV))
        return set_end_of_iv(context, param);
    return 0;
}

static const cipher_mode gcm_mode = {
    EVP_CIPH_GCM_MODE, 16, 12, 1, sizeof(gcm_cipher), set_defaults, restart, get_param, set_param};

DEFINE_CIPHER(gcm, final, step);
