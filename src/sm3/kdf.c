/* The key derivation function of SM2 and SM9. Its digests share a prefix and differ only in a
 * counter, so they go through the lanes in step, with no need of the scheduler. */
#include "sm3/internal.h"

/* What every digest starts from. */
typedef struct {
    uint32_t state[8]; /* after the secret's whole blocks */
    uint8_t tail[128]; /* the rest of it, the counter and the padding */
    size_t counter_at, tail_blocks;
} kdf_prefix;

static void set_prefix(kdf_prefix *prefix, const smx_sm3_stream *secret)
{
    size_t held = (size_t)(secret->len % 64);
    memcpy(prefix->state, secret->state, sizeof prefix->state);
    smx_wipe(prefix->tail, sizeof prefix->tail);
    smx_sm3_copy_short(prefix->tail, secret->partial, held);
    prefix->counter_at = held;
    prefix->tail_blocks = smx_sm3_pad(prefix->tail, held + 4, secret->len + 4);
}

/* Readies the digest that starts at `offset` in the output. */
SMX_INLINE void start_digest(const kdf_prefix *prefix, uint32_t state[8], uint8_t *tail,
                             size_t offset)
{
    memcpy(state, prefix->state, sizeof prefix->state);
    smx_store_be32(tail + prefix->counter_at, (uint32_t)(offset / 32 + 1));
}

typedef struct {
    uint8_t *out;
    const uint8_t *in; /* what to XOR the digests with, or NULL */
    size_t len, done;
    uint32_t bits_seen;
} kdf_output;

SMX_INLINE void write_digest(kdf_output *output, const uint32_t state[8])
{
    uint8_t *out = output->out + output->done;
    const uint8_t *in = output->in != NULL ? output->in + output->done : NULL;
    uint32_t bits = 0;
    SMX_UNROLL
    for (size_t i = 0; i < 8; i++) {
        smx_store_be32(out + 4 * i, state[i] ^ (in != NULL ? smx_load_be32(in + 4 * i) : 0));
        bits |= state[i];
    }
    output->bits_seen |= bits;
    output->done += 32;
}

static void write_last_bytes(kdf_output *output, const uint32_t state[8])
{
    for (size_t i = 0, at = output->done; at < output->len; i++, at++) {
        uint8_t byte = (uint8_t)(state[i / 4] >> (24 - 8 * (i % 4)));
        output->out[at] = byte ^ (output->in != NULL ? output->in[at] : 0);
        output->bits_seen |= byte;
    }
    output->done = output->len;
}

SMX_INLINE void write_next(kdf_output *output, const uint32_t state[8])
{
    if (output->len - output->done >= 32)
        write_digest(output, state);
    else
        write_last_bytes(output, state);
}

static size_t digests_left(const kdf_output *output)
{
    size_t len = output->len - output->done;
    return len / 32 + (len % 32 != 0);
}

/* Goes on for as long as the lanes are worth it. */
SMX_NOINLINE static void derive_in_lanes(const smx_sm3_lanes_kernel *kernel,
                                         const kdf_prefix *prefix, kdf_output *output)
{
    struct {
        uint32_t state[8];
        uint8_t tail[128];
    } slots[SMX_SM3_MAX_LANES];
    smx_sm3_lanes lanes;
    size_t used = smx_min(digests_left(output), kernel->max_lanes), count;
    for (size_t i = 0; i < used; i++) {
        memcpy(slots[i].tail, prefix->tail, sizeof prefix->tail);
        lanes.state[i] = (uint8_t *)slots[i].state;
        lanes.in[i] = slots[i].tail;
    }
    while ((count = smx_min(digests_left(output), used)) >= kernel->min_lanes) {
        if (count == kernel->max_lanes / 2 + 1)
            count--; /* a second group costs more than doing its one digest alone */
        for (size_t i = 0; i < count; i++)
            start_digest(prefix, slots[i].state, slots[i].tail, output->done + 32 * i);
        kernel->compress(&lanes, count, prefix->tail_blocks);
        for (size_t i = 0; i < count; i++)
            write_next(output, slots[i].state);
    }
    smx_wipe(slots, used * sizeof *slots);
    smx_sm3_wipe_scratch(kernel, &lanes);
}

uint32_t smx_sm3_kdf_xor_after(uint8_t *out, const uint8_t *in, size_t len,
                               const smx_sm3_ctx *secret)
{
    kdf_output output = {.out = out, .in = in, .len = len};
    kdf_prefix prefix;
    uint32_t state[8];
    set_prefix(&prefix, (const smx_sm3_stream *)secret);
    const smx_sm3_lanes_kernel *kernel = smx_sm3_lanes_for(digests_left(&output));
    if (kernel != NULL)
        derive_in_lanes(kernel, &prefix, &output);
    while (output.done < len) {
        start_digest(&prefix, state, prefix.tail, output.done);
        smx_sm3_compress(state, prefix.tail, prefix.tail_blocks);
        write_next(&output, state);
    }
    SMX_WIPE(prefix);
    SMX_WIPE(state);
    return smx_mask_is_zero(output.bits_seen);
}

uint32_t smx_sm3_kdf_xor(uint8_t *out, const uint8_t *in, size_t len, const uint8_t *secret,
                         size_t secret_len)
{
    smx_sm3_ctx hash;
    smx_sm3_init(&hash);
    smx_sm3_update(&hash, secret, secret_len);
    uint32_t is_zero = smx_sm3_kdf_xor_after(out, in, len, &hash);
    smx_sm3_ctx_wipe(&hash);
    return is_zero;
}

smx_status smx_sm3_kdf(uint8_t *out, size_t out_len, const uint8_t *secret, size_t secret_len)
{
    if (!smx_sm3_counter_covers(out_len))
        return SMX_ERR_OUTPUT_TOO_LONG;
    smx_sm3_kdf_xor(out, NULL, out_len, secret, secret_len);
    return SMX_OK;
}
