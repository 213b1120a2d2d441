/* Fp12 as Fp2[w] / (w^6 - u), with the coefficient of w^k in lane k. A product is then a few rounds
 * of products in Fp2, summed in each lane, and two reductions in all. */
#ifndef SMX_ASM_X86_SM9_IFMA_FP12_H
#define SMX_ASM_X86_SM9_IFMA_FP12_H

#include "asm/x86/sm9_ifma_field.h"

/* Coefficient k times u, as an index into the right operand. */
#define U(k) OTHER(k)

/* Which coefficient of each operand a lane multiplies. */
typedef struct {
    lanes left, right;
} turn;

/* The right operand times w^power. */
#define MOVED(k, power) ((k) >= (power) ? (k) - (power) : U(6 + (k) - (power)))
#define TIMES_W(power)                                                                       \
    {                                                                                        \
        MOVED(0, power), MOVED(1, power), MOVED(2, power), MOVED(3, power), MOVED(4, power), \
            MOVED(5, power)                                                                  \
    }
#define ALL(k)           \
    {                    \
        k, k, k, k, k, k \
    }

/* Karatsuba's trick needs both parts of each operand, and their sum. */
typedef struct {
    factor part[3];
} operand;

LANES_INLINE factor sum_of(factor a, factor b)
{
    return carry(plus(loosen(a), loosen(b)));
}

LANES_INLINE void make_operand(operand *r, factor constant, factor of_u)
{
    *r = (operand){{constant, of_u, sum_of(constant, of_u)}};
}

/* a, and u a. */
LANES_INLINE void make_right_operand(operand r[2], const smx_sm9_element *a)
{
    make_operand(&r[0], part_of(a, 0), part_of(a, 1));
    make_operand(&r[1], wrapped(part_of(a, 1)), part_of(a, 0));
}

/* The sum over the turns, of which the first `doubled` count twice. */
LANES_FUNCTION void convolve(loose r[2], const operand *left, const operand right[2],
                             const turn *turns, size_t count, size_t doubled)
{
    wide sums[3];
    for (size_t part = 0; part < 3; part++) {
        wide low = {{{0}}}, high = {{{0}}}; /* apart, so that no chain of additions is long */
        for (size_t t = 0; t < count; t++) {
            factor a = arrange(left->part[part], turns[t].left);
            factor b = merge_factors(right[0].part[part], right[1].part[part], turns[t].right);
            foreach (i, 5)
                foreach (j, 5) {
                    low.column[i + j] = lanes_add_low(low.column[i + j], a.limb[i], b.limb[j]);
                    high.column[i + j + 1] =
                        lanes_add_high(high.column[i + j + 1], a.limb[i], b.limb[j]);
                }
            if (t + 1 == doubled) {
                foreach (i, 10) {
                    low.column[i] *= 2;
                    high.column[i] *= 2;
                }
            }
        }
        foreach (i, 10)
            sums[part].column[i] = low.column[i] + high.column[i];
    }
    wide parts[2];
    foreach (i, 10) {
        parts[0].column[i] = sums[0].column[i] - 2 * sums[1].column[i];
        parts[1].column[i] = sums[2].column[i] - sums[0].column[i] - sums[1].column[i];
    }
    reduce(r, parts, 2);
}

LANES_INLINE void set_settled(smx_sm9_element *r, const loose parts[2])
{
    foreach (part, 2)
        set_part(r, part, settle(parts[part]));
}

LANES_FUNCTION void fp12_mul(smx_sm9_element *r, const smx_sm9_element *a, const smx_sm9_element *b)
{
    static const turn turns[] = {{ALL(0), TIMES_W(0)}, {ALL(1), TIMES_W(1)}, {ALL(2), TIMES_W(2)},
                                 {ALL(3), TIMES_W(3)}, {ALL(4), TIMES_W(4)}, {ALL(5), TIMES_W(5)}};
    operand left, right[2];
    loose product[2];
    make_operand(&left, part_of(a, 0), part_of(a, 1));
    make_right_operand(right, b);
    convolve(product, &left, right, turns, SMX_COUNT(turns), 0);
    set_settled(r, product);
}

/* In the last two turns, even lanes take their two squares, and odd ones a third pair twice. */
LANES_FUNCTION void fp12_square(smx_sm9_element *f)
{
    static const turn turns[] = {
        {{1, 0, 0, 0, 0, 0}, {U(5), 1, 2, 3, 4, 5}},
        {{2, 2, 3, 1, 1, 1}, {U(4), U(5), U(5), 2, 3, 4}},
        {{0, 3, 1, 4, 2, 2}, {0, U(4), 1, U(5), 2, 3}},
        {{3, 3, 4, 4, 5, 2}, {U(3), U(4), U(4), U(5), U(5), 3}},
    };
    operand both[2];
    loose product[2];
    make_right_operand(both, f);
    convolve(product, both, both, turns, SMX_COUNT(turns), 2);
    set_settled(f, product);
}

