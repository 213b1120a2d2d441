/* SM4 sliced by word: four vectors hold a group of VEC_WORDS blocks, one word of each to a vector.
 *
 * The S-box is Q(inverse(P(x) ^ c)) ^ d, with the inverse taken in the AES field. The state stays
 * under P from the first round to the last, and round keys are stored as P(key) ^ c, so a round's
 * input t is ready to invert. The linear layer commutes with rotation by whole bytes, which lets
 * Q, its work within a byte, and the next P fold into three maps F0, F1 and F3 of the inverse:
 *
 *     y4 = y0 ^ F0(t) ^ rol8(F1(t)) ^ rol16(F1(t)) ^ rol24(F3(t)),  t = y1 ^ y2 ^ y3 ^ key
 *
 * An S-box header, included first, provides:
 *
 *     sm4_enter, sm4_leave    P and its inverse on every byte
 *     sm4_mix_words(y0, t)    y4, on every word
 *     sm4_begin_bytes(y0, pending, t), then sm4_end_bytes(y0, pending)
 *                             y4 in place, for words spread over four vectors, high byte first
 *     sm4_mix_alone(y0, t)    y4, when all words of a 128-bit vector are the same
 *     sm4_sbox_alone(t)       the plain S-box output, likewise
 */

/* Between blocks and a group. Word w of block b lands in x[w], in slot b / VEC_BLOCKS of the
 * vector's block b % VEC_BLOCKS. */
VEC_INLINE void slice_words(vec x[4])
{
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        x[i] = sm4_enter(vec_swap_bytes32(x[i]));
    vec_transpose32(x);
}

/* The cipher ends by reversing the words. */
VEC_INLINE void unslice_words(vec out[4], const vec y[4])
{
    vec x[4] = {y[3], y[2], y[1], y[0]};
    vec_transpose32(x);
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        out[i] = sm4_leave(vec_swap_bytes32(x[i]));
}

/* Round keys: the same for every lane, or sliced like the state, four rounds to a row. */
typedef struct {
    const uint32_t *shared;
    const vec *per_lane;
} round_keys;

enum {
    KEY_ROW = SMX_SM4_MAX_LANES / VEC_BLOCKS
};

VEC_INLINE vec word_key(round_keys keys, bool per_lane, size_t round, size_t group)
{
    if (per_lane)
        return keys.per_lane[round / 4 * KEY_ROW + 4 * group + round % 4];
    return vec_splat32(keys.shared[round]);
}

/* Takes sliced groups and leaves encrypted blocks. With few groups the time goes to waiting, so
 * spend an XOR to get each t straight from the last; with many, it goes to instructions. */
VEC_INLINE void word_rounds(vec *state, size_t groups, round_keys keys, bool per_lane)
{
    const bool hurry = groups <= SM4_HURRIED_GROUPS;
    vec y[SM4_WORD_GROUPS][4], t[SM4_WORD_GROUPS];
    SMX_UNROLL
    for (size_t g = 0; g < groups; g++) {
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++)
            y[g][i] = state[4 * g + i];
        t[g] = vec_xor3(y[g][3], y[g][2], vec_xor(y[g][1], word_key(keys, per_lane, 0, g)));
    }
    for (size_t round = 0; round < 32; round += 4) {
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++) {
            SMX_UNROLL
            for (size_t g = 0; g < groups; g++) {
                vec y1 = y[g][(i + 1) % 4], y2 = y[g][(i + 2) % 4], y3 = y[g][(i + 3) % 4];
                if (hurry) {
                    vec next_key =
                        word_key(keys, per_lane, i < 3 ? round + i + 1 : (round + 4) % 32, g);
                    vec known = vec_pin(vec_xor3(y3, y2, next_key));
                    t[g] = sm4_mix_words(vec_pin(vec_xor(y[g][i], known)), t[g]);
                    y[g][i] = vec_xor(t[g], known);
                } else {
                    vec early = vec_pin(vec_xor(y1, word_key(keys, per_lane, round + i, g)));
                    y[g][i] = sm4_mix_words(y[g][i], vec_xor3(early, y2, y3));
                }
            }
        }
    }
    SMX_UNROLL
    for (size_t g = 0; g < groups; g++)
        unslice_words(state + 4 * g, y[g]);
}

/* Each count of groups gets its own loop, with the state in registers. */
VEC_INLINE void word_rounds_for(vec *state, size_t groups, round_keys keys, bool per_lane)
{
    const size_t most = per_lane ? smx_min(SM4_WORD_GROUPS, KEY_ROW / 4) : SM4_WORD_GROUPS;
    if (groups == 1)
        word_rounds(state, 1, keys, per_lane);
    else if (groups == 2 && most >= 2)
        word_rounds(state, 2, keys, per_lane);
    else if (groups == 3 && most >= 3)
        word_rounds(state, 3, keys, per_lane);
    else if (groups == 4 && most >= 4)
        word_rounds(state, 4, keys, per_lane);
    else if (groups == 5 && most >= 5)
        word_rounds(state, 5, keys, per_lane);
    else if (groups == 6 && most >= 6)
        word_rounds(state, 6, keys, per_lane);
}
