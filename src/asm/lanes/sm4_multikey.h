/* SM4 with a message and a key to each lane. Include it after asm/lanes/sm4_parallel.h. */

enum {
    LANES = KEY_ROW * VEC_BLOCKS
};

typedef struct {
    vec keys[8 * KEY_ROW];
    vec state[KEY_ROW];
    vec carried[KEY_ROW]; /* each lane's chaining value or counter */
    const uint8_t *rows[LANES];
} lane_workspace;

/* Lanes that have ended, or were never used, shadow the first, which is the longest. */
VEC_INLINE void fill_spare_rows(lane_workspace *work, pass_shape shape)
{
    for (size_t i = shape.blocks; i < shape.vecs * VEC_BLOCKS; i++)
        work->rows[i] = work->rows[0];
}

/* Four round keys are the size of a block, so they are sliced as one. */
VEC_FUNCTION void slice_keys(lane_workspace *work, pass_shape shape, const smx_sm4_lane *lanes)
{
    for (size_t i = 0; i < shape.blocks; i++)
        work->rows[i] = (const uint8_t *)lanes[i].keys;
    fill_spare_rows(work, shape);

    for (size_t row = 0; row < 8; row++) {
        vec *keys = work->keys + row * KEY_ROW;
        for (size_t at = 0; shape.by_byte && at < shape.vecs; at += 16) {
            vec x[16];
            SMX_UNROLL
            for (size_t i = 0; i < 16; i++)
                x[i] = vec_gather_blocks(work->rows + (at + i) * VEC_BLOCKS, 16 * row);
            transpose_bytes(x);
            SMX_UNROLL
            for (size_t i = 0; i < 16; i++)
                keys[at + i] = x[i];
        }
        for (size_t at = 0; !shape.by_byte && at < shape.vecs; at += 4) {
            vec x[4];
            SMX_UNROLL
            for (size_t i = 0; i < 4; i++)
                x[i] = vec_gather_blocks(work->rows + (at + i) * VEC_BLOCKS, 16 * row);
            vec_transpose32(x);
            SMX_UNROLL
            for (size_t i = 0; i < 4; i++)
                keys[at + i] = x[i];
        }
    }
}

VEC_FUNCTION SMX_NOINLINE void encrypt_lanes(lane_workspace *work, pass_shape shape)
{
    round_keys keys = {.per_lane = work->keys};
    slice_blocks(work->state, shape.by_byte, shape.vecs, (const uint8_t *)work->state);
    if (shape.by_byte)
        byte_rounds(work->state, shape.vecs / 16, keys, true);
    else
        word_rounds_for(work->state, shape.vecs / 4, keys, true);
}

VEC_INLINE void step_cbc_encrypt(lane_workspace *work, pass_shape shape, const smx_sm4_lane *lanes,
                                 size_t at, bool write)
{
    for (size_t i = 0; i < shape.vecs; i++)
        work->state[i] =
            vec_xor(work->state[i], vec_gather_blocks(work->rows + i * VEC_BLOCKS, at));
    encrypt_lanes(work, shape);
    for (size_t i = 0; write && i < shape.blocks; i++)
        memcpy(lanes[i].out + at, (const uint8_t *)work->state + 16 * i, 16);
}

VEC_INLINE void step_cbc_decrypt(lane_workspace *work, pass_shape shape, smx_sm4_lane *lanes,
                                 size_t at)
{
    for (size_t i = 0; i < shape.vecs; i++)
        work->state[i] = vec_gather_blocks(work->rows + i * VEC_BLOCKS, at);
    encrypt_lanes(work, shape);
    for (size_t i = 0; i < shape.blocks; i++) {
        uint8_t *before = (uint8_t *)work->carried + 16 * i;
        vec ciphertext = vec_load_block(lanes[i].in + at);
        smx_xor(lanes[i].out + at, (const uint8_t *)work->state + 16 * i, before, 16);
        vec_store_block(before, ciphertext);
    }
}

VEC_INLINE void step_gcm(lane_workspace *work, pass_shape shape, smx_sm4_lane *lanes, size_t step)
{
    vec increment = vec_and(vec_splat32((uint32_t)step), VEC_BLOCK([12] = 0xff, 0xff, 0xff, 0xff));
    for (size_t i = 0; i < shape.vecs; i++)
        work->state[i] = vec_swap_bytes32(vec_add32(vec_swap_bytes32(work->carried[i]), increment));
    encrypt_lanes(work, shape);
    for (size_t i = 0, at = 16 * (step - 1); i < shape.blocks; i++) {
        const uint8_t *stream = (const uint8_t *)work->state + 16 * i;
        if (step == 0)
            memcpy(lanes[i].block, stream, 16);
        else if (lanes[i].len - at >= 16)
            smx_xor(lanes[i].out + at, lanes[i].in + at, stream, 16);
        else
            smx_xor(lanes[i].out + at, lanes[i].in + at, stream, lanes[i].len - at);
    }
}

VEC_FUNCTION SMX_NOINLINE void run_lanes(lane_workspace *work, smx_sm4_lane *lanes, size_t count,
                                         smx_sm4_lanes_mode mode)
{
    pass_shape shape = shape_for(count);
    for (size_t i = 0; i < count; i++)
        work->rows[i] = lanes[i].block;
    fill_spare_rows(work, shape);
    for (size_t i = 0; i < shape.vecs; i++)
        work->state[i] = work->carried[i] = vec_gather_blocks(work->rows + i * VEC_BLOCKS, 0);

    pass_shape sliced_for = {0};
    for (size_t step = 0;;) {
        for (; count != 0 && smx_sm4_lane_steps(&lanes[count - 1], mode) == step; count--)
            if (mode == SMX_LANES_MAC)
                memcpy(lanes[count - 1].block, (const uint8_t *)work->state + 16 * (count - 1), 16);
        if (count == 0)
            break;

        /* The pass narrows as the shorter messages end. */
        shape = shape_for(count);
        if (step == 0 || shape.by_byte != sliced_for.by_byte) {
            slice_keys(work, shape, lanes);
            sliced_for = shape;
        }
        for (size_t i = 0; i < count; i++)
            work->rows[i] = lanes[i].in;
        fill_spare_rows(work, shape);

        for (size_t until = smx_sm4_lane_steps(&lanes[count - 1], mode); step < until; step++) {
            if (mode == SMX_LANES_GCM)
                step_gcm(work, shape, lanes, step);
            else if (mode == SMX_LANES_CBC_DECRYPT)
                step_cbc_decrypt(work, shape, lanes, 16 * step);
            else
                step_cbc_encrypt(work, shape, lanes, 16 * step, mode == SMX_LANES_CBC_ENCRYPT);
        }
    }
}

SMX_DEFINE_SCRUB(scrub_lanes, 1024 + 32 * VEC_BYTES)

VEC_FUNCTION void lanes(smx_sm4_lane *lanes, size_t count, smx_sm4_lanes_mode mode)
{
    HAND_OVER_IF_SHORT(count, lanes(lanes, count, mode))
    lane_workspace work;
    for (size_t first = 0; first < count; first += LANES)
        run_lanes(&work, lanes + first, smx_min(count - first, LANES), mode);

    scrub_lanes();
    size_t vecs_used = shape_for(smx_min(count, LANES)).vecs;
    for (size_t row = 0; row < 8; row++)
        vec_wipe(work.keys + row * KEY_ROW, vecs_used);
    vec_wipe(work.state, vecs_used);
    vec_wipe(work.carried, vecs_used);
}
