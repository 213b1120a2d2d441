/* What an SM4 kernel provides. Counts of blocks are at least 1, and `out` may equal `in`. */
#ifndef SMX_ASM_SM4_KERNEL_H
#define SMX_ASM_SM4_KERNEL_H

#include "base/base.h"

/* Round keys, in the order of use and in whatever form the kernel's `expand` chose. */
typedef struct {
    uint32_t round[32];
} smx_sm4_schedule;

/* The modes in which each block waits for the one before. */
typedef enum {
    SMX_CHAIN_CBC,
    SMX_CHAIN_MAC, /* CBC that writes no output */
    SMX_CHAIN_CFB,
    SMX_CHAIN_OFB
} smx_sm4_chaining;

enum {
    SMX_SM4_MAX_LANES = 64
};

/* One of many messages that run side by side, each under its own key. */
typedef struct {
    const smx_sm4_schedule *keys;
    const uint8_t *in;
    uint8_t *out;
    size_t len;
    uint8_t block[16];
} smx_sm4_lane;

typedef enum {
    SMX_LANES_CBC_ENCRYPT, /* `block` is the IV */
    SMX_LANES_CBC_DECRYPT, /* `block` is the IV */
    SMX_LANES_MAC,         /* `block` is the chaining value, and is updated; no output */
    SMX_LANES_GCM /* `block` is a counter block, and is replaced by its encryption; the data, of any
                     length, takes the counters that follow */
} smx_sm4_lanes_mode;

typedef void smx_sm4_expand_function(smx_sm4_schedule *keys, const uint8_t key[16]);
typedef void smx_sm4_chain_function(const smx_sm4_schedule *keys, uint8_t *out,
                                    smx_sm4_chaining mode, uint8_t iv[16], const uint8_t *in,
                                    size_t blocks);

typedef struct {
    smx_kernel id;
    smx_sm4_expand_function *expand;

    /* These leave the next block's `iv` or `tweak` behind. */
    smx_sm4_chain_function *chain;
    void (*cbc_decrypt)(const smx_sm4_schedule *keys, uint8_t *out, uint8_t iv[16],
                        const uint8_t *in, size_t blocks);
    void (*xts)(const smx_sm4_schedule *keys, uint8_t *out, bool gb, uint8_t tweak[16],
                const uint8_t *in, size_t blocks);

    void (*ecb)(const smx_sm4_schedule *keys, uint8_t *out, const uint8_t *in, size_t blocks);

    /* Any `len`. Only the last 32 bits count, and the counter may be secret. Unless it is NULL,
     * `previous` gets the encryption of the counter before the first: GCM's mask for the tag. It
     * may be the same memory as `counter`. */
    void (*ctr)(const smx_sm4_schedule *keys, uint8_t *out, uint8_t *previous,
                const uint8_t counter[16], const uint8_t *in, size_t len);

    /* From 1 to SMX_SM4_MAX_LANES lanes, in order of falling block count. */
    void (*lanes)(smx_sm4_lane *lanes, size_t count, smx_sm4_lanes_mode mode);

    /* From this many messages on, `lanes` beats `chain`. */
    size_t fewest_chains;

    /* From this many blocks on, `ctr` and `cbc_decrypt` on one message beat a full set of lanes. */
    size_t blocks_worth_a_pass;
} smx_sm4_kernel;

extern const smx_sm4_kernel smx_sm4_portable, smx_sm4_aesni, smx_sm4_avx2, smx_sm4_vaes,
    smx_sm4_gfni, smx_sm4_avx512;

/* The key schedule's constants FK and CK, GB/T 32907 section 7.3. */
SMX_INLINE uint32_t smx_sm4_initial_key_word(const uint8_t key[16], size_t i)
{
    static const uint32_t fk[4] = {0xa3b1bac6, 0x56aa3350, 0x677d9197, 0xb27022dc};
    return smx_load_be32(key + 4 * i) ^ fk[i];
}

SMX_INLINE uint32_t smx_sm4_round_constant(uint32_t round)
{
    uint32_t constant = 0;
    SMX_UNROLL
    for (uint32_t j = 0; j < 4; j++)
        constant = constant << 8 | ((4 * round + j) * 7 & 0xff);
    return constant;
}

/* Multiplies an XTS tweak by x: GB/T 17964 shifts a big-endian block right, IEEE 1619 shifts a
 * little-endian block left. `next` may equal `tweak`. */
SMX_INLINE void smx_xts_step(uint8_t next[16], bool gb, const uint8_t tweak[16])
{
    if (gb) {
        uint64_t high = smx_load_be64(tweak), low = smx_load_be64(tweak + 8);
        uint64_t feedback = smx_mask_from_bit((uint32_t)low & 1) & 0xe1;
        smx_store_be64(next, high >> 1 ^ feedback << 56);
        smx_store_be64(next + 8, low >> 1 | high << 63);
    } else {
        uint64_t low = smx_load_le64(tweak), high = smx_load_le64(tweak + 8);
        uint64_t feedback = smx_mask_from_bit((uint32_t)(high >> 63)) & 0x87;
        smx_store_le64(next, low << 1 ^ feedback);
        smx_store_le64(next + 8, high << 1 | low >> 63);
    }
}

SMX_INLINE void smx_sm4_count(uint8_t counter[16], size_t blocks)
{
    smx_store_be32(counter + 12, smx_load_be32(counter + 12) + (uint32_t)blocks);
}

/* How many blocks a lane puts through the cipher. */
SMX_INLINE size_t smx_sm4_lane_steps(const smx_sm4_lane *lane, smx_sm4_lanes_mode mode)
{
    return mode == SMX_LANES_GCM ? (lane->len + 31) / 16 : lane->len / 16;
}

#endif
