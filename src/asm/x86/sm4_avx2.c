/* SM4 with AVX2, and AES-NI on each half of a vector. */
#define VEC_BITS 256
#define VEC_TARGET "avx2,aes,pclmul"
#include "asm/x86/vec.h"

#define SM4_WORD_GROUPS 4
#define SM4_HURRIED_GROUPS 2
#define SM4_NARROWER smx_sm4_aesni
#define SM4_NARROWER_BLOCKS 8
#include "asm/lanes/sm4_sbox_aes.h"

#include "asm/lanes/sm4_parallel.h"

#include "asm/lanes/sm4_multikey.h"
#include "asm/lanes/sm4_xts.h"
#include "asm/x86/sm4_serial.h"

const smx_sm4_kernel smx_sm4_avx2 = {
    .id = {"avx2", SMX_LEVEL_AVX2},
    .expand = smx_sm4_aes_expand,
    .chain = smx_sm4_aes_chain,
    .cbc_decrypt = cbc_decrypt,
    .xts = xts,
    .ecb = ecb,
    .ctr = ctr,
    .lanes = lanes,
    .fewest_chains = 2,
    .blocks_worth_a_pass = 48,
};
