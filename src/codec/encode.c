/* Digits are computed, since a table would be indexed by the secret. */
#include "codec/encoding.h"
#include "codec/output.h"

/* Moves the digit for each value from `from` on, from the run it would continue to a new one. */
static uint32_t jump(uint32_t value, uint32_t from, uint32_t previous_digit, uint32_t digit)
{
    return ~smx_mask_less(value, from) & (digit - previous_digit - 1);
}

static uint8_t hex_digit(uint32_t value)
{
    return (uint8_t)('0' + value + jump(value, 10, '9', 'a'));
}

static uint8_t base64_digit(uint32_t value)
{
    return (uint8_t)('A' + value + jump(value, 26, 'Z', 'a') + jump(value, 52, 'z', '0') +
                     jump(value, 62, '9', '+') + jump(value, 63, '+', '/'));
}

void smx_hex_write(uint8_t *out, const uint8_t *in, size_t len)
{
    for (size_t i = 0; i < len; i++) {
        out[2 * i] = hex_digit(in[i] >> 4);
        out[2 * i + 1] = hex_digit(in[i] & 15);
    }
}

void smx_base64_write(uint8_t *out, const uint8_t *in, size_t len)
{
    for (size_t done = 0; done < len; done += 3) {
        size_t count = smx_min(3, len - done);
        uint32_t group = 0;
        for (size_t i = 0; i < count; i++)
            group |= (uint32_t)in[done + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++)
            *out++ = i <= count ? base64_digit(group >> (18 - 6 * i) & 63) : '=';
    }
}

smx_status smx_hex_encode(char *out, size_t capacity, size_t *written, const uint8_t *in,
                          size_t len)
{
    *written = 0;
    if (len > SIZE_MAX / 2)
        return SMX_ERR_INPUT_TOO_LONG;
    smx_status status = smx_reserve(capacity, written, 2 * len);
    if (status == SMX_OK)
        smx_hex_write((uint8_t *)out, in, len);
    return status;
}

smx_status smx_base64_encode(char *out, size_t capacity, size_t *written, const uint8_t *in,
                             size_t len)
{
    *written = 0;
    if (len > SIZE_MAX / 4 * 3)
        return SMX_ERR_INPUT_TOO_LONG;
    smx_status status = smx_reserve(capacity, written, SMX_BASE64_LEN(len));
    if (status == SMX_OK)
        smx_base64_write((uint8_t *)out, in, len);
    return status;
}
