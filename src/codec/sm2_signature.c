#include "codec/pem.h"
#include "codec/sm2_codec.h"

smx_status smx_sm2_signature_to_der(uint8_t *out, size_t capacity, size_t *written,
                                    const uint8_t signature[64])
{
    uint8_t buffer[SMX_SM2_MAX_DER_SIGNATURE_LEN];
    smx_der_writer writer = SMX_DER_WRITER(buffer);
    smx_der_put_unsigned(&writer, signature, 32);
    smx_der_put_unsigned(&writer, signature + 32, 32);
    smx_der_wrap(&writer, SMX_DER_SEQUENCE, 0);
    return smx_der_deliver(&writer, out, capacity, written, NULL);
}

static smx_status get_signature(smx_der document, uint8_t signature[64])
{
    uint8_t raw[SMX_SM2_SIGNATURE_LEN];
    smx_der fields = smx_der_get_last(&document, SMX_DER_SEQUENCE);
    smx_der_get_unsigned(&fields, raw, 32);
    smx_der_get_unsigned(&fields, raw + 32, 32);
    smx_der_end(&fields);
    if (*document.status == SMX_OK)
        memcpy(signature, raw, sizeof raw);
    return *document.status;
}

smx_status smx_sm2_signature_from_der(uint8_t signature[64], const uint8_t *der, size_t len)
{
    smx_status status;
    return get_signature(smx_der_open(&status, der, len), signature);
}

smx_status smx_sm2_signature_read(uint8_t signature[64], const void *file, size_t len)
{
    /* Room to see an integer that is too long for what it is. */
    uint8_t buffer[2 * SMX_SM2_MAX_DER_SIGNATURE_LEN];
    smx_status status;
    smx_der document = smx_signature_open(&status, buffer, sizeof buffer, file, len);
    if (status != SMX_OK)
        return status;
    bool may_be_der = smx_der_peek(&document) == SMX_DER_SEQUENCE;
    if (may_be_der && get_signature(document, signature) == SMX_OK)
        return SMX_OK;
    if (document.len != SMX_SM2_SIGNATURE_LEN)
        return may_be_der ? status : SMX_ERR_NOT_A_SIGNATURE;
    memcpy(signature, document.bytes, SMX_SM2_SIGNATURE_LEN);
    return SMX_OK;
}
