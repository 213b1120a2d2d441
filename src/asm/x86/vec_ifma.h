/* Eight signed 64-bit lanes with AVX-512 IFMA. C's own operators add, mask and shift them. */
#ifndef SMX_ASM_X86_VEC_IFMA_H
#define SMX_ASM_X86_VEC_IFMA_H

#include "base/base.h"

/* Tests define VEC_EMULATED and bring their own intrinsics. */
#ifdef VEC_EMULATED
#define LANES_INLINE static inline __attribute__((unused))
#define LANES_FUNCTION static __attribute__((unused))
#else
#include <immintrin.h>
#define LANES_INLINE SMX_INLINE __attribute__((target("avx512f,avx512ifma")))
#define LANES_FUNCTION static SMX_NOINLINE __attribute__((target("avx512f,avx512ifma"), unused))
#endif

typedef int64_t lanes __attribute__((vector_size(64)));

LANES_INLINE lanes lanes_splat(int64_t value)
{
    return (lanes){0} + value;
}

LANES_INLINE lanes lanes_load(const void *in)
{
    lanes x;
    memcpy(&x, in, sizeof x);
    return x;
}

/* These multiply the low 52 bits of a and b, and add the low or the high 52 bits of the product. */
LANES_INLINE lanes lanes_add_low(lanes sum, lanes a, lanes b)
{
    return (lanes)_mm512_madd52lo_epu64((__m512i)sum, (__m512i)a, (__m512i)b);
}

LANES_INLINE lanes lanes_add_high(lanes sum, lanes a, lanes b)
{
    return (lanes)_mm512_madd52hi_epu64((__m512i)sum, (__m512i)a, (__m512i)b);
}

/* Each lane takes the one of the sixteen in a and b that the low four bits of its index name. */
LANES_INLINE lanes lanes_pick(lanes a, lanes b, lanes index)
{
    lanes picked = (lanes)_mm512_permutex2var_epi64((__m512i)a, (__m512i)index, (__m512i)b);
#if defined(SMX_CHECK_SECRETS) && defined(SMX_MEMORY_SANITIZER)
    /* MemorySanitizer does not follow a secret from one lane to another. */
    if (__msan_test_shadow(&picked, sizeof picked) >= 0)
        __msan_poison(&picked, sizeof picked);
#endif
    return picked;
}

/* Four lanes from each of two places. */
LANES_INLINE lanes lanes_load_halves(const void *low, const void *high)
{
    __m256i halves[2];
    memcpy(&halves[0], low, sizeof halves[0]);
    memcpy(&halves[1], high, sizeof halves[1]);
    return (lanes)_mm512_inserti64x4(_mm512_castsi256_si512(halves[0]), halves[1], 1);
}

/* All ones in the lanes that have this bit set. It is hidden from the optimiser, which could turn
 * a selection into a masked load, and a CPU need not fetch what a masked load leaves out. */
LANES_INLINE lanes lanes_bit_mask(lanes x, int bit)
{
    lanes mask = x << (63 - bit) >> 63;
#if !defined(VEC_EMULATED) && !defined(SMX_MEMORY_SANITIZER)
    __asm__("" : "+v"(mask));
#endif
    return mask;
}

LANES_INLINE lanes lanes_select(lanes mask, lanes if_set, lanes if_clear)
{
    return (if_set & mask) | (if_clear & ~mask);
}

LANES_INLINE void lanes_transpose(lanes rows[8])
{
    const lanes evens = {0, 2, 4, 6, 8, 10, 12, 14};
    SMX_UNROLL
    for (int stage = 0; stage < 3; stage++) {
        lanes next[8];
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++) {
            next[i] = lanes_pick(rows[2 * i], rows[2 * i + 1], evens);
            next[i + 4] = lanes_pick(rows[2 * i], rows[2 * i + 1], evens + 1);
        }
        SMX_UNROLL
        for (size_t i = 0; i < 8; i++)
            rows[i] = next[i];
    }
}

#endif