/* A line's value has its three constant parts in lanes 0 to 2, and the others in lanes 3 to 5. A
 * monic one's middle term needs no product. */
LANES_FUNCTION void mul_sparse(smx_sm9_element *f, const factor *line, const smx_sm9_element *at,
                               bool monic)
{
    static const turn turns[] = {{ALL(0), TIMES_W(2)}, {ALL(2), TIMES_W(0)}, {ALL(1), TIMES_W(3)}};
    operand left, right[2];
    loose product[2];
    factor value = carry(mul(*line, arrange(part_of(at, 0), LANES(0, 1, 2, 0, 1, 2))));
    make_operand(&left, value, arrange(value, LANES(3, 4, 5)));
    make_right_operand(right, f);
    convolve(product, &left, right, turns, monic ? 2 : 3, 0);
    if (monic) {
        foreach (part, 2)
            product[part] = plus(
                product[part],
                loosen(merge_factors(right[0].part[part], right[1].part[part], turns[2].right)));
    }
    set_settled(f, product);
}

LANES_FUNCTION void mul_line(smx_sm9_element *f, const smx_sm9_element *line,
                             const smx_sm9_element *at)
{
    factor packed = merge_factors(part_of(line, 0), part_of(line, 1),
                                  LANES(0, 1, 2, OTHER(0), OTHER(1), OTHER(2)));
    mul_sparse(f, &packed, at, false);
}

LANES_FUNCTION void mul_monic_line(smx_sm9_element *f, const smx_u256 line[4],
                                   const smx_sm9_element *at)
{
    static const uint8_t places[6] = {0, 0, 2, 1, 1, 3};
    factor packed = gather(line, places, 0);
    mul_sparse(f, &packed, at, true);
}

/* Adds the products a[i] a[j] for i < j, which a square has twice, or those for i = j. */
LANES_INLINE void add_square_terms(wide *sum, factor a, bool diagonal)
{
    foreach (i, 5)
        foreach (j, 5)
            if (diagonal ? i == j : i < j)
                add_product(&sum->column[i + j], a.limb[i], a.limb[j]);
}

/* Granger and Scott's formula squares three elements of Fp4. Element i has its numbers x0 and x1 in
 * lanes i and 3 + i of `low`, and x2 and x3 in those of `high`. Its square y is found as
 *
 *     y0 = x0^2 - 2 x2^2 - 4 x1 x3,    y1 / 2 = x1 x0 - 2 x3 x2    in lane i,
 *     y2 = x1^2 - 2 x3^2 + 2 x0 x2,    y3 / 2 = x0 x3 + x1 x2      in lane 3 + i.
 */
LANES_FUNCTION void cyclotomic_square(smx_sm9_element *f)
{
    const factor low = part_of(f, 0), high = part_of(f, 1), high_wrapped = wrapped(high);
    const factor swapped = arrange(low, LANES(3, 4, 5, 0, 1, 2));
    wide sums[2] = {{{{0}}}};
    add_square_terms(&sums[0], high, false);
    foreach (i, 10)
        sums[0].column[i] *= 2;
    add_square_terms(&sums[0], high, true);
    foreach (i, 10)
        sums[0].column[i] = -sums[0].column[i];
    add_wide_product(&sums[1], swapped,
                     merge_factors(low, high, LANES(0, 1, 2, OTHER(3), OTHER(4), OTHER(5))));
    add_square_terms(&sums[0], low, false);
    add_wide_product(&sums[0], swapped,
                     merge_factors(high, high_wrapped, LANES(U(3), U(4), U(5), 0, 1, 2)));
    foreach (i, 10)
        sums[0].column[i] *= 2;
    add_square_terms(&sums[0], low, true);
    add_wide_product(&sums[1], merge_factors(low, high_wrapped, LANES(U(3), U(4), U(5), 3, 4, 5)),
                     arrange(high, LANES(0, 1, 2, 0, 1, 2)));

    /* The third square is multiplied by v, which wraps its y3 round. */
    loose squares[2];
    reduce(squares, sums, 2);
    loose odd =
        negated_if(shifted_by_lane(squares[1], LANES(1, 1, 1, 1, 1, 2)), LANES(0, 0, 0, 0, 0, -1));
    const lanes sources[2] = {{0, OTHER(5), 1, OTHER(0), 2, OTHER(1)},
                              {3, OTHER(2), 4, OTHER(3), 5, OTHER(4)}};
    foreach (part, 2) {
        loose old = negated_if(shifted(loosen(part_of(f, part)), 1), LANES(-1, 0, -1, 0, -1, 0));
        set_part(f, part, settle(plus(tripled(merge(squares[0], odd, sources[part])), old)));
    }
}

#endif
