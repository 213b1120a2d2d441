#include "burst/scheduler.h"

enum {
    LONG_PACKET = 768,
    LONG_PACKETS_AT_ONCE = 4
};

static const smx_gcm_keys *keys_of(const smx_gcm_job *job)
{
    return (const smx_gcm_keys *)job->key;
}

SMX_INLINE bool lacks_a_pointer(const smx_gcm_job *job)
{
    return job->key == NULL || job->tag == NULL || smx_is_missing(job->iv, job->iv_len) ||
           smx_is_missing(job->aad, job->aad_len) || smx_is_missing(job->in, job->len) ||
           smx_is_missing(job->out, job->len);
}

static smx_status check(const void *untyped)
{
    const smx_gcm_job *job = untyped;
    if (lacks_a_pointer(job))
        return SMX_ERR_ARGUMENT;
    return smx_gcm_check_lengths(job->tag_len, job->iv_len, job->aad_len, job->len);
}

static void hash_all(uint8_t (*hashes)[16], void *const *jobs, size_t count, bool open)
{
    const smx_ghash_kernel *ghash = smx_ghash_active();
    for (size_t i = 0; i < count; i++) {
        const smx_gcm_job *job = jobs[i];
        smx_ghash_ending message = {
            job->aad, open ? job->in : job->out, job->aad_len, job->len, job->aad_len, job->len};
        memset(hashes[i], 0, 16);
        ghash->finish(&keys_of(job)->hash, hashes[i], &message);
    }
}

static size_t run_together(void *const *jobs, size_t count, bool open)
{
    smx_sm4_lane lanes[SMX_BATCH];
    uint8_t tags[SMX_BATCH][16];
    size_t forged = 0;
    for (size_t i = 0; i < count; i++) {
        const smx_gcm_job *job = jobs[i];
        smx_set_lane(&lanes[i], &keys_of(job)->cipher, job->out, job->in, job->len);
        smx_gcm_first_counter(keys_of(job), lanes[i].block, job->iv, job->iv_len);
    }
    if (open)
        hash_all(tags, jobs, count, open);
    smx_sm4_run_lanes(lanes, count, SMX_LANES_GCM);
    if (!open)
        hash_all(tags, jobs, count, open);

    for (size_t i = 0; i < count; i++) {
        smx_gcm_job *job = jobs[i];
        smx_xor(tags[i], tags[i], lanes[i].block, 16);
        if (open)
            forged +=
                smx_settle_open(&job->status, job->out, job->len, tags[i], job->tag, job->tag_len);
        else
            smx_copy_tag(job->tag, tags[i], job->tag_len);
        SMX_WIPE(tags[i]);
        SMX_WIPE(lanes[i].block);
    }
    return forged;
}

/* Long packets go a few at a time, so that they are hashed while still in the first-level cache. */
static size_t run_batch(void *const *jobs, size_t count, bool open)
{
    size_t forged = 0;
    for (size_t first = 0, part; first < count; first += part) {
        const smx_gcm_job *longest = jobs[first];
        part = longest->len > LONG_PACKET ? smx_min(count - first, LONG_PACKETS_AT_ONCE)
                                          : count - first;
        forged += run_together(jobs + first, part, open);
    }
    return forged;
}

static size_t seal_batch(void *const *jobs, size_t count)
{
    return run_batch(jobs, count, false);
}

static size_t open_batch(void *const *jobs, size_t count)
{
    return run_batch(jobs, count, true);
}

/* One GCM packet is over so soon that scheduling it would show. */
size_t smx_gcm_seal_burst(smx_gcm_job *jobs, size_t count)
{
    static const smx_burst_kind kind = {SMX_JOB_LAYOUT(smx_gcm_job), check, seal_batch};
    if (count == 1 && !lacks_a_pointer(jobs)) {
        jobs->status =
            smx_sm4_gcm_seal(jobs->key, jobs->out, jobs->tag, jobs->tag_len, jobs->iv, jobs->iv_len,
                             jobs->aad, jobs->aad_len, jobs->in, jobs->len);
        return jobs->status != SMX_OK;
    }
    return smx_burst_run(&kind, jobs, count);
}

size_t smx_gcm_open_burst(smx_gcm_job *jobs, size_t count)
{
    static const smx_burst_kind kind = {SMX_JOB_LAYOUT(smx_gcm_job), check, open_batch};
    if (count == 1 && !lacks_a_pointer(jobs)) {
        jobs->status =
            smx_sm4_gcm_open(jobs->key, jobs->out, jobs->tag, jobs->tag_len, jobs->iv, jobs->iv_len,
                             jobs->aad, jobs->aad_len, jobs->in, jobs->len);
        return jobs->status != SMX_OK;
    }
    return smx_burst_run(&kind, jobs, count);
}
