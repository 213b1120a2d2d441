/* The SM4 S-box through an AES round, which inverts, and byte shuffles for the affine maps. The
 * shuffles index registers, not memory. asm/lanes/sm4_words.h says what each function computes. */
#include "asm/lanes/sm4_constants.h"

typedef struct {
    vec low, high;
} nibbles;

VEC_INLINE nibbles split_nibbles(vec x)
{
    vec mask = vec_splat32(0x0f0f0f0f);
#ifdef vec_shr8
    return (nibbles){vec_and(x, mask), vec_shr8(x, 4)};
#else
    return (nibbles){vec_and(x, mask), vec_and(vec_shr32(x, 4), mask)};
#endif
}

#define LOOK_UP_LOW(map, x) vec_shuffle8(VEC_BLOCK(SM4_##map##_LOW), (x).low)
#define LOOK_UP_HIGH(map, x) vec_shuffle8(VEC_BLOCK(SM4_##map##_HIGH), (x).high)
#define LOOK_UP(map, x) vec_pin(vec_xor(LOOK_UP_LOW(map, x), LOOK_UP_HIGH(map, x)))

VEC_INLINE vec sm4_enter(vec x)
{
    nibbles n = split_nibbles(x);
    return LOOK_UP(ENTER, n);
}

VEC_INLINE vec sm4_leave(vec x)
{
    nibbles n = split_nibbles(x);
    return LOOK_UP(LEAVE, n);
}

/* Undoes ShiftRows, and then rotates each word left by `bytes`. */
VEC_INLINE vec unshift_rows(vec x, int bytes)
{
#define FROM(i) (uint8_t)(((i) / 4 * 4 + ((i) + 4 - bytes) % 4) * 13 % 16)
    return vec_shuffle8(x, VEC_BLOCK(FROM(0), FROM(1), FROM(2), FROM(3), FROM(4), FROM(5), FROM(6),
                                     FROM(7), FROM(8), FROM(9), FROM(10), FROM(11), FROM(12),
                                     FROM(13), FROM(14), FROM(15)));
#undef FROM
}

VEC_INLINE vec sm4_mix_words(vec y, vec t)
{
    nibbles n = split_nibbles(vec_aes_last_round(t));
    vec f0 = LOOK_UP(F0, n), f1 = LOOK_UP(F1, n);
    vec first = vec_pin(vec_xor(y, unshift_rows(f0, 0)));
    vec middle = vec_pin(vec_xor(unshift_rows(f1, 1), unshift_rows(f1, 2)));
    return vec_xor(vec_pin(vec_xor(first, unshift_rows(vec_xor(f0, f1), 3))), middle);
}

/* In two steps, since a CPU overlaps two short chains better than one long one. */
VEC_INLINE void sm4_begin_bytes(vec y[4], vec pending[4], const vec t[4])
{
    (void)y;
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++) {
        vec unshifted = unshift_rows(t[i], 0);
        pending[i] = vec_aes_last_round(unshifted);
    }
}

/* F1 is F0 ^ F3. So if u[i] is F3 of byte i plus F0 of the byte before it, the four add up to every
 * F1, and byte i of the result is the sum of the other three: 14 XORs where the formula has 16. */
VEC_INLINE void sm4_end_bytes(vec y[4], const vec pending[4])
{
    vec f0[4], f3[4], u[4];
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++) {
        nibbles n = split_nibbles(pending[i]);
        f0[i] = LOOK_UP(F0, n);
        f3[i] = LOOK_UP(F3, n);
    }
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        u[i] = vec_pin(vec_xor(f3[i], f0[(i + 3) % 4]));
    vec other_pair[2] = {vec_pin(vec_xor(u[2], u[3])), vec_pin(vec_xor(u[0], u[1]))};
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        y[i] = vec_xor(vec_pin(vec_xor(y[i], u[i ^ 1])), other_pair[i / 2]);
}

/* With one word in all four columns, ShiftRows does nothing. */
#if VEC_BITS == 128
VEC_INLINE vec sm4_sbox_alone(vec t)
{
    nibbles n = split_nibbles(vec_aes_last_round(t));
    return LOOK_UP(SBOX, n);
}

/* MixColumns is 2 + R8 + R16 + 3 R24 for rotations R, so F1 of a full AES round does most of the
 * rotating at no cost in latency. What is left over is one map, times 1 + R24. */
VEC_INLINE vec sm4_mix_alone(vec y, vec t)
{
    nibbles plain = split_nibbles(vec_aes_last_round(t)), mixed = split_nibbles(vec_aes_round(t));
    vec low = LOOK_UP_LOW(UNMIXED, plain), high = LOOK_UP_HIGH(UNMIXED, plain);

    /* Summed in the order of arrival: the high nibbles are a step behind. */
    vec sum = vec_pin(vec_xor(low, LOOK_UP_LOW(F1, mixed)));
    sum = vec_pin(vec_xor(sum, vec_rol32(low, 24)));
    sum = vec_pin(vec_xor(sum, vec_pin(vec_xor(high, LOOK_UP_HIGH(F1, mixed)))));
    return vec_xor(sum, vec_pin(vec_xor(y, vec_rol32(high, 24))));
}
#endif
