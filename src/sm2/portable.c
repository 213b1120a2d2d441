/* The SM2 kernel in plain C, for 64-bit and 32-bit limbs. */
#include "sm2/curve.h"

SMX_INLINE uint32_t word_at(const smx_limb *limbs, size_t index)
{
    return (uint32_t)(limbs[index * 32 / SMX_LIMB_BITS] >> index * 32 % SMX_LIMB_BITS);
}

/* Montgomery reduction by 32-bit words. As p = 2^256 - 2^224 - 2^96 + 2^64 - 1, the multiple of p
 * that clears a word is the word itself, and adding it touches four later words. */
static void field_mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_limb product[2 * SMX_LIMBS];
    uint32_t words[16];
    int64_t column = 0;
    smx_u256_mul(product, a, b);
    SMX_UNROLL
    for (size_t i = 0; i < 16; i++) {
        int64_t terms = word_at(product, i);
        if (i >= 2 && i < 10)
            terms += words[i - 2];
        if (i >= 7 && i < 15)
            terms -= words[i - 7];
        if (i >= 8)
            terms += words[i - 8];
        if (i >= 3 && i < 11)
            terms -= words[i - 3];
        column += terms;
        words[i] = (uint32_t)column;
        column >>= 32;
    }
    *r = (smx_u256){{0}};
    SMX_UNROLL
    for (size_t i = 0; i < 8; i++)
        r->limb[i * 32 / SMX_LIMB_BITS] |= (smx_limb)words[8 + i] << i * 32 % SMX_LIMB_BITS;
    smx_mod_reduce(r, r, (smx_limb)column, &smx_sm2_p);
}

static void field_square(smx_u256 *r, const smx_u256 *a)
{
    field_mul(r, a, a);
}

static void field_add(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_mod_add(r, a, b, &smx_sm2_p);
}

static void field_sub(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_mod_sub(r, a, b, &smx_sm2_p);
}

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

const smx_sm2_kernel smx_sm2_portable = {
    .id = {"portable", 0},
    .mul = field_mul,
    .square = field_square,
    .twice = twice,
    .add = add,
    .lookup = lookup,
};
