/* GM/T 0017 annex G. The first fragment starts with the frame's header, and each later one with a
 * sequence number, whose top bit is clear where a command's is set. */
#include "token/framing/framing.h"

enum {
    SEQUENCE_BITS = 0x7f
};

static bool is_command(uint8_t command)
{
    return command == SMX_BLE_PING || command == SMX_BLE_MESSAGE || command == SMX_BLE_MORE_TIME ||
           command == SMX_BLE_ERROR;
}

smx_status smx_ble_split(uint8_t *out, size_t max_fragment_len, size_t *written, size_t *sent,
                         uint8_t command, const uint8_t *in, size_t len)
{
    *written = 0;
    if (!is_command(command) || !smx_frame_is_due(*sent, len) ||
        max_fragment_len < SMX_BLE_MIN_FRAGMENT_LEN || max_fragment_len > SMX_BLE_MAX_FRAGMENT_LEN)
        return SMX_ERR_ARGUMENT;
    if (len > UINT16_MAX)
        return SMX_ERR_INPUT_TOO_LONG;
    size_t header_len = *sent == 0 ? SMX_FRAME_HEADER_LEN : 1;
    size_t part = smx_min(len - *sent, max_fragment_len - header_len);
    /* The first fragment held less than a later one does, so it does not count here. */
    if (*sent != 0)
        out[0] = *sent / (max_fragment_len - 1) & SEQUENCE_BITS;
    else
        smx_frame_write_header(out, command, len);
    if (part != 0)
        memcpy(out + header_len, in + *sent, part);
    *sent += part;
    *written = header_len + part;
    return SMX_OK;
}

static smx_status add_payload(smx_assembly *frame, const uint8_t *part, size_t len)
{
    if (len > frame->internal.missing)
        return smx_assembly_drop(frame, SMX_ERR_TRAILING_DATA);
    frame->internal.missing = (uint16_t)(frame->internal.missing - len);
    return smx_assembly_add(frame, part, len, frame->internal.missing == 0);
}

smx_status smx_ble_join(smx_assembly *frame, const uint8_t *fragment, size_t len)
{
    if (len == 0)
        return smx_assembly_drop(frame, SMX_ERR_TRUNCATED);
    if (frame->state == SMX_ASSEMBLY_PARTIAL) {
        if (fragment[0] != (frame->internal.sequence++ & SEQUENCE_BITS))
            return smx_assembly_drop(frame, SMX_ERR_FRAME_ORDER);
        return add_payload(frame, fragment + 1, len - 1);
    }
    if (!is_command(fragment[0]))
        return smx_assembly_drop(frame, fragment[0] <= SEQUENCE_BITS ? SMX_ERR_FRAME_ORDER
                                                                     : SMX_ERR_BAD_FRAME);
    if (len < SMX_FRAME_HEADER_LEN)
        return smx_assembly_drop(frame, SMX_ERR_TRUNCATED);
    frame->command = fragment[0];
    frame->internal.sequence = 0;
    frame->internal.missing = smx_frame_stated_len(fragment);
    return add_payload(frame, fragment + SMX_FRAME_HEADER_LEN, len - SMX_FRAME_HEADER_LEN);
}
