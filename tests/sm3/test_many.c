/* The lanes and their scheduler. */
#include <gcrypt.h>

#include "selftest/selftest.h"
#include "sm3/jobs.h"
#include "support/test.h"

enum {
    MAX_JOBS = 150, /* past two of the scheduler's windows */
    MAX_LEN = 1500
};

static smx_hmac_sm3_key keys[MAX_JOBS];
static const smx_hmac_sm3_key *key_of[MAX_JOBS];
static guarded areas[MAX_JOBS];
static const uint8_t *ins[MAX_JOBS];
static size_t lens[MAX_JOBS];

static void set_up(void)
{
    for (size_t i = 0; i < MAX_JOBS; i++) {
        areas[i] = guarded_new(MAX_LEN);
        random_fill(areas[i].start, (size_t)(areas[i].end - areas[i].start));
        smx_hmac_sm3_set_key(&keys[i], areas[i].start, i);
    }
}

/* Against a guard page, or NULL when empty. */
static const uint8_t *some_bytes(size_t len)
{
    guarded area = areas[random_below(MAX_JOBS)];
    return len != 0 ? guarded_place(area, (int)random_below(PLACEMENTS), len) : NULL;
}

/* Mostly short, so that lanes are refilled often, and now and then far longer than the rest. */
static size_t some_len(void)
{
    static const size_t limits[] = {1, 5, 70, 70, 70, 200, 200, MAX_LEN};
    return random_below(limits[random_below(SMX_COUNT(limits))]);
}

static void check_arrays(size_t count)
{
    uint8_t expected[32];
    guarded area = guarded_new(32 * MAX_JOBS);
    uint8_t(*results)[32] = (uint8_t(*)[32])guarded_place(area, AT_END, 32 * count);
    smx_sm3_many(results, ins, lens, count);
    for (size_t i = 0; i < count; i++) {
        gcry_md_hash_buffer(GCRY_MD_SM3, expected, ins[i], lens[i]);
        EXPECT_BYTES(results[i], expected, 32);
        key_of[i] = &keys[random_below(MAX_JOBS)];
    }
    smx_hmac_sm3_many(key_of, results, ins, lens, count);
    for (size_t i = 0; i < count; i++) {
        smx_hmac_sm3(key_of[i], expected, ins[i], lens[i]);
        EXPECT_BYTES(results[i], expected, 32);
    }
    guarded_free(area);
}

TEST_EACH_KERNEL(every_length_in_step, smx_sm3_lanes_family)
{
    set_up();
    for (size_t len = 0; len <= 200; len++) {
        size_t count = 4 + len % 31;
        test_context("%zu messages of %zu bytes", count, len);
        for (size_t i = 0; i < count; i++)
            lens[i] = len, ins[i] = some_bytes(len);
        check_arrays(count);
    }
}

TEST_EACH_KERNEL(every_count_with_mixed_lengths, smx_sm3_lanes_family)
{
    set_up();
    for (size_t count = 0; count <= MAX_JOBS; count += count < 66 ? 1 : 7) {
        test_context("%zu messages", count);
        for (size_t i = 0; i < count; i++)
            lens[i] = some_len(), ins[i] = some_bytes(lens[i]);
        check_arrays(count);
    }
}

TEST_EACH_KERNEL(jobs_in_segments_equal_streams, smx_sm3_lanes_family)
{
    smx_sm3_job jobs[MAX_JOBS];
    uint8_t results[MAX_JOBS][32];
    set_up();
    for (size_t round = 0; round < 100; round++) {
        size_t count = random_below(round % 2 != 0 ? MAX_JOBS : 8);
        test_context("round %zu", round);
        for (size_t i = 0; i < count; i++) {
            jobs[i] =
                (smx_sm3_job){.key = random_below(4) != 0 ? &keys[i] : NULL, .result = results[i]};
            for (size_t k = 0; k < SMX_SM3_JOB_SEGMENTS; k++) {
                size_t len = some_len();
                jobs[i].segments[k] = (smx_segment){some_bytes(len), len};
            }
        }
        smx_sm3_run_jobs(jobs, count);
        for (size_t i = 0; i < count; i++)
            EXPECT(job_result_is_right(&jobs[i]));
    }
}

TEST_EACH_KERNEL(a_digest_may_replace_its_message, smx_sm3_lanes_family)
{
    uint8_t chain[40][32], expected[40][32];
    random_fill(chain, sizeof chain);
    for (size_t i = 0; i < SMX_COUNT(chain); i++) {
        ins[i] = chain[i], lens[i] = 32;
        smx_sm3(expected[i], chain[i], 32);
    }
    smx_sm3_many(NULL, NULL, NULL, 0);
    smx_hmac_sm3_many(NULL, NULL, NULL, NULL, 0);
    smx_sm3_many(chain, ins, lens, SMX_COUNT(chain));
    EXPECT_BYTES(chain, expected, sizeof chain);
}

TEST_EACH_LEVEL(known_answers_pass)
{
    EXPECT(smx_sm3_known_answers.passes());
}
