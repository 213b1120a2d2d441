/* Eight numbers side by side, each in five limbs of 52 bits.
 *
 * The multiplier reads 52 bits of a limb and no more, so there are two types. A `factor` has clean
 * limbs, and a value from 0 to 2^260. A `loose` number has signed limbs of up to 62 bits.
 */
#ifndef SMX_ASM_X86_IFMA_LIMBS_H
#define SMX_ASM_X86_IFMA_LIMBS_H

#include "asm/x86/vec_ifma.h"

#define LIMB_MASK ((INT64_C(1) << 52) - 1)

typedef struct {
    lanes limb[5];
} factor;

typedef struct {
    lanes limb[5];
} loose;

LANES_INLINE loose loosen(factor a)
{
    return (loose){{a.limb[0], a.limb[1], a.limb[2], a.limb[3], a.limb[4]}};
}

LANES_INLINE loose plus(loose a, loose b)
{
    SMX_UNROLL
    for (size_t i = 0; i < 5; i++)
        a.limb[i] += b.limb[i];
    return a;
}

LANES_INLINE loose minus(loose a, loose b)
{
    SMX_UNROLL
    for (size_t i = 0; i < 5; i++)
        a.limb[i] -= b.limb[i];
    return a;
}

LANES_INLINE loose shifted(loose a, int bits)
{
    SMX_UNROLL
    for (size_t i = 0; i < 5; i++)
        a.limb[i] <<= bits;
    return a;
}

LANES_INLINE loose negated_if(loose a, lanes mask)
{
    SMX_UNROLL
    for (size_t i = 0; i < 5; i++)
        a.limb[i] = (a.limb[i] ^ mask) - mask;
    return a;
}

LANES_INLINE factor choose(lanes mask, factor if_set, factor if_clear)
{
    SMX_UNROLL
    for (size_t i = 0; i < 5; i++)
        if_set.limb[i] = lanes_select(mask, if_set.limb[i], if_clear.limb[i]);
    return if_set;
}

/* For a value that is known to be in range: a product, or a sum of two or three. */
LANES_INLINE factor carry(loose a)
{
    factor r;
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++) {
        a.limb[i + 1] += a.limb[i] >> 52;
        r.limb[i] = a.limb[i] & LIMB_MASK;
    }
    r.limb[4] = a.limb[4];
    return r;
}

LANES_INLINE void add_product(lanes *column, lanes a, lanes b)
{
    column[0] = lanes_add_low(column[0], a, b);
    column[1] = lanes_add_high(column[1], a, b);
}

/* From four 64-bit words in Montgomery form for 2^256. Sixteen times that is the form here. */
LANES_INLINE factor from_words(const lanes words[4])
{
    factor r = {{words[0] << 4, words[1] << 16, words[2] << 28, words[3] << 40, words[3] >> 12}};
    SMX_UNROLL
    for (int i = 1; i < 4; i++)
        r.limb[i] |= words[i - 1] >> (60 - 12 * i) & lanes_splat(LIMB_MASK >> (48 - 12 * i));
    SMX_UNROLL
    for (size_t i = 0; i < 5; i++)
        r.limb[i] &= LIMB_MASK;
    return r;
}

#endif
