/* The input picks a kernel, then gives each job a key or none and the lengths of its segments. */
#include <stdlib.h>

#include "sm3/jobs.h"

enum {
    MAX_JOBS = 140,
    BYTES_PER_JOB = 1 + SMX_SM3_JOB_SEGMENTS
};

static void pick_kernel(uint8_t steps)
{
    const smx_kernel *const *candidate = smx_sm3_lanes_family.candidates;
    for (; (*candidate)->needs != 0; candidate++)
        if (((*candidate)->needs & ~smx_cpu_present()) == 0 && steps-- == 0)
            break;
    smx_sm3_lanes_family.active = *candidate;
}

/* An allocation of its own, so that AddressSanitizer sees a read past either end. */
static smx_segment new_segment(size_t len, size_t salt)
{
    uint8_t *bytes = len != 0 ? malloc(len) : NULL;
    for (size_t i = 0; bytes != NULL && i < len; i++)
        bytes[i] = (uint8_t)(salt + 7 * i);
    return (smx_segment){bytes, len};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static smx_sm3_job jobs[MAX_JOBS];
    static smx_hmac_sm3_key keys[MAX_JOBS];
    static uint8_t results[MAX_JOBS][32];
    if (size == 0)
        return 0;
    pick_kernel(data[0] % 4);

    size_t count = smx_min((size - 1) / BYTES_PER_JOB, MAX_JOBS);
    for (size_t i = 0; i < count; i++) {
        const uint8_t *shape = data + 1 + BYTES_PER_JOB * i;
        jobs[i] = (smx_sm3_job){.key = shape[0] & 1 ? &keys[i] : NULL, .result = results[i]};
        smx_hmac_sm3_set_key(&keys[i], shape, BYTES_PER_JOB);
        for (size_t k = 0; k < SMX_SM3_JOB_SEGMENTS; k++)
            jobs[i].segments[k] = new_segment(shape[1 + k] + (shape[0] == k ? 1024 : 0), 3 * i + k);
    }
    smx_sm3_run_jobs(jobs, count);
    for (size_t i = 0; i < count; i++) {
        if (!job_result_is_right(&jobs[i]))
            abort();
        for (size_t k = 0; k < SMX_SM3_JOB_SEGMENTS; k++)
            free((void *)jobs[i].segments[k].bytes);
    }
    return 0;
}
