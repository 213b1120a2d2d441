#include "sm9/groups.h"

#ifdef SMX_AARCH64
#include "asm/arm/kernels.h"
#endif

static const smx_kernel *const fields[] = {
#ifdef SMX_SM9_HAS_ADX
    &smx_sm9_adx.id,
#endif
#ifdef SMX_HAS_UMULH
    &smx_sm9_umulh.id,
#endif
    &smx_sm9_portable.id,
};

smx_kernel_family smx_sm9_field_family = {.job = "sm9", .candidates = fields};

static const smx_kernel *const towers[] = {
#ifdef SMX_SM9_HAS_IFMA
    &smx_sm9_ifma.id,
#endif
    &smx_sm9_serial.id,
};

smx_kernel_family smx_sm9_tower_family = {.job = "sm9-tower", .candidates = towers};
