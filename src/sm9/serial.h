/* The parts of the serial tower kernel. Each does what its namesake in asm/sm9_kernel.h does. */
#ifndef SMX_SM9_SERIAL_H
#define SMX_SM9_SERIAL_H

#include "sm9/groups.h"

/* For triples a and b, by Karatsuba's trick: straight[i] = a[i] b[i], and crossed holds
 * a[i] b[j] + a[j] b[i] for (i, j) = (0, 1), (1, 2) and (0, 2). */
void smx_sm9_triple_products(smx_u256 *straight, smx_u256 *crossed, const smx_u256 *a,
                             const smx_u256 *b, size_t degree);

void smx_sm9_curve_add(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, size_t degree);
void smx_sm9_curve_twice(smx_u256 *point, smx_u256 *tangent_or_null, size_t degree);
void smx_sm9_curve_chord(smx_sm9_element *line, const smx_sm9_element *a, const smx_sm9_element *b);

void smx_sm9_fp12_mul(smx_u256 r[12], const smx_u256 a[12], const smx_u256 b[12]);
void smx_sm9_fp12_square(smx_sm9_element *f);
void smx_sm9_fp12_mul_line(smx_sm9_element *f, const smx_sm9_element *line,
                           const smx_sm9_element *at);
void smx_sm9_fp12_mul_monic_line(smx_sm9_element *f, const smx_u256 line[4],
                                 const smx_sm9_element *at);

#endif
