#include "token/apdu/apdu.h"

#include <string.h>

enum {
    HEADER_LEN = 4,
    LENGTH_LEN = 2
};

static size_t read_length(const uint8_t *bytes)
{
    return (size_t)bytes[0] << 8 | bytes[1];
}

static uint8_t *write_length(uint8_t *out, size_t length)
{
    out[0] = (uint8_t)(length >> 8);
    out[1] = (uint8_t)length;
    return out + LENGTH_LEN;
}

static uint8_t *write_bytes(uint8_t *out, const uint8_t *bytes, size_t len)
{
    if (len != 0)
        memcpy(out, bytes, len);
    return out + len;
}

bool smx_apdu_parse(smx_apdu *apdu, const uint8_t *bytes, size_t len)
{
    if (len < HEADER_LEN)
        return false;
    *apdu = (smx_apdu){.cla = bytes[0], .ins = bytes[1], .p1 = bytes[2], .p2 = bytes[3]};
    if (len == HEADER_LEN)
        return true;
    if (len < HEADER_LEN + 1 + LENGTH_LEN || bytes[HEADER_LEN] != 0)
        return false;

    const uint8_t *body = bytes + HEADER_LEN + 1;
    size_t left = len - HEADER_LEN - 1;
    if (left > LENGTH_LEN) {
        size_t lc = read_length(body);
        if (lc == 0 || lc > left - LENGTH_LEN)
            return false;
        apdu->fields = body + LENGTH_LEN;
        apdu->fields_len = lc;
        body += LENGTH_LEN + lc;
        left -= LENGTH_LEN + lc;
    }
    if (left == LENGTH_LEN)
        apdu->le = read_length(body) != 0 ? read_length(body) : SMX_APDU_MAX_LE;
    return left == 0 || left == LENGTH_LEN;
}

size_t smx_apdu_write(uint8_t *out, size_t capacity, const smx_apdu *apdu)
{
    size_t lc = apdu->fields_len + apdu->bulk_len;
    size_t body_len = (lc != 0 ? LENGTH_LEN + lc : 0) + (apdu->le != 0 ? (size_t)LENGTH_LEN : 0);
    size_t len = HEADER_LEN + (body_len != 0 ? 1 + body_len : 0);
    if (lc > SMX_APDU_MAX_DATA_LEN || apdu->le > SMX_APDU_MAX_LE || len > capacity)
        return 0;

    out = write_bytes(out, (uint8_t[]){apdu->cla, apdu->ins, apdu->p1, apdu->p2}, HEADER_LEN);
    if (body_len != 0)
        *out++ = 0;
    if (lc != 0) {
        out = write_length(out, lc);
        out = write_bytes(out, apdu->fields, apdu->fields_len);
        out = write_bytes(out, apdu->bulk, apdu->bulk_len);
    }
    if (apdu->le != 0)
        write_length(out, apdu->le);
    return len;
}
