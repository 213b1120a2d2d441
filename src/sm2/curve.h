/* The field, the curve and its scalar multiplications. */
#ifndef SMX_SM2_CURVE_H
#define SMX_SM2_CURVE_H

#include <smx/sm2.h>

#include "asm/sm2_kernel.h"

extern smx_kernel_family smx_sm2_family, smx_sm2_lanes_family;

SMX_INLINE const smx_sm2_kernel *smx_sm2_active(void)
{
    return (const smx_sm2_kernel *)smx_kernel_active(&smx_sm2_family);
}

/* NULL if there are no lanes. Where none are built, the code that would use them drops out. */
SMX_INLINE const smx_sm2_lanes_kernel *smx_sm2_lanes(void)
{
#ifdef SMX_SM2_HAS_IFMA
    const smx_sm2_lanes_kernel *kernel =
        (const smx_sm2_lanes_kernel *)smx_kernel_active(&smx_sm2_lanes_family);
    return kernel->mul_base != NULL ? kernel : NULL;
#else
    return NULL;
#endif
}

/* The lanes take the base table's rows in eights, and leave the lowest few. */
#define SMX_SM2_ROWS_LEFT_BY_LANES (SMX_SM2_BASE_ROWS % SMX_SM2_LANES)

extern const smx_modulus smx_sm2_n;
extern const smx_sm2_base_row smx_sm2_base_table[SMX_SM2_BASE_ROWS];

/* a, b, Gx and Gy, as Z hashes them. */
extern const uint8_t smx_sm2_parameters[4][32];

/* Into and out of Montgomery form, modulo p. */
void smx_sm2_to_field(smx_u256 *r, const smx_u256 *a);
void smx_sm2_from_field(smx_u256 *r, const smx_u256 *a);

/* Accepts only points of the curve. The point is public. */
smx_status smx_sm2_point_decode(smx_sm2_affine *point, const uint8_t *in, size_t len);
void smx_sm2_point_encode(uint8_t *out, smx_sm2_point_form form, const smx_sm2_affine *point);

void smx_sm2_lift(smx_sm2_jacobian *r, const smx_sm2_affine *point);

/* Many Jacobian points are kept as an array of (x, y) and an array of z, so that they can become
 * affine where they lie, for one inversion in every SMX_SM2_SHARED_INVERSION. No z may be 0. */
#ifdef SMX_SMALL_TABLES
#define SMX_SM2_SHARED_INVERSION 4
#else
#define SMX_SM2_SHARED_INVERSION 32
#endif
void smx_sm2_put(smx_sm2_affine *xy, smx_u256 *z, const smx_sm2_jacobian *point);
void smx_sm2_normalize(smx_sm2_affine *xy, const smx_u256 *z, size_t count);

/* P, 3P, 5P, ... */
#define SMX_SM2_POINT_ROW_LEN SMX_SM2_ROW_LEN(SMX_SM2_POINT_WINDOW)
void smx_sm2_odd_multiples(smx_sm2_affine row[SMX_SM2_POINT_ROW_LEN], const smx_sm2_affine *point);

/* 1 if the scalar is from 1 to n - 1, and 0 if not. */
smx_limb smx_sm2_is_scalar(const smx_u256 *k);

/* Constant time, for k from 1 to n - 1. The result is never infinity, and is left as by
 * smx_sm2_put. */
void smx_sm2_recode(smx_sm2_digits *digits, const smx_u256 *k, unsigned window);
void smx_sm2_mul_base(smx_sm2_affine *xy, smx_u256 *z, const smx_u256 *k);
void smx_sm2_mul(smx_sm2_affine *xy, smx_u256 *z, const smx_u256 *k, const smx_sm2_affine *point);

/* What a public odd digit picks from a row. */
SMX_INLINE smx_sm2_term smx_sm2_term_at(const smx_sm2_affine *row, int digit)
{
    return (smx_sm2_term){&row[(digit < 0 ? -digit : digit) / 2], digit < 0};
}

/* For public inputs, and right for all of them. The second gives s G + t P, for any s and t. */
void smx_sm2_add_vartime(smx_sm2_jacobian *sum, smx_sm2_term term);
void smx_sm2_mul_both_vartime(smx_sm2_jacobian *r, const smx_u256 *s, const smx_u256 *t,
                              const smx_sm2_affine *point);

/* The same from a table of a point's multiples, for s and t from 1 to n - 1. */
typedef struct {
    smx_sm2_affine entry[4][128];
} smx_sm2_comb;

void smx_sm2_comb_build(smx_sm2_comb *comb, const smx_sm2_affine *point);
void smx_sm2_comb_mul_both_vartime(smx_sm2_jacobian *r, const smx_u256 *s, const smx_u256 *t,
                                   const smx_sm2_comb *comb);

#endif
