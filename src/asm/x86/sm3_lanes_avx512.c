/* SM3 in 512-bit vectors, with their rotate and three-input logic. */
#define VEC_BITS 512
#define VEC_TARGET "avx512f,avx512bw,avx512vl"
#define VEC_AVX512 1
#include "asm/x86/vec.h"

#include "asm/lanes/sm3.h"

const smx_sm3_lanes_kernel smx_sm3_lanes_avx512 = {
    .id = {"avx512", SMX_CPU_AVX512},
    .min_lanes = 3,
    .max_lanes = SM3_LANES,
    .compress = sm3_compress_lanes,
};
