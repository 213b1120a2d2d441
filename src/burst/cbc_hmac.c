#include "burst/scheduler.h"
#include "sm3/sm3.h"

static smx_status check(const void *untyped)
{
    const smx_cbc_hmac_job *job = untyped;
    if (job->cipher_key == NULL || job->mac_key == NULL || job->iv == NULL || job->tag == NULL ||
        smx_is_missing(job->header, job->header_len) ||
        smx_is_missing(job->trailer, job->trailer_len) || smx_is_missing(job->in, job->len) ||
        smx_is_missing(job->out, job->len))
        return SMX_ERR_ARGUMENT;
    if (job->tag_len != 12 && job->tag_len != 16 && job->tag_len != 32)
        return SMX_ERR_TAG_LENGTH;
    return job->len % 16 == 0 ? SMX_OK : SMX_ERR_PARTIAL_BLOCK;
}

/* These two stay out of line, so that their arrays take turns on the stack. */
static SMX_NOINLINE void run_cipher(void *const *jobs, size_t count, bool open)
{
    smx_sm4_lane lanes[SMX_BATCH];
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        const smx_cbc_hmac_job *job = jobs[i];
        if (job->status != SMX_OK)
            continue;
        smx_set_lane(&lanes[used],
                     open ? smx_sm4_backward(job->cipher_key) : smx_sm4_forward(job->cipher_key),
                     job->out, job->in, job->len);
        memcpy(lanes[used++].block, job->iv, 16);
    }
    smx_sm4_run_lanes(lanes, used, open ? SMX_LANES_CBC_DECRYPT : SMX_LANES_CBC_ENCRYPT);
    for (size_t i = 0; i < used; i++)
        SMX_WIPE(lanes[i].block);
}

static SMX_NOINLINE size_t run_mac(void *const *jobs, size_t count, bool open)
{
    smx_sm3_job macs[SMX_BATCH];
    uint8_t tags[SMX_BATCH][32];
    size_t forged = 0;
    SMX_ASSUME(count != 0);
    for (size_t i = 0; i < count; i++) {
        const smx_cbc_hmac_job *job = jobs[i];
        macs[i] = (smx_sm3_job){job->mac_key,
                                {{job->header, job->header_len},
                                 {open ? job->in : job->out, job->len},
                                 {job->trailer, job->trailer_len}},
                                tags[i]};
    }
    smx_sm3_run_jobs(macs, count);

    for (size_t i = 0; i < count; i++) {
        smx_cbc_hmac_job *job = jobs[i];
        if (open)
            forged +=
                smx_settle_open(&job->status, job->out, job->len, tags[i], job->tag, job->tag_len);
        else
            smx_copy_tag(job->tag, tags[i], job->tag_len);
        SMX_WIPE(tags[i]);
    }
    return forged;
}

static size_t seal_batch(void *const *jobs, size_t count)
{
    run_cipher(jobs, count, false);
    return run_mac(jobs, count, false);
}

/* A forged packet is never decrypted. */
static size_t open_batch(void *const *jobs, size_t count)
{
    size_t forged = run_mac(jobs, count, true);
    run_cipher(jobs, count, true);
    return forged;
}

size_t smx_cbc_hmac_seal_burst(smx_cbc_hmac_job *jobs, size_t count)
{
    static const smx_burst_kind kind = {SMX_JOB_LAYOUT(smx_cbc_hmac_job), check, seal_batch};
    return smx_burst_run(&kind, jobs, count);
}

size_t smx_cbc_hmac_open_burst(smx_cbc_hmac_job *jobs, size_t count)
{
    static const smx_burst_kind kind = {SMX_JOB_LAYOUT(smx_cbc_hmac_job), check, open_batch};
    return smx_burst_run(&kind, jobs, count);
}
