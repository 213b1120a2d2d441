#include "token/apdu/apdu.h"

#include <string.h>

enum {
    HEADER_LEN = 4
};

/* A length takes one byte in the short form. In the other it takes two, and a zero leads the body.
 */
static size_t read_length(const uint8_t *bytes, size_t width)
{
    return width == 1 ? bytes[0] : (size_t)bytes[0] << 8 | bytes[1];
}

static uint8_t *write_length(uint8_t *out, size_t length, size_t width)
{
    if (width == 2)
        *out++ = (uint8_t)(length >> 8);
    *out++ = (uint8_t)length;
    return out;
}

static uint8_t *write_bytes(uint8_t *out, const uint8_t *bytes, size_t len)
{
    if (len != 0)
        memcpy(out, bytes, len);
    return out + len;
}

static bool parse_body(smx_apdu *apdu, const uint8_t *body, size_t left)
{
    size_t width = 1;
    if (left > 2 && body[0] == 0) {
        width = 2;
        body++;
        left--;
    } else if (left != 0) {
        apdu->form = SMX_APDU_SHORT;
    }
    if (left > width) {
        size_t lc = read_length(body, width);
        if (lc == 0 || lc > left - width)
            return false;
        apdu->fields = body + width;
        apdu->fields_len = lc;
        body += width + lc;
        left -= width + lc;
    }
    if (left == width)
        apdu->le =
            read_length(body, width) != 0 ? read_length(body, width) : (size_t)1 << 8 * width;
    return left == 0 || left == width;
}

bool smx_apdu_parse(smx_apdu *apdu, const uint8_t *bytes, size_t len)
{
    if (len >= HEADER_LEN) {
        *apdu = (smx_apdu){.cla = bytes[0], .ins = bytes[1], .p1 = bytes[2], .p2 = bytes[3]};
        if (parse_body(apdu, bytes + HEADER_LEN, len - HEADER_LEN))
            return true;
    }
    *apdu = (smx_apdu){.form = SMX_APDU_MALFORMED};
    return false;
}

size_t smx_apdu_write(uint8_t *out, size_t capacity, const smx_apdu *apdu)
{
    size_t width = apdu->form == SMX_APDU_SHORT ? 1 : 2, limit = (size_t)1 << 8 * width;
    size_t lc = apdu->fields_len + apdu->bulk_len;
    size_t body_len = (lc != 0 ? width + lc : 0) + (apdu->le != 0 ? width : 0);
    size_t len = HEADER_LEN + (body_len != 0 ? width - 1 + body_len : 0);
    if (apdu->form == SMX_APDU_MALFORMED || lc >= limit || apdu->le > limit || len > capacity)
        return 0;

    out = write_bytes(out, (uint8_t[]){apdu->cla, apdu->ins, apdu->p1, apdu->p2}, HEADER_LEN);
    if (body_len != 0 && width == 2)
        *out++ = 0;
    if (lc != 0) {
        out = write_length(out, lc, width);
        out = write_bytes(out, apdu->fields, apdu->fields_len);
        out = write_bytes(out, apdu->bulk, apdu->bulk_len);
    }
    if (apdu->le != 0)
        write_length(out, apdu->le, width);
    return len;
}
