/* CCM, in up to three updates: the text's length (no `out`, no `in`), all the AAD (no `out`), and
 * all the text. The last one decides whether the tag is right. */
#include "provider/aead.h"

typedef struct {
    aead_base aead;
    bool has_len, has_aad;
    size_t len;
    smx_sm4_key key;
    smx_sm4_ccm_ctx stream;
} ccm_cipher;

/* OpenSSL's defaults, which differ from the 12-byte IV that it gives for the algorithm. */
static void set_defaults(cipher_base *cipher)
{
    cipher->iv_len = 7;
    ((aead_base *)cipher)->tag_len = 12;
}

static void forget_message(ccm_cipher *self)
{
    self->has_len = self->has_aad = false;
}

static void restart(cipher_base *cipher, const uint8_t *key, const uint8_t *iv)
{
    ccm_cipher *self = (ccm_cipher *)cipher;
    if (key != NULL)
        smx_sm4_set_key(&self->key, key);
    if (key != NULL || iv != NULL)
        forget_message(self);
}

static void spend_iv(ccm_cipher *self)
{
    self->aead.base.has_iv = self->aead.has_tag = false;
    forget_message(self);
}

static smx_status take_aad(ccm_cipher *self, const uint8_t *aad, size_t len)
{
    const aead_base *aead = &self->aead;
    smx_status status = smx_sm4_ccm_init(&self->stream, &self->key, aead->tag_len, aead->base.iv,
                                         aead->base.iv_len, len, self->len);
    self->has_aad = true;
    return status == SMX_OK ? smx_sm4_ccm_update_aad(&self->stream, aad, len) : status;
}

/* A stream that has ended refuses more, so one IV cannot serve two texts by mistake. */
static smx_status take_text(ccm_cipher *self, uint8_t *out, const uint8_t *in, size_t len)
{
    aead_base *aead = &self->aead;
    if (self->has_len && len != self->len)
        return SMX_ERR_LENGTH_MISMATCH;
    self->has_len = true;
    self->len = len;
    smx_status status = self->has_aad ? SMX_OK : take_aad(self, NULL, 0);
    if (status != SMX_OK)
        return status;

    if (aead->base.encrypting) {
        status = smx_sm4_ccm_seal_update(&self->stream, out, in, len);
        if (status == SMX_OK)
            status = smx_sm4_ccm_seal_final(&self->stream, aead->tag, aead->tag_len);
        aead->has_tag |= status == SMX_OK;
        return status;
    }
    status = smx_sm4_ccm_open_update_unverified(&self->stream, out, in, len);
    if (status == SMX_OK)
        status = smx_sm4_ccm_open_final(&self->stream, aead->tag, aead->tag_len);
    if (status == SMX_OK)
        spend_iv(self);
    else
        smx_wipe(out, len);
    return status;
}

/* The explicit IV is the record's sequence number (RFC 6655). */
static int whole_record(ccm_cipher *self, uint8_t *out, size_t *written, const uint8_t *in,
                        size_t len)
{
    aead_base *aead = &self->aead;
    cipher_base *cipher = &aead->base;
    size_t text_len, iv_len = RECORD_FIXED_IV_LEN + RECORD_EXPLICIT_IV_LEN;
    if (!smx_aead_take_record(aead, &text_len, out, in, len))
        return 0;
    if (cipher->iv_len != iv_len)
        return FAIL(cipher->provider, PROV_R_INVALID_IV_LENGTH, "a TLS record's IV has 12 bytes");
    if (cipher->encrypting)
        memcpy(out, aead->header, RECORD_EXPLICIT_IV_LEN);
    memcpy(cipher->iv + RECORD_FIXED_IV_LEN, out, RECORD_EXPLICIT_IV_LEN);

    uint8_t *text = out + RECORD_EXPLICIT_IV_LEN;
    smx_status status =
        cipher->encrypting
            ? smx_sm4_ccm_seal(&self->key, text, text + text_len, aead->record_tag_len, cipher->iv,
                               iv_len, aead->header, sizeof aead->header, text, text_len)
            : smx_sm4_ccm_open(&self->key, text, text + text_len, aead->record_tag_len, cipher->iv,
                               iv_len, aead->header, sizeof aead->header, text, text_len);
    *written = status != SMX_OK ? 0 : cipher->encrypting ? len : text_len;
    return smx_provider_check(cipher->provider, status);
}

