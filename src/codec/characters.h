/* The characters of a file that may hold a secret.
 *
 * Where the digits are is public, and so is every character that is not a digit. The value of a
 * digit never is, nor whether one digit is also a hex digit. Binary files may be secret throughout,
 * so a test that might meet one gives only its verdict on many bytes at once. */
#ifndef SMX_CODEC_CHARACTERS_H
#define SMX_CODEC_CHARACTERS_H

#include "base/base.h"

typedef enum {
    SMX_UNITS_8BIT, /* UTF-8, or any code page that extends ASCII */
    SMX_UNITS_UTF16BE,
    SMX_UNITS_UTF16LE,
    SMX_UNITS_COUNT
} smx_units;

typedef struct {
    const uint8_t *bytes;
    size_t count; /* of code units */
    smx_units units;
} smx_text;

smx_text smx_text_view(const void *file, size_t len, smx_units units);

/* Finds the view in which the whole file is printable ASCII and white space, if there is one. */
bool smx_text_open(smx_text *text, const void *file, size_t len);

uint32_t smx_text_at(const smx_text *text, size_t index);
void smx_text_skip(smx_text *text, size_t count);

/* Moves past `literal` if the text starts with it. */
bool smx_text_take(smx_text *text, const char *literal);

/* Where `literal` first starts, or `text->count`. */
size_t smx_text_find(const smx_text *text, const char *literal);

enum {
    SMX_TOKEN_END = -1,
    SMX_TOKEN_DIGIT = -2,
    SMX_NOT_A_DIGIT = 0x100
};

/* Passes over white space and takes one character. A digit, which is any of base64's, goes to
 * `*digit` as it stands; anything else is returned. */
int32_t smx_text_next(smx_text *text, uint32_t *digit);

/* The value of a digit, or SMX_NOT_A_DIGIT. */
uint32_t smx_hex_value(uint32_t character);
uint32_t smx_base64_value(uint32_t character);

#endif
