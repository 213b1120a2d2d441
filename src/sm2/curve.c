/* The recommended curve of GB/T 32918.5, and the coordinates of its points. */
#include "sm2/curve.h"

const smx_modulus smx_sm2_p = {
    SMX_U256(0xfffffffeffffffff, 0xffffffffffffffff, 0xffffffff00000000, 0xffffffffffffffff),
    SMX_U256(0x0000000400000002, 0x0000000100000001, 0x00000002ffffffff, 0x0000000200000003),
    0x1,
};

const smx_modulus smx_sm2_n = {
    SMX_U256(0xfffffffeffffffff, 0xffffffffffffffff, 0x7203df6b21c6052b, 0x53bbf40939d54123),
    SMX_U256(0x1eb5e412a22b3d3b, 0x620fc84c3affe0d4, 0x3464504ade6fa2fa, 0x901192af7c114f20),
    0x327f9e8872350975,
};

const smx_u256 smx_sm2_one =
    SMX_U256(0x0000000100000000, 0x0000000000000000, 0x00000000ffffffff, 0x0000000000000001);

const uint8_t smx_sm2_parameters[4][32] = {
    {0xff, 0xff, 0xff, 0xfe, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
     0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00, 0x00,
     0x00, 0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xfc},
    {0x28, 0xe9, 0xfa, 0x9e, 0x9d, 0x9f, 0x5e, 0x34, 0x4d, 0x5a, 0x9e,
     0x4b, 0xcf, 0x65, 0x09, 0xa7, 0xf3, 0x97, 0x89, 0xf5, 0x15, 0xab,
     0x8f, 0x92, 0xdd, 0xbc, 0xbd, 0x41, 0x4d, 0x94, 0x0e, 0x93},
    {0x32, 0xc4, 0xae, 0x2c, 0x1f, 0x19, 0x81, 0x19, 0x5f, 0x99, 0x04,
     0x46, 0x6a, 0x39, 0xc9, 0x94, 0x8f, 0xe3, 0x0b, 0xbf, 0xf2, 0x66,
     0x0b, 0xe1, 0x71, 0x5a, 0x45, 0x89, 0x33, 0x4c, 0x74, 0xc7},
    {0xbc, 0x37, 0x36, 0xa2, 0xf4, 0xf6, 0x77, 0x9c, 0x59, 0xbd, 0xce,
     0xe3, 0x6b, 0x69, 0x21, 0x53, 0xd0, 0xa9, 0x87, 0x7c, 0xc6, 0x2a,
     0x47, 0x40, 0x02, 0xdf, 0x32, 0xe5, 0x21, 0x39, 0xf0, 0xa0},
};

#define POINT(x3, x2, x1, x0, y3, y2, y1, y0) \
    {SMX_U256(0x##x3, 0x##x2, 0x##x1, 0x##x0), SMX_U256(0x##y3, 0x##y2, 0x##y1, 0x##y0)},

/* One point to a cache line. */
_Alignas(64) const smx_sm2_base_row smx_sm2_base_table[SMX_SM2_BASE_ROWS] = {
#ifdef SMX_SMALL_TABLES
#include "sm2/base_table_small.inc"
#else
#include "sm2/base_table.inc"
#endif
};

void smx_sm2_to_field(smx_u256 *r, const smx_u256 *a)
{
    smx_sm2_active()->mul(r, a, &smx_sm2_p.r_squared);
}

void smx_sm2_from_field(smx_u256 *r, const smx_u256 *a)
{
    static const smx_u256 plain_one = {{1}};
    smx_sm2_active()->mul(r, a, &plain_one);
}

smx_limb smx_sm2_is_scalar(const smx_u256 *k)
{
    return smx_u256_less(k, &smx_sm2_n.value) & ~smx_u256_is_zero(k);
}

void smx_sm2_lift(smx_sm2_jacobian *r, const smx_sm2_affine *point)
{
    r->x = point->x;
    r->y = point->y;
    r->z = smx_sm2_one;
}

void smx_sm2_put(smx_sm2_affine *xy, smx_u256 *z, const smx_sm2_jacobian *point)
{
    xy->x = point->x;
    xy->y = point->y;
    *z = point->z;
}

/* Montgomery's trick: invert the product of all z, and peel the factors off one by one. */
static void normalize_group(smx_sm2_affine *xy, const smx_u256 *z, size_t count)
{
    const smx_sm2_kernel *kernel = smx_sm2_active();
    smx_u256 products[SMX_SM2_SHARED_INVERSION], power;
    products[0] = z[0];
    for (size_t i = 1; i < count; i++)
        kernel->mul(&products[i], &products[i - 1], &z[i]);
    smx_mod_invert(&products[count - 1], &products[count - 1], &smx_sm2_p);

    for (size_t i = count; i-- > 0;) {
        smx_u256 *inverse = &products[i];
        if (i > 0) {
            kernel->mul(&power, inverse, &z[i]);
            kernel->mul(inverse, inverse, &products[i - 1]);
            products[i - 1] = power;
        }
        kernel->square(&power, inverse);
        kernel->mul(&xy[i].y, &xy[i].y, inverse);
        kernel->mul(&xy[i].x, &xy[i].x, &power);
        kernel->mul(&xy[i].y, &xy[i].y, &power);
    }
    smx_wipe(products, count * sizeof products[0]);
    SMX_WIPE(power);
}

void smx_sm2_normalize(smx_sm2_affine *xy, const smx_u256 *z, size_t count)
{
    for (size_t done = 0; done < count; done += SMX_SM2_SHARED_INVERSION)
        normalize_group(xy + done, z + done, smx_min(SMX_SM2_SHARED_INVERSION, count - done));
}

/* The addition wants an affine addend, and 2P = (x, y, z) is not. But it is the affine point (x, y)
 * of the curve scaled by z, and the addition never reads a curve's coefficients: so add there. */
void smx_sm2_odd_multiples(smx_sm2_affine row[SMX_SM2_POINT_ROW_LEN], const smx_sm2_affine *point)
{
    const smx_sm2_kernel *kernel = smx_sm2_active();
    smx_u256 z[SMX_SM2_POINT_ROW_LEN];
    smx_sm2_jacobian sum;
    smx_sm2_affine step;
    smx_u256 *scale = &z[0];

    smx_sm2_lift(&sum, point);
    kernel->twice(&sum, 1);
    smx_sm2_put(&step, scale, &sum);
    kernel->square(&sum.z, scale);
    kernel->mul(&sum.y, &point->y, scale);
    kernel->mul(&sum.x, &point->x, &sum.z);
    kernel->mul(&sum.y, &sum.y, &sum.z);
    sum.z = smx_sm2_one;

    row[0] = *point;
    for (size_t i = 1; i < SMX_SM2_POINT_ROW_LEN; i++) {
        kernel->add(&sum, &step);
        smx_sm2_put(&row[i], &z[i], &sum);
        kernel->mul(&z[i], &z[i], scale);
    }
    smx_sm2_normalize(row + 1, z + 1, SMX_SM2_POINT_ROW_LEN - 1);
}
