/* The SM4 rounds in plain C: bitsliced for many blocks, and on whole words for one. */
#include "base/stack.h"
#include "sm4/portable.h"

/* A plane has a field for each byte of a word, and a field has a bit for each block. */
enum {
    FIELD_BITS = SMX_SM4_BITSLICED_BLOCKS,
    PLANE_BITS = 4 * FIELD_BITS
};

#define EVERY_BYTE(byte) ((plane)-1 / 0xff * (byte))
#define EVERY_FIELD ((plane)-1 / (((plane)1 << FIELD_BITS) - 1))

/* One copy of the circuit serves all callers where size matters. */
#ifdef __OPTIMIZE_SIZE__
static SMX_NOINLINE void substitute_planes(plane bits[8])
{
    sbox_circuit(bits);
}
#else
#define substitute_planes sbox_circuit
#endif

static uint32_t substitute_word(uint32_t word)
{
    plane bits[8];
    SMX_UNROLL
    for (unsigned i = 0; i < 8; i++)
        bits[i] = word >> i;
    substitute_planes(bits);
    word = 0;
    SMX_UNROLL
    for (unsigned i = 0; i < 8; i++)
        word |= ((uint32_t)bits[i] & 0x01010101) << i;
    return word;
}

SMX_NOINLINE static void expand(smx_sm4_schedule *keys, const uint8_t key[16])
{
    uint32_t k[4];
    for (size_t i = 0; i < 4; i++)
        k[i] = smx_sm4_initial_key_word(key, i);
    for (uint32_t i = 0; i < 32; i++) {
        uint32_t s = substitute_word(k[(i + 1) % 4] ^ k[(i + 2) % 4] ^ k[(i + 3) % 4] ^
                                     smx_sm4_round_constant(i));
        keys->round[i] = k[i % 4] ^= s ^ smx_rol32(s, 13) ^ smx_rol32(s, 23);
    }
}

SMX_NOINLINE static void encrypt_one(const smx_sm4_schedule *keys, uint8_t block[16])
{
    uint32_t x0 = smx_load_be32(block), x1 = smx_load_be32(block + 4);
    uint32_t x2 = smx_load_be32(block + 8), x3 = smx_load_be32(block + 12);
    for (size_t i = 0; i < 32; i++) {
        uint32_t s = substitute_word(x1 ^ x2 ^ x3 ^ keys->round[i]);
        uint32_t x4 =
            x0 ^ s ^ smx_rol32(s, 2) ^ smx_rol32(s, 10) ^ smx_rol32(s, 18) ^ smx_rol32(s, 24);
        x0 = x1, x1 = x2, x2 = x3, x3 = x4;
    }
    smx_store_be32(block, x3), smx_store_be32(block + 4, x2);
    smx_store_be32(block + 8, x1), smx_store_be32(block + 12, x0);
}

/* Moves each byte of a word to the low end of its field, and back. */
static plane spread_bytes(uint32_t word)
{
    if (FIELD_BITS == 8)
        return word;
    uint64_t x = (word | (uint64_t)word << 16) & 0x0000ffff0000ffff;
    return (plane)((x | x << 8) & 0x00ff00ff00ff00ff);
}

static uint32_t gather_bytes(plane fields)
{
    if (FIELD_BITS == 8)
        return (uint32_t)fields;
    uint64_t x = (uint64_t)fields & 0x00ff00ff00ff00ff;
    x = (x | x >> 8) & 0x0000ffff0000ffff;
    return (uint32_t)(x | x >> 16);
}

/* Within each byte position, bit j of x[i] trades places with bit i of x[j]. */
static void transpose_bits(plane x[8])
{
    static const plane masks[3] = {EVERY_BYTE(0x55), EVERY_BYTE(0x33), EVERY_BYTE(0x0f)};
    SMX_UNROLL
    for (unsigned stage = 0; stage < 3; stage++) {
        unsigned distance = 1U << stage;
        SMX_UNROLL
        for (unsigned i = 0; i < 8; i++) {
            if ((i & distance) == 0) {
                plane moved = (x[i] >> distance ^ x[i + distance]) & masks[stage];
                x[i + distance] ^= moved;
                x[i] ^= moved << distance;
            }
        }
    }
}

/* Puts one block's word where transpose_bits expects it. */
static void place_word(plane x[8], size_t block, uint32_t word)
{
    x[block % 8] |= spread_bytes(word) << (block & 8);
}

static plane rotate_bytes(plane x, unsigned bytes)
{
    return x << bytes * FIELD_BITS | x >> (PLANE_BITS - bytes * FIELD_BITS);
}

static void slice_round_key(plane t[8], const smx_sm4_schedule *const *keys, size_t key_count,
                            size_t round)
{
    if (key_count == 1) {
        plane key = spread_bytes(keys[0]->round[round]);
        SMX_UNROLL
        for (unsigned i = 0; i < 8; i++) {
            plane bits = key >> i & EVERY_FIELD;
            t[i] = (bits << FIELD_BITS) - bits;
        }
        return;
    }
    memset(t, 0, 8 * sizeof *t);
    for (size_t block = 0; block < key_count; block++)
        place_word(t, block, keys[block]->round[round]);
    transpose_bits(t);
}

SMX_NOINLINE static void encrypt_bitsliced(const smx_sm4_schedule *const *keys, size_t key_count,
                                           uint8_t *blocks, size_t count)
{
    plane x[4][8] = {{0}}, t[8];
    for (size_t word = 0; word < 4; word++) {
        for (size_t block = 0; block < count; block++)
            place_word(x[word], block, smx_load_be32(blocks + 16 * block + 4 * word));
        transpose_bits(x[word]);
    }

    for (size_t round = 0; round < 32; round++) {
        plane s[8];
        slice_round_key(t, keys, key_count, round);
        SMX_UNROLL
        for (size_t i = 0; i < 8; i++)
            s[i] = t[i] ^ x[(round + 1) % 4][i] ^ x[(round + 2) % 4][i] ^ x[(round + 3) % 4][i];
        substitute_planes(s);
        SMX_UNROLL
        for (size_t i = 0; i < 8; i++) {
            plane rol2 = i >= 2 ? s[i - 2] : rotate_bytes(s[i + 6], 1);
            x[round % 4][i] ^=
                s[i] ^ rotate_bytes(s[i], 3) ^ rol2 ^ rotate_bytes(rol2, 1) ^ rotate_bytes(rol2, 2);
        }
    }

    for (size_t word = 0; word < 4; word++) {
        transpose_bits(x[word]);
        for (size_t block = 0; block < count; block++)
            smx_store_be32(blocks + 16 * block + 4 * (3 - word),
                           gather_bytes(x[word][block % 8] >> (block & 8)));
    }
}

SMX_DEFINE_SCRUB(scrub_stack, 104 * sizeof(plane))

void smx_sm4_portable_expand(smx_sm4_schedule *keys, const uint8_t key[16])
{
    expand(keys, key);
    scrub_stack();
}

void smx_sm4_portable_encrypt(const smx_sm4_schedule *const *keys, bool key_per_block,
                              uint8_t *blocks, size_t count)
{
    if (count == 1)
        encrypt_one(keys[0], blocks);
    else
        encrypt_bitsliced(keys, key_per_block ? count : 1, blocks, count);
    scrub_stack();
}
