/* ECB, CBC decryption and CTR: modes whose blocks are independent, under one key.
 *
 * A kernel whose own short passes are slow sets SM4_NARROWER, another kernel with the same form of
 * round keys, and SM4_NARROWER_BLOCKS, the most that it should hand over. */
#include "asm/lanes/sm4_pass.h"

#ifdef SM4_NARROWER
#define HAND_OVER_IF_SHORT(blocks, call)   \
    if ((blocks) <= SM4_NARROWER_BLOCKS) { \
        SM4_NARROWER.call;                 \
        return;                            \
    }
#else
#define HAND_OVER_IF_SHORT(blocks, call)
#endif

VEC_INLINE void xor_bytes(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t len)
{
    size_t at = 0;
    for (; len - at >= 4 * VEC_BYTES; at += 4 * VEC_BYTES) {
        SMX_UNROLL
        for (size_t i = at; i < at + 4 * VEC_BYTES; i += VEC_BYTES)
            vec_store(out + i, vec_xor(vec_load(a + i), vec_load(b + i)));
    }
    for (; len - at >= VEC_BYTES; at += VEC_BYTES)
        vec_store(out + at, vec_xor(vec_load(a + at), vec_load(b + at)));
    smx_xor(out + at, a + at, b + at, len - at);
}

VEC_FUNCTION SMX_NOINLINE void ecb_passes(pipeline *work, uint8_t *out, const uint8_t *in,
                                          size_t blocks)
{
    while (blocks != 0) {
        pass_shape shape = shape_for(blocks);
        size_t len = 16 * shape.blocks, at = 0;
        const uint8_t *result = pipeline_encrypt(work, shape, in);
        for (; len - at >= VEC_BYTES; at += VEC_BYTES)
            vec_store(out + at, vec_pin(vec_load(result + at)));
        for (; at < len; at += 16)
            vec_store_block(out + at, vec_pin(vec_load_block(result + at)));
        in += len, out += len, blocks -= shape.blocks;
    }
}

VEC_FUNCTION void ecb(const smx_sm4_schedule *keys, uint8_t *out, const uint8_t *in, size_t blocks)
{
    HAND_OVER_IF_SHORT(blocks, ecb(keys, out, in, blocks))
    pipeline work;
    pipeline_start(&work, keys);
    ecb_passes(&work, out, in, blocks);
    pipeline_wipe(&work);
}

VEC_FUNCTION SMX_NOINLINE void cbc_decrypt_passes(pipeline *work, uint8_t *out, uint8_t iv[16],
                                                  const uint8_t *in, size_t blocks)
{
    while (blocks != 0) {
        pass_shape shape = shape_for(blocks);
        size_t len = 16 * shape.blocks, at = len;
        const uint8_t *result = pipeline_encrypt(work, shape, in);
        vec next_iv = vec_load_block(in + len - 16);

        /* Backwards, so that working in place overwrites no block that is still needed. */
        for (; at % VEC_BYTES != 0 && at > 16; at -= 16)
            smx_xor(out + at - 16, result + at - 16, in + at - 32, 16);
        for (; at > VEC_BYTES; at -= VEC_BYTES)
            vec_store(out + at - VEC_BYTES, vec_xor(vec_load(result + at - VEC_BYTES),
                                                    vec_load(in + at - VEC_BYTES - 16)));
        for (; at > 16; at -= 16)
            smx_xor(out + at - 16, result + at - 16, in + at - 32, 16);
        smx_xor(out, result, iv, 16);

        vec_store_block(iv, next_iv);
        in += len, out += len, blocks -= shape.blocks;
    }
}

VEC_FUNCTION void cbc_decrypt(const smx_sm4_schedule *keys, uint8_t *out, uint8_t iv[16],
                              const uint8_t *in, size_t blocks)
{
    HAND_OVER_IF_SHORT(blocks, cbc_decrypt(keys, out, iv, in, blocks))
    pipeline work;
    pipeline_start(&work, keys);
    cbc_decrypt_passes(&work, out, iv, in, blocks);
    pipeline_wipe(&work);
}

