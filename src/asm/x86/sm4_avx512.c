/* SM4 with GFNI on 512 bits. */
#define VEC_BITS 512
#define VEC_TARGET "avx512f,avx512bw,avx512vl,gfni,pclmul,vpclmulqdq"
#define VEC_AVX512
#include "asm/x86/vec.h"

#define SM4_WORD_GROUPS 6
#define SM4_HURRIED_GROUPS 2
#define SM4_TWO_ROUNDS_A_VISIT
#include "asm/x86/sm4_sbox_gfni.h"

#include "asm/lanes/sm4_parallel.h"

#include "asm/lanes/sm4_multikey.h"
#include "asm/lanes/sm4_xts.h"
#include "asm/x86/sm4_serial.h"

const smx_sm4_kernel smx_sm4_avx512 = {
    .id = {"avx512", SMX_LEVEL_AVX512},
    .expand = smx_sm4_avx512_expand,
    .chain = smx_sm4_avx512_chain,
    .cbc_decrypt = cbc_decrypt,
    .xts = xts,
    .ecb = ecb,
    .ctr = ctr,
    .lanes = lanes,
    .fewest_chains = 2,
    .blocks_worth_a_pass = 48,
};
