/* Gathers the functions of sm9_adx.asm. */
#include "asm/sm9_kernel.h"

#ifdef SMX_SM9_HAS_ADX
#define DECLARE(name) extern __typeof__(*smx_sm9_adx.name) smx_sm9_adx_##name

DECLARE(add);
DECLARE(sub);
DECLARE(scale);
DECLARE(wrap);
DECLARE(mul);
DECLARE(mul2);
DECLARE(mul4);
DECLARE(square2);
DECLARE(square4);
DECLARE(cyclotomic_square);
DECLARE(by_line);
DECLARE(by_monic_line);
DECLARE(lookup);

const smx_sm9_field_kernel smx_sm9_adx = {
    .id = {"adx", SMX_CPU_AVX2 | SMX_CPU_BMI2 | SMX_CPU_ADX},
    .add = smx_sm9_adx_add,
    .sub = smx_sm9_adx_sub,
    .scale = smx_sm9_adx_scale,
    .wrap = smx_sm9_adx_wrap,
    .mul = smx_sm9_adx_mul,
    .mul2 = smx_sm9_adx_mul2,
    .mul4 = smx_sm9_adx_mul4,
    .square2 = smx_sm9_adx_square2,
    .square4 = smx_sm9_adx_square4,
    .cyclotomic_square = smx_sm9_adx_cyclotomic_square,
    .by_line = smx_sm9_adx_by_line,
    .by_monic_line = smx_sm9_adx_by_monic_line,
    .lookup = smx_sm9_adx_lookup,
};
#endif
