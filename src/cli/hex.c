#include "cli/hex.h"

#include <smx/text.h>
#include <stdlib.h>

/* 1 if low <= c <= high, in ASCII: only then do both subtractions wrap. The sign is read within
 * the byte, where MemorySanitizer can follow it. */
static uint32_t in_range(uint32_t c, uint32_t low, uint32_t high)
{
    return ((low - 1 - c) & (c - high - 1) & ~c) >> 7 & 1;
}

bool hex_is_digit(char c)
{
    /* Volatile, so that the compiler cannot test digits and letters with a branch each. */
    volatile uint32_t verdict =
        in_range((uint8_t)c, '0', '9') | in_range((uint8_t)c | 0x20, 'a', 'f');
    return verdict;
}

void hex_format(char *digits, const uint8_t *data, size_t len)
{
    if (smx_hex_encode(digits, 2 * len, &len, data, len) != SMX_OK)
        abort(); /* it fails only for want of room */
}

static bool is_separator(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n' || c == ':' || c == ',';
}

/* The "x" is tested first: the "0" alone could be a digit of a key. */
static bool has_prefix(const char *text, size_t len)
{
    return len > 2 && !hex_is_digit(text[1]) && (text[1] == 'x' || text[1] == 'X') &&
           text[0] == '0' && hex_is_digit(text[2]);
}

hex_result hex_parse(uint8_t *out, const char *text, size_t len)
{
    hex_result result = {HEX_OK, 0, 0};
    for (size_t at = 0; at < len; at++) {
        if (has_prefix(text + at, len - at))
            at += 2;
        size_t start = at;
        while (at < len && hex_is_digit(text[at]))
            at++;
        if (at < len && !is_separator(text[at]))
            return (hex_result){HEX_BAD_CHARACTER, at, result.digits};

        /* A group must be whole bytes, since "1:2" could mean 01 02 or 12. */
        size_t count = at - start, written;
        if (count != 0 && result.fault == HEX_OK &&
            smx_hex_decode(out + result.digits / 2, count / 2, &written, text + start, count) !=
                SMX_OK)
            result = (hex_result){HEX_HALF_BYTE, start, result.digits};
        result.digits += count;
    }
    return result;
}
