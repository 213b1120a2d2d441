/* What the SM2 tests share: generators that follow a script, and keys from the seeded data. */
#ifndef SMX_TESTS_SM2_FIXTURES_H
#define SMX_TESTS_SM2_FIXTURES_H

#include "reference.h"
#include "sm2/sm2.h"

/* Runs on each serial kernel without lanes, and then on the best one with each lanes kernel. The
 * levels would repeat most of these. */
#ifdef SMX_SM2_HAS_IFMA
#define TEST_EACH_BACK_END(name)                                                 \
    static void name##_body(void);                                               \
    TEST_EACH_KERNEL(name, smx_sm2_family)                                       \
    {                                                                            \
        smx_sm2_lanes_family.active = smx_kernel_best(&smx_sm2_lanes_family, 0); \
        name##_body();                                                           \
    }                                                                            \
    TEST_EACH_KERNEL(name##_in_lanes, smx_sm2_lanes_family)                      \
    {                                                                            \
        name##_body();                                                           \
    }                                                                            \
    static void name##_body(void)
#else
#define TEST_EACH_BACK_END(name) TEST_EACH_KERNEL(name, smx_sm2_family)
#endif

#define DEFAULT_ID SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN

/* Gives the bytes of its script, and fails once they run out. */
typedef struct {
    const uint8_t *bytes;
    size_t len;
} script;

static inline smx_status fill_from_script(void *state, uint8_t *out, size_t len)
{
    script *left = state;
    if (len > left->len)
        return SMX_ERR_RANDOM;
    memcpy(out, left->bytes, len);
    *left = (script){left->bytes + len, left->len - len};
    return SMX_OK;
}

static inline smx_status fill_from_seed(void *state, uint8_t *out, size_t len)
{
    (void)state;
    random_fill(out, len);
    return SMX_OK;
}

static inline smx_status fill_with_the_same(void *state, uint8_t *out, size_t len)
{
    for (size_t i = 0; i < len; i++)
        out[i] = ((const uint8_t *)state)[i % 32];
    return SMX_OK;
}

#define SCRIPTED_RNG(bytes, len) (&(smx_rng){fill_from_script, &(script){bytes, len}})
#define FAILING_RNG SCRIPTED_RNG(NULL, 0)
#define SEEDED_RNG (&(smx_rng){fill_from_seed, NULL})
#define STUCK_RNG(bytes32) (&(smx_rng){fill_with_the_same, bytes32})

static inline const smx_sm2_public_key *seeded_key(smx_sm2_private_key *key)
{
    EXPECT_OK(smx_sm2_private_key_generate(key, SEEDED_RNG));
    return smx_sm2_public_key_of(key);
}

static inline const smx_sm2_public_key *key_from(smx_sm2_private_key *key, const mpz_t d)
{
    uint8_t bytes[32];
    number_to_bytes(bytes, d);
    EXPECT_OK(smx_sm2_private_key_from_bytes(key, bytes));
    return smx_sm2_public_key_of(key);
}

static inline const uint8_t *point_of(uint8_t out[65], const smx_sm2_public_key *key)
{
    EXPECT_OK(smx_sm2_public_key_to_bytes(key, out, SMX_SM2_POINT_UNCOMPRESSED));
    return out;
}

/* The public functions hedge the nonce, so known answers go in below them. */
static inline bool sign_with_nonce(const smx_sm2_private_key *key, uint8_t signature[64],
                                   const uint8_t digest[32], const uint8_t nonce[32])
{
    smx_u256 k;
    smx_sm2_affine point;
    smx_u256_load(&k, nonce);
    smx_sm2_public_point(&point, &k);
    return smx_sm2_finish_signature(key, signature, digest, &k, &point);
}

/* The verdict of a single, a prepared and a batched verification, which must agree. */
static inline smx_status verify_every_way(const smx_sm2_public_key *key,
                                          const uint8_t signature[64], const uint8_t digest[32])
{
    static smx_sm2_prepared_key prepared;
    static smx_sm2_public_key prepared_for;
    smx_status verdict = smx_sm2_verify_digest(key, signature, digest);
    if (memcmp(prepared_for.opaque.bytes, key->opaque.bytes, sizeof *key) != 0)
        EXPECT_OK(smx_sm2_prepare(&prepared, key));
    prepared_for = *key;
    EXPECT_STATUS(smx_sm2_verify_prepared_digest(&prepared, signature, digest), verdict);

    smx_sm2_verify_job job = {.key = key, .signature = signature, .digest = digest};
    smx_sm2_verify_job jobs[] = {job, job};
    EXPECT(smx_sm2_verify_batch(jobs, 2) == (verdict == SMX_OK ? 0 : 2));
    EXPECT_STATUS(jobs[0].status, verdict);
    EXPECT_STATUS(jobs[1].status, verdict);
    return verdict;
}

#endif
