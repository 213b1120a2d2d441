/* The DER structures that hold an SM9 key. Most name no algorithm, so each field narrows the kinds
 * that the key may be. */
#include "codec/pbes2.h"
#include "codec/sm9_codec.h"

static void narrow(const smx_der *der, smx_sm9_key_parts *parts, unsigned kinds)
{
    parts->kinds &= kinds;
    if (parts->kinds == 0)
        smx_der_fail(der, SMX_ERR_BAD_DER);
}

static bool set_point(smx_sm9_value *value, const uint8_t *point, size_t len)
{
    if ((len | 1) != SMX_SM9_G1_LEN && (len | 1) != SMX_SM9_G2_LEN)
        return false;
    value->len = len | 1;
    value->bytes[0] = 0x04;
    memcpy(value->bytes + value->len - len, point, len);
    return true;
}

static unsigned kinds_of_point(const smx_sm9_value *point)
{
    return point->len == SMX_SM9_G1_LEN ? SMX_SM9_SIGN_USER | SMX_SM9_ENCRYPT_PUBLIC
                                        : SMX_SM9_SIGN_PUBLIC | SMX_SM9_ENCRYPT_USER;
}

bool smx_sm9_set_bare_point(smx_sm9_key_parts *parts, const uint8_t *point, size_t len)
{
    if (!set_point(&parts->own, point, len))
        return false;
    parts->kinds = kinds_of_point(&parts->own);
    return true;
}

static void get_point(smx_der *der, smx_sm9_value *value)
{
    smx_der point = smx_der_get_bits(der, SMX_DER_BIT_STRING);
    if (!set_point(value, point.bytes, point.len))
        smx_der_fail(der, SMX_ERR_BAD_POINT);
}

/* The types of GM/T 0080: an INTEGER for a master key, and a BIT STRING for any other. */
static void get_bare(smx_der *der, smx_sm9_key_parts *parts)
{
    if (smx_der_peek(der) == SMX_DER_INTEGER) {
        parts->own.len = SMX_SM9_MASTER_KEY_LEN;
        smx_der_get_unsigned(der, parts->own.bytes, parts->own.len);
        narrow(der, parts, SMX_SM9_MASTER_KINDS);
    } else {
        get_point(der, &parts->own);
        narrow(der, parts, kinds_of_point(&parts->own));
    }
}

/* Inside GmSSL's SEQUENCE: a public key alone, or a private key and then the public one. */
static void get_pair(smx_der *fields, smx_sm9_key_parts *parts)
{
    get_bare(fields, parts);
    if (fields->len == 0) {
        narrow(fields, parts, SMX_SM9_PUBLIC_KINDS);
    } else {
        get_point(fields, &parts->centre);
        bool signs = parts->centre.len == SMX_SM9_G2_LEN;
        narrow(fields, parts, signs ? SMX_SM9_ANY_SIGN_KEY : SMX_SM9_ANY_ENCRYPT_KEY);
        narrow(fields, parts, SMX_SM9_MASTER_KINDS | SMX_SM9_USER_KINDS);
    }
    smx_der_end(fields);
}

/* SM9's own OID and then that of a use, as master keys have it; or the use alone, as user keys do,
 * which gmsm follows with a NULL. Key exchange takes the keys of encryption. */
static void get_algorithm(smx_der *der, smx_sm9_key_parts *parts)
{
    smx_der algorithm = smx_der_get(der, SMX_DER_SEQUENCE);
    smx_der name = smx_der_get(&algorithm, SMX_DER_OID);
    if (smx_der_is_oid(&name, &SMX_SM9_OID))
        name = smx_der_get(&algorithm, SMX_DER_OID);
    if (smx_der_is_oid(&name, &SMX_SM9_USE_OID(SMX_SM9_ARC_SIGN)))
        narrow(der, parts, SMX_SM9_ANY_SIGN_KEY);
    else if (smx_der_is_oid(&name, &SMX_SM9_USE_OID(SMX_SM9_ARC_ENCRYPT)) ||
             smx_der_is_oid(&name, &SMX_SM9_USE_OID(SMX_SM9_ARC_EXCHANGE)))
        narrow(der, parts, SMX_SM9_ANY_ENCRYPT_KEY);
    else
        smx_der_fail(der, SMX_ERR_WRONG_KEY_TYPE);
    smx_der_skip_optional(&algorithm, SMX_DER_NULL);
    smx_der_end(&algorithm);
}

