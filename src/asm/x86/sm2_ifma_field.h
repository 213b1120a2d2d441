/* SM2's field in eight lanes, in Montgomery form for 2^260, which is about 16p. A product is loose,
 * with limbs under 2^56, so a few dozen can be summed with no carrying. */
#ifndef SMX_ASM_X86_SM2_IFMA_FIELD_H
#define SMX_ASM_X86_SM2_IFMA_FIELD_H

#include "asm/x86/ifma_limbs.h"

/* p = -1 - P1 2^52 + P4 2^208 */
#define P1 ((INT64_C(1) << 44) - (INT64_C(1) << 12))
#define P4 ((INT64_C(1) << 48) - (INT64_C(1) << 16))

/* a - q p, for a small q. */
LANES_INLINE loose minus_primes(loose a, lanes q)
{
    a.limb[0] += q;
    a.limb[1] += (q << 44) - (q << 12);
    a.limb[4] -= (q << 48) - (q << 16);
    return a;
}

/* For any value, of either sign. The top limb tells the multiple of p to within a hair, and one
 * less than that leaves about p to 2p. */
LANES_INLINE factor settle(loose a)
{
    return carry(minus_primes(a, (a.limb[4] >> 48) - 1));
}

/* Montgomery reduction. The lowest limb of p is -1, so q p clears a column whose low bits are q. */
LANES_INLINE loose reduce(lanes columns[10])
{
    const lanes p1 = lanes_splat(P1), p4 = lanes_splat(P4);
    lanes owed = {0};
    SMX_UNROLL
    for (size_t i = 0; i < 5; i++) {
        lanes q = columns[i];
        columns[i + 1] = columns[i + 1] + (q >> 52) - lanes_add_low(owed, q, p1);
        owed = lanes_add_high((lanes){0}, q, p1);
        columns[i + 4] = lanes_add_low(columns[i + 4], q, p4);
        columns[i + 5] = lanes_add_high(columns[i + 5], q, p4);
    }
    return (loose){{columns[5], columns[6] - owed, columns[7], columns[8], columns[9]}};
}

/* From 0 to p + a b / 2^260. */
LANES_INLINE loose mul(factor a, factor b)
{
    lanes columns[10] = {{0}};
    SMX_UNROLL
    for (size_t i = 0; i < 5; i++)
        SMX_UNROLL
    for (size_t j = 0; j < 5; j++)
        add_product(&columns[i + j], a.limb[i], b.limb[j]);
    return reduce(columns);
}

LANES_INLINE loose square(factor a)
{
    lanes columns[10] = {{0}};
    SMX_UNROLL
    for (size_t i = 0; i < 5; i++)
        SMX_UNROLL
    for (size_t j = 0; j < 5; j++)
        if (i < j)
            add_product(&columns[i + j], a.limb[i], a.limb[j]);
    SMX_UNROLL
    for (size_t i = 0; i < 5; i++) {
        columns[2 * i] += columns[2 * i];
        columns[2 * i + 1] += columns[2 * i + 1];
        add_product(&columns[2 * i], a.limb[i], a.limb[i]);
    }
    return reduce(columns);
}

/* 2^bits modulo p, which is 2^(bits - 256) (2^256 - p), for 256 or 260. */
LANES_INLINE factor power_of_two(int bits)
{
    const loose rest = {{lanes_splat(1), lanes_splat(P1), {0}, {0}, lanes_splat(1 << 16)}};
    return carry(shifted(rest, bits - 256));
}

/* The way back, to a number below p. */
LANES_INLINE void to_words(lanes words[4], factor a)
{
    loose under_2p = mul(a, power_of_two(256));
    factor less_p = carry(minus_primes(under_2p, lanes_splat(1)));
    factor r = choose(lanes_bit_mask(less_p.limb[4], 63), carry(under_2p), less_p);
    SMX_UNROLL
    for (int i = 0; i < 4; i++)
        words[i] = r.limb[i] >> 12 * i | r.limb[i + 1] << (52 - 12 * i);
}

#endif
