/* Many signatures at once. Their hashes and multiplications go through the lanes, where there are
 * any, and signatures share an inversion. Whatever is unusual about a member is left to the single
 * call, so that the two cannot disagree. */
#include "sm2/sm2.h"
#include "sm3/sm3.h"

enum {
    GROUP = SMX_SM2_SHARED_INVERSION,
    LANES = SMX_SM2_LANES,
    /* With fewer members than this, single multiplications beat a pass with idle lanes. */
    LANES_PAY_FOR_SIGNING = 4,
    LANES_PAY_FOR_VERIFYING = 2
};

/* The digests of a group's members. Those of messages are computed together. */
typedef struct {
    uint8_t of[GROUP][32];
    smx_sm3_job hashes[GROUP];
    size_t hash_count;
} digest_list;

static smx_status list_digest(digest_list *digests, size_t index, const smx_sm2_public_key *key,
                              const uint8_t *given, smx_segment id, smx_segment message)
{
    uint8_t *digest = digests->of[index];
    if (given != NULL) {
        memcpy(digest, given, 32);
        return smx_sm2_is_ready(key) ? SMX_OK : SMX_ERR_STATE;
    }
    smx_status status = smx_sm2_z(key, digest, id.bytes, id.len);
    if (status == SMX_OK)
        digests->hashes[digests->hash_count++] =
            (smx_sm3_job){.segments = {{digest, 32}, message}, .result = digest};
    return status;
}

/* Idle lanes repeat the last member. */
static void recode_for_lane(smx_sm2_digits digits[LANES], size_t lane, size_t count,
                            const smx_u256 *k, unsigned window)
{
    smx_sm2_recode(&digits[lane], k, window);
    if (lane + 1 == count)
        while (++lane < LANES)
            digits[lane] = digits[count - 1];
}

SMX_NOINLINE static void mul_base_in_lanes(smx_sm2_affine *xy, smx_u256 *z, const smx_u256 *k,
                                           size_t count)
{
    smx_sm2_digits digits[LANES];
    smx_sm2_jacobian products[LANES];
    for (size_t i = 0; i < count; i++)
        recode_for_lane(digits, i, count, &k[i], SMX_SM2_BASE_WINDOW);
    smx_sm2_lanes()->mul_base(products, smx_sm2_base_table, digits);
    for (size_t i = 0; i < count; i++)
        smx_sm2_put(&xy[i], &z[i], &products[i]);
    SMX_WIPE(digits);
    SMX_WIPE(products);
    smx_sm2_scrub_stack(); /* the lanes lie too deep for the scrub that ends the batch */
}

void smx_sm2_public_points(smx_sm2_affine *points, const smx_u256 *k, size_t count)
{
    smx_u256 z[GROUP];
    for (size_t done = 0, step; done < count; done += step) {
        step = smx_min(LANES, count - done);
        if (smx_sm2_lanes() != NULL && step >= LANES_PAY_FOR_SIGNING) {
            mul_base_in_lanes(points + done, z + done, k + done, step);
        } else {
            smx_sm2_mul_base(points + done, z + done, k + done);
            step = 1;
        }
    }
    smx_sm2_normalize(points, z, count);
    SMX_WIPE(z);
}

typedef struct {
    size_t count;
    smx_sm2_sign_job *jobs[GROUP];
    digest_list digests;
    smx_u256 nonces[GROUP];
} sign_group;

/* A member's place in the batch is its counter, so that twins get different nonces. */
SMX_NOINLINE static void derive_nonces(sign_group *group, const uint8_t random[32],
                                       const smx_sm2_sign_job *first)
{
    uint8_t inputs[GROUP][SMX_SM2_NONCE_INPUT_LEN];
    for (size_t i = 0; i < group->count; i++) {
        const smx_sm2_sign_job *job = group->jobs[i];
        smx_sm2_nonce_input(inputs[i], job->key, group->digests.of[i], random,
                            (uint64_t)(job - first));
        group->digests.hashes[i] =
            (smx_sm3_job){.segments = {{inputs[i], sizeof inputs[i]}}, .result = inputs[i]};
    }
    smx_sm3_run_jobs(group->digests.hashes, group->count);
    for (size_t i = 0; i < group->count; i++)
        smx_u256_load(&group->nonces[i], inputs[i]);
    smx_wipe(inputs, group->count * sizeof inputs[0]);
}

