/* The certificate of GM/T 0056 Annex B. Everything in it is public. */
#include "codec/pem.h"
#include "codec/sm2_codec.h"
#include "token/gp/gp.h"

enum {
    VERSION = SMX_DER_EXPLICIT + 0,
    EXTENSIONS = SMX_DER_EXPLICIT + 3,
    DATE_LEN = 4,
    POINT_LEN = SMX_SM2_POINT_UNCOMPRESSED,
    MAX_KEY_INFO_LEN = 91
};

/* The contents of the elements that never vary. */
static const uint8_t version_3[] = {SMX_DER_INTEGER, 1, 2};
static const uint8_t sm2_with_sm3[] = {SMX_DER_OID, 8,    0x2A, 0x81, 0x1C,         0xCF,
                                       0x55,        0x01, 0x83, 0x75, SMX_DER_NULL, 0};

#define KEY_USAGE(...)                                                          \
    {                                                                           \
        0x30, 0x0D, 0x30, 0x0B, 6, 3, 0x55, 0x1D, 0x0F, 4, 4, 3, 2, __VA_ARGS__ \
    }
static const uint8_t for_issuing[] = KEY_USAGE(0x01, 0x06), for_agreement[] = KEY_USAGE(0x03, 0x08);

static bool is_date(uint32_t date)
{
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    uint32_t year = date / 10000, month = date / 100 % 100, day = date % 100;
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return year <= 9999 && month >= 1 && month <= 12 && day >= 1 &&
           day <= days[month - 1] + (month == 2 && is_leap ? 1u : 0u);
}

static bool is_name(const smx_gp_name *name)
{
    return name->len >= 1 && name->len <= sizeof name->bytes;
}

static void put_wrapped(smx_der_writer *writer, uint8_t tag, const uint8_t *contents, size_t len)
{
    size_t start = writer->len;
    smx_der_put(writer, tag, contents, len);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, start);
}

static smx_status put_signed_part(smx_der_writer *writer, const smx_gp_certificate *fields)
{
    uint8_t date[DATE_LEN], key[MAX_KEY_INFO_LEN];
    size_t key_len;
    SMX_CHECK(smx_sm2_public_key_write(&fields->key, key, sizeof key, &key_len, SMX_KEY_DER));
    for (uint32_t i = DATE_LEN, rest = fields->expiry; i-- > 0; rest /= 100)
        date[i] = (uint8_t)(rest / 10 % 10 << 4 | rest % 10);

    smx_der_put(writer, VERSION, version_3, sizeof version_3);
    smx_der_put(writer, SMX_DER_INTEGER, fields->serial.bytes, fields->serial.len);
    smx_der_put(writer, SMX_DER_SEQUENCE, sm2_with_sm3, sizeof sm2_with_sm3);
    put_wrapped(writer, SMX_DER_INTEGER, fields->issuer.bytes, fields->issuer.len);
    put_wrapped(writer, SMX_DER_OCTET_STRING, date, sizeof date);
    put_wrapped(writer, SMX_DER_INTEGER, fields->subject.bytes, fields->subject.len);
    smx_der_put_raw(writer, key, key_len);
    smx_der_put(writer, EXTENSIONS, fields->agreement_only ? for_agreement : for_issuing,
                sizeof for_issuing);
    smx_der_wrap(writer, SMX_DER_SEQUENCE, 0);
    return writer->status;
}

