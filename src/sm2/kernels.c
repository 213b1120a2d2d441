#include "sm2/curve.h"

static const smx_kernel *const serial[] = {
    &smx_sm2_portable.id,
};

smx_kernel_family smx_sm2_family = {.job = "sm2", .candidates = serial};
