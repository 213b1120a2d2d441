/* Serial work gains nothing from wide vectors, so it is compiled apart, on 128 bits. Every version
 * gives round keys the same form. */
#ifndef SMX_ASM_X86_SM4_SERIAL_H
#define SMX_ASM_X86_SM4_SERIAL_H

#include "asm/sm4_kernel.h"

smx_sm4_expand_function smx_sm4_aes_expand, smx_sm4_gfni_expand, smx_sm4_avx512_expand;
smx_sm4_chain_function smx_sm4_aes_chain, smx_sm4_gfni_chain, smx_sm4_avx512_chain;

#endif
