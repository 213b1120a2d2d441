#include "burst/scheduler.h"

static const smx_sm4_mac_keys *keys_of(const smx_cmac_job *job)
{
    return (const smx_sm4_mac_keys *)job->key;
}

static smx_status check(const void *untyped)
{
    const smx_cmac_job *job = untyped;
    if (job->key == NULL || job->tag == NULL || smx_is_missing(job->in, job->len) ||
        keys_of(job)->algorithm != SMX_MAC_CMAC)
        return SMX_ERR_ARGUMENT;
    return smx_sm4_mac_check_tag_len(keys_of(job), job->tag_len);
}

static size_t before_last_block(const smx_cmac_job *job)
{
    return job->len == 0 ? 0 : (job->len - 1) / 16 * 16;
}

static size_t mac_batch(void *const *jobs, size_t count)
{
    smx_sm4_lane lanes[SMX_BATCH];
    uint8_t last[SMX_BATCH][16];
    for (size_t i = 0; i < count; i++) {
        const smx_cmac_job *job = jobs[i];
        smx_set_lane(&lanes[i], &keys_of(job)->chain, NULL, job->in, before_last_block(job));
        memset(lanes[i].block, 0, 16);
    }
    smx_sm4_run_lanes(lanes, count, SMX_LANES_MAC);

    for (size_t i = 0; i < count; i++) {
        const smx_cmac_job *job = jobs[i];
        size_t done = before_last_block(job);
        if (job->len != 0)
            smx_copy_tag(last[i], job->in + done, job->len - done);
        smx_cmac_last_block(keys_of(job), last[i], job->len - done);
        smx_set_lane(&lanes[i], &keys_of(job)->chain, NULL, last[i], 16);
    }
    smx_sm4_run_lanes(lanes, count, SMX_LANES_MAC);

    for (size_t i = 0; i < count; i++) {
        const smx_cmac_job *job = jobs[i];
        smx_copy_tag(job->tag, lanes[i].block, job->tag_len);
        SMX_WIPE(lanes[i].block);
        SMX_WIPE(last[i]);
    }
    return 0;
}

size_t smx_cmac_burst(smx_cmac_job *jobs, size_t count)
{
    static const smx_burst_kind kind = {SMX_JOB_LAYOUT(smx_cmac_job), check, mac_batch};
    return smx_burst_run(&kind, jobs, count);
}
