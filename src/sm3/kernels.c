#include "sm3/sm3.h"

#ifdef SMX_AARCH64
#include "asm/arm/kernels.h"
#endif

#ifdef SMX_HAVE_NASM
static const smx_sm3_kernel bmi2 = {{"bmi2", SMX_CPU_AVX2 | SMX_CPU_BMI2}, smx_sm3_compress_bmi2};
static const smx_sm3_kernel bmi2_wide = {{"bmi2-wide", SMX_CPU_AVX2 | SMX_CPU_BMI2 | SMX_CPU_WIDE},
                                         smx_sm3_compress_bmi2_wide};
#endif

static const smx_kernel *const single_stream[] = {
#ifdef SMX_HAVE_NASM
    &bmi2_wide.id,
    &bmi2.id,
#endif
#ifdef SMX_AARCH64
    &smx_sm3_smce.id,
#endif
    &smx_sm3_portable.id,
};

smx_kernel_family smx_sm3_family = {.job = "sm3", .candidates = single_stream};

/* Without vectors one message already fills the CPU, so no number of them is worth the lanes. */
static const smx_sm3_lanes_kernel one_at_a_time = {.id = {"portable", 0}, .min_lanes = SIZE_MAX};

static const smx_kernel *const side_by_side[] = {
#ifdef SMX_X86_64
    &smx_sm3_lanes_avx512.id, &smx_sm3_lanes_avx2.id, &smx_sm3_lanes_ssse3.id,
#endif
#ifdef SMX_AARCH64
    &smx_sm3_lanes_smce.id,   &smx_sm3_lanes_neon.id,
#endif
    &one_at_a_time.id,
};

smx_kernel_family smx_sm3_lanes_family = {.job = "sm3-many", .candidates = side_by_side};
