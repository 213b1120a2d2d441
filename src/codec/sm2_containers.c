/* The DER structures that hold an SM2 key. Each function here starts inside the outer SEQUENCE. */
#include "codec/keys.h"
#include "codec/pbes2.h"
#include "codec/sm2_codec.h"

/* 1.2.840.10045 */
#define X962_OID(...) SMX_OID(0x2a, 0x86, 0x48, 0xce, 0x3d, __VA_ARGS__)

const smx_oid smx_ec_public_key_oid = X962_OID(2, 1);
const smx_oid smx_sm2_curve_oid = SMX_SM_OID(0x82, 0x2d); /* 301 */
static const smx_oid prime_field_oid = X962_OID(1, 1);

/* SM3(p || a || b || 04 || Gx || Gy || n), for the curve of GB/T 32918.5. */
static const uint8_t curve_fingerprint[SMX_SM3_DIGEST_LEN] = {
    0x95, 0x28, 0x01, 0xc3, 0xd7, 0x5f, 0xce, 0xe5, 0x2e, 0x19, 0xa6, 0x81, 0x07, 0xd9, 0x8e, 0xd8,
    0x39, 0x13, 0xb4, 0xb2, 0xdd, 0xb9, 0x70, 0x6d, 0x12, 0x18, 0xde, 0xbe, 0xf4, 0x51, 0x14, 0x39};

static void expect_sm2(const smx_der *der, bool is_sm2)
{
    if (!is_sm2)
        smx_der_fail(der, SMX_ERR_WRONG_KEY_TYPE);
}

/* 301 itself, or 301.1 to 301.3, which name its three uses. */
static bool is_sm2_oid(const smx_der *name)
{
    smx_oid use = smx_sm2_curve_oid;
    uint8_t *last = &use.bytes[use.len++];
    for (*last = 1; *last <= 3; ++*last)
        if (smx_der_is_oid(name, &use))
            return true;
    return smx_der_is_oid(name, &smx_sm2_curve_oid);
}

static void hash_integer(smx_sm3_ctx *hash, smx_der *der)
{
    uint8_t number[32];
    smx_der_get_unsigned(der, number, sizeof number);
    smx_sm3_update(hash, number, sizeof number);
}

static void hash_field_element(smx_sm3_ctx *hash, smx_der *der)
{
    smx_der element = smx_der_get(der, SMX_DER_OCTET_STRING);
    expect_sm2(der, element.len == 32);
    smx_sm3_update(hash, element.bytes, element.len);
}

/* SpecifiedECDomain of SEC 1 section C.2, which Bouncy Castle writes for a curve it was given as
 * numbers. They are only compared with SM2's, and never used. */
static void get_specified_curve(smx_der *der)
{
    smx_der domain = smx_der_get(der, SMX_DER_SEQUENCE);
    expect_sm2(der, smx_der_get_count(&domain) == 1);
    smx_der field = smx_der_get(&domain, SMX_DER_SEQUENCE);
    smx_der field_type = smx_der_get(&field, SMX_DER_OID);
    expect_sm2(der, smx_der_is_oid(&field_type, &prime_field_oid));
    smx_der curve = smx_der_get(&domain, SMX_DER_SEQUENCE);
    smx_der base = smx_der_get(&domain, SMX_DER_OCTET_STRING);
    smx_sm2_key_parts generator = {0};
    expect_sm2(der, smx_sm2_set_point(&generator, base.bytes, base.len) == SMX_OK);

    smx_sm3_ctx hash;
    uint8_t digest[SMX_SM3_DIGEST_LEN];
    smx_sm3_init(&hash);
    hash_integer(&hash, &field);
    hash_field_element(&hash, &curve);
    hash_field_element(&hash, &curve);
    smx_sm3_update(&hash, generator.point, sizeof generator.point);
    hash_integer(&hash, &domain);
    smx_sm3_final(&hash, digest);
    expect_sm2(der, smx_declassify_mask(smx_mask_equal(digest, curve_fingerprint, sizeof digest)));

    if (smx_der_peek(&domain) == SMX_DER_INTEGER)
        expect_sm2(der, smx_der_get_count(&domain) == 1);
    smx_der_skip_optional(&curve, SMX_DER_BIT_STRING);
    smx_der_end(&field);
    smx_der_end(&curve);
    smx_der_end(&domain);
}

/* ECParameters, and nothing after it. */
static void get_curve(smx_der *der)
{
    if (smx_der_peek(der) == SMX_DER_SEQUENCE) {
        get_specified_curve(der);
    } else {
        smx_der name = smx_der_get(der, SMX_DER_OID);
        expect_sm2(der, is_sm2_oid(&name));
    }
    smx_der_end(der);
}

/* id-ecPublicKey with the curve, or SM2's own OID with or without it. */
static void get_algorithm(smx_der *der)
{
    smx_der algorithm = smx_der_get(der, SMX_DER_SEQUENCE);
    smx_der name = smx_der_get(&algorithm, SMX_DER_OID);
    if (is_sm2_oid(&name)) {
        smx_der_skip_optional(&algorithm, SMX_DER_NULL);
        if (algorithm.len == 0)
            return;
    } else {
        expect_sm2(der, smx_der_is_oid(&name, &smx_ec_public_key_oid));
    }
    get_curve(&algorithm);
}