SMX_NOINLINE static void sign_members(sign_group *group, const smx_rng *rng)
{
    smx_sm2_affine points[GROUP];
    bool usable[GROUP] = {false};
    for (size_t i = 0; i < group->count; i++) {
        /* A nonce out of range is thrown away. Any scalar can hold its place meanwhile. */
        usable[i] = smx_declassify_mask((uint32_t)smx_sm2_is_scalar(&group->nonces[i]));
        if (!usable[i])
            group->nonces[i] = smx_sm2_one;
    }
    smx_sm2_public_points(points, group->nonces, group->count);
    for (size_t i = 0; i < group->count; i++) {
        smx_sm2_sign_job *job = group->jobs[i];
        const uint8_t *digest = group->digests.of[i];
        if (!usable[i] || !smx_sm2_finish_signature(job->key, job->signature, digest,
                                                    &group->nonces[i], &points[i]))
            job->status = smx_sm2_sign_hedged(job->key, job->signature, digest, rng);
    }
}

size_t smx_sm2_sign_batch(smx_sm2_sign_job *jobs, size_t count, const smx_rng *rng)
{
    sign_group group;
    uint8_t random[32];
    size_t failed = 0;
    if (count == 0)
        return 0;
    smx_status drawn = smx_random(rng, random, sizeof random);

    for (smx_sm2_sign_job *job = jobs; job < jobs + count;) {
        group.count = group.digests.hash_count = 0;
        for (; job < jobs + count && group.count < GROUP; job++) {
            job->status = list_digest(&group.digests, group.count, smx_sm2_public_key_of(job->key),
                                      job->digest, (smx_segment){job->id, job->id_len},
                                      (smx_segment){job->message, job->len});
            if (job->status == SMX_OK) {
                job->status = drawn;
                group.jobs[group.count++] = job;
            }
        }
        if (drawn == SMX_OK) {
            smx_sm3_run_jobs(group.digests.hashes, group.digests.hash_count);
            derive_nonces(&group, random, jobs);
            sign_members(&group, rng);
        }
    }
    SMX_WIPE(group.nonces);
    SMX_WIPE(random);
    smx_sm2_scrub_stack();
    for (size_t i = 0; i < count; i++)
        failed += jobs[i].status != SMX_OK;
    return failed;
}

typedef struct {
    size_t count;
    smx_sm2_verify_job *jobs[GROUP];
    digest_list digests;
} verify_group;

/* Settles the members from `next` on, until the lanes are full. Returns where it stopped. */
SMX_NOINLINE static size_t verify_in_lanes(verify_group *group, size_t next)
{
    smx_sm2_claim claims[LANES];
    size_t members[LANES], count = 0;
    for (; next < group->count && count < LANES; next++) {
        smx_sm2_verify_job *job = group->jobs[next];
        job->status = smx_sm2_read_claim(&claims[count], job->signature, group->digests.of[next]);
        if (job->status == SMX_OK)
            members[count++] = next;
    }
    if (count == 0)
        return next;

    smx_sm2_digits s[LANES], t[LANES];
    smx_sm2_affine points[LANES] = {0};
    smx_sm2_jacobian sums[LANES];
    for (size_t i = 0; i < count; i++) {
        recode_for_lane(s, i, count, &claims[i].s, SMX_SM2_BASE_WINDOW);
        recode_for_lane(t, i, count, &claims[i].t, SMX_SM2_POINT_WINDOW);
        points[i] = ((const smx_sm2_public *)group->jobs[members[i]]->key)->point;
    }
    smx_sm2_lanes()->mul_both(sums, smx_sm2_base_table, s, t, points);
    for (size_t i = 0; i < count; i++) {
        if (smx_u256_is_zero(&sums[i].z))
            smx_sm2_mul_both_vartime(&sums[i], &claims[i].s, &claims[i].t, &points[i]);
        group->jobs[members[i]]->status = smx_sm2_judge_claim(&claims[i], &sums[i]);
    }
    return next;
}

size_t smx_sm2_verify_batch(smx_sm2_verify_job *jobs, size_t count)
{
    verify_group group;
    size_t failed = 0;
    for (size_t next = 0; next < count;) {
        group.count = group.digests.hash_count = 0;
        for (; next < count && group.count < GROUP; next++) {
            smx_sm2_verify_job *job = &jobs[next];
            job->status = list_digest(&group.digests, group.count, job->key, job->digest,
                                      (smx_segment){job->id, job->id_len},
                                      (smx_segment){job->message, job->len});
            if (job->status == SMX_OK)
                group.jobs[group.count++] = job;
        }
        smx_sm3_run_jobs(group.digests.hashes, group.digests.hash_count);

        size_t i = 0;
        while (smx_sm2_lanes() != NULL && group.count - i >= LANES_PAY_FOR_VERIFYING)
            i = verify_in_lanes(&group, i);
        for (; i < group.count; i++) {
            smx_sm2_verify_job *job = group.jobs[i];
            job->status = smx_sm2_verify_digest(job->key, job->signature, group.digests.of[i]);
        }
    }
    for (size_t i = 0; i < count; i++)
        failed += jobs[i].status != SMX_OK;
    return failed;
}