smx_status smx_gp_certificate_write(const smx_sm2_private_key *issuer_key, uint8_t *out,
                                    size_t capacity, size_t *written,
                                    const smx_gp_certificate *certificate, const smx_rng *rng)
{
    uint8_t buffer[SMX_GP_MAX_CERTIFICATE_LEN], raw[SMX_SM2_SIGNATURE_LEN];
    uint8_t signature[SMX_SM2_MAX_DER_SIGNATURE_LEN];
    smx_der_writer writer = SMX_DER_WRITER(buffer);
    size_t signature_len;
    *written = 0;
    if (!is_name(&certificate->serial) || !is_name(&certificate->issuer) ||
        !is_name(&certificate->subject) || !is_date(certificate->expiry))
        return SMX_ERR_ARGUMENT;
    SMX_CHECK(put_signed_part(&writer, certificate));
    SMX_CHECK(smx_sm2_sign(issuer_key, raw, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN, buffer,
                           writer.len, rng));
    SMX_CHECK(smx_sm2_signature_to_der(signature, sizeof signature, &signature_len, raw));
    smx_der_put(&writer, SMX_DER_SEQUENCE, sm2_with_sm3, sizeof sm2_with_sm3);
    smx_der_put_bits(&writer, signature, signature_len);
    smx_der_wrap(&writer, SMX_DER_SEQUENCE, 0);
    return smx_der_deliver(&writer, out, capacity, written, NULL);
}

static void expect(smx_der *der, uint8_t tag, const uint8_t *contents, size_t len,
                   smx_status if_not)
{
    smx_der found = smx_der_get(der, tag);
    if (!smx_der_equals(&found, contents, len))
        smx_der_fail(der, if_not);
}

static smx_der get_wrapped(smx_der *der, uint8_t tag)
{
    smx_der wrapper = smx_der_get(der, SMX_DER_SEQUENCE);
    return smx_der_get_last(&wrapper, tag);
}

/* Names are INTEGERs in form only: neither sign nor minimality is checked. */
static void get_name(smx_gp_name *name, smx_der contents)
{
    if (contents.len == 0 || contents.len > sizeof name->bytes) {
        smx_der_fail(&contents, SMX_ERR_BAD_DER_INTEGER);
        return;
    }
    name->len = (uint8_t)contents.len;
    memcpy(name->bytes, contents.bytes, contents.len);
}

static uint32_t get_date(smx_der digits)
{
    uint32_t date = 0;
    bool is_decimal = digits.len == DATE_LEN;
    for (size_t i = 0; is_decimal && i < DATE_LEN; i++) {
        uint32_t high = digits.bytes[i] >> 4, low = digits.bytes[i] & 15u;
        is_decimal = high <= 9 && low <= 9;
        date = date * 100 + high * 10 + low;
    }
    if (!is_decimal || !is_date(date))
        smx_der_fail(&digits, SMX_ERR_BAD_DER);
    return date;
}

static void get_key(smx_sm2_public_key *key, smx_der info)
{
    const smx_oid *oids[] = {&smx_ec_public_key_oid, &smx_sm2_curve_oid};
    smx_der algorithm = smx_der_get(&info, SMX_DER_SEQUENCE);
    for (size_t i = 0; i < SMX_COUNT(oids); i++)
        expect(&algorithm, SMX_DER_OID, oids[i]->bytes, oids[i]->len, SMX_ERR_WRONG_KEY_TYPE);
    smx_der_end(&algorithm);
    smx_der point = smx_der_get_bits(&info, SMX_DER_BIT_STRING);
    smx_der_end(&info);
    if (point.len != POINT_LEN ||
        smx_sm2_public_key_from_bytes(key, point.bytes, POINT_LEN) != SMX_OK)
        smx_der_fail(&info, SMX_ERR_BAD_POINT);
}

static void get_signed_part(smx_gp_certificate *fields, smx_der part)
{
    expect(&part, VERSION, version_3, sizeof version_3, SMX_ERR_BAD_DER);
    get_name(&fields->serial, smx_der_get(&part, SMX_DER_INTEGER));
    expect(&part, SMX_DER_SEQUENCE, sm2_with_sm3, sizeof sm2_with_sm3,
           SMX_ERR_UNSUPPORTED_ALGORITHM);
    get_name(&fields->issuer, get_wrapped(&part, SMX_DER_INTEGER));
    fields->expiry = get_date(get_wrapped(&part, SMX_DER_OCTET_STRING));
    get_name(&fields->subject, get_wrapped(&part, SMX_DER_INTEGER));
    get_key(&fields->key, smx_der_get(&part, SMX_DER_SEQUENCE));
    smx_der usage = smx_der_get_last(&part, EXTENSIONS);
    fields->agreement_only = smx_der_equals(&usage, for_agreement, sizeof for_agreement);
    if (!fields->agreement_only && !smx_der_equals(&usage, for_issuing, sizeof for_issuing))
        smx_der_fail(&part, SMX_ERR_BAD_DER);
}

