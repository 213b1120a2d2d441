#include "codec/der.h"

smx_der smx_der_open(smx_status *status, const uint8_t *bytes, size_t len)
{
    *status = SMX_OK;
    return (smx_der){.bytes = bytes, .len = len, .outermost = true, .status = status};
}

void smx_der_fail(const smx_der *der, smx_status cause)
{
    if (*der->status == SMX_OK)
        *der->status = cause;
}

/* A byte of structure, which is the same whatever the secret inside. */
static uint8_t public_byte(const smx_der *der, size_t index)
{
    uint8_t byte = der->bytes[index];
    smx_declassify(&byte, 1);
    return byte;
}

uint8_t smx_der_peek(const smx_der *der)
{
    return *der->status == SMX_OK && der->len != 0 ? public_byte(der, 0) : SMX_DER_NOTHING;
}

static smx_status overrun(const smx_der *der)
{
    return der->outermost ? SMX_ERR_TRUNCATED : SMX_ERR_BAD_DER;
}

static uint8_t take_byte(smx_der *der)
{
    if (der->len == 0)
        smx_der_fail(der, der->absent != 0 ? SMX_ERR_TOO_LARGE : overrun(der));
    if (*der->status != SMX_OK)
        return 0;
    uint8_t byte = public_byte(der, 0);
    der->bytes++;
    der->len--;
    return byte;
}

/* X.690 section 10.1: definite, and in as few bytes as possible. */
static size_t take_length(smx_der *der)
{
    size_t len = take_byte(der);
    if (len < 0x80)
        return len;
    size_t digits = len - 0x80;
    if (digits == 0 || digits > sizeof len) {
        smx_der_fail(der, SMX_ERR_BAD_DER);
        return 0;
    }
    len = 0;
    for (size_t i = 0; i < digits; i++)
        len = len << 8 | take_byte(der);
    if (len < 0x80 || len >> 8 * (digits - 1) == 0)
        smx_der_fail(der, SMX_ERR_BAD_DER);
    return len;
}

smx_der smx_der_get(smx_der *der, uint8_t tag)
{
    if (take_byte(der) != tag)
        smx_der_fail(der, SMX_ERR_BAD_DER);
    size_t len = take_length(der), held = smx_min(len, der->len), absent = len - held;
    if (absent > der->absent)
        smx_der_fail(der, overrun(der));
    if (absent != 0 && !(tag & SMX_DER_CONSTRUCTED))
        smx_der_fail(der, SMX_ERR_TOO_LARGE);

    smx_der contents = {.bytes = der->bytes, .status = der->status};
    if (*der->status == SMX_OK) {
        contents.len = held;
        contents.absent = absent;
        der->bytes += held;
        der->len -= held;
        der->absent -= absent;
    }
    return contents;
}

void smx_der_end(const smx_der *der)
{
    if (der->len != 0 || der->absent != 0)
        smx_der_fail(der, der->outermost ? SMX_ERR_TRAILING_DATA : SMX_ERR_BAD_DER);
}

smx_der smx_der_get_last(smx_der *der, uint8_t tag)
{
    smx_der contents = smx_der_get(der, tag);
    smx_der_end(der);
    return contents;
}

void smx_der_skip_optional(smx_der *der, uint8_t tag)
{
    if (smx_der_peek(der) == tag)
        smx_der_get(der, tag);
}

/* The contents of an INTEGER that is minimal and not negative (X.690 section 8.3). */
static smx_der get_natural(smx_der *der)
{
    smx_der number = smx_der_get(der, SMX_DER_INTEGER);
    if (number.len == 0) {
        smx_der_fail(der, SMX_ERR_BAD_DER);
        return number;
    }
    uint32_t wrong = smx_mask_from_bit(number.bytes[0] >> 7);
    if (number.len > 1)
        wrong |= smx_mask_is_zero(number.bytes[0] | (number.bytes[1] & 0x80U));
    if (smx_declassify_mask(wrong))
        smx_der_fail(der, SMX_ERR_BAD_DER_INTEGER);
    return number;
}

/* False if the number does not fit. */
static bool right_align(uint8_t *out, size_t len, smx_der number)
{
    memset(out, 0, len);
    if (number.len == len + 1 && take_byte(&number) != 0)
        return false;
    if (number.len > len)
        return false;
    smx_copy(out + len - number.len, number.bytes, number.len);
    return true;
}

void smx_der_get_unsigned(smx_der *der, uint8_t *out, size_t len)
{
    if (!right_align(out, len, get_natural(der)))
        smx_der_fail(der, SMX_ERR_BAD_DER_INTEGER);
}

uint32_t smx_der_get_count(smx_der *der)
{
    uint8_t count[4];
    if (!right_align(count, sizeof count, get_natural(der)))
        return UINT32_MAX;
    smx_declassify(count, sizeof count);
    return smx_load_be32(count);
}

smx_der smx_der_get_bits(smx_der *der, uint8_t tag)
{
    smx_der bits = smx_der_get(der, tag);
    if (take_byte(&bits) != 0)
        smx_der_fail(der, SMX_ERR_BAD_DER);
    return bits;
}

bool smx_der_equals(const smx_der *contents, const uint8_t *bytes, size_t len)
{
    return contents->len == len && smx_declassify_mask(smx_mask_equal(contents->bytes, bytes, len));
}

bool smx_der_is_oid(const smx_der *contents, const smx_oid *oid)
{
    return smx_der_equals(contents, oid->bytes, oid->len);
}
