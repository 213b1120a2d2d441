/* SM3's interface to the layers above it. */
#ifndef SMX_SM3_SM3_H
#define SMX_SM3_SM3_H

#include <smx/sm3.h>

#include "asm/sm3_kernel.h"

extern smx_kernel_family smx_sm3_family, smx_sm3_lanes_family;

SMX_INLINE void smx_sm3_compress(uint32_t state[8], const uint8_t *in, size_t blocks)
{
    ((const smx_sm3_kernel *)smx_kernel_active(&smx_sm3_family))->compress(state, in, blocks);
}

typedef struct {
    uint32_t state[8];
    uint64_t len;
    uint8_t partial[SMX_SM3_BLOCK_LEN];
} smx_sm3_stream;
SMX_ASSERT_FITS(smx_sm3_stream, smx_sm3_ctx);

/* The states after the padded key's block. */
typedef struct {
    uint32_t inner[8];
    uint32_t outer[8];
} smx_hmac_states;
SMX_ASSERT_FITS(smx_hmac_states, smx_hmac_sm3_key);

/* Adds `len` bytes to the message and ends it, with `len` itself a secret: the time taken and the
 * memory read depend on `max_len` alone. len <= max_len < 2^30. */
void smx_hmac_sm3_final_hidden_len(smx_hmac_sm3_ctx *ctx, uint8_t tag[32], const uint8_t *in,
                                   uint32_t len, uint32_t max_len);

/* out = in ^ KDF(secret), for a `len` that smx_sm3_kdf accepts; a NULL `in` is all zeros. Returns a
 * mask, still secret, that is true if those bytes of the KDF were all zero. */
uint32_t smx_sm3_kdf_xor(uint8_t *out, const uint8_t *in, size_t len, const uint8_t *secret,
                         size_t secret_len);

/* The same for a secret in pieces: all that `secret` has absorbed. */
uint32_t smx_sm3_kdf_xor_after(uint8_t *out, const uint8_t *in, size_t len,
                               const smx_sm3_ctx *secret);

typedef struct {
    const uint8_t *bytes; /* may be NULL if `len` is 0 */
    size_t len;
} smx_segment;

#define SMX_SM3_JOB_SEGMENTS 3

/* The HMAC of a message in pieces, such as a packet's header, body and trailer. */
typedef struct {
    const smx_hmac_sm3_key *key; /* NULL for the plain hash */
    smx_segment segments[SMX_SM3_JOB_SEGMENTS];
    uint8_t *result; /* 32 bytes that no other job reads */
} smx_sm3_job;

/* Runs any number of jobs through the lanes, in no set order, with the stack of smx_sm3_many. */
void smx_sm3_run_jobs(const smx_sm3_job *jobs, size_t count);

#endif
