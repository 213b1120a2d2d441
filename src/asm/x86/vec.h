/* The x86 vector header: one type, `vec`, and the operations that lane-parallel logic is written
 * in.
 *
 * A kernel file defines VEC_BITS (128, 256 or 512) and VEC_TARGET (the extensions it may use),
 * includes this header, and then includes the logic from asm/lanes. It defines VEC_AVX512 too if
 * the target has the AVX-512 rotate and three-input logic, and VEC_VAES if it has VAES and
 * VPCLMULQDQ.
 *
 * A vector is VEC_BLOCKS blocks of 16 bytes. Shuffles, interleaves and byte shifts stay within each
 * block. vec_load_block, vec_from_halves and vec_xor_blocks leave their result in the first block
 * and zeros in the others; vec_store_block stores the first.
 */
#ifndef SMX_ASM_X86_VEC_H
#define SMX_ASM_X86_VEC_H

#include "base/base.h"

/* Tests define VEC_EMULATED and bring their own intrinsics. */
#ifdef VEC_EMULATED
#define VEC_INLINE static inline __attribute__((unused))
#define VEC_FUNCTION static __attribute__((unused))
#else
#include <immintrin.h>
#define VEC_INLINE SMX_INLINE __attribute__((target(VEC_TARGET)))
#define VEC_FUNCTION static __attribute__((target(VEC_TARGET), unused))
#endif

#define VEC_BYTES ((size_t)VEC_BITS / 8)
#define VEC_WORDS ((size_t)VEC_BITS / 32)
#define VEC_BLOCKS ((size_t)VEC_BITS / 128)

/* Up to 16 bytes, then zeros. Overlapping loads keep the data out of memory and within bounds. */
VEC_INLINE __m128i block_load_partial(const uint8_t *in, size_t len)
{
    uint64_t low = 0, high = 0;
    if (len > 8) {
        memcpy(&low, in, 8);
        memcpy(&high, in + len - 8, 8);
        high >>= 8 * (16 - len);
    } else if (len >= 4) {
        uint32_t first, last;
        memcpy(&first, in, 4);
        memcpy(&last, in + len - 4, 4);
        low = first | (uint64_t)last << 8 * (len - 4);
    } else {
        for (size_t i = 0; i < len; i++)
            low |= (uint64_t)in[i] << 8 * i;
    }
    return _mm_set_epi64x((long long)high, (long long)low);
}

#if VEC_BITS == 128
#include "asm/x86/vec_128.h"
#elif VEC_BITS == 256
#include "asm/x86/vec_256.h"
#else
#include "asm/x86/vec_512.h"
#endif

#define vec_zero() VEC_SI(setzero)()
#define vec_xor VEC_SI(xor)
#define vec_and VEC_SI(and)
#define vec_or VEC_SI(or)
#define vec_add32 VEC_OP(add_epi32)
#define vec_shl32 VEC_OP(slli_epi32)
#define vec_shr32 VEC_OP(srli_epi32)
#define vec_sub32 VEC_OP(sub_epi32)
#define vec_sign32(x) VEC_OP(srai_epi32)(x, 31)
#define vec_zip_low8 VEC_OP(unpacklo_epi8)
#define vec_zip_high8 VEC_OP(unpackhi_epi8)
#define vec_shuffle8 VEC_OP(shuffle_epi8)
#define vec_shuffle32 VEC_OP(shuffle_epi32)
#define vec_zip_low32 VEC_OP(unpacklo_epi32)
#define vec_zip_high32 VEC_OP(unpackhi_epi32)
#define vec_zip_low64 VEC_OP(unpacklo_epi64)
#define vec_zip_high64 VEC_OP(unpackhi_epi64)

VEC_INLINE vec vec_load(const void *in)
{
    return VEC_SI(loadu)((const vec *)in);
}

VEC_INLINE void vec_store(void *out, vec x)
{
    VEC_SI(storeu)((vec *)out, x);
}

VEC_INLINE vec vec_load_block(const void *block)
{
    return vec_widen(_mm_loadu_si128((const __m128i *)block));
}

