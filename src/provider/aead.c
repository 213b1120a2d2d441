#include "provider/aead.h"

int smx_aead_get_common(void *context, OSSL_PARAM *param)
{
    const aead_base *aead = context;
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_TAGLEN))
        return smx_param_put_size(param, aead->tag_len);
    if (param_is(param, OSSL_CIPHER_PARAM_AEAD_TLS1_AAD_PAD))
        return smx_param_put_size(param, aead->record_tag_len);
    return smx_cipher_get_common(context, param);
}

int smx_aead_expect_record(aead_base *aead, const OSSL_PARAM *param, size_t tag_len)
{
    if (!param_has_bytes(param) || param->data_size != sizeof aead->header)
        return PROV_R_INVALID_AAD;

    /* The header comes with the length of the record so far, and is signed with the text's. */
    const uint8_t *header = param->data;
    size_t len = (size_t)header[11] << 8 | header[12];
    size_t overhead = RECORD_EXPLICIT_IV_LEN + (aead->base.encrypting ? 0 : tag_len);
    if (len < overhead)
        return PROV_R_INVALID_AAD;
    memcpy(aead->header, header, 11);
    aead->header[11] = (uint8_t)((len - overhead) >> 8);
    aead->header[12] = (uint8_t)(len - overhead);
    aead->record_tag_len = tag_len;
    aead->expects_record = true;
    return 0;
}

int smx_aead_take_record(aead_base *aead, size_t *text_len, const uint8_t *out, const uint8_t *in,
                         size_t len)
{
    size_t overhead = RECORD_EXPLICIT_IV_LEN + aead->record_tag_len;
    aead->expects_record = false;
    if (in == NULL || out != in || len < overhead)
        return FAIL(aead->base.provider, PROV_R_CIPHER_OPERATION_FAILED,
                    "a TLS record is processed in place, with room for its IV and tag");
    *text_len = len - overhead;
    return 1;
}
