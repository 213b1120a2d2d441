/* SM9's Fp and Fp2 in eight lanes, in Montgomery form for 2^260, which is 22 p. */
#ifndef SMX_ASM_X86_SM9_IFMA_FIELD_H
#define SMX_ASM_X86_SM9_IFMA_FIELD_H

#include "asm/sm9_kernel.h"
#include "asm/x86/ifma_limbs.h"

static const int64_t prime[5] = {0xf9b27e351457d, 0x4b1a7aeedbe56, 0x58ec74521f293, 0xa6f1d603ab4ff,
                                 0x0b640000002a3};
#define MINUS_INVERSE INT64_C(0xbc42c2f2ee42b) /* -1 / p modulo 2^52 */

/* An unrolled loop, under the name that clang-format knows. It runs over 5 limbs, 10 columns, or
 * the parts of a number: one in Fp, and in Fp2 the coefficients of 1 and u. */
#define foreach(i, count) \
    SMX_UNROLL            \
    for (size_t i = 0; (i) < (count); (i)++)

#define LANES(...) ((lanes){__VA_ARGS__})

/* As an index: lane i of the second source, and a lane of zeros where there is only one source. */
#define OTHER(i) (8 + (i))
#define NONE OTHER(0)

LANES_INLINE factor part_of(const smx_sm9_element *a, size_t part)
{
    factor r;
    foreach (i, 5)
        r.limb[i] = lanes_load(a->lanes[part][i]);
    return r;
}

LANES_INLINE void set_part(smx_sm9_element *r, size_t part, factor a)
{
    foreach (i, 5)
        memcpy(r->lanes[part][i], &a.limb[i], sizeof a.limb[i]);
}

LANES_INLINE loose merge(loose a, loose b, lanes index)
{
    foreach (i, 5)
        a.limb[i] = lanes_pick(a.limb[i], b.limb[i], index);
    return a;
}

LANES_INLINE loose spread(loose a, lanes index)
{
    return merge(a, (loose){{{0}}}, index);
}

LANES_INLINE factor merge_factors(factor a, factor b, lanes index)
{
    foreach (i, 5)
        a.limb[i] = lanes_pick(a.limb[i], b.limb[i], index);
    return a;
}

LANES_INLINE factor arrange(factor a, lanes index)
{
    return merge_factors(a, a, index);
}

LANES_INLINE loose shifted_by_lane(loose a, lanes bits)
{
    foreach (i, 5)
        a.limb[i] <<= bits;
    return a;
}

LANES_INLINE loose tripled(loose a)
{
    return plus(a, shifted(a, 1));
}

LANES_INLINE loose primes(int64_t count)
{
    loose r;
    foreach (i, 5)
        r.limb[i] = lanes_splat(count * prime[i]);
    return r;
}

/* The same value with limbs under 2^53, so that they can take a large multiplier. */
LANES_INLINE loose relax(loose a)
{
    loose r = a;
    foreach (i, 5)
        r.limb[i] =
            (i < 4 ? a.limb[i] & LIMB_MASK : a.limb[i]) + (i > 0 ? a.limb[i - 1] >> 52 : LANES(0));
    return r;
}

/* Limb i of 2^260 - p. */
LANES_INLINE lanes complement(size_t i)
{
    return lanes_splat(LIMB_MASK - prime[i] + (i == 0));
}

/* Brings anything from -255 p to 255 p under 1.001 p, as every part of an element is. The quotient
 * comes from the top limb, and is never too large. */
LANES_INLINE factor settle(loose a)
{
    const int64_t reciprocal = (int64_t)(((smx_wide)1 << 76) / (smx_wide)prime[4]) - 2;
    a = plus(a, primes(256));
    lanes q = lanes_add_high(LANES(0), a.limb[4] >> 24, lanes_splat(reciprocal));
    foreach (i, 5) {
        a.limb[i] = lanes_add_low(a.limb[i], q, complement(i));
        if (i > 0)
            a.limb[i] = lanes_add_high(a.limb[i], q, complement(i - 1));
    }
    factor r = carry(a);
    r.limb[4] &= LIMB_MASK;
    return r;
}

