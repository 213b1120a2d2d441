/* The SM4 S-box through GFNI: each map of asm/lanes/sm4_words.h is one instruction. */
#include "asm/lanes/sm4_constants.h"

#if VEC_BITS == 512
#define GFNI_MATRIX(map) _mm512_set1_epi64((long long)SM4_##map##_MATRIX)
#else
#define GFNI_MATRIX(map) VEC_OP(set1_epi64x)((long long)SM4_##map##_MATRIX)
#endif

#define GFNI(instruction, x, map) VEC_OP(instruction)(x, GFNI_MATRIX(map), SM4_##map##_CONSTANT)

#ifdef SMX_MEMORY_SANITIZER
#include <sanitizer/msan_interface.h>

/* MemorySanitizer does not know these instructions, and takes a secret operand for a leak. Run
 * them out of its sight, then mark the result as secret wherever the operand was. */
#define DEFINE_MAP(name, instruction, map)                                                    \
    VEC_FUNCTION SMX_NOINLINE __attribute__((no_sanitize("memory"))) vec unseen_##name(vec x) \
    {                                                                                         \
        return GFNI(instruction, x, map);                                                     \
    }                                                                                         \
    VEC_FUNCTION vec name(vec x)                                                              \
    {                                                                                         \
        vec result = unseen_##name(x);                                                        \
        __msan_copy_shadow(&result, &x, sizeof x);                                            \
        return result;                                                                        \
    }
#else
#define DEFINE_MAP(name, instruction, map) \
    VEC_INLINE vec name(vec x)             \
    {                                      \
        return GFNI(instruction, x, map);  \
    }
#endif

DEFINE_MAP(sm4_enter, gf2p8affine_epi64_epi8, ENTER)
DEFINE_MAP(sm4_leave, gf2p8affine_epi64_epi8, LEAVE)
DEFINE_MAP(sm4_sbox_alone, gf2p8affineinv_epi64_epi8, SBOX)
DEFINE_MAP(sm4_f0, gf2p8affineinv_epi64_epi8, F0)
DEFINE_MAP(sm4_f1, gf2p8affineinv_epi64_epi8, F1)
DEFINE_MAP(sm4_f3, gf2p8affineinv_epi64_epi8, F3)

VEC_INLINE vec sm4_mix_words(vec y, vec t)
{
    vec f1 = sm4_f1(t), early = vec_pin(vec_xor(y, sm4_f0(t)));
    vec f3 = sm4_f3(t);
#ifdef VEC_AVX512
    return vec_xor3(vec_xor3(y, sm4_f0(t), vec_rol32(f1, 8)), vec_rol32(f1, 16), vec_rol32(f3, 24));
#endif
    return vec_xor(vec_pin(vec_xor(early, vec_rol32(f3, 24))),
                   vec_pin(vec_xor(vec_rol32(f1, 8), vec_rol32(f1, 16))));
}

#define sm4_mix_alone sm4_mix_words

VEC_INLINE void sm4_mix_bytes(vec y[4], const vec t[4])
{
    vec f1[4];
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        f1[i] = sm4_f1(t[i]);
#ifdef VEC_AVX512
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        y[i] = vec_xor3(vec_xor3(y[i], f1[(i + 3) % 4], f1[(i + 2) % 4]), sm4_f0(t[i]),
                        sm4_f3(t[(i + 1) % 4]));
#else
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        y[i] = vec_xor(vec_pin(vec_xor3(y[i], f1[(i + 3) % 4], f1[(i + 2) % 4])),
                       vec_pin(vec_xor(sm4_f0(t[i]), sm4_f3(t[(i + 1) % 4]))));
#endif
}
