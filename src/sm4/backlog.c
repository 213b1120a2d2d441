#include "sm4/backlog.h"

static bool overlap(const uint8_t *a, size_t a_len, const uint8_t *b, size_t b_len)
{
    return (uintptr_t)a < (uintptr_t)b + b_len && (uintptr_t)b < (uintptr_t)a + a_len;
}

smx_status smx_backlog_feed(smx_backlog *backlog, uint8_t *out, size_t capacity, size_t *written,
                            size_t keep, smx_block_function *process, void *state,
                            const uint8_t *in, size_t len)
{
    *written = 0;
    if (len > SIZE_MAX - sizeof backlog->bytes)
        return SMX_ERR_INPUT_TOO_LONG;
    size_t total = backlog->len + len;
    if (total < keep + 16) {
        smx_copy(backlog->bytes + backlog->len, in, len);
        backlog->len = total;
        return SMX_OK;
    }
    size_t ready = *written = (total - keep) / 16 * 16;
    if (capacity < ready)
        return SMX_ERR_BUFFER_TOO_SMALL;

    /* Save what is held back before any output can overwrite it. */
    smx_backlog old = *backlog;
    size_t from_old = smx_min(old.len, ready), from_in = ready - from_old;
    memcpy(backlog->bytes, old.bytes + from_old, old.len - from_old);
    memcpy(backlog->bytes + old.len - from_old, in + from_in, len - from_in);
    backlog->len = total - ready;

    /* Assemble in `out` what cannot be read from where it lies, and process that in place. */
    bool shifted = overlap(out, ready, in, len) && (uintptr_t)out + from_old != (uintptr_t)in;
    size_t assembled = shifted ? ready : (from_old + 15) / 16 * 16;
    if (assembled != 0) {
        memmove(out + from_old, in, assembled - from_old);
        memcpy(out, old.bytes, from_old);
        process(state, out, out, assembled / 16);
    }
    if (assembled != ready)
        process(state, out + assembled, in + (assembled - from_old), (ready - assembled) / 16);
    SMX_WIPE(old);
    return SMX_OK;
}
