/* SM4 with GFNI on 256 bits. */
#define VEC_BITS 256
#define VEC_TARGET "avx2,gfni,pclmul,vpclmulqdq"
#define VEC_VAES
#include "asm/x86/vec.h"

#define SM4_WORD_GROUPS 4
#define SM4_HURRIED_GROUPS 2
#include "asm/x86/sm4_sbox_gfni.h"

#include "asm/lanes/sm4_parallel.h"

#include "asm/lanes/sm4_multikey.h"
#include "asm/lanes/sm4_xts.h"
#include "asm/x86/sm4_serial.h"

const smx_sm4_kernel smx_sm4_gfni = {
    .id = {"gfni", SMX_LEVEL_GFNI},
    .expand = smx_sm4_gfni_expand,
    .chain = smx_sm4_gfni_chain,
    .cbc_decrypt = cbc_decrypt,
    .xts = xts,
    .ecb = ecb,
    .ctr = ctr,
    .lanes = lanes,
    .fewest_chains = 2,
    .blocks_worth_a_pass = 48,
};
