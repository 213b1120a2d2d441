/* GHASH by carry-less multiplication, with one reduction for up to SMX_GHASH_POWERS blocks.
 *
 * With its bytes reversed, a block is a polynomial read from the other end, and the field's modulus
 * becomes x^128 + x^127 + x^126 + x^121 + 1. The reduction then clears the low half, as
 * Montgomery's does, and the key is stored times x to make up for it (RFC 8452 appendix A). */
#include "asm/ghash_kernel.h"

typedef struct {
    vec low, middle, high;
} product;

#define NO_PRODUCT ((product){vec_zero(), vec_zero(), vec_zero()})

VEC_INLINE vec reverse_bytes(vec x)
{
    return vec_shuffle8(x, VEC_BLOCK(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
}

VEC_INLINE void multiply_add(product *sum, vec a, vec b)
{
    sum->low = vec_xor(sum->low, vec_clmul(a, b, 0x00));
    sum->middle = vec_xor3(sum->middle, vec_clmul(a, b, 0x01), vec_clmul(a, b, 0x10));
    sum->high = vec_xor(sum->high, vec_clmul(a, b, 0x11));
}

/* Clears 64 low bits by adding a multiple of the modulus, and moves on by as many. */
VEC_INLINE vec fold(vec low, vec above)
{
    return vec_xor3(vec_clmul(low, VEC_BLOCK([7] = 0xc2), 0x00), vec_shuffle32(low, 0x4e), above);
}

VEC_INLINE vec reduce(product sum)
{
    return fold(fold(sum.low, sum.middle), sum.high);
}

/* Powers are stored from the highest down, so a run of blocks meets them in order. */
VEC_INLINE const uint8_t *power(const smx_ghash_key *key, size_t exponent)
{
    return (const uint8_t *)key->powers + 16 * (SMX_GHASH_POWERS - exponent);
}

VEC_FUNCTION void set_key(smx_ghash_key *key, const uint8_t h[16])
{
    memset(key, 0, sizeof *key);
    smx_ghash_first_power(key->powers[SMX_GHASH_POWERS - 1], h);

    /* Doubling the table each time keeps the products independent. */
    for (size_t known = 1; known < SMX_GHASH_POWERS; known *= 2) {
        const size_t step = known < VEC_BLOCKS ? 1 : VEC_BLOCKS;
        for (size_t i = step; i <= known; i += step) {
            product sum = NO_PRODUCT;
            uint8_t *higher = key->powers[SMX_GHASH_POWERS - known - i];
            multiply_add(&sum, vec_splat_block(power(key, known)),
                         step == 1 ? vec_load_block(power(key, i)) : vec_load(power(key, i)));
            if (step == 1)
                vec_store_block(higher, reduce(sum));
            else
                vec_store(higher, reduce(sum));
        }
    }
}

/* Adds `in` times falling powers of H. `hash` joins the first block, and is used up if there is
 * one. */
VEC_INLINE void absorb(product *sum, vec *hash, const uint8_t *powers, const uint8_t *in,
                       size_t len)
{
    if (len == 0)
        return;
    size_t at = VEC_BYTES;
    for (; at + VEC_BYTES <= len; at += VEC_BYTES)
        multiply_add(sum, reverse_bytes(vec_load(in + at)), vec_load(powers + at));
    if (at < len)
        multiply_add(sum, reverse_bytes(vec_load_partial(in + at, len - at)),
                     vec_load(powers + at));

    /* Last, since it alone waits for the reduction before. */
    multiply_add(sum, vec_xor(reverse_bytes(vec_load_up_to(in, len)), *hash), vec_load(powers));
    *hash = vec_zero();
}

VEC_INLINE size_t blocks_in(size_t len)
{
    return len / 16 + (len % 16 != 0);
}

VEC_FUNCTION vec hash_bytes(const smx_ghash_key *key, vec hash, const uint8_t *in, size_t len)
{
    for (size_t at = 0; at < len; at += 16 * SMX_GHASH_POWERS) {
        size_t part = smx_min(len - at, 16 * SMX_GHASH_POWERS);
        product sum = NO_PRODUCT;
        absorb(&sum, &hash, power(key, blocks_in(part)), in + at, part);
        hash = vec_xor_blocks(reduce(sum));
    }
    return hash;
}

VEC_FUNCTION void update(const smx_ghash_key *key, uint8_t hash[16], const uint8_t *in, size_t len)
{
    vec_store_block(hash,
                    reverse_bytes(hash_bytes(key, reverse_bytes(vec_load_block(hash)), in, len)));
}

VEC_FUNCTION void finish(const smx_ghash_key *key, uint8_t hash[16], const smx_ghash_ending *ending)
{
    const uint8_t *text = ending->text;
    size_t aad_len = ending->aad_len, text_len = ending->text_len;
    vec running = reverse_bytes(vec_load_block(hash));

    /* Whatever does not fit beside the lengths in the last reduction goes first. */
    if (blocks_in(aad_len) + blocks_in(text_len) >= SMX_GHASH_POWERS) {
        size_t head =
            smx_min(text_len, 16 * (blocks_in(text_len) / SMX_GHASH_POWERS * SMX_GHASH_POWERS));
        running = hash_bytes(key, hash_bytes(key, running, ending->aad, aad_len), text, head);
        aad_len = 0;
        if (head != 0)
            text += head, text_len -= head;
    }

    product sum = NO_PRODUCT;
    size_t exponent = blocks_in(text_len) + 1;
    absorb(&sum, &running, power(key, blocks_in(aad_len) + exponent), ending->aad, aad_len);
    absorb(&sum, &running, power(key, exponent), text, text_len);
    vec lengths = vec_from_halves(8 * ending->whole_text_len, 8 * ending->whole_aad_len);
    multiply_add(&sum, vec_xor(lengths, running), vec_load(power(key, 1)));
    vec_store_block(hash, reverse_bytes(vec_xor_blocks(reduce(sum))));
}
