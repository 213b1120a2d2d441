/* SM3 in 256-bit vectors. */
#define VEC_BITS 256
#define VEC_TARGET "avx2"
#include "asm/x86/vec.h"

#include "asm/lanes/sm3.h"

const smx_sm3_lanes_kernel smx_sm3_lanes_avx2 = {
    .id = {"avx2", SMX_CPU_AVX2},
    .min_lanes = 4,
    .max_lanes = SM3_LANES,
    .compress = sm3_compress_lanes,
};
