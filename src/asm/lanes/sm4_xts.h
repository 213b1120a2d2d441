/* Whole blocks of SM4-XTS. Include it after asm/lanes/sm4_parallel.h.
 *
 * In both standards, stepping a tweak 8n times shifts it by n bytes and adds those that fall out,
 * times the field's polynomial. The standards differ in the order of the bytes in that product. */

enum {
    NONE = 0x80,
    NEAR_VECS = 8 / VEC_BLOCKS,
    FAR_VECS = 64 / VEC_BLOCKS
};

typedef struct {
    uint8_t fallen[16], polynomial[16], feedback[16];
} tweak_leap;

#define THEN_NONE NONE, NONE, NONE, NONE, NONE, NONE, NONE

/* For IEEE 1619, then for GB/T 17964. */
static const tweak_leap leaps_of_8[2] = {
    {{15, THEN_NONE}, {0x87}, {0, 1, THEN_NONE, THEN_NONE}},
    {{15, THEN_NONE}, {0xc2, 0x01}, {1, 0, THEN_NONE, THEN_NONE}},
};
static const tweak_leap leaps_of_64[2] = {
    {{8, 9, 10, 11, 12, 13, 14, 15}, {0x87}, {0, 1, 2, 3, 4, 5, 6, 7, 8, THEN_NONE}},
    {{15, 14, 13, 12, 11, 10, 9, 8}, {0xc2, 0x01}, {8, 7, 6, 5, 4, 3, 2, 1, 0, THEN_NONE}},
};

/* out[i] is in[i], 64 steps on if `far` and otherwise 8. */
VEC_INLINE void leap_tweaks(vec *out, bool gb, bool far, const vec *in, size_t count)
{
    const tweak_leap *leap = far ? &leaps_of_64[gb] : &leaps_of_8[gb];
    vec fallen = vec_splat_block(leap->fallen), polynomial = vec_splat_block(leap->polynomial);
    vec feedback = vec_splat_block(leap->feedback);
    for (size_t i = 0; i < count; i++) {
        vec tweaks = in[i], carried = vec_shuffle8(tweaks, fallen);
        vec shifted = far ? vec_shl_bytes(tweaks, 8) : vec_shl_bytes(tweaks, 1);
        out[i] = vec_xor(shifted, vec_shuffle8(vec_clmul(carried, polynomial, 0x00), feedback));
    }
}

/* The first pass's tweaks, up to FAR_VECS of them. */
VEC_INLINE void first_tweaks(vec *tweaks, bool gb, const uint8_t tweak[16], size_t count)
{
    uint8_t *bytes = (uint8_t *)tweaks;
    memcpy(bytes, tweak, 16);
    for (size_t i = 1; i < smx_min(count, NEAR_VECS) * VEC_BLOCKS; i++)
        smx_xts_step(bytes + 16 * i, gb, bytes + 16 * (i - 1));
    if (count > NEAR_VECS)
        leap_tweaks(tweaks + NEAR_VECS, gb, false, tweaks, count - NEAR_VECS);
}

VEC_FUNCTION SMX_NOINLINE void xts_passes(pipeline *work, vec *tweaks, uint8_t *out, bool gb,
                                          uint8_t tweak[16], const uint8_t *in, size_t blocks)
{
    const uint8_t *tweak_bytes = (const uint8_t *)tweaks;
    size_t len = 0;

    while (blocks != 0) {
        pass_shape shape = shape_for(blocks);
        size_t count = (shape.blocks + VEC_BLOCKS - 1) / VEC_BLOCKS,
               head = smx_min(count, FAR_VECS);

        /* A pass with another after it has 64 blocks or more. */
        if (len == 0)
            first_tweaks(tweaks, gb, tweak, head);
        else
            leap_tweaks(tweaks, gb, true, tweaks + len / VEC_BYTES - FAR_VECS, head);
        leap_tweaks(tweaks + FAR_VECS, gb, true, tweaks, count - head);

        len = 16 * shape.blocks;
        xor_bytes((uint8_t *)work->state, in, tweak_bytes, len);
        xor_bytes(out, pipeline_encrypt(work, shape, (const uint8_t *)work->state), tweak_bytes,
                  len);
        in += len, out += len, blocks -= shape.blocks;
    }
    smx_xts_step(tweak, gb, tweak_bytes + len - 16);
}

VEC_FUNCTION void xts(const smx_sm4_schedule *keys, uint8_t *out, bool gb, uint8_t tweak[16],
                      const uint8_t *in, size_t blocks)
{
    HAND_OVER_IF_SHORT(blocks, xts(keys, out, gb, tweak, in, blocks))
    vec tweaks[PASS_VECS];
    pipeline work;
    pipeline_start(&work, keys);
    xts_passes(&work, tweaks, out, gb, tweak, in, blocks);
    vec_wipe(tweaks, work.vecs_used);
    pipeline_wipe(&work);
}
