/* SM4 in plain C, with no table: what portable_modes.c builds the portable kernel on. */
#ifndef SMX_SM4_PORTABLE_H
#define SMX_SM4_PORTABLE_H

#include "asm/sm4_kernel.h"
#include "sm4/sbox_circuit.h"

enum {
    SMX_SM4_BITSLICED_BLOCKS = 2 * sizeof(plane)
};

smx_sm4_expand_function smx_sm4_portable_expand;

/* Encrypts 1 to SMX_SM4_BITSLICED_BLOCKS blocks in place: all under keys[0], or each under its own.
 */
void smx_sm4_portable_encrypt(const smx_sm4_schedule *const *keys, bool key_per_block,
                              uint8_t *blocks, size_t count);

#endif
