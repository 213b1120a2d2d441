/* The last step of writing a key: hex, PEM, and encryption. */
#include "codec/keys.h"
#include "codec/output.h"
#include "codec/pbes2.h"

smx_status smx_hex_deliver(uint8_t *out, size_t capacity, size_t *written, const uint8_t *bytes,
                           size_t len)
{
    smx_status status = smx_reserve(capacity, written, 2 * len + 1);
    if (status == SMX_OK) {
        smx_hex_write(out, bytes, len);
        out[2 * len] = '\n';
    }
    return status;
}

const char *smx_label_if_pem(smx_key_format format, const char *label)
{
    return format == SMX_KEY_PEM || format == SMX_KEY_SEC1_PEM ? label : NULL;
}

smx_status smx_encrypted_deliver(uint8_t *out, size_t capacity, size_t *written,
                                 const uint8_t *pkcs8, size_t len, const smx_key_encryption *how)
{
    if (how->format != SMX_KEY_PEM && how->format != SMX_KEY_DER)
        return SMX_ERR_ARGUMENT;
    uint8_t buffer[SMX_MAX_WRITTEN_PKCS8_LEN + 128]; /* and the parameters and padding */
    smx_der_writer writer = SMX_DER_WRITER(buffer);
    smx_status status =
        smx_pbes2_encrypt(&writer, pkcs8, len, how->passphrase, how->prf, how->rounds, how->rng);
    if (status != SMX_OK)
        return status;
    return smx_der_deliver(&writer, out, capacity, written,
                           smx_label_if_pem(how->format, how->label));
}
