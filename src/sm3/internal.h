/* What the files of this folder share. */
#ifndef SMX_SM3_INTERNAL_H
#define SMX_SM3_INTERNAL_H

#include "base/stack.h"
#include "sm3/sm3.h"

extern const uint32_t smx_sm3_iv[8];

typedef struct {
    smx_sm3_ctx hash;
    uint32_t outer[8];
} smx_hmac_stream;
SMX_ASSERT_FITS(smx_hmac_stream, smx_hmac_sm3_ctx);

/* Ends a message whose first `absorbed` bytes, a whole number of blocks, are already in `state`,
 * and whose other `len` bytes are at `in`. `digest` may overlap `in`. */
void smx_sm3_finish(const uint32_t state[8], uint8_t digest[32], uint64_t absorbed,
                    const uint8_t *in, size_t len);

SMX_INLINE void smx_sm3_store_digest(uint8_t digest[32], const uint32_t state[8])
{
    SMX_UNROLL
    for (size_t i = 0; i < 8; i++)
        smx_store_be32(digest + 4 * i, state[i]);
}

/* Pads a message of `len` bytes whose last `held` (under 120) start `tail`, with zeros after them.
 * Returns how many blocks that makes. */
SMX_INLINE size_t smx_sm3_pad(uint8_t tail[128], size_t held, uint64_t len)
{
    size_t blocks = held < 56 ? 1 : 2;
    tail[held] = 0x80;
    smx_store_be64(tail + 64 * blocks - 8, 8 * len);
    return blocks;
}

/* The block that follows an HMAC key's when the message is a digest. */
SMX_INLINE void smx_sm3_pad_digest(uint8_t block[64], const uint32_t state[8])
{
    static const uint8_t padding[32] = {[0] = 0x80, [30] = 8 * (64 + 32) >> 8};
    smx_sm3_store_digest(block, state);
    memcpy(block + 32, padding, sizeof padding);
}

SMX_INLINE void smx_sm3_copy_ends(uint8_t *out, const uint8_t *in, size_t len, size_t end)
{
    memcpy(out, in, end);
    memcpy(out + len - end, in + len - end, end);
}

/* smx_copy for at most 64 bytes, where a call would cost more than the copy. */
SMX_INLINE void smx_sm3_copy_short(uint8_t *out, const uint8_t *in, size_t len)
{
#ifdef __OPTIMIZE_SIZE__
    smx_copy(out, in, len);
#else
    if (len >= 32)
        smx_sm3_copy_ends(out, in, len, 32);
    else if (len >= 16)
        smx_sm3_copy_ends(out, in, len, 16);
    else if (len >= 8)
        smx_sm3_copy_ends(out, in, len, 8);
    else if (len >= 4)
        smx_sm3_copy_ends(out, in, len, 4);
    else if (len != 0)
        out[0] = in[0], out[len / 2] = in[len / 2], out[len - 1] = in[len - 1];
#endif
}

/* The KDF and PBKDF2 number their digests from 1, in 32 bits. */
SMX_INLINE bool smx_sm3_counter_covers(uint64_t out_len)
{
    return out_len <= UINT64_C(32) * UINT32_MAX;
}

/* The kernel for `count` messages, or NULL if taking them one at a time is faster. */
SMX_INLINE const smx_sm3_lanes_kernel *smx_sm3_lanes_for(size_t count)
{
    const smx_sm3_lanes_kernel *kernel =
        (const smx_sm3_lanes_kernel *)smx_kernel_active(&smx_sm3_lanes_family);
    return SMX_SM3_MAX_LANES > 1 && count >= kernel->min_lanes ? kernel : NULL;
}

SMX_DEFINE_SCRUB(smx_sm3_scrub_lanes, 1536)

SMX_INLINE void smx_sm3_wipe_scratch(const smx_sm3_lanes_kernel *kernel, smx_sm3_lanes *lanes)
{
    smx_sm3_scrub_lanes();
    smx_wipe(lanes->scratch, kernel->max_lanes * SMX_SM3_LANE_SCRATCH);
}

/* Jobs in whatever form the caller has them. */
typedef struct {
    void (*describe)(smx_sm3_job *job, const void *source, size_t index);
    const void *source;
    size_t count;
} smx_sm3_batch;

/* `kernel` comes from smx_sm3_lanes_for(batch->count). */
void smx_sm3_schedule(const smx_sm3_lanes_kernel *kernel, const smx_sm3_batch *batch);

#endif
