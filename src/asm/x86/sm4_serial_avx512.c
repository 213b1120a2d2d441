/* The key schedule and serial modes of SM4 with GFNI and three-input logic. */
#define VEC_BITS 128
#define VEC_TARGET "avx512f,avx512bw,avx512vl,gfni"
#define VEC_AVX512
#include "asm/x86/vec.h"

#include "asm/x86/sm4_sbox_gfni.h"

#include "asm/lanes/sm4_serial.h"
#include "asm/x86/sm4_serial.h"

void smx_sm4_avx512_expand(smx_sm4_schedule *keys, const uint8_t key[16])
{
    expand(keys, key);
}

void smx_sm4_avx512_chain(const smx_sm4_schedule *keys, uint8_t *out, smx_sm4_chaining mode,
                          uint8_t iv[16], const uint8_t *in, size_t blocks)
{
    chain(keys, out, mode, iv, in, blocks);
}
