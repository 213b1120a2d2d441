/* What an SM2 kernel provides. Coordinates are in Montgomery form and below p, and every function
 * runs in constant time. */
#ifndef SMX_ASM_SM2_KERNEL_H
#define SMX_ASM_SM2_KERNEL_H

#include "bignum/bignum.h"

typedef struct {
    smx_u256 x, y;
} smx_sm2_affine;

/* The point (x / z^2, y / z^3), or infinity if z is 0. */
typedef struct {
    smx_u256 x, y, z;
} smx_sm2_jacobian;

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
} smx_sm2_kernel;

extern const smx_sm2_kernel smx_sm2_portable;

#if defined(SMX_HAVE_NASM) && SMX_LIMB_BITS == 64
#define SMX_SM2_HAS_ADX 1
extern const smx_sm2_kernel smx_sm2_adx;
#endif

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

/* A scalar as the sum of digit[i] 2^(window i), with every digit odd. */
typedef struct {
    int8_t digit[SMX_SM2_WINDOWS(4)];
} smx_sm2_digits;

#endif