/* The last words of a pass's counter blocks: `first` and up, but `spare` from block `live` on. */
typedef struct {
    uint32_t first, live, spare;
} counter_run;

VEC_INLINE vec counter_words(counter_run run, size_t group)
{
#define SLOTS(block) block, VEC_BLOCKS + (block), 2 * VEC_BLOCKS + (block), 3 * VEC_BLOCKS + (block)
    static const uint32_t block_in_slot[16] = {SLOTS(0), SLOTS(1), SLOTS(2), SLOTS(3)};
#undef SLOTS
    vec index = vec_add32(vec_load(block_in_slot), vec_splat32((uint32_t)(group * GROUP_BLOCKS)));
    vec is_live = vec_sign32(vec_sub32(index, vec_splat32(run.live)));
    return sm4_enter(
        vec_choose(is_live, vec_add32(index, vec_splat32(run.first)), vec_splat32(run.spare)));
}

/* Builds the counter blocks already sliced: all but their last word is the same in every lane.
 * Inlined, it would spill enough to double the stack that must be scrubbed. */
VEC_FUNCTION SMX_NOINLINE void slice_counters(vec *state, bool by_byte, size_t vecs, vec prefix,
                                              counter_run run)
{
    if (!by_byte) {
        vec words = vec_swap_bytes32(prefix);
        for (size_t at = 0; at < vecs; at += 4) {
            state[at] = vec_shuffle32(words, 0x00);
            state[at + 1] = vec_shuffle32(words, 0x55);
            state[at + 2] = vec_shuffle32(words, 0xaa);
            state[at + 3] = counter_words(run, at / 4);
        }
        return;
    }
    for (size_t at = 0; at < vecs; at += 16) {
        vec last[4];
        SMX_UNROLL
        for (uint32_t i = 0; i < 12; i++)
            state[at + i] = vec_shuffle8(prefix, vec_splat32(i * 0x01010101));
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++)
            last[i] = vec_shuffle8(counter_words(run, at / 4 + i),
                                   VEC_BLOCK(3, 7, 11, 15, 2, 6, 10, 14, 1, 5, 9, 13, 0, 4, 8, 12));
        vec_transpose32(last);
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++)
            state[at + 12 + i] = last[i];
    }
}

VEC_INLINE size_t counter_blocks(const uint8_t *previous, size_t len)
{
    return (len + 15) / 16 + (previous != NULL);
}

VEC_FUNCTION SMX_NOINLINE void ctr_passes(pipeline *work, uint8_t *out, uint8_t *previous,
                                          const uint8_t counter[16], const uint8_t *in, size_t len)
{
    size_t blocks = counter_blocks(previous, len);
    vec prefix = sm4_enter(vec_splat_block(counter));
    counter_run run = {.first = smx_load_be32(counter + 12)};
    run.spare = run.first - 1;

    while (blocks != 0) {
        pass_shape shape = shape_for(blocks);
        size_t part = smx_min(len, 16 * shape.blocks);
        run.live = (uint32_t)(part + 15) / 16;
        slice_counters(work->state, shape.by_byte, shape.vecs, prefix, run);
        const uint8_t *stream = pipeline_run(work, shape);
        if (run.live < shape.blocks)
            memcpy(previous, stream + 16 * run.live, 16);
        if (part == 0)
            break;
        xor_bytes(out, in, stream, part);
        in += part, out += part, len -= part, blocks -= shape.blocks;
        run.first += run.live;
    }
}

VEC_FUNCTION void ctr(const smx_sm4_schedule *keys, uint8_t *out, uint8_t *previous,
                      const uint8_t counter[16], const uint8_t *in, size_t len)
{
    HAND_OVER_IF_SHORT(counter_blocks(previous, len), ctr(keys, out, previous, counter, in, len))
    pipeline work;
    pipeline_start(&work, keys);
    ctr_passes(&work, out, previous, counter, in, len);
    pipeline_wipe(&work);
}
