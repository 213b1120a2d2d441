/* Turns a burst into batches of jobs with similar lengths, which is what fills the lanes. */
#ifndef SMX_BURST_SCHEDULER_H
#define SMX_BURST_SCHEDULER_H

#include <smx/burst.h>

#include "sm4/sm4.h"

enum {
    SMX_BATCH = SMX_SM4_MAX_LANES
};

typedef struct {
    size_t job_size, len_offset, status_offset;
    smx_status (*check)(const void *job);

    /* Takes 1 to SMX_BATCH jobs that passed the check, in order of falling block count. Returns
     * how many it failed. */
    size_t (*run)(void *const *jobs, size_t count);
} smx_burst_kind;

#define SMX_JOB_LAYOUT(type) sizeof(type), offsetof(type, len), offsetof(type, status)

size_t smx_burst_run(const smx_burst_kind *kind, void *jobs, size_t count);

SMX_INLINE bool smx_is_missing(const void *bytes, size_t len)
{
    return bytes == NULL && len != 0;
}

SMX_INLINE void smx_set_lane(smx_sm4_lane *lane, const smx_sm4_schedule *keys, uint8_t *out,
                             const uint8_t *in, size_t len)
{
    lane->keys = keys;
    lane->in = in;
    lane->out = out;
    lane->len = len;
}

/* Gives an opened job its verdict, and returns whether it was forged. */
SMX_INLINE bool smx_settle_open(smx_status *status, uint8_t *out, size_t len,
                                const uint8_t *expected, const uint8_t *tag, size_t tag_len)
{
    *status = smx_check_tag(expected, tag, tag_len);
    if (*status != SMX_OK)
        smx_wipe(out, len);
    return *status != SMX_OK;
}

#endif
