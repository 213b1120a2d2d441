/* SM4 with AES-NI on 128 bits. */
#define VEC_BITS 128
#define VEC_TARGET "ssse3,aes,pclmul"
#include "asm/x86/vec.h"

#define SM4_WORD_GROUPS 4
#define SM4_HURRIED_GROUPS 2
#include "asm/lanes/sm4_sbox_aes.h"

#include "asm/lanes/sm4_parallel.h"

#include "asm/lanes/sm4_multikey.h"
#include "asm/lanes/sm4_xts.h"
#include "asm/x86/sm4_serial.h"

const smx_sm4_kernel smx_sm4_aesni = {
    .id = {"aesni", SMX_LEVEL_AESNI},
    .expand = smx_sm4_aes_expand,
    .chain = smx_sm4_aes_chain,
    .cbc_decrypt = cbc_decrypt,
    .xts = xts,
    .ecb = ecb,
    .ctr = ctr,
    .lanes = lanes,
    .fewest_chains = 2,
    .blocks_worth_a_pass = 24,
};
