/* The NEON vector header: the type and the operations of asm/x86/vec.h, on one block of 16 bytes.
 *
 * Optional instructions are written in assembly. Compilers disagree on how one function may use
 * their intrinsics, and this way no file needs special flags. */
#ifndef SMX_ASM_ARM_VEC_H
#define SMX_ASM_ARM_VEC_H

#include <arm_neon.h>

#include "base/base.h"

typedef uint8x16_t vec;

#define VEC_INLINE SMX_INLINE
#define VEC_FUNCTION static __attribute__((unused))
#define VEC_BITS 128
#define VEC_BYTES ((size_t)16)
#define VEC_WORDS ((size_t)4)
#define VEC_BLOCKS ((size_t)1)

/* Lets the assembler take every optional instruction. The compiler's own choice is unaffected. */
#define VEC_OPTIONAL ".arch armv8.2-a+crypto+sm4\n\t"

#define VEC_BLOCK(...) vec_load(((const uint8_t[16]){__VA_ARGS__}))
#define VEC_ON_32(op, a, b) ((vec)op##_u32((uint32x4_t)(a), (uint32x4_t)(b)))
#define VEC_ON_64(op, a, b) ((vec)op##_u64((uint64x2_t)(a), (uint64x2_t)(b)))

#define vec_zero() vdupq_n_u8(0)
#define vec_xor veorq_u8
#define vec_and vandq_u8
#define vec_choose vbslq_u8
#define vec_shr8 vshrq_n_u8
#define vec_shuffle8 vqtbl1q_u8
#define vec_swap_bytes32 vrev32q_u8
#define vec_zip_low8 vzip1q_u8
#define vec_zip_high8 vzip2q_u8
#define vec_add32(a, b) VEC_ON_32(vaddq, a, b)
#define vec_sub32(a, b) VEC_ON_32(vsubq, a, b)
#define vec_zip_low32(a, b) VEC_ON_32(vzip1q, a, b)
#define vec_zip_high32(a, b) VEC_ON_32(vzip2q, a, b)
#define vec_zip_low64(a, b) VEC_ON_64(vzip1q, a, b)
#define vec_zip_high64(a, b) VEC_ON_64(vzip2q, a, b)
#define vec_sign32(x) ((vec)vshrq_n_s32((int32x4_t)(x), 31))
#define vec_splat32(word) ((vec)vdupq_n_u32(word))
#define vec_shl_bytes(x, count) vextq_u8(vec_zero(), x, 16 - (count))
#define vec_from_halves(low, high) ((vec)(uint64x2_t){low, high})
#define vec_xor_blocks(x) (x)

#define vec_load(in) vld1q_u8((const uint8_t *)(in))
#define vec_store(out, x) vst1q_u8((uint8_t *)(out), x)
#define vec_load_block vec_load
#define vec_splat_block vec_load
#define vec_store_block vec_store
#define vec_gather_blocks(rows, offset) vec_load(*(rows) + (offset))
#define vec_scatter_blocks(rows, offset, x) vec_store(*(rows) + (offset), x)

/* Loads a word into every lane and steps past it, which compilers make two instructions of. */
VEC_INLINE vec vec_splat_next32(const uint32_t **words)
{
    vec x;
    __asm__("ld1r {%0.4s}, [%1], #4" : "=w"(x), "+r"(*words) : "m"(**words));
    return x;
}

/* Fewer than 16 bytes, then zeros. Takes them from the end, in pieces of rising size. */
VEC_INLINE vec vec_load_partial(const uint8_t *in, size_t len)
{
    uint64_t tail = 0;
    SMX_UNROLL
    for (size_t size = 1; size < 8; size *= 2) {
        uint32_t piece = 0;
        if (len & size) {
            len -= size;
            memcpy(&piece, in + len, size);
            tail = tail << 8 * size | piece;
        }
    }
    return len == 0 ? vec_from_halves(tail, 0) : vec_from_halves(smx_load_le64(in), tail);
}

