#include "token/framing/framing.h"

smx_status smx_assembly_drop(smx_assembly *message, smx_status cause)
{
    /* A command may hold a PIN or a key. */
    if (message->state == SMX_ASSEMBLY_PARTIAL)
        smx_wipe(message->data, message->len);
    message->state = SMX_ASSEMBLY_IDLE;
    message->len = 0;
    message->internal.overflowed = false;
    return cause;
}

smx_status smx_assembly_skip(smx_assembly *message)
{
    return message->state == SMX_ASSEMBLY_PARTIAL ? SMX_OK : smx_assembly_drop(message, SMX_OK);
}

smx_status smx_assembly_add(smx_assembly *message, const uint8_t *part, size_t len, bool is_last)
{
    smx_assembly_skip(message);
    message->state = SMX_ASSEMBLY_PARTIAL;
    if (len > message->capacity - message->len)
        message->internal.overflowed = true;
    if (message->internal.overflowed)
        return is_last ? smx_assembly_drop(message, SMX_ERR_BUFFER_TOO_SMALL) : SMX_OK;
    if (len != 0)
        memcpy(message->data + message->len, part, len);
    message->len += len;
    if (is_last)
        message->state = SMX_ASSEMBLY_COMPLETE;
    return SMX_OK;
}
