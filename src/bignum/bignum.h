/* 256-bit numbers, and arithmetic modulo an odd number that may fill all 256 bits.
 *
 * Everything here runs in constant time, and an output may be any of the inputs.
 */
#ifndef SMX_BIGNUM_BIGNUM_H
#define SMX_BIGNUM_BIGNUM_H

#include "base/base.h"

/* A limb is the widest word whose product the compiler can hold. SMX_LIMB32 forces the narrow
 * one, so that a 64-bit machine can test what firmware runs. */
#if defined(__SIZEOF_INT128__) && !defined(SMX_LIMB32)
#define SMX_LIMB_BITS 64
#define SMX_LIMBS_OF(word) UINT64_C(word)
typedef uint64_t smx_limb;
typedef int64_t smx_signed_limb;
__extension__ typedef unsigned __int128 smx_wide;
__extension__ typedef __int128 smx_signed_wide;
#else
#define SMX_LIMB_BITS 32
#define SMX_LIMBS_OF(word) (uint32_t)(UINT64_C(word) & UINT32_MAX), (uint32_t)(UINT64_C(word) >> 32)
typedef uint32_t smx_limb;
typedef int32_t smx_signed_limb;
typedef uint64_t smx_wide;
typedef int64_t smx_signed_wide;
#endif

#define SMX_LIMBS (256 / SMX_LIMB_BITS)

/* The least significant limb comes first. */
typedef struct {
    smx_limb limb[SMX_LIMBS];
} smx_u256;

/* A constant from four 64-bit literals, written as on paper: the most significant first. */
/* clang-format off */
#define SMX_U256(w3, w2, w1, w0) \
    {{SMX_LIMBS_OF(w0), SMX_LIMBS_OF(w1), SMX_LIMBS_OF(w2), SMX_LIMBS_OF(w3)}}
/* clang-format on */

/* As smx_barrier32. */
SMX_INLINE smx_limb smx_limb_barrier(smx_limb value)
{
#if defined(__GNUC__) && !defined(SMX_MEMORY_SANITIZER)
    __asm__("" : "+r"(value));
    return value;
#else
    volatile smx_limb hidden = value;
#if defined(SMX_CHECK_SECRETS) && defined(SMX_MEMORY_SANITIZER)
    /* MemorySanitizer does not follow carries, and would think most of a mask public. */
    if (__msan_test_shadow(&hidden, sizeof hidden) >= 0)
        __msan_poison(&hidden, sizeof hidden);
#endif
    return hidden;
#endif
}

/* All ones if `bit` is 1, and zero if it is 0. */
SMX_INLINE smx_limb smx_limb_mask(smx_limb bit)
{
    return smx_limb_barrier(0 - bit);
}

/* One limb of a sum or a difference. The carry or borrow, 1 or 0, comes in and goes out. */
SMX_INLINE smx_limb smx_limb_add(smx_limb a, smx_limb b, smx_limb *carry)
{
    smx_limb sum = a + b + *carry;
    *carry = ((a & b) | ((a | b) & ~sum)) >> (SMX_LIMB_BITS - 1);
    return sum;
}

SMX_INLINE smx_limb smx_limb_sub(smx_limb a, smx_limb b, smx_limb *borrow)
{
    smx_limb difference = a - b - *borrow;
    *borrow = ((~a & b) | ((~a | b) & difference)) >> (SMX_LIMB_BITS - 1);
    return difference;
}

/* Adds a * factor to SMX_LIMBS limbs, and returns the limb that carries out of them. */
SMX_INLINE smx_limb smx_limbs_add_multiple(smx_limb *sum, const smx_u256 *a, smx_limb factor)
{
    smx_limb carry = 0;
    SMX_UNROLL
    for (size_t i = 0; i < SMX_LIMBS; i++) {
        smx_wide column = (smx_wide)a->limb[i] * factor + sum[i] + carry;
        sum[i] = (smx_limb)column;
        carry = (smx_limb)(column >> SMX_LIMB_BITS);
    }
    return carry;
}

/* 1 or 0. */
SMX_INLINE smx_limb smx_u256_is_zero(const smx_u256 *a)
{
    smx_limb any = 0;
    SMX_UNROLL
    for (size_t i = 0; i < SMX_LIMBS; i++)
        any |= a->limb[i];
    return (~any & (any - 1)) >> (SMX_LIMB_BITS - 1);
}

/* `count` bits, at most 32, from a public position under 256. Bits past the top are 0. */
SMX_INLINE uint32_t smx_u256_bits(const smx_u256 *a, unsigned position, unsigned count)
{
    unsigned index = position / SMX_LIMB_BITS, shift = position % SMX_LIMB_BITS;
    smx_limb bits = a->limb[index] >> shift;
    if (shift + count > SMX_LIMB_BITS && index + 1 < SMX_LIMBS)
        bits |= a->limb[index + 1] << (SMX_LIMB_BITS - shift);
    return (uint32_t)bits & UINT32_MAX >> (32 - count);
}

/* Bytes are big-endian. */
void smx_u256_load(smx_u256 *r, const uint8_t in[32]);
void smx_u256_store(uint8_t out[32], const smx_u256 *a);

/* These return the carry or the borrow. */
smx_limb smx_u256_add(smx_u256 *r, const smx_u256 *a, const smx_u256 *b);
smx_limb smx_u256_sub(smx_u256 *r, const smx_u256 *a, const smx_u256 *b);

/* 1 or 0. */
smx_limb smx_u256_less(const smx_u256 *a, const smx_u256 *b);

/* Copies `a` if `bit` is 1, and keeps `r` if it is 0. */
void smx_u256_copy_if(smx_u256 *r, const smx_u256 *a, smx_limb bit);

/* The low half of the product, then the high half. It must not overlap the inputs. */
void smx_u256_mul(smx_limb product[2 * SMX_LIMBS], const smx_u256 *a, const smx_u256 *b);

/* The Montgomery form of x is x * R modulo the modulus, where R = 2^256. */
typedef struct {
    smx_u256 value;
    smx_u256 r_squared;
    uint64_t minus_inverse; /* -1 / value, modulo 2^64 */
} smx_modulus;

/* Reduces carry * 2^256 + a, which must be under twice the modulus. */
void smx_mod_reduce(smx_u256 *r, const smx_u256 *a, smx_limb carry, const smx_modulus *m);

/* From here on, inputs and results are below the modulus. */
void smx_mod_add(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, const smx_modulus *m);
void smx_mod_sub(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, const smx_modulus *m);
void smx_mod_negate_if(smx_u256 *r, smx_limb bit, const smx_modulus *m);
void smx_mod_halve(smx_u256 *r, const smx_u256 *a, const smx_modulus *m);

/* a * b / R: the product in Montgomery form if both are, and in plain form if only one is. */
void smx_mod_mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, const smx_modulus *m);

/* R^2 / a: the inverse, from and to Montgomery form, for a prime modulus. 0 gives 0. */
void smx_mod_invert(smx_u256 *r, const smx_u256 *a, const smx_modulus *m);

#endif
