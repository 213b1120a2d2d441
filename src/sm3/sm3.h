/* SM3's interface to the layers above it. */
#ifndef SMX_SM3_SM3_H
#define SMX_SM3_SM3_H

#include <smx/sm3.h>

#include "asm/sm3_kernel.h"

extern smx_kernel_family smx_sm3_family;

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

/* The KDF and PBKDF2 number their digests from 1, in 32 bits. */
SMX_INLINE bool smx_sm3_counter_covers(uint64_t out_len)
{
    return out_len <= UINT64_C(32) * UINT32_MAX;
}

#endif
