/* Batches of every size, in which each member must fare as it would alone. */
#include "fixtures.h"

enum {
    MOST = 70,
    KEYS = 5
};

static smx_sm2_private_key keys[KEYS], wiped;
static uint8_t data[400], signatures[MOST][64];
static smx_sm2_sign_job signing[MOST];
static smx_sm2_verify_job verifying[MOST];

/* With `faults`, about one member in four cannot be signed. Returns how many those are. */
static size_t make_jobs(size_t count, bool faults)
{
    size_t doomed = 0;
    for (size_t i = 0; i < KEYS; i++)
        seeded_key(&keys[i]);
    random_fill(data, sizeof data);
    memset(signatures, 0, sizeof signatures);
    for (size_t i = 0; i < count; i++) {
        smx_sm2_sign_job job = {
            &keys[random_below(KEYS)], signatures[i], DEFAULT_ID,       data + i,
            random_below(300),         NULL,          SMX_ERR_SELF_TEST};
        size_t kind = random_below(faults ? 8 : 6);
        if (kind < 2 || kind == 6) {
            job.id = kind == 0 ? NULL : data;
            job.id_len = kind == 0 ? 0 : kind == 1 ? random_below(100) : SMX_SM2_MAX_ID_LEN + 1;
        }
        if (kind == 2 || (kind == 7 && i % 2 == 0))
            job.digest = data + i;
        if (kind == 7)
            job.key = &wiped;
        doomed += kind >= 6;
        signing[i] = job;
        verifying[i] = (smx_sm2_verify_job){smx_sm2_public_key_of(job.key),
                                            job.signature,
                                            job.id,
                                            job.id_len,
                                            job.message,
                                            job.len,
                                            job.digest,
                                            SMX_ERR_SELF_TEST};
    }
    return doomed;
}

static smx_status verify_alone(const smx_sm2_verify_job *job)
{
    if (job->digest != NULL)
        return smx_sm2_verify_digest(job->key, job->signature, job->digest);
    return smx_sm2_verify(job->key, job->signature, job->id, job->id_len, job->message, job->len);
}

static void check_batches(size_t count, bool faults)
{
    size_t doomed = make_jobs(count, faults), failed = 0;
    EXPECT(smx_sm2_sign_batch(signing, count, SEEDED_RNG) == doomed);
    for (size_t i = 0; i < count; i++) {
        EXPECT_STATUS(signing[i].status, verify_alone(&verifying[i]));
        EXPECT(signing[i].status != SMX_ERR_BAD_SIGNATURE);
        if (signing[i].status != SMX_OK)
            EXPECT_FILLED(signatures[i], 0, 64);

        size_t damage = faults ? random_below(6) : 2;
        if (damage == 0)
            signatures[i][random_below(64)] ^= 1;
        if (damage == 1)
            memset(signatures[i], 0xff, 32);
        failed += damage < 2 || signing[i].status != SMX_OK;
    }
    EXPECT(smx_sm2_verify_batch(verifying, count) == failed);
    for (size_t i = 0; i < count; i++)
        EXPECT_STATUS(verifying[i].status, faults ? verify_alone(&verifying[i]) : SMX_OK);
}

TEST_EACH_BACK_END(each_member_fares_as_it_would_alone)
{
    static const size_t counts[] = {1, 2, 3, 4, 9, 12, 33, 7, 8, 17, 32, MOST};
    for (size_t i = 0; i < (test_is_emulated() ? 6 : SMX_COUNT(counts)); i++) {
        test_context("%zu members", counts[i]);
        check_batches(counts[i], false);
        check_batches(counts[i], true);
    }
}

TEST(empty_and_hopeless_batches)
{
    EXPECT(smx_sm2_sign_batch(NULL, 0, FAILING_RNG) == 0);
    EXPECT(smx_sm2_verify_batch(NULL, 0) == 0);

    make_jobs(MOST, false);
    EXPECT(smx_sm2_sign_batch(signing, MOST, FAILING_RNG) == MOST);
    EXPECT_FILLED(signatures, 0, sizeof signatures);
    EXPECT(smx_sm2_verify_batch(verifying, MOST) == MOST);
    for (size_t i = 0; i < MOST; i++) {
        EXPECT_STATUS(signing[i].status, SMX_ERR_RANDOM);
        EXPECT_STATUS(verifying[i].status, SMX_ERR_BAD_SIGNATURE);
        signing[i].key = &wiped;
    }
    EXPECT(smx_sm2_sign_batch(signing, MOST, NULL) == MOST);
}

TEST(twins_in_a_batch_get_different_nonces)
{
    make_jobs(1, false);
    for (size_t i = 1; i < MOST; i++) {
        signing[i] = signing[0];
        signing[i].signature = signatures[i];
    }
    EXPECT(smx_sm2_sign_batch(signing, MOST, STUCK_RNG(data)) == 0);
    for (size_t i = 0; i < MOST; i++)
        for (size_t j = 0; j < i; j++)
            EXPECT(memcmp(signatures[i], signatures[j], 32) != 0);
}
