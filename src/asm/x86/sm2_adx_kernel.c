/* Gathers the functions of sm2_adx.asm. */
#include "asm/sm2_kernel.h"

#ifdef SMX_SM2_HAS_ADX
void smx_sm2_adx_mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b);
void smx_sm2_adx_square(smx_u256 *r, const smx_u256 *a);
void smx_sm2_adx_twice(smx_sm2_jacobian *point, unsigned times);
void smx_sm2_adx_add(smx_sm2_jacobian *sum, const smx_sm2_affine *addend);
void smx_sm2_adx_lookup(smx_sm2_affine *r, const smx_sm2_affine *row, size_t count, int digit);

const smx_sm2_kernel smx_sm2_adx = {
    .id = {"adx", SMX_CPU_AVX2 | SMX_CPU_BMI2 | SMX_CPU_ADX},
    .mul = smx_sm2_adx_mul,
    .square = smx_sm2_adx_square,
    .twice = smx_sm2_adx_twice,
    .add = smx_sm2_adx_add,
    .lookup = smx_sm2_adx_lookup,
};
#endif
