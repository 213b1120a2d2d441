/* Randomness: the system's source, sources of your own, and the SM3 generator of GM/T 0105. */
#ifndef SMX_RANDOM_H
#define SMX_RANDOM_H

#include <smx/base.h>

#define SMX_SM3_DRBG_MIN_ENTROPY_LEN 32
#define SMX_SM3_DRBG_MIN_NONCE_LEN 16
#define SMX_SM3_DRBG_RESEED_INTERVAL 1048576 /* requests of up to 32 bytes */

SMX_BEGIN_DECLS

/* `fill` writes `len` random bytes and returns SMX_OK. Any other status, SMX_ERR_RANDOM unless you
 * have a better one, fails the operation that asked, which returns it.
 *
 * Wherever a function takes a generator, NULL means the system's. That is the kernel's own, so
 * threads and forked children never share output. On Linux its first use may map one page of
 * memory. Where there is no operating system it fails with SMX_ERR_RANDOM. */
typedef struct {
    smx_status (*fill)(void *state, uint8_t *out, size_t len);
    void *state;
} smx_rng;

/* On failure `out` is zeroed. */
SMX_API SMX_MUST_USE smx_status smx_random(const smx_rng *rng, uint8_t *out, size_t len);

/* A deterministic generator, for firmware that has a slow or raw source of entropy. Never copy one,
 * by memcpy or by fork: both copies would give the same bytes. It has no clock, so reseeding after
 * a time limit is up to the caller. */
typedef struct {
    SMX_OPAQUE(160);
} smx_sm3_drbg;

/* `entropy` must hold 256 bits of entropy. SMX_ERR_INPUT_TOO_SHORT if it or the nonce is under its
 * minimum length. The personalization string may be empty. */
SMX_API SMX_MUST_USE smx_status smx_sm3_drbg_init(smx_sm3_drbg *drbg, const uint8_t *entropy,
                                                  size_t entropy_len, const uint8_t *nonce,
                                                  size_t nonce_len, const uint8_t *personalization,
                                                  size_t personalization_len);

SMX_API SMX_MUST_USE smx_status smx_sm3_drbg_reseed(smx_sm3_drbg *drbg, const uint8_t *entropy,
                                                    size_t entropy_len, const uint8_t *additional,
                                                    size_t additional_len);

/* The standard gives 32 bytes a request, so a longer output is several requests, of which the first
 * takes `additional`. Writes nothing and returns SMX_ERR_RESEED_NEEDED if they would pass the
 * reseed interval, SMX_ERR_OUTPUT_TOO_LONG if no interval could hold them, or SMX_ERR_STATE if the
 * generator was wiped. */
SMX_API SMX_MUST_USE smx_status smx_sm3_drbg_generate(smx_sm3_drbg *drbg, uint8_t *out, size_t len,
                                                      const uint8_t *additional,
                                                      size_t additional_len);

/* The generator as an smx_rng, which points to `drbg`. */
SMX_API smx_rng smx_sm3_drbg_rng(smx_sm3_drbg *drbg);

SMX_API void smx_sm3_drbg_wipe(smx_sm3_drbg *drbg);

SMX_END_DECLS
#endif
