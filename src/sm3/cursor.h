/* One job's way through SM3, as a series of runs of whole blocks. A run lies in the caller's memory
 * where it can. A block that straddles segments, holds padding or belongs to HMAC's outer hash is
 * built here. */
#ifndef SMX_SM3_CURSOR_H
#define SMX_SM3_CURSOR_H

#include "sm3/internal.h"

/* What comes once the current run is compressed. */
typedef enum {
    NEXT_MESSAGE,
    NEXT_LENGTH, /* in a block of its own, since the last had no room */
    NEXT_OUTER_HASH,
    NEXT_RESULT
} cursor_stage;

typedef struct {
    uint32_t state[8];
    uint8_t block[64];
    smx_sm3_job job; /* its segments shrink as they are read */
    uint64_t len;    /* of all that the inner hash takes, the key's block included */
    uint32_t segment;
    cursor_stage next;
} job_cursor;

typedef struct {
    const uint8_t *in;
    size_t blocks; /* 0 once the job is done */
} block_run;

SMX_INLINE uint64_t job_len(const smx_sm3_job *job)
{
    return (uint64_t)job->segments[0].len + job->segments[1].len + job->segments[2].len;
}

SMX_INLINE void cursor_end_padding(job_cursor *cursor)
{
    smx_store_be64(cursor->block + 56, 8 * cursor->len);
    cursor->next = cursor->job.key != NULL ? NEXT_OUTER_HASH : NEXT_RESULT;
}

SMX_INLINE block_run cursor_read_message(job_cursor *cursor)
{
    const block_run built = {cursor->block, 1};
    size_t filled = 0;
    memset(cursor->block, 0, sizeof cursor->block);
    for (uint32_t i = cursor->segment; i < SMX_SM3_JOB_SEGMENTS; i++) {
        smx_segment *segment = &cursor->job.segments[i];
        const uint8_t *bytes = segment->bytes;
        size_t len = segment->len, room = 64 - filled;
        if (len >= room) {
            size_t taken = filled == 0 ? len / 64 * 64 : room;
            *segment = (smx_segment){bytes + taken, len - taken};
            cursor->segment = i;
            if (filled == 0)
                return (block_run){bytes, len / 64};
            smx_sm3_copy_short(cursor->block + filled, bytes, room);
            return built;
        }
        smx_sm3_copy_short(cursor->block + filled, bytes, len);
        filled += len;
    }
    cursor->block[filled] = 0x80;
    if (filled < 56)
        cursor_end_padding(cursor);
    else
        cursor->next = NEXT_LENGTH;
    return built;
}

/* Sets out on `cursor->job`. */
SMX_INLINE void cursor_start(job_cursor *cursor)
{
    const smx_hmac_states *key = (const smx_hmac_states *)cursor->job.key;
    memcpy(cursor->state, key != NULL ? key->inner : smx_sm3_iv, sizeof cursor->state);
    cursor->len = (key != NULL ? 64 : 0) + job_len(&cursor->job);
    cursor->segment = 0;
    cursor->next = NEXT_MESSAGE;
}

/* The next run to compress into `cursor->state`. After the last, writes the job's result. */
SMX_INLINE block_run cursor_advance(job_cursor *cursor)
{
    if (cursor->next == NEXT_MESSAGE)
        return cursor_read_message(cursor);
    if (cursor->next == NEXT_RESULT) {
        smx_sm3_store_digest(cursor->job.result, cursor->state);
        return (block_run){NULL, 0};
    }
    if (cursor->next == NEXT_OUTER_HASH) {
        const smx_hmac_states *key = (const smx_hmac_states *)cursor->job.key;
        smx_sm3_pad_digest(cursor->block, cursor->state);
        memcpy(cursor->state, key->outer, sizeof cursor->state);
        cursor->next = NEXT_RESULT;
    } else {
        memset(cursor->block, 0, sizeof cursor->block);
        cursor_end_padding(cursor);
    }
    return (block_run){cursor->block, 1};
}

#endif
