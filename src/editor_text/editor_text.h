/* Text files as editors and shells save them: a byte-order mark is dropped, and UTF-16 becomes
 * UTF-8. Anything else passes through unchanged, since a file's name may be any bytes. */
#ifndef SMX_EDITOR_TEXT_EDITOR_TEXT_H
#define SMX_EDITOR_TEXT_EDITOR_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TEXT_DECODED_MAX(len) ((len) / 2 * 3 + 6)

/* Starts as all zeros. */
typedef struct {
    enum {
        TEXT_UNDECIDED,
        TEXT_BYTES,
        TEXT_UTF16_LE,
        TEXT_UTF16_BE
    } encoding;
    uint32_t high_surrogate;
} smx_editor_text_decoder;

/* Decodes the next piece, and returns how many bytes it wrote: at most TEXT_DECODED_MAX(len).
 * Until the encoding is TEXT_BYTES, every piece but the last has an even length of 4 or more. */
size_t smx_editor_text_decode(smx_editor_text_decoder *decoder, char *out, const uint8_t *in,
                              size_t len);

/* A passphrase is the first line of its file, which ends at LF or CR. */
size_t smx_first_line_len(const uint8_t *text, size_t len);

/* True if lead and continuation bytes pair up, as they seldom do in GBK or Latin-1. */
bool smx_looks_like_utf8(const uint8_t *text, size_t len);

#endif
