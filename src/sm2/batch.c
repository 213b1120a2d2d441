/* Many signatures at once. */
#include "sm2/sm2.h"

size_t smx_sm2_sign_batch(smx_sm2_sign_job *jobs, size_t count, const smx_rng *rng)
{
    size_t failed = 0;
    for (smx_sm2_sign_job *job = jobs; count-- > 0; job++) {
        job->status = job->digest != NULL
                          ? smx_sm2_sign_digest(job->key, job->signature, job->digest, rng)
                          : smx_sm2_sign(job->key, job->signature, job->id, job->id_len,
                                         job->message, job->len, rng);
        failed += job->status != SMX_OK;
    }
    return failed;
}

size_t smx_sm2_verify_batch(smx_sm2_verify_job *jobs, size_t count)
{
    size_t failed = 0;
    for (smx_sm2_verify_job *job = jobs; count-- > 0; job++) {
        job->status = job->digest != NULL
                          ? smx_sm2_verify_digest(job->key, job->signature, job->digest)
                          : smx_sm2_verify(job->key, job->signature, job->id, job->id_len,
                                           job->message, job->len);
        failed += job->status != SMX_OK;
    }
    return failed;
}
