/* SM3 with the SM3 instructions, which keep A to D and E to H in a vector each, last word first. */
#include "asm/arm/kernels.h"
#include "asm/arm/vec.h"

enum {
    MOST_STREAMS = 2
};

typedef struct {
    vec abcd, efgh;
} registers;

VEC_INLINE vec reverse_words(vec x)
{
    return vec_shuffle32((vec)vrev64q_u32((uint32x4_t)x), 0x4e);
}

/* The four words of the schedule that follow these sixteen. */
VEC_INLINE vec expand(vec w0, vec w4, vec w8, vec w12)
{
    vec next = vextq_u8(w4, w8, 12);
    __asm__(VEC_OPTIONAL "sm3partw1 %0.4s, %1.4s, %2.4s" : "+w"(next) : "w"(w0), "w"(w12));
    __asm__(VEC_OPTIONAL "sm3partw2 %0.4s, %1.4s, %2.4s"
            : "+w"(next)
            : "w"(vextq_u8(w8, w12, 8)), "w"(vextq_u8(w0, w4, 12)));
    return next;
}

/* `form` is "a" in the first 16 rounds and "b" after them. */
#define ROUND(form, i)                                                                       \
    do {                                                                                     \
        vec ss1;                                                                             \
        __asm__(VEC_OPTIONAL "sm3ss1 %0.4s, %1.4s, %3.4s, %2.4s\n\t"                         \
                             "sm3tt2" form " %2.4s, %0.4s, %4.s[" #i "]\n\t"                 \
                             "sm3tt1" form " %1.4s, %0.4s, %5.s[" #i "]"                     \
                : "=&w"(ss1), "+&w"(v->abcd), "+&w"(v->efgh)                                 \
                : "w"(vec_splat32(smx_sm3_round_constants[j + (i)])), "w"(w), "w"(w_prime)); \
    } while (0)

VEC_INLINE void four_rounds(registers *v, size_t j, vec w, vec w_prime)
{
    if (j < 16) {
        ROUND("a", 0);
        ROUND("a", 1);
        ROUND("a", 2);
        ROUND("a", 3);
    } else {
        ROUND("b", 0);
        ROUND("b", 1);
        ROUND("b", 2);
        ROUND("b", 3);
    }
}

VEC_INLINE void compress_block(registers *state, const uint8_t *const *in, size_t streams,
                               size_t at)
{
    registers v[MOST_STREAMS];
    vec w[MOST_STREAMS][4];
    SMX_UNROLL
    for (size_t s = 0; s < streams; s++) {
        v[s] = state[s];
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++)
            w[s][i] = vec_swap_bytes32(vec_load(in[s] + at + 16 * i));
    }
    SMX_UNROLL
    for (size_t i = 0; i < 16; i++) {
        SMX_UNROLL
        for (size_t s = 0; s < streams; s++) {
            vec now = w[s][i % 4], next = w[s][(i + 1) % 4];
            if (i < 13)
                w[s][i % 4] = expand(now, next, w[s][(i + 2) % 4], w[s][(i + 3) % 4]);
            four_rounds(&v[s], 4 * i, now, vec_xor(now, next));
        }
    }
    SMX_UNROLL
    for (size_t s = 0; s < streams; s++)
        state[s] =
            (registers){vec_xor(state[s].abcd, v[s].abcd), vec_xor(state[s].efgh, v[s].efgh)};
}

VEC_INLINE void compress_streams(uint8_t *const *words, const uint8_t *const *in, size_t streams,
                                 size_t blocks)
{
    registers state[MOST_STREAMS];
    SMX_UNROLL
    for (size_t s = 0; s < streams; s++)
        state[s] =
            (registers){reverse_words(vec_load(words[s])), reverse_words(vec_load(words[s] + 16))};
    for (size_t at = 0; at < 64 * blocks; at += 64) {
        /* Or the compiler loads all 64 constants ahead of the loop, and spills them. */
        __asm__ volatile("" ::: "memory");
        compress_block(state, in, streams, at);
    }
    SMX_UNROLL
    for (size_t s = 0; s < streams; s++) {
        vec_store(words[s], reverse_words(state[s].abcd));
        vec_store(words[s] + 16, reverse_words(state[s].efgh));
    }
}

static void compress(uint32_t state[8], const uint8_t *in, size_t blocks)
{
    compress_streams((uint8_t *[]){(uint8_t *)state}, &in, 1, blocks);
}

/* Each round waits for the one before, so a second message fills the gaps. */
static void compress_lanes(smx_sm3_lanes *lanes, size_t count, size_t blocks)
{
    for (size_t i = 0; i + 1 < count; i += 2)
        compress_streams(lanes->state + i, lanes->in + i, 2, blocks);
    if (count % 2 != 0)
        compress((uint32_t *)lanes->state[count - 1], lanes->in[count - 1], blocks);
}

const smx_sm3_kernel smx_sm3_smce = {{"smce", SMX_CPU_NEON | SMX_CPU_SMCE}, compress};

const smx_sm3_lanes_kernel smx_sm3_lanes_smce = {
    .id = {"smce", SMX_CPU_NEON | SMX_CPU_SMCE},
    .min_lanes = 2,
    .max_lanes = 2 * (size_t)MOST_STREAMS,
    .compress = compress_lanes,
};