VEC_INLINE vec vec_load_up_to(const uint8_t *in, size_t len)
{
    return len < 16 ? vec_load_partial(in, len) : vec_load(in);
}

/* Word i of the result is the word that bits 2i and 2i + 1 of `order` name. */
VEC_INLINE vec vec_shuffle32(vec x, int order)
{
    uint32x4_t words = (uint32x4_t)x;
    if (order == 0x4e)
        return vextq_u8(x, x, 8);
    return (vec)(uint32x4_t){words[order & 3], words[order >> 2 & 3], words[order >> 4 & 3],
                             words[order >> 6]};
}

#define vec_xor3(late, b, c) vec_xor(late, vec_xor(b, c))

VEC_INLINE vec vec_majority(vec late, vec b, vec c)
{
    return vec_choose(vec_xor(b, c), late, b);
}

VEC_INLINE vec vec_rol32(vec x, int bits)
{
    uint32x4_t words = (uint32x4_t)x;
    if (bits == 16)
        return (vec)vrev32q_u16((uint16x8_t)x);
    if (bits % 8 == 0) {
        uint32_t first = smx_rol32(0x03020100, (unsigned)bits);
        return vec_shuffle8(x, (vec)(first + (uint32x4_t){0, 0x04040404, 0x08080808, 0x0c0c0c0c}));
    }
    /* A sum, since the right shift and an addition are one instruction. */
    uint32x4_t left = words << bits;
    __asm__("" : "+w"(left));
    return (vec)(left + (words >> (32 - bits)));
}

/* Stops the compiler from regrouping the XORs or sums around x. */
VEC_INLINE vec vec_pin(vec x)
{
    __asm__("" : "+w"(x));
    return x;
}

VEC_INLINE void vec_wipe(volatile vec *secret, size_t count)
{
    while (count-- != 0)
        *secret++ = vec_zero();
}

VEC_INLINE void vec_transpose32(vec x[4])
{
    vec even[2] = {VEC_ON_32(vtrn1q, x[0], x[1]), VEC_ON_32(vtrn1q, x[2], x[3])};
    vec odd[2] = {VEC_ON_32(vtrn2q, x[0], x[1]), VEC_ON_32(vtrn2q, x[2], x[3])};
    x[0] = vec_zip_low64(even[0], even[1]), x[2] = vec_zip_high64(even[0], even[1]);
    x[1] = vec_zip_low64(odd[0], odd[1]), x[3] = vec_zip_high64(odd[0], odd[1]);
}

/* These need SMX_CPU_AES. */
VEC_INLINE vec vec_aes_last_round_of_xor(vec a, vec b)
{
    __asm__(VEC_OPTIONAL "aese %0.16b, %1.16b" : "+w"(a) : "w"(b));
    return a;
}

#define vec_aes_last_round(x) vec_aes_last_round_of_xor(x, vec_zero())

VEC_INLINE vec vec_aes_round(vec x)
{
    __asm__(VEC_OPTIONAL "aesmc %0.16b, %1.16b" : "=w"(x) : "w"(vec_aes_last_round(x)));
    return x;
}

/* Needs SMX_CPU_PCLMUL. Bit 0 of `halves` picks the high half of a, and bit 4 that of b. */
VEC_INLINE vec vec_clmul(vec a, vec b, int halves)
{
    vec product;
    if (halves == 0x01 || halves == 0x10)
        b = vextq_u8(b, b, 8);
    if (halves & 1)
        __asm__(VEC_OPTIONAL "pmull2 %0.1q, %1.2d, %2.2d" : "=w"(product) : "w"(a), "w"(b));
    else
        __asm__(VEC_OPTIONAL "pmull %0.1q, %1.1d, %2.1d" : "=w"(product) : "w"(a), "w"(b));
    return product;
}

#endif
