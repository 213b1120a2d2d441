/* Eight points of SM2's curve. As in the serial kernels, an addition that meets infinity or equal x
 * leaves z = 0, and z then stays 0. Coordinates stay under 3p, far inside a factor's range. */
#ifndef SMX_ASM_X86_SM2_IFMA_POINT_H
#define SMX_ASM_X86_SM2_IFMA_POINT_H

#include "asm/sm2_kernel.h"
#include "asm/x86/sm2_ifma_field.h"

typedef struct {
    factor x, y, z;
} points;

/* Affine points, as the eight words of smx_sm2_affine, and all ones where the negative is meant. */
typedef struct {
    lanes words[8], negative;
} terms;

LANES_FUNCTION void lift(points *r, const terms *a)
{
    r->x = settle(loosen(from_words(a->words)));
    r->y = settle(negated_if(loosen(from_words(a->words + 4)), a->negative));
    r->z = power_of_two(260);
}

LANES_FUNCTION void store_coordinate(smx_u256 *out, size_t count, const factor *a)
{
    lanes words[4];
    to_words(words, *a);
    for (size_t lane = 0; lane < count; lane++)
        for (size_t i = 0; i < 4; i++)
            out[lane].limb[i] = (uint64_t)words[i][lane];
}

/* Writes the first `count` lanes. */
LANES_FUNCTION void store_points(smx_sm2_jacobian *out, size_t count, const points *a)
{
    smx_u256 x[8], y[8], z[8];
    store_coordinate(x, count, &a->x);
    store_coordinate(y, count, &a->y);
    store_coordinate(z, count, &a->z);
    for (size_t lane = 0; lane < count; lane++)
        out[lane] = (smx_sm2_jacobian){x[lane], y[lane], z[lane]};
}

/* With m = 3 (x - z^2)(x + z^2) and t = 4 x y^2:
 *     x' = m^2 - 2t,  y' = m (t - x') - 8 y^4,  z' = 2 y z. */
LANES_FUNCTION void twice(points *a)
{
    loose zz = square(a->z), x = loosen(a->x);
    factor yy = carry(square(a->y));
    loose third = mul(settle(minus(x, zz)), carry(plus(x, zz)));
    a->z = carry(shifted(mul(a->y, a->z), 1));
    factor m = carry(plus(third, shifted(third, 1)));
    loose t = shifted(mul(a->x, yy), 2);
    a->x = settle(minus(square(m), shifted(t, 1)));
    loose yyyy = square(yy);
    a->y = settle(minus(mul(m, settle(minus(t, loosen(a->x)))), shifted(yyyy, 3)));
}

/* The rest of an addition, once both points have the same z, and differ by h in x and r in y. */
LANES_FUNCTION void add_difference(points *sum, const factor *h, const factor *r)
{
    factor hh = carry(square(*h));
    sum->z = carry(mul(sum->z, *h));
    factor hhh = carry(mul(*h, hh));
    loose v = mul(sum->x, hh);
    sum->x = settle(minus(minus(square(*r), loosen(hhh)), shifted(v, 1)));
    loose w = mul(sum->y, hhh);
    sum->y = settle(minus(mul(*r, settle(minus(v, loosen(sum->x)))), w));
}

LANES_FUNCTION void add_terms(points *sum, const terms *addend)
{
    factor zz = carry(square(sum->z));
    factor yz = carry(mul(from_words(addend->words + 4), sum->z));
    factor h = settle(minus(mul(from_words(addend->words), zz), loosen(sum->x)));
    factor r = settle(minus(negated_if(mul(yz, zz), addend->negative), loosen(sum->y)));
    add_difference(sum, &h, &r);
}

/* Multiplies x by z^2 and y by z^3. */
LANES_FUNCTION void rescale(points *a, const factor *z)
{
    factor zz = carry(square(*z)), yz = carry(mul(a->y, *z));
    a->x = carry(mul(a->x, zz));
    a->y = carry(mul(yz, zz));
}

/* It spoils the addend. */
LANES_FUNCTION void add_points(points *sum, points *addend, const lanes *negative)
{
    rescale(sum, &addend->z);
    rescale(addend, &sum->z);
    sum->z = carry(mul(sum->z, addend->z));
    factor h = settle(minus(loosen(addend->x), loosen(sum->x)));
    factor r = settle(minus(negated_if(loosen(addend->y), *negative), loosen(sum->y)));
    add_difference(sum, &h, &r);
}

LANES_INLINE void choose_points(points *r, lanes mask, const points *if_set)
{
    r->x = choose(mask, if_set->x, r->x);
    r->y = choose(mask, if_set->y, r->y);
    r->z = choose(mask, if_set->z, r->z);
}

#endif
