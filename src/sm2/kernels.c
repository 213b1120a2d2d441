#include "sm2/curve.h"

#ifdef SMX_AARCH64
#include "asm/arm/kernels.h"
#endif

static const smx_kernel *const serial[] = {
#ifdef SMX_SM2_HAS_ADX
    &smx_sm2_adx.id,
#endif
#ifdef SMX_HAS_UMULH
    &smx_sm2_umulh.id,
#endif
    &smx_sm2_portable.id,
};

smx_kernel_family smx_sm2_family = {.job = "sm2", .candidates = serial};

static const smx_sm2_lanes_kernel no_lanes = {.id = {"serial", 0}};

static const smx_kernel *const lanes[] = {
#ifdef SMX_SM2_HAS_IFMA
    &smx_sm2_ifma.id,
#endif
    &no_lanes.id,
};

smx_kernel_family smx_sm2_lanes_family = {.job = "sm2-lanes", .candidates = lanes};
