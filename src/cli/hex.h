/* Hex as people type and paste it, with the place of any mistake; the library decodes the digits.
 * Keys pass through here, so nothing branches on the value of a digit or indexes by it. Whether a
 * character is a digit at all is not secret. */
#ifndef SMX_CLI_HEX_H
#define SMX_CLI_HEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    HEX_OK,
    HEX_BAD_CHARACTER,
    HEX_HALF_BYTE
} hex_fault;

typedef struct {
    hex_fault fault;
    size_t position; /* where the first fault is, from 0 */
    size_t digits;   /* how many there are, unless a bad character ended the count */
} hex_result;

/* Reads groups of whole bytes in either case, each with an optional "0x", between white space,
 * colons or commas. `out` needs room for len / 2 bytes. */
hex_result hex_parse(uint8_t *out, const char *text, size_t len);

bool hex_is_digit(char c);

/* Writes 2 * len digits, and no terminator. */
void hex_format(char *digits, const uint8_t *data, size_t len);

#endif
