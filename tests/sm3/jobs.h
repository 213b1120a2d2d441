/* What a job's result should be, computed without the scheduler. */
#ifndef SMX_TESTS_SM3_JOBS_H
#define SMX_TESTS_SM3_JOBS_H

#include "sm3/sm3.h"

SMX_INLINE bool job_result_is_right(const smx_sm3_job *job)
{
    uint8_t expected[32];
    if (job->key != NULL) {
        smx_hmac_sm3_ctx mac;
        smx_hmac_sm3_init(&mac, job->key);
        for (size_t i = 0; i < SMX_SM3_JOB_SEGMENTS; i++)
            smx_hmac_sm3_update(&mac, job->segments[i].bytes, job->segments[i].len);
        smx_hmac_sm3_final(&mac, expected);
    } else {
        smx_sm3_ctx hash;
        smx_sm3_init(&hash);
        for (size_t i = 0; i < SMX_SM3_JOB_SEGMENTS; i++)
            smx_sm3_update(&hash, job->segments[i].bytes, job->segments[i].len);
        smx_sm3_final(&hash, expected);
    }
    return memcmp(job->result, expected, sizeof expected) == 0;
}

#endif
