#include "burst/scheduler.h"

static smx_status check(const void *untyped)
{
    const smx_cbc_job *job = untyped;
    if (job->key == NULL || job->iv == NULL || smx_is_missing(job->in, job->len) ||
        smx_is_missing(job->out, job->len))
        return SMX_ERR_ARGUMENT;
    return job->len % 16 == 0 ? SMX_OK : SMX_ERR_PARTIAL_BLOCK;
}

static size_t encrypt_batch(void *const *jobs, size_t count)
{
    smx_sm4_lane lanes[SMX_BATCH];
    for (size_t i = 0; i < count; i++) {
        const smx_cbc_job *job = jobs[i];
        smx_set_lane(&lanes[i], smx_sm4_forward(job->key), job->out, job->in, job->len);
        memcpy(lanes[i].block, job->iv, 16);
    }
    smx_sm4_run_lanes(lanes, count, SMX_LANES_CBC_ENCRYPT);
    return 0;
}

size_t smx_cbc_encrypt_burst(smx_cbc_job *jobs, size_t count)
{
    static const smx_burst_kind kind = {SMX_JOB_LAYOUT(smx_cbc_job), check, encrypt_batch};
    return smx_burst_run(&kind, jobs, count);
}
