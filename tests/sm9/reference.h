/* SM9's fields and groups by the schoolbook, over GMP. Numbers and their layouts are those of
 * asm/sm9_kernel.h; a degree is 1, 2, 4 or 12. An output may be an input. */
#ifndef SMX_TESTS_SM9_REFERENCE_H
#define SMX_TESTS_SM9_REFERENCE_H

#include "bignum/reference.h"
#include "sm9/groups.h"

extern gmp_modulus field_p, order_n;

/* r = x a + y b, for each of `count` numbers. */
void schoolbook_combine(smx_u256 *r, long x, const smx_u256 *a, long y, const smx_u256 *b,
                        size_t count);
void schoolbook_mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, size_t degree);

/* Where Fp12 keeps the coefficient of w^power. */
static inline size_t place_of(size_t power)
{
    return power % 3 * 4 + power / 3;
}

/* Points have z = 1, or are all zeros for infinity. `k` is any size. */
void schoolbook_add(smx_sm9_group group, smx_u256 *r, const smx_u256 *a, const smx_u256 *b);
void schoolbook_multiple(smx_sm9_group group, smx_u256 *r, const mpz_t k, const smx_u256 *a);

/* Uniform over the whole twist, so almost never in G2. */
void seeded_twist_point(smx_u256 point[SMX_SM9_G2]);

typedef enum {
    UNIFORM,
    EDGY,          /* in words of 32 and 64 bits */
    EDGY_IN_LANES, /* in the limbs of the IFMA kernel */
    EXTREME,       /* at or beside 0 or p, where sums of products are largest */
    STYLES
} number_style;

void pick_numbers(smx_u256 *r, size_t count, number_style style);

/* A function from some numbers to at most twelve others. */
typedef void number_function(smx_u256 *out, const smx_u256 *in);

/* Changes one input so that one output has this style, if it is linear in that input. The edges
 * then meet the last carries and the final subtraction. */
void aim(number_function *function, smx_u256 *in, size_t inputs, size_t outputs,
         number_style style);

#endif
