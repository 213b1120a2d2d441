/* The SM3 compression function (GB/T 32905 section 5.3) in plain C. */
#include "asm/sm3_kernel.h"
#include "base/stack.h"

#define ROTATED(t, j) ((uint32_t)(t) << (j) % 32 | (uint32_t)(t) >> (64 - (j)) % 32)
#define FOUR(t, j) ROTATED(t, j), ROTATED(t, (j) + 1), ROTATED(t, (j) + 2), ROTATED(t, (j) + 3)
#define SIXTEEN(t, j) FOUR(t, j), FOUR(t, (j) + 4), FOUR(t, (j) + 8), FOUR(t, (j) + 12)

const uint32_t smx_sm3_round_constants[64] = {SIXTEEN(0x79cc4519, 0), SIXTEEN(0x7a879d8a, 16),
                                              SIXTEEN(0x7a879d8a, 32), SIXTEEN(0x7a879d8a, 48)};

/* Stops the compiler from regrouping a sum, which it does with no regard for what is ready last. */
#define FIRST(terms) smx_barrier32(terms)

/* `w` is a ring of the last 16 words of the schedule. Replaces W(j - 16) with W(j). */
SMX_INLINE void expand(uint32_t w[16], size_t j)
{
    uint32_t x = w[j % 16] ^ w[(j - 9) % 16] ^ smx_rol32(w[(j - 3) % 16], 15);
    w[j % 16] =
        x ^ smx_rol32(x ^ smx_rol32(x, 8), 15) ^ smx_rol32(w[(j - 13) % 16], 7) ^ w[(j - 6) % 16];
}

SMX_NOINLINE static void compress_blocks(uint32_t state[8], const uint8_t *in, size_t blocks)
{
    uint32_t w[16];
    for (; blocks != 0; blocks--, in += 64) {
        uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
        uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
        for (size_t j = 0; j < 16; j++)
            w[j] = smx_load_be32(in + 4 * j);
        SMX_UNROLL
        for (size_t j = 0; j < 64; j++) {
            if (j >= 12)
                expand(w, j + 4);
            uint32_t a12 = smx_rol32(a, 12);
            uint32_t ss1 = smx_rol32(FIRST(a12 + smx_sm3_round_constants[j]) + e, 7);
            uint32_t ff = j < 16 ? a ^ b ^ c : (a & (b | c)) | (b & c);
            uint32_t gg = j < 16 ? e ^ FIRST(f ^ g) : (e & (f ^ g)) ^ g;
            uint32_t tt1 = FIRST(ff + d + (w[j % 16] ^ w[(j + 4) % 16])) + (ss1 ^ a12);
            uint32_t tt2 = FIRST(FIRST(h + w[j % 16]) + gg) + ss1;
            d = c, c = smx_rol32(b, 9), b = a, a = tt1;
            h = g, g = smx_rol32(f, 19), f = e, e = tt2 ^ smx_rol32(tt2, 9) ^ smx_rol32(tt2, 17);
        }
        state[0] ^= a, state[1] ^= b, state[2] ^= c, state[3] ^= d;
        state[4] ^= e, state[5] ^= f, state[6] ^= g, state[7] ^= h;
    }
}

SMX_DEFINE_SCRUB(scrub_stack, 64 + 40 * sizeof(size_t))

static void compress(uint32_t state[8], const uint8_t *in, size_t blocks)
{
    compress_blocks(state, in, blocks);
    scrub_stack();
}

const smx_sm3_kernel smx_sm3_portable = {{"portable", 0}, compress};
