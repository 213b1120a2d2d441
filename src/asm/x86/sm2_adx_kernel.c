/* The kernel made of the functions in sm2_adx.asm. */
#include "asm/sm2_kernel.h"

#ifdef SMX_SM2_HAS_ADX
/* The point (x / zz, y / zzz), where zz^3 = zzz^2. */
typedef struct {
    smx_sm2_affine xy;
    smx_u256 zz, zzz;
} xyzz_point;

void smx_sm2_adx_mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b);
void smx_sm2_adx_square(smx_u256 *r, const smx_u256 *a);
void smx_sm2_adx_twice(smx_sm2_jacobian *point, unsigned times);
void smx_sm2_adx_add(smx_sm2_jacobian *sum, const smx_sm2_affine *addend);
void smx_sm2_adx_add_xyzz(xyzz_point *sum, const smx_sm2_affine *addend);
void smx_sm2_adx_lookup(smx_sm2_affine *r, const smx_sm2_affine *row, size_t count, int digit);

/* Each row is read one addition early, so that the vector units work beside the multipliers. */
static void sum_rows(smx_sm2_jacobian *r, const smx_sm2_base_row *rows, const int8_t *digits,
                     size_t count)
{
    xyzz_point sum = {.zz = smx_sm2_one, .zzz = smx_sm2_one};
    smx_sm2_affine terms[2];
    smx_sm2_adx_lookup(&sum.xy, rows[0], SMX_COUNT(*rows), digits[0]);
    for (size_t i = 1; i <= count; i++) {
        if (i < count)
            smx_sm2_adx_lookup(&terms[i % 2], rows[i], SMX_COUNT(*rows), digits[i]);
        if (i > 1)
            smx_sm2_adx_add_xyzz(&sum, &terms[(i - 1) % 2]);
    }
    smx_sm2_adx_mul(&r->x, &sum.xy.x, &sum.zz);
    smx_sm2_adx_mul(&r->y, &sum.xy.y, &sum.zzz);
    r->z = sum.zz;
    SMX_WIPE(sum);
    SMX_WIPE(terms);
}

const smx_sm2_kernel smx_sm2_adx = {
    .id = {"adx", SMX_CPU_AVX2 | SMX_CPU_BMI2 | SMX_CPU_ADX},
    .mul = smx_sm2_adx_mul,
    .square = smx_sm2_adx_square,
    .twice = smx_sm2_adx_twice,
    .add = smx_sm2_adx_add,
    .lookup = smx_sm2_adx_lookup,
    .sum_rows = sum_rows,
};
#endif