/* SubjectPublicKeyInfo, whose bits are the point, or the BIT STRING of GM/T 0080 around it. */
static void get_public_key_info(smx_der *info, smx_sm9_key_parts *parts)
{
    get_algorithm(info, parts);
    narrow(info, parts, SMX_SM9_PUBLIC_KINDS);
    smx_der plain = *info, bits = smx_der_get_bits(info, SMX_DER_BIT_STRING);
    smx_der *point = smx_der_peek(&bits) == SMX_DER_BIT_STRING ? &bits : &plain;
    get_bare(point, parts);
    smx_der_end(point);
    smx_der_end(info);
}

/* PrivateKeyInfo, RFC 5208. */
static void get_pkcs8(smx_der *info, smx_sm9_key_parts *parts)
{
    if (smx_der_get_count(info) != 0)
        smx_der_fail(info, SMX_ERR_NOT_A_KEY);
    get_algorithm(info, parts);
    narrow(info, parts, SMX_SM9_MASTER_KINDS | SMX_SM9_USER_KINDS);
    smx_der octets = smx_der_get(info, SMX_DER_OCTET_STRING);
    if (smx_der_peek(&octets) == SMX_DER_SEQUENCE) {
        smx_der fields = smx_der_get(&octets, SMX_DER_SEQUENCE);
        get_pair(&fields, parts);
    } else {
        get_bare(&octets, parts);
    }
    smx_der_end(&octets);
    smx_der_skip_optional(info, SMX_DER_EXPLICIT + 0); /* attributes */
    smx_der_end(info);
}

/* Not inlined, so that only encrypted keys pay for the buffer. */
static SMX_NOINLINE void get_encrypted_pkcs8(smx_der *info, smx_sm9_key_parts *parts,
                                             const smx_passphrase *passphrase)
{
    uint8_t plain[SMX_MAX_ENCRYPTED_KEY_LEN];
    smx_der decrypted = smx_pbes2_decrypt(info, plain, sizeof plain, passphrase);
    parts->was_encrypted = true;
    get_pkcs8(&decrypted, parts);
    SMX_WIPE(plain);
}

void smx_sm9_get_key(smx_der *document, smx_sm9_key_parts *parts, const smx_passphrase *passphrase)
{
    uint8_t outer = smx_der_peek(document);
    parts->kinds = SMX_SM9_ALL_KINDS;
    if (outer == SMX_DER_INTEGER || outer == SMX_DER_BIT_STRING) {
        get_bare(document, parts);
        smx_der_end(document);
        return;
    }
    if (outer != SMX_DER_SEQUENCE)
        smx_der_fail(document, SMX_ERR_NOT_A_KEY);
    smx_der fields = smx_der_get_last(document, SMX_DER_SEQUENCE), ahead = fields;
    uint8_t first = smx_der_peek(&ahead);
    smx_der_get(&ahead, first);
    uint8_t second = smx_der_peek(&ahead);

    if (first == SMX_DER_BIT_STRING || (first == SMX_DER_INTEGER && second == SMX_DER_BIT_STRING))
        get_pair(&fields, parts);
    else if (first == SMX_DER_INTEGER && second == SMX_DER_SEQUENCE)
        get_pkcs8(&fields, parts);
    else if (first == SMX_DER_SEQUENCE && second == SMX_DER_OCTET_STRING)
        get_encrypted_pkcs8(&fields, parts, passphrase);
    else if (first == SMX_DER_SEQUENCE && second == SMX_DER_BIT_STRING)
        get_public_key_info(&fields, parts);
    else
        smx_der_fail(document, SMX_ERR_NOT_A_KEY);
}