VEC_INLINE void vec_store_block(void *out, vec x)
{
    _mm_storeu_si128((__m128i *)out, vec_first_block(x));
}

VEC_INLINE vec vec_from_halves(uint64_t low, uint64_t high)
{
    return vec_widen(_mm_set_epi64x((long long)high, (long long)low));
}

VEC_INLINE vec vec_splat32(uint32_t word)
{
    return VEC_OP(set1_epi32)((int)word);
}

/* The same 16 constant bytes in every block. */
#define VEC_BLOCK(...) vec_splat_block((const uint8_t[16]){__VA_ARGS__})

/* VEC_BYTES bytes or fewer, then zeros. Reads nothing beyond them. */
VEC_INLINE vec vec_load_up_to(const uint8_t *in, size_t len)
{
    return len >= VEC_BYTES ? vec_load(in) : vec_load_partial(in, len);
}

VEC_INLINE vec vec_swap_bytes32(vec x)
{
    return vec_shuffle8(x, VEC_BLOCK(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
}

/* MemorySanitizer takes any secret operand of vpternlogd for a leak, so it gets the plain forms. */
#if defined(VEC_AVX512) && !defined(SMX_MEMORY_SANITIZER)
#define vec_xor3(a, b, c) VEC_OP(ternarylogic_epi32)(a, b, c, 0x96)
#define vec_majority(a, b, c) VEC_OP(ternarylogic_epi32)(a, b, c, 0xe8)
#define vec_choose(mask, ones, zeros) VEC_OP(ternarylogic_epi32)(mask, ones, zeros, 0xca)
#else
/* In these three, pass the operand that is ready last as the first. */
VEC_INLINE vec vec_xor3(vec a, vec b, vec c)
{
    return vec_xor(a, vec_xor(b, c));
}

VEC_INLINE vec vec_majority(vec a, vec b, vec c)
{
    return vec_or(vec_and(a, vec_or(b, c)), vec_and(b, c));
}

VEC_INLINE vec vec_choose(vec mask, vec ones, vec zeros)
{
    return vec_xor(vec_and(mask, vec_xor(ones, zeros)), zeros);
}
#endif

#ifdef VEC_AVX512
#define vec_rol32 VEC_OP(rol_epi32)
#else
VEC_INLINE vec vec_rol32(vec x, int bits)
{
    if (bits == 8)
        return vec_shuffle8(x, VEC_BLOCK(3, 0, 1, 2, 7, 4, 5, 6, 11, 8, 9, 10, 15, 12, 13, 14));
    if (bits == 16)
        return vec_shuffle8(x, VEC_BLOCK(2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13));
    if (bits == 24)
        return vec_shuffle8(x, VEC_BLOCK(1, 2, 3, 0, 5, 6, 7, 4, 9, 10, 11, 8, 13, 14, 15, 12));
    return vec_or(vec_shl32(x, bits), vec_shr32(x, 32 - bits));
}
#endif

/* Returns x, but stops the compiler from regrouping the XORs or sums around it, which it does
 * with no regard for which operand arrives last. */
VEC_INLINE vec vec_pin(vec x)
{
#if !defined(VEC_EMULATED) && !defined(SMX_MEMORY_SANITIZER)
    __asm__("" : "+v"(x));
#endif
    return x;
}

/* smx_wipe without the call. */
VEC_INLINE void vec_wipe(vec *secret, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ((volatile vec *)secret)[i] = vec_zero();
}

/* Within each block position, word j of x[i] trades places with word i of x[j]. */
VEC_INLINE void vec_transpose32(vec x[4])
{
    vec low01 = vec_zip_low32(x[0], x[1]), high01 = vec_zip_high32(x[0], x[1]);
    vec low23 = vec_zip_low32(x[2], x[3]), high23 = vec_zip_high32(x[2], x[3]);
    x[0] = vec_zip_low64(low01, low23);
    x[1] = vec_zip_high64(low01, low23);
    x[2] = vec_zip_low64(high01, high23);
    x[3] = vec_zip_high64(high01, high23);
}

#endif
