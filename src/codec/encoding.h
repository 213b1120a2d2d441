/* Bytes that may be written as hex or base64: checked and measured first, decoded on demand. */
#ifndef SMX_CODEC_ENCODING_H
#define SMX_CODEC_ENCODING_H

#include <smx/text.h>

#include "codec/characters.h"
#include "codec/der.h"

typedef enum {
    SMX_ENCODING_BINARY,
    SMX_ENCODING_HEX,
    SMX_ENCODING_BASE64
} smx_encoding;

typedef struct {
    smx_encoding encoding;
    smx_text source; /* after any 0x */
    size_t len;      /* in bytes, once decoded */
    bool odd;        /* hex that decodes as if it had one more leading zero */
} smx_encoded;

smx_status smx_encoded_as_base64(smx_encoded *encoded, smx_text text);

/* Finds the encoding. Odd hex passes only `as_number`. */
smx_status smx_encoded_detect(smx_encoded *encoded, const void *file, size_t len, bool as_number);

/* Decodes the first `len` bytes. */
void smx_encoded_copy(const smx_encoded *encoded, uint8_t *out, size_t len);

/* A reader of the bytes: of the file itself if it is binary, or else of as many as fit `buffer`. */
smx_der smx_encoded_open(const smx_encoded *encoded, smx_status *status, uint8_t *buffer,
                         size_t capacity);

/* Both steps, for a signature's file. It may not be empty, or pass SMX_MAX_KEY_FILE_LEN. */
smx_der smx_signature_open(smx_status *status, uint8_t *buffer, size_t capacity, const void *file,
                           size_t len);

/* These write 2 * len and SMX_BASE64_LEN(len) characters. */
void smx_hex_write(uint8_t *out, const uint8_t *in, size_t len);
void smx_base64_write(uint8_t *out, const uint8_t *in, size_t len);

#endif
