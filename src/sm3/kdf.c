/* The key derivation function of SM2 and SM9. Its digests share a prefix and differ only in a
 * counter, so they go through the lanes in step, with no need of the scheduler. */
#include "sm3/internal.h"

/* What every digest starts from. */
typedef struct {
    uint32_t state[8]; /* after the secret's whole blocks */
    uint8_t tail[128]; /* the rest of it, the counter and the padding */
    size_t counter_at, tail_blocks;
} kdf_prefix;

static void absorb_secret(kdf_prefix *prefix, const uint8_t *secret, size_t len)
{
    size_t held = len % 64;
    memcpy(prefix->state, smx_sm3_iv, sizeof prefix->state);
    smx_wipe(prefix->tail, sizeof prefix->tail);
    if (held != 0)
        smx_sm3_copy_short(prefix->tail, secret + len - held, held);
    prefix->counter_at = held;
    prefix->tail_blocks = smx_sm3_pad(prefix->tail, held + 4, (uint64_t)len + 4);
    if (len >= 64)
        smx_sm3_compress(prefix->state, secret, len / 64);
}

/* Readies the digest that starts at `offset` in the output. */
SMX_INLINE void start_digest(const kdf_prefix *prefix, uint32_t state[8], uint8_t *tail,
                             size_t offset)
{
    memcpy(state, prefix->state, sizeof prefix->state);
    smx_store_be32(tail + prefix->counter_at, (uint32_t)(offset / 32 + 1));
}

/* Writes whole digests for as long as the lanes are worth it, and returns how many bytes. */
SMX_NOINLINE static size_t derive_in_lanes(const smx_sm3_lanes_kernel *kernel,
                                           const kdf_prefix *prefix, uint8_t *out, size_t digests)
{
    struct {
        uint32_t state[8];
        uint8_t tail[128];
    } slots[SMX_SM3_MAX_LANES];
    smx_sm3_lanes lanes;
    size_t used = smx_min(digests, kernel->max_lanes), done = 0;
    for (size_t i = 0; i < used; i++) {
        memcpy(slots[i].tail, prefix->tail, sizeof prefix->tail);
        lanes.state[i] = (uint8_t *)slots[i].state;
        lanes.in[i] = slots[i].tail;
    }
    while (digests - done >= kernel->min_lanes) {
        size_t count = smx_min(digests - done, used);
        for (size_t i = 0; i < count; i++)
            start_digest(prefix, slots[i].state, slots[i].tail, 32 * (done + i));
        kernel->compress(&lanes, count, prefix->tail_blocks);
        for (size_t i = 0; i < count; i++)
            smx_sm3_store_digest(out + 32 * (done + i), slots[i].state);
        done += count;
    }
    smx_wipe(slots, used * sizeof *slots);
    smx_sm3_wipe_scratch(kernel, &lanes);
    return 32 * done;
}

smx_status smx_sm3_kdf(uint8_t *out, size_t out_len, const uint8_t *secret, size_t secret_len)
{
    if (!smx_sm3_counter_covers(out_len))
        return SMX_ERR_OUTPUT_TOO_LONG;

    kdf_prefix prefix;
    uint32_t state[8];
    uint8_t digest[32];
    absorb_secret(&prefix, secret, secret_len);
    const smx_sm3_lanes_kernel *kernel = smx_sm3_lanes_for(out_len / 32);
    size_t done = kernel != NULL ? derive_in_lanes(kernel, &prefix, out, out_len / 32) : 0;
    while (done < out_len) {
        size_t len = smx_min(32, out_len - done);
        start_digest(&prefix, state, prefix.tail, done);
        smx_sm3_compress(state, prefix.tail, prefix.tail_blocks);
        smx_sm3_store_digest(digest, state);
        smx_sm3_copy_short(out + done, digest, len);
        done += len;
    }
    SMX_WIPE(prefix);
    SMX_WIPE(state);
    SMX_WIPE(digest);
    return SMX_OK;
}
