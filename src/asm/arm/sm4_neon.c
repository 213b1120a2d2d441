/* SM4 with NEON alone. */
#include "asm/arm/kernels.h"
#include "asm/arm/vec.h"

/* The carry-less product of a's low half and b's first two bytes, which is all that XTS asks for.
 * Every CPU multiplies bytes; only the 64-bit PMULL is optional. */
VEC_INLINE vec clmul_by_two_bytes(vec a, vec b)
{
    poly8x8_t bytes = (poly8x8_t)vget_low_u8(a);
    vec first = (vec)vmull_p8(bytes, vdup_n_p8(b[0]));
    vec second = (vec)vmull_p8(bytes, vdup_n_p8(b[1]));
    vec middle = vec_xor(vuzp2q_u8(first, vec_zero()), vuzp1q_u8(second, vec_zero()));
    return vec_xor3(vec_shl_bytes(middle, 1), vuzp1q_u8(first, vec_zero()),
                    vec_shl_bytes(vuzp2q_u8(second, vec_zero()), 2));
}

#define vec_clmul(a, b, low_halves) clmul_by_two_bytes(a, b)

#define SM4_WORD_GROUPS 2
#define SM4_HURRIED_GROUPS 1
#include "asm/arm/sm4_sbox_table.h"

#include "asm/lanes/sm4_parallel.h"

#include "asm/lanes/sm4_multikey.h"
#include "asm/lanes/sm4_serial.h"
#include "asm/lanes/sm4_xts.h"

const smx_sm4_kernel smx_sm4_neon = {
    .id = {"neon", SMX_CPU_NEON},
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
