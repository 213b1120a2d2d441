/* GHASH with PMULL. */
#include "asm/arm/kernels.h"
#include "asm/arm/vec.h"

#include "asm/lanes/ghash.h"

const smx_ghash_kernel smx_ghash_pmull = {
    {"pmull", SMX_CPU_NEON | SMX_CPU_PCLMUL}, set_key, update, finish};
