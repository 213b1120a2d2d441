/* Points and lines with their x, y and z in lanes 0, 1 and 2. The formulas are those of
 * sm9/curve.c, and each needs just two rounds of products that do not depend on one another. */
#ifndef SMX_ASM_X86_SM9_IFMA_CURVE_H
#define SMX_ASM_X86_SM9_IFMA_CURVE_H

#include "asm/x86/sm9_ifma_field.h"

enum {
    X,
    Y,
    Z
};

LANES_FUNCTION void round_in_fp2(loose r[2], const smx_sm9_element *a, const smx_sm9_element *b,
                                 const lanes *of_a, const lanes *of_b)
{
    factor a1 = arrange(part_of(a, 1), *of_a), b1 = arrange(part_of(b, 1), *of_b);
    wide sums[2] = {wide_product(a1, b1)};
    foreach (i, 10)
        sums[0].column[i] *= -2;
    factor a0 = arrange(part_of(a, 0), *of_a), b0 = arrange(part_of(b, 0), *of_b);
    add_wide_product(&sums[0], a0, b0);
    add_wide_product(&sums[1], a0, b1);
    add_wide_product(&sums[1], a1, b0);
    reduce(r, sums, 2);
}

/* Lane i gets the product of a's lane of_a[i] and b's lane of_b[i]. */
LANES_INLINE void round_of_products(loose *r, const smx_sm9_element *a, const smx_sm9_element *b,
                                    lanes of_a, lanes of_b, size_t parts)
{
    if (parts == 1)
        r[0] = mul(arrange(part_of(a, 0), of_a), arrange(part_of(b, 0), of_b));
    else
        round_in_fp2(r, a, b, &of_a, &of_b);
}

/* One part of 3b a, where b is 5 or 5u. */
LANES_INLINE loose times_3b(const loose *a, size_t part, size_t parts)
{
    loose source = relax(a[parts - 1 - part]);
    if (parts == 2 && part == 0)
        return minus(shifted(source, 1), shifted(source, 5));
    return minus(shifted(source, 4), source);
}

LANES_INLINE void point_add(smx_sm9_element *r, const smx_sm9_element *a, const smx_sm9_element *b,
                            size_t parts)
{
    enum {
        XX,
        YY,
        ZZ,
        XY,
        YZ,
        XZ
    };
    const lanes in_order = {0, 1, 2, 3, 4, 5};
    const lanes first = {NONE, NONE, NONE, X, Y, X}, second = {NONE, NONE, NONE, Y, Z, Z};
    smx_sm9_element sums[2], terms;
    loose products[2];
    foreach (side, 2)
        foreach (part, parts) {
            loose point = loosen(part_of(side == 0 ? a : b, part));
            set_part(&sums[side], part,
                     carry(plus(spread(point, LANES(X, Y, Z, X, Y, X)), spread(point, second))));
        }
    round_of_products(products, &sums[0], &sums[1], in_order, in_order, parts);
    foreach (part, parts)
        products[part] = minus(products[part],
                               plus(spread(products[part], first), spread(products[part], second)));

    /* The terms are xy, yz, yy + 3b zz, yy - 3b zz, 3b xz and 3 xx. */
    foreach (part, parts) {
        loose plain = products[part], scaled = times_3b(products, part, parts);
        loose sum = merge(plain, scaled, LANES(XY, YZ, YY, YY, OTHER(XZ), XX));
        sum = plus(sum, spread(shifted(plain, 1), LANES(NONE, NONE, NONE, NONE, NONE, XX)));
        sum = plus(sum, negated_if(spread(scaled, LANES(NONE, NONE, ZZ, ZZ, NONE, NONE)),
                                   LANES(0, 0, 0, -1)));
        set_part(&terms, part, settle(sum));
    }
    round_of_products(products, &terms, &terms, LANES(0, 2, 1, 1, 5, 5), LANES(3, 3, 2, 4, 4, 0),
                      parts);
    foreach (part, parts) {
        loose rest = negated_if(spread(products[part], LANES(3, 4, 5)), LANES(-1));
        set_part(r, part, settle(plus(products[part], rest)));
    }
}

/* With c = 3b zz, y comes out as (yy - 3c)(yy + c) + 8 yy c. */
LANES_INLINE void point_twice(smx_sm9_element *point, smx_sm9_element *tangent_or_null,
                              size_t parts)
{
    enum {
        YY,
        ZZ,
        XY,
        YZ,
        XX,
        C = OTHER(ZZ)
    };
    smx_sm9_element terms;
    loose products[2];
    round_of_products(products, point, point, LANES(Y, Z, X, Y, X), LANES(Y, Z, Y, Z, X), parts);

    /* The terms are yy - 3c, yy + c, xy, yz, yy and c. */
    foreach (part, parts) {
        loose plain = products[part], scaled = times_3b(products, part, parts);
        loose sum = merge(plain, scaled, LANES(YY, YY, XY, YZ, YY, C));
        sum = plus(sum, spread(scaled, LANES(ZZ, ZZ, NONE, NONE, NONE, NONE)));
        sum = minus(sum, spread(shifted(scaled, 2), LANES(ZZ, NONE, NONE, NONE, NONE, NONE)));
        set_part(&terms, part, settle(sum));
        if (tangent_or_null != NULL) {
            /* (xx, yz, yy) - (4 xx, -yz, c) */
            loose taken = merge(plain, scaled, LANES(XX, YZ, C));
            taken = negated_if(shifted_by_lane(taken, LANES(2)), LANES(0, -1));
            loose line = minus(spread(plain, LANES(XX, YZ, YY)), taken);
            set_part(tangent_or_null, part, settle(line));
        }
    }
    round_of_products(products, &terms, &terms, LANES(0, 0, 4, 4), LANES(2, 1, 3, 5), parts);
    foreach (part, parts) {
        loose scaled = shifted_by_lane(products[part], LANES(1, 0, 3, 3));
        set_part(point, part, settle(plus(scaled, spread(scaled, LANES(NONE, 3, NONE)))));
    }
}

LANES_FUNCTION void chord(smx_sm9_element *line, const smx_sm9_element *a, const smx_sm9_element *b)
{
    loose products[2];
    round_of_products(products, a, b, LANES(Y, Z, X, Z, X, Y), LANES(Z, X, Y, Y, Z, X), 2);
    foreach (part, 2)
        set_part(line, part, settle(minus(products[part], spread(products[part], LANES(3, 4, 5)))));
}

#endif
