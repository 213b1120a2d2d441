/* SM3 in 128-bit vectors. */
#define VEC_BITS 128
#define VEC_TARGET "ssse3"
#include "asm/x86/vec.h"

#include "asm/lanes/sm3.h"

const smx_sm3_lanes_kernel smx_sm3_lanes_ssse3 = {
    .id = {"ssse3", SMX_CPU_SSSE3},
    .min_lanes = 4,
    .max_lanes = SM3_LANES,
    .compress = sm3_compress_lanes,
};
