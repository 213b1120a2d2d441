/* The layouts of SM2's keys, and the steps that its operations share. */
#ifndef SMX_SM2_SM2_H
#define SMX_SM2_SM2_H

#include "sm2/curve.h"

typedef struct {
    smx_sm2_affine point;
    uint8_t default_z[32];
    bool ready;
} smx_sm2_public;
SMX_ASSERT_FITS(smx_sm2_public, smx_sm2_public_key);

typedef struct {
    smx_sm2_public_key public_key;
    smx_u256 d;
    smx_u256 inverse; /* 1 / (1 + d) modulo n, in Montgomery form */
} smx_sm2_private;
SMX_ASSERT_FITS(smx_sm2_private, smx_sm2_private_key);

SMX_INLINE bool smx_sm2_is_ready(const smx_sm2_public_key *key)
{
    return ((const smx_sm2_public *)key)->ready;
}

SMX_INLINE bool smx_sm2_kdf_covers(uint64_t len)
{
    return len <= UINT64_C(32) * UINT32_MAX;
}

/* How often an operation draws again before it blames the generator. The likeliest reason to, a
 * zero mask for a one-byte message, comes once in 256 draws. */
#define SMX_SM2_MAX_DRAWS 16

/* A uniform scalar from 1 to n - 1. */
smx_status smx_sm2_draw_scalar(smx_u256 *k, const smx_rng *rng);

/* k G in affine form, for one scalar or for up to SMX_SM2_SHARED_INVERSION. */
void smx_sm2_public_point(smx_sm2_affine *point, const smx_u256 *k);
void smx_sm2_public_points(smx_sm2_affine *points, const smx_u256 *k, size_t count);

/* Zeroes the stack below the caller, where the arithmetic leaves temporaries that C cannot name.
 * Each public function that computes on a secret does so in a frame of its own, and then calls
 * this. */
void smx_sm2_scrub_stack(void);

SMX_INLINE smx_status smx_sm2_scrubbed(smx_status status)
{
    smx_sm2_scrub_stack();
    return status;
}

/* e = SM3(Z || message) */
smx_status smx_sm2_digest(const smx_sm2_public_key *key, uint8_t digest[32], const uint8_t *id,
                          size_t id_len, const uint8_t *message, size_t len);

/* Reads any 32 bytes modulo n. */
void smx_sm2_load_modulo_n(smx_u256 *r, const uint8_t in[32]);

/* Signs with the nonce k, given k G as `point`. False, with nothing written, if the standard calls
 * for another nonce. */
bool smx_sm2_finish_signature(const smx_sm2_private_key *key, uint8_t signature[64],
                              const uint8_t digest[32], const smx_u256 *k,
                              const smx_sm2_affine *point);

/* The nonce is the hash of d || digest || random bytes || counter. */
#define SMX_SM2_NONCE_INPUT_LEN 104
void smx_sm2_nonce_input(uint8_t input[SMX_SM2_NONCE_INPUT_LEN], const smx_sm2_private_key *key,
                         const uint8_t digest[32], const uint8_t random[32], uint64_t counter);

/* smx_sm2_sign_digest, for a caller that has checked the key and will scrub the stack. */
smx_status smx_sm2_sign_hedged(const smx_sm2_private_key *key, uint8_t signature[64],
                               const uint8_t digest[32], const smx_rng *rng);

/* What a signature claims: that the x of s G + t P is `x`, modulo n. */
typedef struct {
    smx_u256 s, t, x;
} smx_sm2_claim;

/* Each returns SMX_OK or SMX_ERR_BAD_SIGNATURE. */
smx_status smx_sm2_read_claim(smx_sm2_claim *claim, const uint8_t signature[64],
                              const uint8_t digest[32]);
smx_status smx_sm2_judge_claim(const smx_sm2_claim *claim, const smx_sm2_jacobian *sum);

#endif
