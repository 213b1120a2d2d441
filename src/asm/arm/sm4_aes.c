/* SM4 with the AES instructions. */

/* A slab needs nearly every register, and GCC spills if it reorders before it allocates them. */
#ifndef __clang__
#pragma GCC optimize("no-schedule-insns")
#endif

#include "asm/arm/kernels.h"
#include "asm/arm/vec.h"

#define SM4_WORD_GROUPS 3
#define SM4_HURRIED_GROUPS 1
#define SM4_SLAB_IN_REGISTERS
#include "asm/lanes/sm4_sbox_aes.h"

#include "asm/lanes/sm4_parallel.h"

#include "asm/lanes/sm4_multikey.h"
#include "asm/lanes/sm4_serial.h"
#include "asm/lanes/sm4_xts.h"

const smx_sm4_kernel smx_sm4_neon_aes = {
    .id = {"neon-aes", SMX_CPU_NEON | SMX_CPU_AES | SMX_CPU_PCLMUL},
    .expand = expand,
    .chain = chain,
    .cbc_decrypt = cbc_decrypt,
    .xts = xts,
    .ecb = ecb,
    .ctr = ctr,
    .lanes = lanes,
    .fewest_chains = 2,
    .blocks_worth_a_pass = 16,
};
