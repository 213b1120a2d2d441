#include "codec/codec.h"
#include "codec/keys.h"

static smx_status find_block(smx_encoded *body, smx_text text)
{
    smx_pem_block block;
    while (smx_pem_next(&text, &block))
        if (smx_pem_label_is(&block, "CERTIFICATE") || smx_pem_label_is(&block, "X509 CERTIFICATE"))
            return smx_pem_body(&block, body);
    return SMX_ERR_NOT_FOUND;
}

smx_status smx_certificate_read(uint8_t *out, size_t *written, const void *file, size_t len)
{
    smx_text text;
    smx_encoded encoded;
    *written = 0;
    smx_status status = smx_key_file_is_pem(&text, file, len)
                            ? find_block(&encoded, text)
                            : smx_encoded_detect(&encoded, file, len, false);
    if (status != SMX_OK)
        return status;
    smx_encoded_copy(&encoded, out, encoded.len);

    /* RFC 5280 section 4.1: what is signed, the algorithm, and the signature. */
    smx_der document = smx_der_open(&status, out, encoded.len);
    smx_der fields = smx_der_get_last(&document, SMX_DER_SEQUENCE);
    smx_der_get(&fields, SMX_DER_SEQUENCE);
    smx_der_get(&fields, SMX_DER_SEQUENCE);
    smx_der_get_last(&fields, SMX_DER_BIT_STRING);
    if (status == SMX_OK)
        *written = encoded.len;
    return status == SMX_ERR_BAD_DER ? SMX_ERR_NOT_FOUND : status;
}

smx_status smx_certificate_to_pem(uint8_t *out, size_t capacity, size_t *written, uint8_t *der,
                                  size_t len)
{
    return smx_der_deliver(&(smx_der_writer){der, len, len, SMX_OK}, out, capacity, written,
                           "CERTIFICATE");
}
