/* The SM4 S-box through GFNI: each map of asm/lanes/sm4_words.h is one instruction. */
#include "asm/lanes/sm4_constants.h"

#if VEC_BITS == 512
#define MATRIX(map) _mm512_set1_epi64((long long)SM4_##map##_MATRIX)
#else
#define MATRIX(map) VEC_OP(set1_epi64x)((long long)SM4_##map##_MATRIX)
#endif

#ifdef SMX_MEMORY_SANITIZER
#include <sanitizer/msan_interface.h>

/* MemorySanitizer does not know these instructions, and takes a secret operand for a leak. Run
 * them out of its sight, then mark the result as secret wherever the operand was. */
#define DEFINE_MAP(name, instruction, matrix, constant)                                       \
    VEC_FUNCTION SMX_NOINLINE __attribute__((no_sanitize("memory"))) vec unseen_##name(vec x) \
    {                                                                                         \
        return VEC_OP(instruction)(x, matrix, constant);                                      \
    }                                                                                         \
    VEC_FUNCTION vec name(vec x)                                                              \
    {                                                                                         \
        vec result = unseen_##name(x);                                                        \
        __msan_copy_shadow(&result, &x, sizeof x);                                            \
        return result;                                                                        \
    }
#else
#define DEFINE_MAP(name, instruction, matrix, constant)  \
    VEC_INLINE vec name(vec x)                           \
    {                                                    \
        return VEC_OP(instruction)(x, matrix, constant); \
    }
#endif

DEFINE_MAP(sm4_enter, gf2p8affine_epi64_epi8, MATRIX(ENTER), SM4_ENTER_CONSTANT)
DEFINE_MAP(sm4_leave, gf2p8affine_epi64_epi8, MATRIX(LEAVE), SM4_LEAVE_CONSTANT)
DEFINE_MAP(sm4_sbox_alone, gf2p8affineinv_epi64_epi8, MATRIX(SBOX), SM4_SBOX_CONSTANT)
DEFINE_MAP(sm4_f0, gf2p8affineinv_epi64_epi8, MATRIX(F0), SM4_F0_CONSTANT)
DEFINE_MAP(sm4_f1, gf2p8affineinv_epi64_epi8, MATRIX(F1), SM4_F1_CONSTANT)
DEFINE_MAP(sm4_f3, gf2p8affineinv_epi64_epi8, MATRIX(F3), SM4_F3_CONSTANT)

/* As few steps as the target allows after the rotated terms arrive. */
VEC_INLINE vec sum_of_terms(vec y, vec f0, vec rol8, vec rol16, vec rol24)
{
#ifdef VEC_AVX512
    return vec_xor3(vec_xor3(y, f0, rol8), rol16, rol24);
#else
    return vec_xor(vec_pin(vec_xor(vec_pin(vec_xor(y, f0)), rol24)), vec_pin(vec_xor(rol8, rol16)));
#endif
}

VEC_INLINE vec sm4_mix_words(vec y, vec t)
{
    vec f1 = sm4_f1(t), f3 = sm4_f3(t), f0 = sm4_f0(t);
    return sum_of_terms(y, f0, vec_rol32(f1, 8), vec_rol32(f1, 16), vec_rol32(f3, 24));
}

#if VEC_BITS == 128
/* Each half of a vector takes its own matrix, so one instruction gives F1 and F3 with no wait for
 * a port. Their constants are left out, and added with F0's. */
DEFINE_MAP(sm4_f1_f3, gf2p8affineinv_epi64_epi8, _mm_set_epi64x(SM4_F3_MATRIX, SM4_F1_MATRIX), 0)
DEFINE_MAP(sm4_f0_and_constants, gf2p8affineinv_epi64_epi8, MATRIX(F0),
           SM4_F0_CONSTANT ^ SM4_F3_CONSTANT)

#define FOUR_TIMES(...) VEC_BLOCK(__VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__)

VEC_INLINE vec sm4_mix_alone(vec y, vec t)
{
    vec both = sm4_f1_f3(t), f0 = sm4_f0_and_constants(t);
    vec f1_rol8 = vec_shuffle8(both, FOUR_TIMES(3, 0, 1, 2));
    vec f1_rol16 = vec_shuffle8(both, FOUR_TIMES(2, 3, 0, 1));
    return sum_of_terms(y, f0, f1_rol8, f1_rol16, vec_shuffle8(both, FOUR_TIMES(9, 10, 11, 8)));
}
#endif

/* F1 is F0 ^ F3, so two maps will do: asm/lanes/sm4_sbox_aes.h explains the sum. */
VEC_INLINE void sm4_begin_bytes(vec y[4], vec pending[4], const vec t[4])
{
    vec u[4];
    (void)pending;
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        u[i] = vec_pin(vec_xor(sm4_f3(t[i]), sm4_f0(t[(i + 3) % 4])));
    vec other_pair[2] = {vec_pin(vec_xor(u[2], u[3])), vec_pin(vec_xor(u[0], u[1]))};
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        y[i] = vec_xor3(other_pair[i / 2], y[i], u[i ^ 1]);
}

VEC_INLINE void sm4_end_bytes(vec y[4], const vec pending[4])
{
    (void)y, (void)pending;
}
