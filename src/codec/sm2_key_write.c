#include "codec/keys.h"
#include "codec/sm2_codec.h"

enum {
    MAX_PLAIN_LEN = 160
};

static void put_algorithm(smx_der_writer *writer)
{
    size_t start = writer->len;
    smx_der_put_oid(writer, &smx_ec_public_key_oid);
    smx_der_put_oid(writer, &smx_sm2_curve_oid);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, start);
}

/* Names the curve even inside PKCS #8, as RFC 5915 section 3 asks and GmSSL 3 needs. */
static void put_sec1(smx_der_writer *writer, const smx_sm2_key_parts *parts)
{
    size_t start = writer->len;
    smx_der_put_count(writer, 1);
    smx_der_put(writer, SMX_DER_OCTET_STRING, parts->d, sizeof parts->d);
    size_t curve = writer->len;
    smx_der_put_oid(writer, &smx_sm2_curve_oid);
    smx_der_wrap(writer, SMX_DER_EXPLICIT + 0, curve);
    size_t point = writer->len;
    smx_der_put_bits(writer, parts->point, sizeof parts->point);
    smx_der_wrap(writer, SMX_DER_EXPLICIT + 1, point);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, start);
}

static void put_pkcs8(smx_der_writer *writer, const smx_sm2_key_parts *parts)
{
    size_t start = writer->len;
    smx_der_put_count(writer, 0);
    put_algorithm(writer);
    size_t key = writer->len;
    put_sec1(writer, parts);
    smx_der_wrap(writer, SMX_DER_OCTET_STRING, key);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, start);
}

smx_status smx_sm2_public_key_write(const smx_sm2_public_key *key, uint8_t *out, size_t capacity,
                                    size_t *written, smx_key_format format)
{
    uint8_t point[SMX_SM2_POINT_UNCOMPRESSED], buffer[MAX_PLAIN_LEN];
    *written = 0;
    smx_status status = smx_sm2_public_key_to_bytes(key, point, SMX_SM2_POINT_UNCOMPRESSED);
    if (status != SMX_OK)
        return status;
    if (format == SMX_KEY_HEX)
        return smx_hex_deliver(out, capacity, written, point, sizeof point);
    if (format != SMX_KEY_PEM && format != SMX_KEY_DER)
        return SMX_ERR_ARGUMENT;

    smx_der_writer writer = SMX_DER_WRITER(buffer);
    put_algorithm(&writer);
    smx_der_put_bits(&writer, point, sizeof point);
    smx_der_wrap(&writer, SMX_DER_SEQUENCE, 0);
    return smx_der_deliver(&writer, out, capacity, written, smx_label_if_pem(format, "PUBLIC KEY"));
}

static smx_status write_parts(const smx_sm2_key_parts *parts, smx_der_writer *writer, uint8_t *out,
                              size_t capacity, size_t *written, smx_key_format format)
{
    switch (format) {
    case SMX_KEY_PEM:
    case SMX_KEY_DER:
        put_pkcs8(writer, parts);
        return smx_der_deliver(writer, out, capacity, written,
                               smx_label_if_pem(format, "PRIVATE KEY"));
    case SMX_KEY_SEC1_PEM:
    case SMX_KEY_SEC1_DER:
        put_sec1(writer, parts);
        return smx_der_deliver(writer, out, capacity, written,
                               smx_label_if_pem(format, "EC PRIVATE KEY"));
    case SMX_KEY_HEX:
        return smx_hex_deliver(out, capacity, written, parts->d, sizeof parts->d);
    default:
        return SMX_ERR_ARGUMENT;
    }
}

smx_status smx_sm2_private_key_write(const smx_sm2_private_key *key, uint8_t *out, size_t capacity,
                                     size_t *written, smx_key_format format)
{
    uint8_t buffer[MAX_PLAIN_LEN];
    smx_der_writer writer = SMX_DER_WRITER(buffer);
    smx_sm2_key_parts parts;
    *written = 0;
    smx_status status = smx_sm2_key_to_parts(key, &parts);
    if (status == SMX_OK)
        status = write_parts(&parts, &writer, out, capacity, written, format);
    SMX_WIPE(parts);
    SMX_WIPE(buffer);
    return status;
}

smx_status smx_sm2_private_key_write_encrypted(const smx_sm2_private_key *key, uint8_t *out,
                                               size_t capacity, size_t *written,
                                               smx_key_format format,
                                               const smx_passphrase *passphrase, smx_prf prf,
                                               uint32_t rounds, const smx_rng *rng)
{
    smx_key_encryption how = {format, "ENCRYPTED PRIVATE KEY", passphrase, prf, rounds, rng};
    uint8_t plain[MAX_PLAIN_LEN];
    size_t len;
    *written = 0;
    smx_status status = smx_sm2_private_key_write(key, plain, sizeof plain, &len, SMX_KEY_DER);
    if (status == SMX_OK)
        status = smx_encrypted_deliver(out, capacity, written, plain, len, &how);
    SMX_WIPE(plain);
    return status;
}
