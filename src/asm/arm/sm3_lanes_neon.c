/* SM3 in NEON vectors. */
#include "asm/arm/kernels.h"
#include "asm/arm/vec.h"

#include "asm/lanes/sm3.h"

const smx_sm3_lanes_kernel smx_sm3_lanes_neon = {
    .id = {"neon", SMX_CPU_NEON},
    .min_lanes = 4,
    .max_lanes = SM3_LANES,
    .compress = sm3_compress_lanes,
};