/* -2a, which is what u^2 makes of a settled number. */
LANES_INLINE factor wrapped(factor a)
{
    return carry(minus(primes(3), shifted(loosen(a), 1)));
}

/* A sum of products before its reduction. Columns are signed, and never carried. */
typedef struct {
    lanes column[10];
} wide;

LANES_INLINE void add_wide_product(wide *sum, factor a, factor b)
{
    foreach (i, 5)
        foreach (j, 5)
            add_product(&sum->column[i + j], a.limb[i], b.limb[j]);
}

LANES_INLINE wide wide_product(factor a, factor b)
{
    wide r = {{{0}}};
    add_wide_product(&r, a, b);
    return r;
}

/* Montgomery reduction of one sum or two, which hide each other's latency. A result is its sum over
 * 2^260, plus up to p. */
LANES_INLINE void reduce(loose *r, wide *sums, size_t parts)
{
    foreach (i, 5)
        foreach (part, parts) {
            lanes *column = &sums[part].column[i];
            lanes q = lanes_add_low(LANES(0), column[0], lanes_splat(MINUS_INVERSE));
            /* The low half of q p[0] rounds this column up to a multiple of 2^52. */
            lanes carried = lanes_add_high((column[0] + LIMB_MASK) >> 52, q, lanes_splat(prime[0]));
            SMX_UNROLL
            for (size_t j = 1; j < 5; j++)
                add_product(column + j, q, lanes_splat(prime[j]));
            column[1] += carried;
        }
    foreach (part, parts)
        foreach (i, 5)
            r[part].limb[i] = sums[part].column[5 + i];
}

LANES_INLINE loose mul(factor a, factor b)
{
    wide product = wide_product(a, b);
    loose r;
    reduce(&r, &product, 1);
    return r;
}

/* The number at `offset` from each lane's place, under 16 p. Lanes 6 and 7 get 0. */
LANES_INLINE factor gather(const smx_u256 *numbers, const uint8_t places[6], size_t offset)
{
    const lanes low_words = {0, 4, 8, 12, 1, 5, 9, 13}, low_halves = {0, 1, 2, 3, 8, 9, 10, 11};
    lanes pairs[3], words[4];
    foreach (i, 3)
        pairs[i] = lanes_load_halves(numbers + places[2 * i] + offset,
                                     numbers + places[2 * i + 1] + offset);
    SMX_UNROLL
    for (int64_t i = 0; i < 4; i += 2) {
        lanes first = lanes_pick(pairs[0], pairs[1], low_words + i);
        lanes second = lanes_pick(pairs[2], LANES(0), low_words + i);
        words[i] = lanes_pick(first, second, low_halves);
        words[i + 1] = lanes_pick(first, second, low_halves + 4);
    }
    return from_words(words);
}

/* The way back, to numbers below p: times 2^256, and less p if it fits. */
LANES_INLINE void scatter(smx_u256 *numbers, const uint8_t *places, size_t count, factor a)
{
    factor two_256;
    foreach (i, 5)
        two_256.limb[i] = i < 4 ? complement(i) : complement(i) & LIMB_MASK >> 4;
    loose under_2p = mul(a, two_256);
    factor less_p = carry(minus(under_2p, primes(1)));
    factor r = choose(lanes_bit_mask(less_p.limb[4], 63), carry(under_2p), less_p);
    SMX_UNROLL
    for (int i = 0; i < 4; i++) {
        lanes word = r.limb[i] >> 12 * i | r.limb[i + 1] << (52 - 12 * i);
        for (size_t lane = 0; lane < count; lane++)
            numbers[places[lane]].limb[i] = (smx_limb)word[lane];
    }
}

#endif
