/* The point functions of an SM2 kernel in C. Include it after defining field_mul, field_square,
 * field_add and field_sub. */
#include "asm/sm2_kernel.h"

/* With l = 3/2 (x - z^2)(x + z^2) and t = x y^2:
 *     x' = l^2 - 2t,  y' = l (t - x') - y^4,  z' = y z. */
static void twice(smx_sm2_jacobian *point, unsigned times)
{
    smx_u256 *x = &point->x, *y = &point->y, *z = &point->z, l, t;
    while (times-- > 0) {
        field_square(&t, z);
        field_mul(z, z, y);
        field_sub(&l, x, &t);
        field_add(&t, x, &t);
        field_mul(&l, &l, &t);
        smx_mod_halve(&t, &l, &smx_sm2_p);
        field_add(&l, &l, &t);

        field_square(y, y);
        field_mul(&t, x, y);
        field_square(x, &l);
        field_sub(x, x, &t);
        field_sub(x, x, &t);

        field_sub(&t, &t, x);
        field_mul(&t, &t, &l);
        field_square(y, y);
        field_sub(y, &t, y);
    }
}

/* With h = x2 z^2 - x, r = y2 z^3 - y and v = x h^2:
 *     x' = r^2 - h^3 - 2v,  y' = r (v - x') - y h^3,  z' = z h. */
static void add(smx_sm2_jacobian *sum, const smx_sm2_affine *addend)
{
    smx_u256 *x = &sum->x, *y = &sum->y, *z = &sum->z, h, r, v;
    field_square(&h, z);
    field_mul(&r, &h, z);
    field_mul(&h, &h, &addend->x);
    field_mul(&r, &r, &addend->y);
    field_sub(&h, &h, x);
    field_sub(&r, &r, y);
    field_mul(z, z, &h);

    field_square(&v, &h);
    field_mul(&h, &h, &v);
    field_mul(&v, &v, x);
    field_square(x, &r);
    field_sub(x, x, &h);
    field_sub(x, x, &v);
    field_sub(x, x, &v);

    field_sub(&v, &v, x);
    field_mul(&v, &v, &r);
    field_mul(y, y, &h);
    field_sub(y, &v, y);
}

static void lookup(smx_sm2_affine *r, const smx_sm2_affine *row, size_t count, int digit)
{
    uint32_t negative = (uint32_t)digit >> 31;
    uint32_t index = ((uint32_t)digit ^ smx_mask_from_bit(negative)) >> 1;
    smx_sm2_affine found = {{{0}}, {{0}}};
    for (uint32_t i = 0; i < count; i++) {
        smx_limb mask = smx_limb_mask(smx_mask_is_zero(i ^ index) & 1);
        SMX_UNROLL
        for (size_t j = 0; j < SMX_LIMBS; j++) {
            found.x.limb[j] |= row[i].x.limb[j] & mask;
            found.y.limb[j] |= row[i].y.limb[j] & mask;
        }
    }
    *r = found;
    smx_mod_negate_if(&r->y, negative, &smx_sm2_p);
}
