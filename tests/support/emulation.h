/* The test version of the x86 intrinsics: SIMDe, and plain C for what it lacks. A twin file is
 *
 *     #include "support/emulation.h"
 *     #define smx_sm4_gfni emulated_sm4_gfni
 *     #include "asm/x86/sm4_gfni.c"
 *     #undef smx_sm4_gfni
 *     EMULATED_TWIN(smx_sm4_gfni, emulated_sm4_gfni)
 */
#ifndef SMX_TESTS_SUPPORT_EMULATION_H
#define SMX_TESTS_SUPPORT_EMULATION_H

#define VEC_EMULATED 1
#define SMX_NO_UNROLL 1 /* unrolled emulation takes minutes to compile */
#define SIMDE_ENABLE_NATIVE_ALIASES 1
#define SIMDE_NO_INLINE 1

#include <simde/x86/avx512.h>
#include <simde/x86/clmul.h>
#include <simde/x86/gfni.h>

#include "support/kernels.h"

#define EMULATED_INTRINSIC static inline __attribute__((unused))

#define _mm512_zextsi128_si512(x) _mm512_inserti32x4(_mm512_setzero_si512(), x, 0)
#define _mm512_srai_epi32 emulated_srai_epi32
#define _mm512_bslli_epi128 emulated_shift_bytes
#define _mm512_shuffle_epi32 emulated_shuffle_epi32
#define _mm512_maskz_loadu_epi8 emulated_masked_load
#define _mm_aesenclast_si128(x, key) _mm_xor_si128(emulated_aes_round(x, false), key)
#define _mm_aesenc_si128(x, key) _mm_xor_si128(emulated_aes_round(x, true), key)
#define _mm256_aesenclast_epi128(x, key)                                                         \
    _mm256_xor_si256(_mm256_set_m128i(emulated_aes_round(_mm256_extracti128_si256(x, 1), false), \
                                      emulated_aes_round(_mm256_castsi256_si128(x), false)),     \
                     key)

typedef union {
    __m512i vector;
    uint8_t bytes[64];
    int32_t words[16];
} emulated_512;

EMULATED_INTRINSIC __m512i emulated_srai_epi32(__m512i x, int bits)
{
    emulated_512 result = {x};
    for (int i = 0; i < 16; i++)
        result.words[i] >>= bits;
    return result.vector;
}

EMULATED_INTRINSIC __m512i emulated_shift_bytes(__m512i x, int left)
{
    emulated_512 in = {x}, result;
    for (int i = 0; i < 64; i++)
        result.bytes[i] = i % 16 >= left ? in.bytes[i - left] : 0;
    return result.vector;
}

EMULATED_INTRINSIC __m512i emulated_shuffle_epi32(__m512i x, int order)
{
    emulated_512 in = {x}, result;
    for (int i = 0; i < 16; i++)
        result.words[i] = in.words[i / 4 * 4 + (order >> i % 4 * 2 & 3)];
    return result.vector;
}

EMULATED_INTRINSIC __m512i emulated_masked_load(uint64_t mask, const uint8_t *in)
{
    emulated_512 result;
    for (int i = 0; i < 64; i++)
        result.bytes[i] = mask >> i & 1 ? in[i] : 0;
    return result.vector;
}

/* FIPS 197 section 5.1, without the round key. */
EMULATED_INTRINSIC __m128i emulated_aes_round(__m128i x, bool mix_columns)
{
    const __m128i shift_rows = _mm_setr_epi8(0, 5, 10, 15, 4, 9, 14, 3, 8, 13, 2, 7, 12, 1, 6, 11);
    const __m128i next_row = _mm_setr_epi8(1, 2, 3, 0, 5, 6, 7, 4, 9, 10, 11, 8, 13, 14, 15, 12);
    __m128i s = _mm_gf2p8affineinv_epi64_epi8(_mm_shuffle_epi8(x, shift_rows),
                                              _mm_set1_epi64x((int64_t)0xf1e3c78f1f3e7cf8), 0x63);
    if (!mix_columns)
        return s;
    __m128i next = _mm_shuffle_epi8(s, next_row), pair = _mm_xor_si128(s, next);
    __m128i other_pair = _mm_shuffle_epi8(_mm_shuffle_epi8(pair, next_row), next_row);
    return _mm_xor_si128(_mm_gf2p8mul_epi8(pair, _mm_set1_epi8(2)),
                         _mm_xor_si128(next, other_pair));
}

#define EMULATED_TWIN(native, twin)                                \
    extern __typeof__(twin)(native);                               \
    __attribute__((constructor)) static void register_##twin(void) \
    {                                                              \
        register_twin(&(native).id, &(twin).id);                   \
    }

#endif
