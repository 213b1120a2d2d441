/* Commands over a stream of bytes, such as a serial line. Both ends include this.
 *
 * A frame is a length of 2 bytes, a body, and the body's XXH32 in 4, all big-endian. The host sends
 * a command and gets its reply, or an empty frame if the check failed. The card drops a frame that
 * pauses for a second. A body of FF and any 8 bytes resets the card, which sends it back: so a host
 * finds its place in whatever an earlier one left on the line. */
#ifndef SMX_TOKEN_TRANSPORT_STREAM_H
#define SMX_TOKEN_TRANSPORT_STREAM_H

#include "base/base.h"
#include "token/store/checksum.h"

enum {
    SMX_STREAM_MAX_BODY_LEN = 65535,
    SMX_STREAM_RESET = 0xFF, /* which ISO 7816-4 allows no command as its class */
    SMX_STREAM_RESET_LEN = 9
};

/* What goes before a body, and what goes after. */
typedef struct {
    uint8_t len[2], check[4];
} smx_stream_wrapping;

SMX_INLINE smx_stream_wrapping smx_stream_wrap(const uint8_t *body, size_t len)
{
    smx_stream_wrapping wrapping = {.len = {(uint8_t)(len >> 8), (uint8_t)len}};
    smx_store_be32(wrapping.check, smx_checksum(body, len, 0));
    return wrapping;
}

SMX_INLINE size_t smx_stream_len(const smx_stream_wrapping *wrapping)
{
    return (size_t)wrapping->len[0] << 8 | wrapping->len[1];
}

SMX_INLINE bool smx_stream_is_intact(const smx_stream_wrapping *wrapping, const uint8_t *body)
{
    return smx_load_be32(wrapping->check) == smx_checksum(body, smx_stream_len(wrapping), 0);
}

#endif
