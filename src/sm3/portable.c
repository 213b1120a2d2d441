/* The SM3 compression function (GB/T 32905 section 5.3) in plain C. */
#include "asm/sm3_kernel.h"

#define ROTATED(t, j) ((uint32_t)(t) << (j) % 32 | (uint32_t)(t) >> (64 - (j)) % 32)
#define FOUR(t, j) ROTATED(t, j), ROTATED(t, (j) + 1), ROTATED(t, (j) + 2), ROTATED(t, (j) + 3)
#define SIXTEEN(t, j) FOUR(t, j), FOUR(t, (j) + 4), FOUR(t, (j) + 8), FOUR(t, (j) + 12)

const uint32_t smx_sm3_round_constants[64] = {SIXTEEN(0x79cc4519, 0), SIXTEEN(0x7a879d8a, 16),
                                              SIXTEEN(0x7a879d8a, 32), SIXTEEN(0x7a879d8a, 48)};

static void compress(uint32_t state[8], const uint8_t *in, size_t blocks)
{
    uint32_t w[68];
    for (; blocks != 0; blocks--, in += 64) {
        uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
        uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
        for (unsigned j = 0; j < 16; j++)
            w[j] = smx_load_be32(in + 4 * j);
        SMX_UNROLL
        for (unsigned j = 0; j < 64; j++) {
            if (j >= 12) {
                uint32_t x = w[j - 12] ^ w[j - 5] ^ smx_rol32(w[j + 1], 15);
                w[j + 4] =
                    x ^ smx_rol32(x, 15) ^ smx_rol32(x, 23) ^ smx_rol32(w[j - 9], 7) ^ w[j - 2];
            }
            uint32_t a12 = smx_rol32(a, 12);
            uint32_t ss1 = smx_rol32(a12 + e + smx_rol32(j < 16 ? 0x79cc4519 : 0x7a879d8a, j), 7);
            uint32_t ff = j < 16 ? a ^ b ^ c : (a & (b | c)) | (b & c);
            uint32_t gg = j < 16 ? e ^ f ^ g : (e & (f ^ g)) ^ g;
            uint32_t tt1 = ff + d + (ss1 ^ a12) + (w[j] ^ w[j + 4]);
            uint32_t tt2 = gg + h + ss1 + w[j];
            d = c, c = smx_rol32(b, 9), b = a, a = tt1;
            h = g, g = smx_rol32(f, 19), f = e, e = tt2 ^ smx_rol32(tt2, 9) ^ smx_rol32(tt2, 17);
        }
        state[0] ^= a, state[1] ^= b, state[2] ^= c, state[3] ^= d;
        state[4] ^= e, state[5] ^= f, state[6] ^= g, state[7] ^= h;
    }
    SMX_WIPE(w);
}

const smx_sm3_kernel smx_sm3_portable = {{"portable", 0}, compress};
