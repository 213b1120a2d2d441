/* SM3 with one message in each 32-bit lane, over any vector header.
 *
 * A group is one vector's worth of messages. Its rounds form one chain of dependent operations,
 * which leaves half the vector units idle, so two groups run interleaved when there are enough
 * messages. */
#include "asm/sm3_kernel.h"

#define SM3_GROUPS 2
#define SM3_LANES (SM3_GROUPS * VEC_WORDS)

/* Four consecutive words of the message schedule, for each group. */
typedef vec sm3_quad[4][SM3_GROUPS];

typedef struct {
    vec state[8 * SM3_GROUPS];
    sm3_quad schedule[4];
} sm3_scratch;
_Static_assert(SM3_LANES <= SMX_SM3_MAX_LANES, "raise SMX_SM3_MAX_LANES");
_Static_assert(sizeof(sm3_scratch) == SM3_LANES * SMX_SM3_LANE_SCRATCH, "the scratch changed");

/* x[j] receives word j of the 16 bytes at `offset` in each row. */
VEC_INLINE void sm3_gather(vec x[4], const uint8_t *const *rows, size_t offset)
{
    vec y[4];
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        y[i] = vec_gather_blocks(rows + i * VEC_BLOCKS, offset);
    vec_transpose32(y);
    x[0] = y[0], x[1] = y[1], x[2] = y[2], x[3] = y[3];
}

VEC_INLINE void sm3_scatter(uint8_t *const *rows, size_t offset, const vec x[4])
{
    vec y[4] = {x[0], x[1], x[2], x[3]};
    vec_transpose32(y);
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        vec_scatter_blocks(rows + i * VEC_BLOCKS, offset, y[i]);
}

/* x ^ rol(x, bits) ^ rol(x, bits + 8): the permutation P0 for 9 bits, and P1 for 15. */
#ifdef VEC_AVX512
#define sm3_permute(x, bits) vec_xor3(vec_rol32(x, (bits) + 8), vec_rol32(x, bits), x)
#else
VEC_INLINE vec sm3_permute(vec x, int bits)
{
    vec rotated = vec_rol32(x, bits); /* a further 8 bits is one shuffle, not two shifts */
    return vec_xor(vec_rol32(rotated, 8), vec_pin(vec_xor(rotated, x)));
}
#endif

/* W(j + i) during rounds j to j + 3. The window starts with W(j - 12), and W(j + 4) to W(j + 7)
 * take the places of its oldest words. */
#define SM3_W(i) (*window[((i) + 12) / 4 % 4])[((i) + 12) % 4][group]

VEC_INLINE void sm3_expand(sm3_quad *const window[4], size_t group, size_t i)
{
    vec x = vec_xor3(vec_rol32(SM3_W(i - 3), 15), SM3_W(i - 9), SM3_W(i - 16));
    SM3_W(i) = vec_xor3(sm3_permute(x, 15), vec_rol32(SM3_W(i - 13), 7), SM3_W(i - 6));
}

/* Round i of four. The words stay in their registers, and it is their roles that move. */
VEC_INLINE void sm3_round(vec v[8], size_t i, vec w, vec w4, vec constant, bool early)
{
    vec *a = &v[(4 - i) % 4], *b = &v[(5 - i) % 4], *c = &v[(6 - i) % 4], *d = &v[(7 - i) % 4];
    vec *e = a + 4, *f = b + 4, *g = c + 4, *h = d + 4;

    vec a12 = vec_rol32(*a, 12);
    vec ss1 = vec_rol32(vec_add32(vec_pin(vec_add32(a12, constant)), *e), 7);
    vec ff = early ? vec_xor3(*a, *b, *c) : vec_majority(*a, *b, *c);
    vec gg = early ? vec_xor3(*e, *f, *g) : vec_choose(*e, *f, *g);
    vec tt1 = vec_pin(vec_add32(vec_pin(vec_add32(*d, vec_xor(w, w4))), ff));
    vec tt2 = vec_add32(vec_pin(vec_add32(vec_pin(vec_add32(*h, w)), gg)), ss1);
    *d = vec_pin(vec_add32(tt1, vec_xor(ss1, a12)));
    *h = vec_pin(sm3_permute(tt2, 9));
    *b = vec_pin(vec_rol32(*b, 9));
    *f = vec_pin(vec_rol32(*f, 19));
}

