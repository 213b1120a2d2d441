/* What an SM2 kernel provides. Coordinates are in Montgomery form and below p, and every function
 * runs in constant time. */
#ifndef SMX_ASM_SM2_KERNEL_H
#define SMX_ASM_SM2_KERNEL_H

#include "bignum/bignum.h"

extern const smx_modulus smx_sm2_p;
extern const smx_u256 smx_sm2_one; /* in Montgomery form */

typedef struct {
    smx_u256 x, y;
} smx_sm2_affine;

/* The point (x / z^2, y / z^3), or infinity if z is 0. */
typedef struct {
    smx_u256 x, y, z;
} smx_sm2_jacobian;

/* Bits in a window, and rows of the base point's table. Row i holds the odd multiples of
 * 2^(256 i / rows, rounded up to whole windows) G. */
#ifdef SMX_SMALL_TABLES
#define SMX_SM2_BASE_WINDOW 4
#define SMX_SM2_BASE_ROWS 4
#else
#define SMX_SM2_BASE_WINDOW 6
#define SMX_SM2_BASE_ROWS 43
#endif
#define SMX_SM2_POINT_WINDOW 4

#define SMX_SM2_WINDOWS(window) ((256 + (window)-1) / (window))
#define SMX_SM2_ROW_LEN(window) (1 << ((window)-1))

typedef smx_sm2_affine smx_sm2_base_row[SMX_SM2_ROW_LEN(SMX_SM2_BASE_WINDOW)];

/* Adds up what each digit picks from its row, as `lookup` does. */
typedef void smx_sm2_sum_rows(smx_sm2_jacobian *r, const smx_sm2_base_row *rows,
                              const int8_t *digits, size_t count);

typedef struct {
    smx_kernel id;

    /* In the field. `r` may be an input. */
    void (*mul)(smx_u256 *r, const smx_u256 *a, const smx_u256 *b);
    void (*square)(smx_u256 *r, const smx_u256 *a);

    /* Doubles any point, `times` >= 1 times. */
    void (*twice)(smx_sm2_jacobian *point, unsigned times);

    /* Right unless `sum` is infinity or has the addend's x. Then z becomes 0, and in the second
     * case x becomes 0 too just when the points were equal. */
    void (*add)(smx_sm2_jacobian *sum, const smx_sm2_affine *addend);

    /* From a row of the `count` multiples P, 3P, 5P, ..., gives digit * P for an odd digit of
     * either sign. It reads the whole row. `count` is even. */
    void (*lookup)(smx_sm2_affine *r, const smx_sm2_affine *row, size_t count, int digit);

    /* NULL unless it beats `lookup` and `add` in turn. */
    smx_sm2_sum_rows *sum_rows;
} smx_sm2_kernel;

extern const smx_sm2_kernel smx_sm2_portable;

#if defined(SMX_HAVE_NASM) && SMX_LIMB_BITS == 64
#define SMX_SM2_HAS_ADX 1
extern const smx_sm2_kernel smx_sm2_adx;
#endif

/* A scalar as the sum of digit[i] 2^(window i), with every digit odd. */
typedef struct {
    int8_t digit[SMX_SM2_WINDOWS(4)];
} smx_sm2_digits;

/* A public point, or its negative. */
typedef struct {
    const smx_sm2_affine *point;
    bool negative;
} smx_sm2_term;

#define SMX_SM2_LANES 8

/* Several additions at a time. As above, z = 0 in a result means infinity, or that some addition
 * met it or met equal x. The counts are positive multiples of SMX_SM2_LANES. */
typedef struct {
    smx_kernel id;

    /* A multiplication in each lane: k G in constant time, and s G + t P for public inputs. */
    void (*mul_base)(smx_sm2_jacobian r[SMX_SM2_LANES], const smx_sm2_base_row *table,
                     const smx_sm2_digits k[SMX_SM2_LANES]);
    void (*mul_both)(smx_sm2_jacobian r[SMX_SM2_LANES], const smx_sm2_base_row *table,
                     const smx_sm2_digits s[SMX_SM2_LANES], const smx_sm2_digits t[SMX_SM2_LANES],
                     const smx_sm2_affine point[SMX_SM2_LANES]);

    /* One sum, spread over the lanes, in constant time. */
    smx_sm2_sum_rows *sum_rows;

    /* Likewise, of 2^(i mod 8) terms[i] for the first `scaled` terms, and of `plain` more. */
    void (*sum_comb)(smx_sm2_jacobian *r, const smx_sm2_term *terms, size_t scaled, size_t plain);
} smx_sm2_lanes_kernel;

#if defined(SMX_X86_64) && SMX_LIMB_BITS == 64 && !defined(SMX_SMALL_TABLES)
#define SMX_SM2_HAS_IFMA 1
extern const smx_sm2_lanes_kernel smx_sm2_ifma;
#endif

#endif
