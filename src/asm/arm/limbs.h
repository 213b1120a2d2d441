/* Carry chains on four 64-bit limbs. Compilers make MUL and UMULH of a wide product, but cannot
 * keep a carry in the flags, so the additions are in assembly. */
#ifndef SMX_ASM_ARM_LIMBS_H
#define SMX_ASM_ARM_LIMBS_H

#include "bignum/bignum.h"

/* Four limbs, and two more above them. */
typedef struct {
    smx_u256 low;
    uint64_t high, highest;
} accumulator;

#define UPDATED(x) "+&r"((x).limb[0]), "+&r"((x).limb[1]), "+&r"((x).limb[2]), "+&r"((x).limb[3])
#define READ(x) "r"((x).limb[0]), "r"((x).limb[1]), "r"((x).limb[2]), "r"((x).limb[3])

SMX_INLINE accumulator plus(accumulator sum, smx_u256 a)
{
    __asm__("adds %0, %0, %5\n\tadcs %1, %1, %6\n\tadcs %2, %2, %7\n\tadcs %3, %3, %8\n\t"
            "adc %4, %4, xzr"
            : UPDATED(sum.low), "+&r"(sum.high)
            : READ(a)
            : "cc");
    return sum;
}

/* `high` becomes all ones if the result is negative. */
SMX_INLINE accumulator minus(accumulator sum, smx_u256 a)
{
    __asm__("subs %0, %0, %5\n\tsbcs %1, %1, %6\n\tsbcs %2, %2, %7\n\tsbcs %3, %3, %8\n\t"
            "sbc %4, %4, xzr"
            : UPDATED(sum.low), "+&r"(sum.high)
            : READ(a)
            : "cc");
    return sum;
}

/* One chain for the low halves of the four products, and one for the high halves. */
SMX_INLINE accumulator plus_product(accumulator sum, smx_u256 a, uint64_t factor)
{
    smx_u256 low, high;
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++) {
        low.limb[i] = a.limb[i] * factor;
        high.limb[i] = (uint64_t)((smx_wide)a.limb[i] * factor >> 64);
    }
    __asm__("adds %0, %0, %6\n\tadcs %1, %1, %7\n\tadcs %2, %2, %8\n\tadcs %3, %3, %9\n\t"
            "adcs %4, %4, xzr\n\tadc %5, %5, xzr"
            : UPDATED(sum.low), "+&r"(sum.high), "+&r"(sum.highest)
            : READ(low)
            : "cc");
    __asm__("adds %0, %0, %5\n\tadcs %1, %1, %6\n\tadcs %2, %2, %7\n\tadcs %3, %3, %8\n\t"
            "adc %4, %4, xzr"
            : "+&r"(sum.low.limb[1]), "+&r"(sum.low.limb[2]), "+&r"(sum.low.limb[3]),
              "+&r"(sum.high), "+&r"(sum.highest)
            : READ(high)
            : "cc");
    return sum;
}

SMX_INLINE accumulator without_lowest_limb(accumulator sum)
{
    return (accumulator){
        {{sum.low.limb[1], sum.low.limb[2], sum.low.limb[3], sum.high}}, sum.highest, 0};
}

/* For a difference from -p to p - 1. */
SMX_INLINE smx_u256 made_positive(accumulator difference, smx_u256 p)
{
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        p.limb[i] &= difference.high;
    return plus(difference, p).low;
}

/* For a sum under 2p. */
SMX_INLINE smx_u256 reduced(accumulator sum, smx_u256 p)
{
    return made_positive(minus(sum, p), p);
}

SMX_INLINE smx_u256 modular_sum(smx_u256 a, smx_u256 b, smx_u256 p)
{
    return reduced(plus((accumulator){.low = a}, b), p);
}

SMX_INLINE smx_u256 modular_difference(smx_u256 a, smx_u256 b, smx_u256 p)
{
    return made_positive(minus((accumulator){.low = a}, b), p);
}

#endif