/* Turning the window, instead of unrolling further, keeps the schedule in memory and so leaves
 * the registers to the state. */
VEC_INLINE void sm3_rounds(vec *v, sm3_quad *window[4], size_t groups, size_t from, size_t to)
{
    for (size_t j = from; j < to; j += 4) {
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++) {
            vec constant = vec_splat32(smx_sm3_round_constants[j + i]);
            SMX_UNROLL
            for (size_t group = 0; group < SM3_GROUPS; group++) {
                if (group >= groups)
                    continue;
                if (from >= 12)
                    sm3_expand(window, group, i + 4);
                sm3_round(v + 8 * group, i, SM3_W(i), SM3_W(i + 4), constant, from < 16);
            }
        }
        sm3_quad *oldest = window[0];
        window[0] = window[1], window[1] = window[2], window[2] = window[3], window[3] = oldest;
    }
}

VEC_INLINE void sm3_load_block(sm3_quad w[4], const smx_sm3_lanes *lanes, size_t groups,
                               size_t offset)
{
    for (size_t group = 0; group < groups; group++) {
        SMX_UNROLL
        for (size_t quad = 0; quad < 4; quad++) {
            vec x[4];
            sm3_gather(x, lanes->in + group * VEC_WORDS, offset + 16 * quad);
            SMX_UNROLL
            for (size_t i = 0; i < 4; i++)
                w[quad][i][group] = vec_swap_bytes32(x[i]);
        }
    }
}

VEC_INLINE void sm3_block(sm3_scratch *scratch, size_t groups)
{
    sm3_quad *w = scratch->schedule, *window[4] = {&w[1], &w[2], &w[3], &w[0]};
    vec v[8 * SM3_GROUPS];
    SMX_UNROLL
    for (size_t i = 0; i < SMX_COUNT(v); i++)
        v[i] = i < 8 * groups ? scratch->state[i] : vec_zero();
    sm3_rounds(v, window, groups, 0, 12);
    sm3_rounds(v, window, groups, 12, 16);
    sm3_rounds(v, window, groups, 16, 64);
    SMX_UNROLL
    for (size_t i = 0; i < SMX_COUNT(v); i++)
        if (i < 8 * groups)
            scratch->state[i] = vec_xor(scratch->state[i], v[i]);
}

VEC_FUNCTION void sm3_compress_lanes(smx_sm3_lanes *lanes, size_t count, size_t blocks)
{
    sm3_scratch *scratch = (sm3_scratch *)lanes->scratch;
    size_t groups = count > VEC_WORDS ? SM3_GROUPS : 1;

    /* An idle lane repeats the first: it reads valid memory, and stores the same result. */
    for (size_t i = count; i < groups * VEC_WORDS; i++) {
        lanes->state[i] = lanes->state[0];
        lanes->in[i] = lanes->in[0];
    }
    for (size_t half = 0; half < 2 * groups; half++) {
        const uint8_t *const *states = (const uint8_t *const *)lanes->state + half / 2 * VEC_WORDS;
        sm3_gather(scratch->state + 4 * half, states, half % 2 * 16);
    }
    for (size_t offset = 0; offset < 64 * blocks; offset += 64) {
        sm3_load_block(scratch->schedule, lanes, groups, offset);
        if (groups == 1)
            sm3_block(scratch, 1);
        else
            sm3_block(scratch, SM3_GROUPS);
    }
    for (size_t half = 0; half < 2 * groups; half++)
        sm3_scatter(lanes->state + half / 2 * VEC_WORDS, half % 2 * 16, scratch->state + 4 * half);
}
