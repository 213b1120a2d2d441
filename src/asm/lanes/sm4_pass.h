/* One pass of blocks through SM4, sliced whichever way suits their number.
 *
 * The kernel file sets SM4_WORD_GROUPS, the most groups that are quicker than slabs, and
 * SM4_HURRIED_GROUPS, the most that leave the CPU waiting on latency. */
#include "asm/sm4_kernel.h"
#include "base/stack.h"

enum {
    GROUP_BLOCKS = VEC_WORDS,
    SLAB_BLOCKS = VEC_BYTES,
    USUAL_SLABS = 4,
    MOST_SLABS = USUAL_SLABS + 1, /* one more slab is cheaper than one more pass */
    PASS_VECS = 16 * MOST_SLABS
};

#include "asm/lanes/sm4_words.h"

#include "asm/lanes/sm4_bytes.h"

typedef struct {
    size_t blocks;
    size_t vecs; /* the blocks, rounded up to whole groups or slabs */
    bool by_byte;
} pass_shape;

VEC_INLINE pass_shape shape_for(size_t blocks_left)
{
    size_t groups = (blocks_left + GROUP_BLOCKS - 1) / GROUP_BLOCKS, slabs = (groups + 3) / 4;
    if (groups <= SM4_WORD_GROUPS)
        return (pass_shape){blocks_left, 4 * groups, false};
    if (slabs <= MOST_SLABS)
        return (pass_shape){blocks_left, 16 * slabs, true};
    return (pass_shape){(size_t)USUAL_SLABS * SLAB_BLOCKS, (size_t)USUAL_SLABS * 16, true};
}

/* `state` may be the same memory as `in`. */
VEC_FUNCTION SMX_NOINLINE void slice_blocks(vec *state, bool by_byte, size_t vecs,
                                            const uint8_t *in)
{
    if (by_byte) {
        for (size_t at = 0; at < vecs; at += 16) {
            vec x[16];
            SMX_UNROLL
            for (size_t i = 0; i < 16; i++)
                x[i] = vec_load(in + (at + i) * VEC_BYTES);
            slice_bytes(x);
            SMX_UNROLL
            for (size_t i = 0; i < 16; i++)
                state[at + i] = x[i];
        }
        return;
    }
    for (size_t at = 0; at < vecs; at += 4) {
        vec x[4];
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++)
            x[i] = vec_load(in + (at + i) * VEC_BYTES);
        slice_words(x);
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++)
            state[at + i] = x[i];
    }
}

/* Covers a mode's loop over its passes, and the rounds below that. */
SMX_DEFINE_SCRUB(scrub_stack, 1024 + 15 * VEC_BYTES)

/* The workspace of a call under one key. */
typedef struct {
    vec state[PASS_VECS];
    uint32_t spread_keys[128];
    const smx_sm4_schedule *keys;
    size_t vecs_used;
    bool keys_are_spread;
} pipeline;

VEC_INLINE void pipeline_start(pipeline *work, const smx_sm4_schedule *keys)
{
    work->keys = keys;
    work->vecs_used = 0;
    work->keys_are_spread = false;
}

VEC_INLINE void pipeline_wipe(pipeline *work)
{
    scrub_stack();
    vec_wipe(work->state, work->vecs_used);
    if (work->keys_are_spread)
        vec_wipe((vec *)work->spread_keys, sizeof work->spread_keys / VEC_BYTES);
}

VEC_FUNCTION SMX_NOINLINE void run_words(vec *state, size_t groups, const uint32_t *keys)
{
    word_rounds_for(state, groups, (round_keys){.shared = keys}, false);
}

VEC_FUNCTION SMX_NOINLINE void run_bytes(vec *state, size_t slabs, const uint32_t *keys)
{
    byte_rounds(state, slabs, (round_keys){.shared = keys}, false);
}

/* Encrypts the sliced state, and returns it as blocks. */
VEC_INLINE const uint8_t *pipeline_run(pipeline *work, pass_shape shape)
{
    if (shape.vecs > work->vecs_used)
        work->vecs_used = shape.vecs;
    if (!shape.by_byte) {
        run_words(work->state, shape.vecs / 4, work->keys->round);
    } else {
        if (!work->keys_are_spread)
            spread_key_bytes(work->spread_keys, work->keys);
        work->keys_are_spread = true;
        run_bytes(work->state, shape.vecs / 16, work->spread_keys);
    }
    return (const uint8_t *)work->state;
}

VEC_INLINE const uint8_t *pipeline_encrypt(pipeline *work, pass_shape shape, const uint8_t *in)
{
    size_t len = 16 * shape.blocks;
    if (len < shape.vecs * VEC_BYTES) {
        for (size_t i = 0; i < shape.vecs; i++)
            work->state[i] = i * VEC_BYTES < len
                                 ? vec_load_up_to(in + i * VEC_BYTES, len - i * VEC_BYTES)
                                 : vec_zero();
        in = (const uint8_t *)work->state;
    }
    slice_blocks(work->state, shape.by_byte, shape.vecs, in);
    return pipeline_run(work, shape);
}
