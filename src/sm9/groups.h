/* G1, G2 and GT: their constants, multiples and pairing. asm/sm9_kernel.h gives the layouts.
 * Everything here runs in constant time, and an output may be an input of its own type. */
#ifndef SMX_SM9_GROUPS_H
#define SMX_SM9_GROUPS_H

#include "asm/sm9_kernel.h"

extern smx_kernel_family smx_sm9_field_family, smx_sm9_tower_family;

SMX_INLINE const smx_sm9_field_kernel *smx_sm9_field(void)
{
    return (const smx_sm9_field_kernel *)smx_kernel_active(&smx_sm9_field_family);
}

SMX_INLINE const smx_sm9_tower_kernel *smx_sm9_tower(void)
{
    return (const smx_sm9_tower_kernel *)smx_kernel_active(&smx_sm9_tower_family);
}

/* Constants */

extern const smx_modulus smx_sm9_n;
extern const smx_u256 smx_sm9_p1[SMX_SM9_G1], smx_sm9_p2[SMX_SM9_G2];

/* The powers of w^(p - 1), which is a twelfth root of 1 in Fp. */
extern const smx_u256 smx_sm9_roots[12];
#define SMX_SM9_ONE (smx_sm9_roots[0])

/* (N - 1) / 4, and 2^158 in Montgomery form for it. */
extern const smx_modulus smx_sm9_hash_modulus;
extern const smx_u256 smx_sm9_hash_shift;

/* The signed binary digits of 6t + 2 below its top one, and the lines that they call for. */
#define SMX_SM9_MILLER_STEPS 65
#define SMX_SM9_LINES 77
extern const int8_t smx_sm9_miller_digits[SMX_SM9_MILLER_STEPS];

/* What splits a scalar into short parts, one for each power of a group's endomorphism. */
typedef struct {
    unsigned parts, columns; /* the parts have 4 * columns bits between them */
    smx_u256 offset;         /* minus the sum of the endomorphism's powers, modulo N */
    smx_u256 rounder[4], basis[4][4];
} smx_sm9_lattice;

extern const smx_sm9_lattice smx_sm9_two_way, smx_sm9_four_way;

#define SMX_SM9_COMB_BITS 264
extern const smx_u256 smx_sm9_comb_offset; /* 2^SMX_SM9_COMB_BITS - 1, modulo N */

/* Fields */

/* How many numbers make up a coordinate of a point, or a coefficient in Fp12. */
SMX_INLINE size_t smx_sm9_degree(smx_sm9_group group)
{
    return (size_t)group / 3;
}

SMX_INLINE smx_sm9_product *smx_sm9_product_for(const smx_sm9_field_kernel *field, size_t degree)
{
    return degree == 1 ? field->mul : degree == 2 ? field->mul2 : field->mul4;
}

/* In Fp or Fp2. 0 gives 0. */
void smx_sm9_invert(smx_u256 *r, const smx_u256 *a, size_t degree);

/* `factor` times the constant of the curve's equation, 5 or 5u, times a. The factor is 1 or 3. */
void smx_sm9_times_b(smx_u256 *r, const smx_u256 *a, size_t factor, size_t degree);

/* Bytes */

/* Makes z = 1. Infinity becomes all zeros. */
void smx_sm9_normalize(smx_sm9_group curve, smx_u256 *point);

/* 1 or 0. */
smx_limb smx_sm9_is_infinity(smx_sm9_group curve, const smx_u256 *point);

/* Of x || y, with no 04. */
SMX_INLINE size_t smx_sm9_point_len(smx_sm9_group curve)
{
    return 64 * smx_sm9_degree(curve);
}

/* Accepts only the group's finite points. The verdict becomes public, and the point does not. */
smx_status smx_sm9_point_decode(smx_sm9_group curve, smx_u256 *point, const uint8_t *in,
                                size_t len);

/* x || y of a finite point. */
void smx_sm9_point_encode(smx_sm9_group curve, uint8_t *out, const smx_u256 *point);

#define SMX_SM9_GT_LEN 384
void smx_sm9_gt_encode(uint8_t out[SMX_SM9_GT_LEN], const smx_u256 f[SMX_SM9_GT]);

/* Multiples. A scalar is from 0 to N - 1, and not in Montgomery form. */

/* The `power`-th power of the group's endomorphism, which in Fp12 is the p-th power. */
void smx_sm9_endomorphism(smx_sm9_group group, smx_sm9_element *r, const smx_sm9_element *a,
                          unsigned power);

/* Times the curve's parameter t. Unlike smx_sm9_mul, it is right outside the subgroup too. */
void smx_sm9_times_t(smx_sm9_group group, smx_sm9_element *a);

void smx_sm9_add(smx_sm9_group group, smx_u256 *r, const smx_u256 *a, const smx_u256 *b);
void smx_sm9_mul(smx_sm9_group group, smx_u256 *r, const smx_u256 *k, const smx_u256 *a);

/* A comb is a table of SMX_SM9_COMB_LEN multiples of one element. */
#define SMX_SM9_COMB_LEN 128
void smx_sm9_comb_build(smx_sm9_group group, smx_u256 *comb, const smx_u256 *a);
void smx_sm9_comb_mul(smx_sm9_group group, smx_u256 *r, const smx_u256 *k, const smx_u256 *comb);

/* k a, from the comb of `a` unless that is NULL. */
SMX_INLINE void smx_sm9_mul_with(smx_sm9_group group, smx_u256 *r, const smx_u256 *k,
                                 const smx_u256 *a, const smx_u256 *comb)
{
    if (comb != NULL)
        smx_sm9_comb_mul(group, r, k, comb);
    else
        smx_sm9_mul(group, r, k, a);
}

/* The pairing */

/* All that the Miller loop computes from its point of G2. */
typedef struct {
    smx_u256 monic[SMX_SM9_LINES][4];
} smx_sm9_lines;

void smx_sm9_lines_build(smx_sm9_lines *lines, const smx_u256 g2[SMX_SM9_G2]);

/* `g1` may be infinity, and `g2` may not. `lines` is NULL, or those of `g2`. */
typedef struct {
    const smx_u256 *g1, *g2;
    const smx_sm9_lines *lines;
} smx_sm9_pair;

/* The product of the pairings of one pair or two. */
void smx_sm9_pairing(smx_u256 r[SMX_SM9_GT], const smx_sm9_pair *pairs, size_t count);

#endif
