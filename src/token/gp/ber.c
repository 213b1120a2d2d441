#include "token/gp/ber.h"

enum {
    LONG_TAG_BITS = 0x1F,
    LONG_LENGTH = 0x80,
    MAX_LENGTH_DIGITS = 3
};

smx_ber smx_ber_open(bool *failed, const uint8_t *bytes, size_t len)
{
    *failed = false;
    return (smx_ber){bytes, len, failed};
}

void smx_ber_require(const smx_ber *ber, bool holds)
{
    *ber->failed |= !holds;
}

bool smx_ber_end(const smx_ber *ber)
{
    smx_ber_require(ber, ber->len == 0);
    return !*ber->failed;
}

smx_ber smx_ber_take(smx_ber *ber, size_t len)
{
    smx_ber part = {ber->bytes, 0, ber->failed};
    smx_ber_require(ber, len <= ber->len);
    if (!*ber->failed && len != 0) {
        part.len = len;
        ber->bytes += len;
        ber->len -= len;
    }
    return part;
}

uint32_t smx_ber_number(smx_ber *ber, size_t len)
{
    smx_ber digits = smx_ber_take(ber, len);
    uint32_t number = 0;
    for (size_t i = 0; i < digits.len; i++)
        number = number << 8 | digits.bytes[i];
    return number;
}

void smx_ber_expect(smx_ber *ber, const uint8_t *bytes, size_t len)
{
    smx_ber found = smx_ber_take(ber, len);
    smx_ber_require(ber, found.len == len && memcmp(found.bytes, bytes, len) == 0);
}

smx_ber smx_ber_lv(smx_ber *ber)
{
    return smx_ber_take(ber, smx_ber_number(ber, 1));
}

smx_ber smx_ber_value(smx_ber *ber)
{
    size_t len = smx_ber_number(ber, 1);
    if (len >= LONG_LENGTH) {
        smx_ber_require(ber, len > LONG_LENGTH && len <= LONG_LENGTH + MAX_LENGTH_DIGITS);
        len = smx_ber_number(ber, len - LONG_LENGTH);
    }
    return smx_ber_take(ber, len);
}

static uint16_t take_tag(smx_ber *ber)
{
    uint32_t tag = smx_ber_number(ber, 1);
    if ((tag & LONG_TAG_BITS) == LONG_TAG_BITS) {
        tag = tag << 8 | smx_ber_number(ber, 1);
        smx_ber_require(ber, !(tag & 0x80));
    }
    return (uint16_t)tag;
}

uint16_t smx_ber_peek(const smx_ber *ber)
{
    smx_ber ahead = *ber;
    return smx_ber_more(ber) ? take_tag(&ahead) : 0;
}

smx_ber smx_ber_get(smx_ber *ber, uint16_t tag)
{
    smx_ber_require(ber, take_tag(ber) == tag);
    return smx_ber_value(ber);
}

const uint8_t *smx_ber_exactly(smx_ber value, size_t len)
{
    smx_ber_require(&value, value.len == len);
    return *value.failed ? NULL : value.bytes;
}

smx_aid smx_ber_aid(smx_ber value)
{
    smx_aid aid;
    smx_ber_require(&value, smx_applet_aid_from_bytes(&aid, value.bytes, value.len) == SMX_OK);
    return aid;
}

void smx_ber_put8(smx_der_writer *writer, unsigned byte)
{
    smx_der_put_raw(writer, &(uint8_t){(uint8_t)byte}, 1);
}

void smx_ber_put_lv(smx_der_writer *writer, const uint8_t *value, size_t len)
{
    smx_ber_put8(writer, (unsigned)len);
    smx_der_put_raw(writer, value, len);
}

void smx_ber_put_header(smx_der_writer *writer, uint16_t tag, size_t len)
{
    if (tag > UINT8_MAX)
        smx_ber_put8(writer, tag >> 8);
    smx_der_put_header(writer, (uint8_t)tag, len);
}

void smx_ber_put(smx_der_writer *writer, uint16_t tag, const uint8_t *value, size_t len)
{
    smx_ber_put_header(writer, tag, len);
    smx_der_put_raw(writer, value, len);
}

void smx_ber_wrap(smx_der_writer *writer, uint16_t tag)
{
    smx_der_wrap(writer, (uint8_t)tag, 0);
    if (tag <= UINT8_MAX)
        return;
    smx_ber_put8(writer, 0);
    if (writer->status == SMX_OK) {
        memmove(writer->bytes + 1, writer->bytes, writer->len - 1);
        writer->bytes[0] = (uint8_t)(tag >> 8);
    }
}
