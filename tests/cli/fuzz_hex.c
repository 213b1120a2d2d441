/* Whatever hex_parse accepts, it must read as the digits that are left once every "0x" and every
 * other character is struck out. */
#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/hex.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len)
{
    uint8_t *value = malloc(len / 2 + (len < 2));
    hex_result result = hex_parse(value, (const char *)data, len);
    assert(result.fault == HEX_OK || result.position < len);

    size_t digits = 0;
    for (size_t i = 0; result.fault == HEX_OK && i < len; i++) {
        if (!isxdigit(data[i]) || (i + 1 < len && tolower(data[i + 1]) == 'x'))
            continue;
        unsigned nibble = value[digits / 2] >> (digits % 2 == 0 ? 4 : 0) & 15;
        assert("0123456789abcdef"[nibble] == tolower(data[i]));
        digits++;
    }
    assert(result.fault != HEX_OK || (digits == result.digits && digits % 2 == 0));
    free(value);
    return 0;
}
