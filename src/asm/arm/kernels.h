/* The AArch64 kernels. */
#ifndef SMX_ASM_ARM_KERNELS_H
#define SMX_ASM_ARM_KERNELS_H

#include "asm/ghash_kernel.h"
#include "asm/sm2_kernel.h"
#include "asm/sm3_kernel.h"
#include "asm/sm4_kernel.h"
#include "asm/sm9_kernel.h"

extern const smx_sm4_kernel smx_sm4_neon, smx_sm4_neon_aes, smx_sm4_smce;
extern const smx_ghash_kernel smx_ghash_pmull;
extern const smx_sm3_kernel smx_sm3_smce;
extern const smx_sm3_lanes_kernel smx_sm3_lanes_neon, smx_sm3_lanes_smce;

#if SMX_LIMB_BITS == 64
#define SMX_HAS_UMULH 1
extern const smx_sm2_kernel smx_sm2_umulh;
extern const smx_sm9_field_kernel smx_sm9_umulh;
#endif

#endif
