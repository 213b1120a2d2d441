/* The key schedule and serial modes of every SM4 kernel that uses AES-NI or VAES. */
#define VEC_BITS 128
#define VEC_TARGET "ssse3,aes"
#include "asm/x86/vec.h"

#include "asm/lanes/sm4_sbox_aes.h"

#include "asm/lanes/sm4_serial.h"
#include "asm/x86/sm4_serial.h"

void smx_sm4_aes_expand(smx_sm4_schedule *keys, const uint8_t key[16])
{
    expand(keys, key);
}

void smx_sm4_aes_chain(const smx_sm4_schedule *keys, uint8_t *out, smx_sm4_chaining mode,
                       uint8_t iv[16], const uint8_t *in, size_t blocks)
{
    chain(keys, out, mode, iv, in, blocks);
}
