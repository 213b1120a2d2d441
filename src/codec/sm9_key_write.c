#include "codec/sm9_codec.h"

/* A plain key's label is the encrypted one's without this. */
#define ENCRYPTED "ENCRYPTED "

static const char *label_of(unsigned kind, bool encrypted)
{
    size_t skipped = encrypted ? 0 : sizeof ENCRYPTED - 1;
    switch (kind) {
    case SMX_SM9_SIGN_MASTER:
        return &(ENCRYPTED SMX_SM9_SIGN_MASTER_LABEL)[skipped];
    case SMX_SM9_SIGN_USER:
        return &(ENCRYPTED SMX_SM9_SIGN_USER_LABEL)[skipped];
    case SMX_SM9_ENCRYPT_MASTER:
        return &(ENCRYPTED SMX_SM9_ENCRYPT_MASTER_LABEL)[skipped];
    case SMX_SM9_ENCRYPT_USER:
        return &(ENCRYPTED SMX_SM9_ENCRYPT_USER_LABEL)[skipped];
    case SMX_SM9_SIGN_PUBLIC:
        return SMX_SM9_SIGN_PUBLIC_LABEL;
    default:
        return SMX_SM9_ENCRYPT_PUBLIC_LABEL;
    }
}

static void put_bare(smx_der_writer *writer, const smx_sm9_key_parts *parts)
{
    if (parts->kinds & SMX_SM9_MASTER_KINDS)
        smx_der_put_unsigned(writer, parts->own.bytes, parts->own.len);
    else
        smx_der_put_bits(writer, parts->own.bytes, parts->own.len);
}

static void put_pair(smx_der_writer *writer, const smx_sm9_key_parts *parts)
{
    size_t start = writer->len;
    put_bare(writer, parts);
    if (parts->centre.len != 0)
        smx_der_put_bits(writer, parts->centre.bytes, parts->centre.len);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, start);
}

/* GmSSL 3 refuses the NULL that gmsm puts after a user key's OID. */
static void put_pkcs8(smx_der_writer *writer, const smx_sm9_key_parts *parts)
{
    uint8_t use = parts->kinds & SMX_SM9_ANY_SIGN_KEY ? SMX_SM9_ARC_SIGN : SMX_SM9_ARC_ENCRYPT;
    smx_der_put_count(writer, 0);
    size_t algorithm = writer->len;
    if (parts->kinds & SMX_SM9_MASTER_KINDS)
        smx_der_put_oid(writer, &SMX_SM9_OID);
    smx_der_put_oid(writer, &SMX_SM9_USE_OID(use));
    smx_der_wrap(writer, SMX_DER_SEQUENCE, algorithm);
    size_t key = writer->len;
    put_pair(writer, parts);
    smx_der_wrap(writer, SMX_DER_OCTET_STRING, key);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, 0);
}

static smx_status write_parts(const smx_sm9_key_parts *parts, smx_der_writer *writer, uint8_t *out,
                              size_t capacity, size_t *written, smx_key_format format)
{
    if (format == SMX_KEY_HEX)
        return smx_hex_deliver(out, capacity, written, parts->own.bytes, parts->own.len);
    if (format == SMX_KEY_GMT0080_DER)
        put_bare(writer, parts);
    else if (format != SMX_KEY_PEM && format != SMX_KEY_DER)
        return SMX_ERR_ARGUMENT;
    else if (parts->kinds & SMX_SM9_PUBLIC_KINDS)
        put_pair(writer, parts);
    else if (parts->centre.len != 0)
        put_pkcs8(writer, parts);
    else
        return SMX_ERR_NO_PUBLIC_KEY;
    return smx_der_deliver(writer, out, capacity, written,
                           smx_label_if_pem(format, label_of(parts->kinds, false)));
}

smx_status smx_sm9_key_write(const smx_sm9_key *key, uint8_t *out, size_t capacity, size_t *written,
                             smx_key_format format)
{
    struct {
        smx_sm9_key_parts parts;
        uint8_t der[SMX_MAX_WRITTEN_PKCS8_LEN];
    } secrets;
    smx_der_writer writer = SMX_DER_WRITER(secrets.der);
    *written = 0;
    smx_status status = smx_sm9_key_to_parts(key, &secrets.parts);
    if (status == SMX_OK)
        status = write_parts(&secrets.parts, &writer, out, capacity, written, format);
    SMX_WIPE(secrets);
    return status;
}

smx_status smx_sm9_key_write_encrypted(const smx_sm9_key *key, uint8_t *out, size_t capacity,
                                       size_t *written, smx_key_format format,
                                       const smx_passphrase *passphrase, smx_prf prf,
                                       uint32_t rounds, const smx_rng *rng)
{
    smx_key_encryption how = {format, label_of(key->kind, true), passphrase, prf, rounds, rng};
    uint8_t plain[SMX_MAX_WRITTEN_PKCS8_LEN];
    size_t len;
    *written = 0;
    if (key->kind & SMX_SM9_PUBLIC_KINDS)
        return SMX_ERR_NO_PRIVATE_KEY;
    smx_status status = smx_sm9_key_write(key, plain, sizeof plain, &len, SMX_KEY_DER);
    if (status == SMX_OK)
        status = smx_encrypted_deliver(out, capacity, written, plain, len, &how);
    SMX_WIPE(plain);
    return status;
}
