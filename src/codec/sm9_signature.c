#include <smx/sm9_formats.h>

#include "codec/pem.h"

enum {
    H_LEN = 32,
    POINT_MARKER = 0x04
};

smx_status smx_sm9_signature_to_der(uint8_t *out, size_t capacity, size_t *written,
                                    const uint8_t signature[97])
{
    uint8_t buffer[SMX_SM9_DER_SIGNATURE_LEN];
    smx_der_writer writer = SMX_DER_WRITER(buffer);
    smx_der_put(&writer, SMX_DER_OCTET_STRING, signature, H_LEN);
    smx_der_put_bits(&writer, signature + H_LEN, SMX_SM9_G1_LEN);
    smx_der_wrap(&writer, SMX_DER_SEQUENCE, 0);
    return smx_der_deliver(&writer, out, capacity, written, NULL);
}

static void assemble(uint8_t signature[97], const uint8_t *h, const uint8_t *x_and_y)
{
    memcpy(signature, h, H_LEN);
    signature[H_LEN] = POINT_MARKER;
    memcpy(signature + H_LEN + 1, x_and_y, SMX_SM9_G1_LEN - 1);
}

static smx_status get_signature(smx_der document, uint8_t signature[97])
{
    smx_der fields = smx_der_get_last(&document, SMX_DER_SEQUENCE);
    smx_der h = smx_der_get(&fields, SMX_DER_OCTET_STRING);
    smx_der s = smx_der_get_bits(&fields, SMX_DER_BIT_STRING);
    smx_der_end(&fields);
    if (h.len != H_LEN || s.len != SMX_SM9_G1_LEN || s.bytes[0] != POINT_MARKER)
        smx_der_fail(&document, SMX_ERR_BAD_DER);
    else if (*document.status == SMX_OK)
        assemble(signature, h.bytes, s.bytes + 1);
    return *document.status;
}

smx_status smx_sm9_signature_from_der(uint8_t signature[97], const uint8_t *der, size_t len)
{
    smx_status status;
    return get_signature(smx_der_open(&status, der, len), signature);
}

/* The three forms differ in length. */
smx_status smx_sm9_signature_read(uint8_t signature[97], const void *file, size_t len)
{
    uint8_t buffer[2 * SMX_SM9_DER_SIGNATURE_LEN];
    smx_status status;
    smx_der document = smx_signature_open(&status, buffer, sizeof buffer, file, len);
    if (status != SMX_OK)
        return status;
    if (document.len == SMX_SM9_SIGNATURE_LEN - 1 ||
        (document.len == SMX_SM9_SIGNATURE_LEN && document.bytes[H_LEN] == POINT_MARKER)) {
        assemble(signature, document.bytes, document.bytes + document.len - (SMX_SM9_G1_LEN - 1));
        return SMX_OK;
    }
    return smx_der_peek(&document) == SMX_DER_SEQUENCE ? get_signature(document, signature)
                                                       : SMX_ERR_NOT_A_SIGNATURE;
}