static int update(void *context, uint8_t *out, size_t *written, size_t capacity, const uint8_t *in,
                  size_t len)
{
    ccm_cipher *self = context;
    const cipher_base *cipher = context;
    smx_status status = SMX_OK;
    *written = 0;
    if (!smx_cipher_ready(cipher, capacity, len))
        return 0;
    if (self->aead.expects_record)
        return whole_record(self, out, written, in, len);
    if (out != NULL && in == NULL)
        return 1; /* how EVP_Cipher spells the final call */
    if (!cipher->has_iv)
        return FAIL(cipher->provider, PROV_R_CIPHER_OPERATION_FAILED, "the message needs a new IV");

    if (in == NULL) {
        self->len = len;
        self->has_len = true;
        self->has_aad = false;
    } else if (out != NULL) {
        if (!cipher->encrypting && !self->aead.has_tag)
            return FAIL(cipher->provider, PROV_R_TAG_NOT_SET, "CCM needs the tag before the text");
        status = take_text(self, out, in, len);
    } else if (len != 0) {
        if (!self->has_len || self->has_aad)
            return FAIL(cipher->provider, PROV_R_CIPHER_OPERATION_FAILED,
                        "CCM takes its AAD in one piece, after the length of the text");
        status = take_aad(self, in, len);
    }
    *written = status == SMX_OK ? len : 0;
    return smx_provider_check(cipher->provider, status);
}

PARAM_LIST(gettable, OF_CONTEXT, AEAD_GETTABLE)

static int get_param(void *context, OSSL_PARAM *param)
{
    const aead_base *aead = context;
    if (!param_is(param, OSSL_CIPHER_PARAM_AEAD_TAG))
        return smx_aead_get_common(context, param);
    if (!aead->base.encrypting || !aead->has_tag)
        return PROV_R_TAG_NOT_SET;
    if (param->data_size != aead->tag_len)
        return PROV_R_INVALID_TAG_LENGTH;
    int reason = smx_param_put_bytes(param, aead->tag, aead->tag_len);
    if (reason == 0)
        spend_iv(context);
    return reason;
}

/* Without data it sets only the length. */
static int set_tag(aead_base *aead, const OSSL_PARAM *param)
{
    size_t len = param->data_size;
    if (param->data_type != OSSL_PARAM_OCTET_STRING)
        return PROV_R_FAILED_TO_GET_PARAMETER;
    if (len < 4 || len > sizeof aead->tag || len % 2 != 0)
        return PROV_R_INVALID_TAG_LENGTH;
    if (param->data != NULL) {
        if (aead->base.encrypting)
            return PROV_R_TAG_NOT_NEEDED;
        memcpy(aead->tag, param->data, len);
    }
    aead->has_tag = param->data != NULL || (aead->has_tag && len == aead->tag_len);
    aead->tag_len = len;
    return 0;
}

PARAM_LIST(settable, OF_CONTEXT, AEAD_SETTABLE)

static int set_param(void *context, const OSSL_PARAM *param)
{
    aead_base *aead = context;
    cipher_base *cipher = context;
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_TAG))
        return set_tag(aead, param);
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_IVLEN)) {
        size_t old_len = cipher->iv_len;
        int reason = smx_param_take_size(param, &cipher->iv_len, 7, 13, PROV_R_INVALID_IV_LENGTH);
        cipher->has_iv &= cipher->iv_len == old_len;
        return reason;
    }
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_TLS1_AAD))
        return smx_aead_expect_record(aead, param, aead->tag_len);
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_TLS1_IV_FIXED)) {
        if (!param_has_bytes(param) || param->data_size != RECORD_FIXED_IV_LEN)
            return PROV_R_INVALID_IV_LENGTH;
        memmove(cipher->iv, param->data, RECORD_FIXED_IV_LEN);
    }
    return 0;
}

static const cipher_mode ccm_mode = {
    EVP_CIPH_CCM_MODE, 16, 12, 1, sizeof(ccm_cipher), set_defaults, restart, get_param, set_param};

DEFINE_CIPHER(ccm, smx_cipher_final_nothing, update);
