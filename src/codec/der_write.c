#include "codec/der.h"

/* Opens a gap at `offset` and fills it. */
static void insert(smx_der_writer *writer, size_t offset, const uint8_t *bytes, size_t len)
{
    if (len > writer->capacity - writer->len)
        writer->status = SMX_ERR_TOO_LARGE;
    if (writer->status != SMX_OK)
        return;
    uint8_t *gap = writer->bytes + offset;
    memmove(gap + len, gap, writer->len - offset);
    smx_copy(gap, bytes, len);
    writer->len += len;
}

static void insert_header(smx_der_writer *writer, size_t offset, uint8_t tag, size_t len)
{
    uint8_t header[SMX_DER_MAX_HEADER_LEN] = {tag, (uint8_t)len};
    size_t digits = 0;
    if (len >= 0x80) {
        for (size_t rest = len; rest != 0; rest >>= 8)
            digits++;
        header[1] = (uint8_t)(0x80 + digits);
        for (size_t i = 0; i < digits; i++)
            header[1 + digits - i] = (uint8_t)(len >> 8 * i);
    }
    insert(writer, offset, header, 2 + digits);
}

void smx_der_put_raw(smx_der_writer *writer, const uint8_t *bytes, size_t len)
{
    insert(writer, writer->len, bytes, len);
}

void smx_der_put_header(smx_der_writer *writer, uint8_t tag, size_t len)
{
    insert_header(writer, writer->len, tag, len);
}

void smx_der_wrap(smx_der_writer *writer, uint8_t tag, size_t start)
{
    insert_header(writer, start, tag, writer->len - start);
}

void smx_der_put(smx_der_writer *writer, uint8_t tag, const uint8_t *contents, size_t len)
{
    smx_der_put_header(writer, tag, len);
    smx_der_put_raw(writer, contents, len);
}

void smx_der_put_oid(smx_der_writer *writer, const smx_oid *oid)
{
    smx_der_put(writer, SMX_DER_OID, oid->bytes, oid->len);
}

static void put_after_zero(smx_der_writer *writer, uint8_t tag, const uint8_t *bytes, size_t len)
{
    static const uint8_t zero = 0;
    smx_der_put_header(writer, tag, 1 + len);
    smx_der_put_raw(writer, &zero, 1);
    smx_der_put_raw(writer, bytes, len);
}

void smx_der_put_bits(smx_der_writer *writer, const uint8_t *bytes, size_t len)
{
    put_after_zero(writer, SMX_DER_BIT_STRING, bytes, len);
}

void smx_der_put_unsigned(smx_der_writer *writer, const uint8_t *number, size_t len)
{
    while (len > 1 && smx_declassify_mask(smx_mask_is_zero(number[0]))) {
        number++;
        len--;
    }
    if (smx_declassify_mask(number[0] & 0x80U))
        put_after_zero(writer, SMX_DER_INTEGER, number, len);
    else
        smx_der_put(writer, SMX_DER_INTEGER, number, len);
}

void smx_der_put_count(smx_der_writer *writer, uint32_t count)
{
    uint8_t number[4];
    smx_store_be32(number, count);
    smx_der_put_unsigned(writer, number, sizeof number);
}