static void get_point(smx_der *der, uint8_t tag, smx_sm2_key_parts *parts)
{
    smx_der point = smx_der_get_bits(der, tag);
    smx_der_end(der);
    if (*der->status == SMX_OK)
        *der->status = smx_sm2_set_point(parts, point.bytes, point.len);
}

/* SubjectPublicKeyInfo, RFC 5480. */
static void get_public_key_info(smx_der *info, smx_sm2_key_parts *parts)
{
    get_algorithm(info);
    get_point(info, SMX_DER_BIT_STRING, parts);
}

/* RFC 5280 section 4.1, as far as the key. */
static void get_certificate(smx_der *certificate, smx_sm2_key_parts *parts)
{
    smx_der signed_part = smx_der_get(certificate, SMX_DER_SEQUENCE);
    smx_der_skip_optional(&signed_part, SMX_DER_EXPLICIT + 0); /* version */
    smx_der_get(&signed_part, SMX_DER_INTEGER);                /* serialNumber */
    smx_der_get(&signed_part, SMX_DER_SEQUENCE);               /* signature */
    smx_der_get(&signed_part, SMX_DER_SEQUENCE);               /* issuer */
    smx_der_get(&signed_part, SMX_DER_SEQUENCE);               /* validity */
    smx_der_get(&signed_part, SMX_DER_SEQUENCE);               /* subject */
    smx_der info = smx_der_get(&signed_part, SMX_DER_SEQUENCE);
    get_public_key_info(&info, parts);
}

/* ECPrivateKey, RFC 5915. */
static void get_sec1(smx_der *key, smx_sm2_key_parts *parts)
{
    if (smx_der_get_count(key) != 1)
        smx_der_fail(key, SMX_ERR_BAD_DER);
    smx_der d = smx_der_get(key, SMX_DER_OCTET_STRING);
    if (smx_der_peek(key) == SMX_DER_EXPLICIT + 0) {
        smx_der curve = smx_der_get(key, SMX_DER_EXPLICIT + 0);
        get_curve(&curve);
    }
    if (smx_der_peek(key) == SMX_DER_EXPLICIT + 1) {
        smx_der point = smx_der_get(key, SMX_DER_EXPLICIT + 1);
        get_point(&point, SMX_DER_BIT_STRING, parts);
    }
    smx_der_end(key);
    if (*key->status == SMX_OK)
        *key->status = smx_sm2_set_d(parts, d.bytes, d.len);
}

/* OneAsymmetricKey, RFC 5958. */
static void get_pkcs8(smx_der *info, smx_sm2_key_parts *parts)
{
    if (smx_der_get_count(info) > 1)
        smx_der_fail(info, SMX_ERR_NOT_A_KEY); /* PKCS #12 starts alike, with version 3 */
    get_algorithm(info);
    smx_der octets = smx_der_get(info, SMX_DER_OCTET_STRING);
    smx_der key = smx_der_get_last(&octets, SMX_DER_SEQUENCE);
    get_sec1(&key, parts);
    smx_der_skip_optional(info, SMX_DER_EXPLICIT + 0); /* attributes */
    if (smx_der_peek(info) == SMX_DER_IMPLICIT + 1)
        get_point(info, SMX_DER_IMPLICIT + 1, parts);
    smx_der_end(info);
}

/* Not inlined, so that only encrypted keys pay for the buffer. */
static SMX_NOINLINE void get_encrypted_pkcs8(smx_der *info, smx_sm2_key_parts *parts,
                                             const smx_passphrase *passphrase)
{
    uint8_t plain[SMX_MAX_ENCRYPTED_KEY_LEN];
    smx_der decrypted = smx_pbes2_decrypt(info, plain, sizeof plain, passphrase);
    parts->was_encrypted = true;
    get_pkcs8(&decrypted, parts);
    SMX_WIPE(plain);
}

void smx_sm2_get_key(smx_der *document, smx_sm2_key_parts *parts, const smx_passphrase *passphrase)
{
    smx_der fields = smx_der_get_last(document, SMX_DER_SEQUENCE), ahead = fields;
    uint8_t first = smx_der_peek(&ahead);
    if (first != SMX_DER_INTEGER && first != SMX_DER_SEQUENCE)
        smx_der_fail(document, SMX_ERR_NOT_A_KEY);
    smx_der inside_first = smx_der_get(&ahead, first);
    uint8_t second = smx_der_peek(&ahead);

    if (first == SMX_DER_INTEGER) {
        if (second == SMX_DER_SEQUENCE)
            get_pkcs8(&fields, parts);
        else if (second == SMX_DER_OCTET_STRING)
            get_sec1(&fields, parts);
        else /* RSA and DSA keys have a version too, where a signature has r. */
            smx_der_fail(document,
                         inside_first.len == 1 ? SMX_ERR_WRONG_KEY_TYPE : SMX_ERR_NOT_A_KEY);
    } else if (smx_der_peek(&inside_first) != SMX_DER_OID) {
        get_certificate(&fields, parts);
    } else if (second == SMX_DER_OCTET_STRING) {
        get_encrypted_pkcs8(&fields, parts, passphrase);
    } else if (second == SMX_DER_SEQUENCE) {
        smx_der_fail(document, SMX_ERR_ENVELOPED_KEY);
    } else {
        get_public_key_info(&fields, parts);
    }
}