smx_span smx_certificate_take(smx_der *row)
{
    smx_span whole = {row->bytes, row->len};
    smx_der_get(row, SMX_DER_SEQUENCE);
    whole.len -= row->len;
    return whole;
}

static smx_status parse(smx_gp_certificate *fields, smx_span *signed_part, uint8_t signature[64],
                        smx_span der)
{
    smx_status status;
    smx_der document = smx_der_open(&status, der.bytes, der.len);
    smx_der parts = smx_der_get_last(&document, SMX_DER_SEQUENCE), ahead = parts;
    *fields = (smx_gp_certificate){0};
    *signed_part = smx_certificate_take(&ahead);
    get_signed_part(fields, smx_der_get(&parts, SMX_DER_SEQUENCE));
    expect(&parts, SMX_DER_SEQUENCE, sm2_with_sm3, sizeof sm2_with_sm3,
           SMX_ERR_UNSUPPORTED_ALGORITHM);
    smx_der bits = smx_der_get_bits(&parts, SMX_DER_BIT_STRING);
    smx_der_end(&parts);
    return status == SMX_OK ? smx_sm2_signature_from_der(signature, bits.bytes, bits.len) : status;
}

/* A certificate that has failed holds no key that could be used by mistake. */
static smx_status outcome(smx_gp_certificate *certificate, smx_status status)
{
    if (status != SMX_OK)
        *certificate = (smx_gp_certificate){0};
    return status;
}

smx_status smx_gp_certificate_read(smx_gp_certificate *certificate, const uint8_t *der, size_t len)
{
    uint8_t signature[SMX_SM2_SIGNATURE_LEN];
    smx_span signed_part;
    return outcome(certificate, parse(certificate, &signed_part, signature, (smx_span){der, len}));
}

smx_status smx_certificate_check(smx_gp_certificate *certificate, smx_span der,
                                 const smx_sm2_public_key *ca_key, const smx_gp_certificate *issuer,
                                 uint32_t today)
{
    uint8_t signature[SMX_SM2_SIGNATURE_LEN];
    smx_span signed_part;
    SMX_CHECK(parse(certificate, &signed_part, signature, der));
    if (issuer != NULL &&
        (issuer->agreement_only || issuer->subject.len != certificate->issuer.len ||
         memcmp(issuer->subject.bytes, certificate->issuer.bytes, issuer->subject.len) != 0))
        return SMX_ERR_BAD_CHAIN;
    SMX_CHECK(smx_sm2_verify(issuer != NULL ? &issuer->key : ca_key, signature, SMX_SM2_DEFAULT_ID,
                             SMX_SM2_DEFAULT_ID_LEN, signed_part.bytes, signed_part.len));
    return certificate->expiry >= today ? SMX_OK : SMX_ERR_EXPIRED;
}

static smx_status verify(const smx_sm2_public_key *ca_key, smx_gp_certificate *last, smx_der row,
                         size_t max_count, uint32_t today)
{
    for (size_t count = 0; count == 0 || row.len != 0; count++) {
        smx_gp_certificate next;
        smx_span der = smx_certificate_take(&row);
        SMX_CHECK(*row.status);
        if (count == max_count)
            return SMX_ERR_BAD_CHAIN;
        SMX_CHECK(smx_certificate_check(&next, der, ca_key, count != 0 ? last : NULL, today));
        *last = next;
    }
    return SMX_OK;
}

smx_status smx_gp_certificate_verify(const smx_sm2_public_key *ca_key, smx_gp_certificate *last,
                                     const uint8_t *der, size_t len, size_t max_count,
                                     uint32_t today)
{
    smx_status status;
    return outcome(last, verify(ca_key, last, smx_der_open(&status, der, len), max_count, today));
}
