/* What SM9's two kinds of kernel provide. Every function runs in constant time.
 *
 * A number is in Montgomery form and below p, and everything else is an array of numbers:
 *
 *     Fp2 = Fp[u] / (u^2 + 2)      the coefficients of 1 and u
 *     Fp4 = Fp[v] / (v^4 + 2)      those of 1, v, v^2 = u and v^3
 *     Fp12 = Fp4[w] / (w^3 - v)    the Fp4 coefficients of 1, w and w^2
 *     a point                      x, y and z, for (x / z, y / z); infinity has z = 0
 *     a line                       its Fp2 coefficients of x, y and z, so shaped like a G2 point
 *
 * At a point of G1, the line (a, b, c) has the value a x w^2 + b y v + c z. A monic line has b = 1,
 * and is kept as (a, c).
 */
#ifndef SMX_ASM_SM9_KERNEL_H
#define SMX_ASM_SM9_KERNEL_H

#include "bignum/bignum.h"

/* The value of each group is how many numbers make up an element. All three are written additively,
 * so in GT `add` multiplies. */
typedef enum {
    SMX_SM9_G1 = 3,
    SMX_SM9_G2 = 6,
    SMX_SM9_GT = 12
} smx_sm9_group;

typedef void smx_sm9_product(smx_u256 *r, const smx_u256 *a, const smx_u256 *b);

/* The field. Reduction is lazy: each number of a result is a sum of products, reduced once. */
typedef struct {
    smx_kernel id;

    /* On `count` >= 1 numbers. `r` may be an input. `scale` takes a factor up to 16, and `wrap`
     * multiplies by -2, which is what u^2 and v^4 come to. */
    void (*add)(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, size_t count);
    void (*sub)(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, size_t count);
    void (*scale)(smx_u256 *r, const smx_u256 *a, size_t factor, size_t count);
    void (*wrap)(smx_u256 *r, const smx_u256 *a, size_t count);

    /* In Fp and Fp2, where `r` may be an input, and in Fp4, where it may not. */
    smx_sm9_product *mul, *mul2, *mul4;
    void (*square2)(smx_u256 r[2], const smx_u256 a[2]);
    void (*square4)(smx_u256 r[4], const smx_u256 a[4]);

    /* Squares an element of Fp12 whose order divides p^4 - p^2 + 1. */
    void (*cyclotomic_square)(smx_u256 f[12]);

    /* A third of a product with a line's value l: for k from 0 to 3, r[k] is
     *
     *     l[0] b[k] + l[1] b[k - 2] + l[2] a[k - 1] + l[3] a[k - 3] + l[4] a[k] + l[5] a[k - 2],
     *     l[0] b[k] + l[1] b[k - 2] +      a[k - 1]                 + l[2] a[k] + l[3] a[k - 2].
     *
     * `r` overlaps no input. */
    void (*by_line)(smx_u256 r[4], const smx_u256 l[6], const smx_u256 *a, const smx_u256 *b);
    void (*by_monic_line)(smx_u256 r[4], const smx_u256 l[4], const smx_u256 *a, const smx_u256 *b);

    /* Copies one of `count` >= 1 elements, and reads them all. */
    void (*lookup)(smx_sm9_group group, smx_u256 *r, const smx_u256 *table, size_t count,
                   size_t index);
} smx_sm9_field_kernel;

extern const smx_modulus smx_sm9_p;
extern const smx_sm9_field_kernel smx_sm9_portable;

#if defined(SMX_HAVE_NASM) && SMX_LIMB_BITS == 64
#define SMX_SM9_HAS_ADX 1
extern const smx_sm9_field_kernel smx_sm9_adx;
#endif

#if defined(SMX_X86_64) && SMX_LIMB_BITS == 64 && !defined(SMX_SMALL_TABLES)
#define SMX_SM9_HAS_IFMA 1
#endif

/* A point, a line or an element of Fp12, in whatever form the tower kernel works on. */
typedef union {
    smx_u256 number[SMX_SM9_GT];
#ifdef SMX_SM9_HAS_IFMA
    _Alignas(64) int64_t lanes[2][5][8];
#endif
} smx_sm9_element;

/* The curves and Fp12. `r` may be an input. The formulas for points are right for all points. */
typedef struct {
    smx_kernel id;

    void (*load)(smx_sm9_group group, smx_sm9_element *r, const smx_u256 *a);
    void (*store)(smx_sm9_group group, smx_u256 *r, const smx_sm9_element *a);

    /* Loads one of 1 to 32 elements, reads them all, and applies negate_if. */
    void (*pick)(smx_sm9_group group, smx_sm9_element *r, const smx_u256 *table, size_t count,
                 size_t index, smx_limb negative);

    /* Multiplies each number by its own factor. */
    void (*scale)(smx_sm9_group group, smx_sm9_element *r, const smx_sm9_element *a,
                  const smx_u256 *factors);

    /* In Fp12, `add` is any product and `negate_if` the p^6-th power; `twice` needs an element
     * that cyclotomic_square takes. */
    void (*add)(smx_sm9_group group, smx_sm9_element *r, const smx_sm9_element *a,
                const smx_sm9_element *b);
    void (*twice)(smx_sm9_group group, smx_sm9_element *a, unsigned times);
    void (*negate_if)(smx_sm9_group group, smx_sm9_element *a, smx_limb bit);

    /* On the twist. `tangent` also doubles its point, and `chord` needs two different ones. */
    void (*tangent)(smx_sm9_element *line, smx_sm9_element *point);
    void (*chord)(smx_sm9_element *line, const smx_sm9_element *a, const smx_sm9_element *b);

    /* In Fp12: f times itself, or times a line's value at a point. For a monic line, the point's y
     * must be 1. */
    void (*square)(smx_sm9_element *f);
    void (*mul_line)(smx_sm9_element *f, const smx_sm9_element *line, const smx_sm9_element *at);
    void (*mul_monic_line)(smx_sm9_element *f, const smx_u256 line[4], const smx_sm9_element *at);
} smx_sm9_tower_kernel;

/* One multiplication at a time, on the active field kernel. */
extern const smx_sm9_tower_kernel smx_sm9_serial;

#ifdef SMX_SM9_HAS_IFMA
extern const smx_sm9_tower_kernel smx_sm9_ifma;
#endif

#endif
