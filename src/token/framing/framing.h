/* What the transports share. */
#ifndef SMX_TOKEN_FRAMING_FRAMING_H
#define SMX_TOKEN_FRAMING_FRAMING_H

#include <smx/framing.h>

#include "base/base.h"

/* Adds to the message in progress, or else starts one. */
smx_status smx_assembly_add(smx_assembly *message, const uint8_t *part, size_t len, bool is_last);

/* Returns `cause`. */
smx_status smx_assembly_drop(smx_assembly *message, smx_status cause);

/* For a frame that carries nothing: the last message must not count as complete a second time. */
smx_status smx_assembly_skip(smx_assembly *message);

/* True if a frame is still owed after `sent` bytes. */
SMX_INLINE bool smx_frame_is_due(size_t sent, size_t len)
{
    return sent == 0 || sent < len;
}

/* Mass storage and BLE both start with one byte, and then a big-endian length. */
enum {
    SMX_FRAME_HEADER_LEN = 3
};

SMX_INLINE void smx_frame_write_header(uint8_t *out, uint8_t first, size_t len)
{
    out[0] = first;
    out[1] = (uint8_t)(len >> 8);
    out[2] = (uint8_t)len;
}

SMX_INLINE uint16_t smx_frame_stated_len(const uint8_t *header)
{
    return (uint16_t)(header[1] << 8 | header[2]);
}

#endif
