#include "sm2/curve.h"

static const smx_kernel *const serial[] = {
#ifdef SMX_SM2_HAS_ADX
    &smx_sm2_adx.id,
#endif
    &smx_sm2_portable.id,
};

smx_kernel_family smx_sm2_family = {.job = "sm2", .candidates = serial};
