/* SM4 sliced by byte: sixteen vectors hold a slab of VEC_BYTES blocks, one byte of each to a
 * vector. The rotations of asm/lanes/sm4_words.h become a choice of register. */

/* Within each block position, byte j of x[i] trades places with byte i of x[j]. */
VEC_INLINE void transpose_bytes(vec x[16])
{
    SMX_UNROLL
    for (size_t stage = 0; stage < 4; stage++) {
        vec zipped[16];
        SMX_UNROLL
        for (size_t i = 0; i < 8; i++) {
            zipped[2 * i] = vec_zip_low8(x[i], x[i + 8]);
            zipped[2 * i + 1] = vec_zip_high8(x[i], x[i + 8]);
        }
        SMX_UNROLL
        for (size_t i = 0; i < 16; i++)
            x[i] = zipped[i];
    }
}

VEC_INLINE void slice_bytes(vec x[16])
{
    SMX_UNROLL
    for (size_t i = 0; i < 16; i++)
        x[i] = sm4_enter(x[i]);
    transpose_bytes(x);
}

/* Shared keys come with each byte repeated four times, since only a word can be broadcast by a
 * load alone. */
VEC_INLINE void spread_key_bytes(uint32_t spread[128], const smx_sm4_schedule *keys)
{
    static const uint8_t four_times[64] = {
        0,  0,  0,  0,  1,  1,  1,  1,  2,  2,  2,  2,  3,  3,  3,  3,  4,  4,  4,  4,  5,  5,
        5,  5,  6,  6,  6,  6,  7,  7,  7,  7,  8,  8,  8,  8,  9,  9,  9,  9,  10, 10, 10, 10,
        11, 11, 11, 11, 12, 12, 12, 12, 13, 13, 13, 13, 14, 14, 14, 14, 15, 15, 15, 15};
    for (size_t round = 0; round < 32; round += 4) {
        vec four_keys = vec_splat_block(keys->round + round);
        SMX_UNROLL
        for (size_t i = 0; i < 16; i += VEC_WORDS)
            vec_store(spread + 4 * round + i,
                      vec_shuffle8(four_keys, vec_load(four_times + 4 * i)));
    }
}

VEC_INLINE vec byte_key(round_keys keys, bool per_lane, size_t round, size_t slab, size_t byte)
{
    if (per_lane)
        return keys.per_lane[round / 4 * KEY_ROW + 16 * slab + round % 4 * 4 + byte];
    return vec_splat32(keys.shared[4 * round + byte]);
}

/* With 32 registers and an AES round that begins with an XOR, a slab is quicker alone. */
#ifdef SM4_SLAB_IN_REGISTERS
VEC_INLINE void slab_rounds(vec *state, size_t slab, round_keys keys, bool per_lane)
{
    vec y[16];
    SMX_UNROLL
    for (size_t i = 0; i < 16; i++)
        y[i] = state[16 * slab + i];
    for (size_t round = 0; round < 32; round += 4) {
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++) {
            vec inverted[4];
            SMX_UNROLL
            for (size_t byte = 0; byte < 4; byte++) {
                size_t b = 3 - byte;
                vec key = per_lane ? byte_key(keys, true, round + i, slab, byte)
                                   : vec_splat_next32(&keys.shared);
                vec early = vec_xor3(y[(i + 2) % 4 * 4 + b], y[(i + 1) % 4 * 4 + b], key);
                inverted[b] =
                    unshift_rows(vec_aes_last_round_of_xor(early, y[(i + 3) % 4 * 4 + b]), 0);
            }
            sm4_end_bytes(y + 4 * i, inverted);
        }
    }
    SMX_UNROLL
    for (size_t i = 0; i < 16; i++)
        state[16 * slab + i] = y[i];
}
#elif defined(SM4_TWO_ROUNDS_A_VISIT)
VEC_INLINE void mix_bytes(vec y[4], const vec t[4])
{
    vec pending[4];
    sm4_begin_bytes(y, pending, t);
    sm4_end_bytes(y, pending);
}

