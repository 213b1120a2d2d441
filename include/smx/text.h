/* Bytes as hex or base64. Secrets may pass through: the time taken shows where the digits are in a
 * text, but not their values.
 *
 * The decoders read ASCII, UTF-8 and UTF-16, with or without a byte-order mark, and pass over white
 * space. They never write more than `len` bytes, `out` may equal `text`, and a failure writes
 * nothing. The encoders add no line break and no NUL, and their `out` may not overlap `in`. */
#ifndef SMX_TEXT_H
#define SMX_TEXT_H

#include <smx/base.h>

#define SMX_BASE64_LEN(len) (((len) + 2) / 3 * 4)

SMX_BEGIN_DECLS

/* Lower case. */
SMX_API SMX_MUST_USE smx_status smx_hex_encode(char *out, size_t capacity, size_t *written,
                                               const uint8_t *in, size_t len);

/* Either case; colons and a leading 0x are allowed. SMX_ERR_BAD_HEX or SMX_ERR_ODD_HEX. */
SMX_API SMX_MUST_USE smx_status smx_hex_decode(uint8_t *out, size_t capacity, size_t *written,
                                               const void *text, size_t len);

/* RFC 4648 section 4, padded. */
SMX_API SMX_MUST_USE smx_status smx_base64_encode(char *out, size_t capacity, size_t *written,
                                                  const uint8_t *in, size_t len);

/* Either alphabet of RFC 4648, padded or not. SMX_ERR_BAD_BASE64. */
SMX_API SMX_MUST_USE smx_status smx_base64_decode(uint8_t *out, size_t capacity, size_t *written,
                                                  const void *text, size_t len);

/* For a file that may be hex, base64 or binary: decodes text, and copies anything else. Only for
 * values with 32 or more random bytes, such as ciphertexts: shorter ones can pass for text.
 * SMX_ERR_BAD_TEXT if it is text but neither hex nor base64, or SMX_ERR_ODD_HEX. */
SMX_API SMX_MUST_USE smx_status smx_decode_any(uint8_t *out, size_t capacity, size_t *written,
                                               const void *file, size_t len);

SMX_END_DECLS
#endif
