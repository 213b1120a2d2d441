/* SM4 on one block at a time, where only latency counts. Each word fills a 128-bit vector. */
#include "asm/sm4_kernel.h"
#include "base/stack.h"

#define SPLAT_WORD(x, i) vec_shuffle32(x, 0x55 * (i))

VEC_FUNCTION SMX_NOINLINE void expand_key(smx_sm4_schedule *keys, const uint8_t key[16])
{
    const vec offset = vec_splat32(SM4_KEY_OFFSET);
    vec k[4];
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++)
        k[i] = vec_splat32(smx_sm4_initial_key_word(key, i));

    for (uint32_t round = 0; round < 32; round += 4) {
        SMX_UNROLL
        for (uint32_t i = 0; i < 4; i++) {
            vec early = vec_xor3(k[(i + 2) % 4], k[(i + 1) % 4],
                                 vec_splat32(smx_sm4_round_constant(round + i)));
            vec s =
                sm4_sbox_alone(vec_xor(sm4_enter(vec_xor(k[(i + 3) % 4], vec_pin(early))), offset));
            k[i] = vec_xor(vec_xor(k[i], s), vec_xor(vec_rol32(s, 13), vec_rol32(s, 23)));
        }
        vec four_keys = vec_zip_low64(vec_zip_low32(k[0], k[1]), vec_zip_low32(k[2], k[3]));
        vec_store(keys->round + round, vec_xor(sm4_enter(four_keys), offset));
    }
}

VEC_INLINE void absorb_block(vec y[4], const uint8_t block[16])
{
    vec words = sm4_enter(vec_swap_bytes32(vec_load(block)));
    y[0] = vec_xor(y[0], SPLAT_WORD(words, 0));
    y[1] = vec_xor(y[1], SPLAT_WORD(words, 1));
    y[2] = vec_xor(y[2], SPLAT_WORD(words, 2));
    y[3] = vec_xor(y[3], SPLAT_WORD(words, 3));
}

VEC_INLINE vec current_block(const vec y[4])
{
    return sm4_leave(
        vec_swap_bytes32(vec_zip_low64(vec_zip_low32(y[0], y[1]), vec_zip_low32(y[2], y[3]))));
}

/* Each t comes straight from the one before: all its other terms are known a round ahead. The
 * first t does not need y[0], so it overlaps the last round of the block before. */
VEC_INLINE void encrypt_alone(vec y[4], const smx_sm4_schedule *keys)
{
    vec t = vec_xor(y[1], vec_pin(vec_xor3(y[2], y[3], vec_splat32(keys->round[0]))));
    for (size_t round = 0; round < 32; round += 4) {
        SMX_UNROLL
        for (size_t i = 0; i < 4; i++) {
            vec early =
                vec_pin(vec_xor(y[(i + 2) % 4], vec_splat32(keys->round[(round + i + 1) % 32])));
            vec known = vec_pin(vec_xor(y[(i + 3) % 4], early));
            t = sm4_mix_alone(vec_pin(vec_xor(y[(i + 3) % 4], vec_pin(vec_xor(y[i], early)))), t);
            y[i] = vec_xor(t, known);
        }
    }
    vec y0 = y[0], y1 = y[1];
    y[0] = y[3], y[1] = y[2], y[2] = y1, y[3] = y0;
}

VEC_FUNCTION SMX_NOINLINE void chain_blocks(const smx_sm4_schedule *keys, uint8_t *out,
                                            smx_sm4_chaining mode, uint8_t iv[16],
                                            const uint8_t *in, size_t blocks)
{
    vec y[4] = {vec_zero(), vec_zero(), vec_zero(), vec_zero()};
    absorb_block(y, iv);
    for (size_t at = 0; at < 16 * blocks; at += 16) {
        if (mode == SMX_CHAIN_CBC || mode == SMX_CHAIN_MAC)
            absorb_block(y, in + at);
        encrypt_alone(y, keys);
        if (mode == SMX_CHAIN_CFB)
            absorb_block(y, in + at);
        if (mode == SMX_CHAIN_OFB)
            vec_store(out + at, vec_xor(current_block(y), vec_load(in + at)));
        else if (mode != SMX_CHAIN_MAC)
            vec_store(out + at, current_block(y));
    }
    vec_store(iv, current_block(y));
}

SMX_DEFINE_SCRUB(scrub_serial, 256)

VEC_FUNCTION void expand(smx_sm4_schedule *keys, const uint8_t key[16])
{
    expand_key(keys, key);
    scrub_serial();
}

VEC_FUNCTION void chain(const smx_sm4_schedule *keys, uint8_t *out, smx_sm4_chaining mode,
                        uint8_t iv[16], const uint8_t *in, size_t blocks)
{
    chain_blocks(keys, out, mode, iv, in, blocks);
    scrub_serial();
}