/* With GFNI on 512 bits, loads are the limit. So a visit to a slab takes two rounds, which also
 * share an XOR. More would make a chain too long for the CPU to overlap with the next slab's. */
VEC_INLINE void two_rounds(vec y[16], size_t slab, size_t round, size_t i, round_keys keys,
                           bool per_lane)
{
    vec first[4], second[4], others[4], t[4];
    SMX_UNROLL
    for (size_t b = 0; b < 4; b++) {
        others[b] = vec_pin(vec_xor(y[(i ^ 2) * 4 + b], y[(i ^ 3) * 4 + b]));
        second[b] = vec_pin(y[(i + 1) * 4 + b]);
        first[b] = y[i * 4 + b];
        t[b] = vec_xor3(byte_key(keys, per_lane, round + i, slab, 3 - b), second[b], others[b]);
    }
    mix_bytes(first, t);
    SMX_UNROLL
    for (size_t b = 0; b < 4; b++) {
        y[i * 4 + b] = first[b];
        t[b] = vec_xor3(first[b], others[b], byte_key(keys, per_lane, round + i + 1, slab, 3 - b));
    }
    mix_bytes(second, t);
    SMX_UNROLL
    for (size_t b = 0; b < 4; b++)
        y[(i + 1) * 4 + b] = second[b];
}

VEC_INLINE void rounds_in_memory(vec *state, size_t slabs, round_keys keys, bool per_lane)
{
    for (size_t round = 0; round < 32; round += 4) {
        SMX_UNROLL
        for (size_t i = 0; i < 4; i += 2)
            for (size_t s = 0; s < slabs; s++)
                two_rounds(state + 16 * s, s, round, i, keys, per_lane);
    }
}
#else
VEC_INLINE void rounds_in_memory(vec *state, size_t slabs, round_keys keys, bool per_lane)
{
    vec pending[MOST_SLABS][4];
    for (size_t round = 0; round < 32; round += 4) {
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++) {
            for (size_t s = 0; s < slabs; s++) {
                vec *y = state + 16 * s, t[4];
                SMX_UNROLL
                for (size_t b = 0; b < 4; b++) {
                    vec early = vec_xor(byte_key(keys, per_lane, round + i, s, 3 - b),
                                        y[(i + 1) % 4 * 4 + b]);
                    t[b] = vec_xor3(y[(i + 3) % 4 * 4 + b], vec_pin(early), y[(i + 2) % 4 * 4 + b]);
                }
                sm4_begin_bytes(y + 4 * i, pending[s], t);
            }
            for (size_t s = 0; s < slabs; s++)
                sm4_end_bytes(state + 16 * s + 4 * i, pending[s]);
        }
    }
    for (size_t s = 0; s < slabs; s++)
        vec_wipe(pending[s], 4);
}
#endif

/* Takes sliced slabs and leaves encrypted blocks. Every byte of a round needs every byte of the
 * one before, so it takes several slabs to keep the CPU busy; they stay in memory. */
VEC_INLINE void byte_rounds(vec *state, size_t slabs, round_keys keys, bool per_lane)
{
#ifndef SM4_SLAB_IN_REGISTERS
    rounds_in_memory(state, slabs, keys, per_lane);
#endif
    for (size_t s = 0; s < slabs; s++) {
#ifdef SM4_SLAB_IN_REGISTERS
        slab_rounds(state, s, keys, per_lane);
#endif
        vec x[16];
        SMX_UNROLL
        for (size_t i = 0; i < 16; i++)
            x[i] = sm4_leave(state[16 * s + (i ^ 12)]);
        transpose_bytes(x);
        SMX_UNROLL
        for (size_t i = 0; i < 16; i++)
            state[16 * s + i] = x[i];
    }
}
