/* SM4 with the SM4 instructions. SM4E runs four rounds on one block, so nothing is sliced: a pass
 * interleaves a few blocks, which stay in registers. */
#include "asm/arm/kernels.h"
#include "asm/arm/vec.h"

enum {
    WIDE = 8,
    NARROW = 4
};

typedef enum {
    ECB,
    CBC_DECRYPT,
    CTR,
    XTS_IEEE,
    XTS_GB
} parallel_mode;

typedef struct {
    vec quad[8];
} round_keys;

VEC_INLINE round_keys load_keys(const smx_sm4_schedule *schedule)
{
    round_keys keys;
    SMX_UNROLL
    for (size_t i = 0; i < 8; i++)
        keys.quad[i] = vec_load(schedule->round + 4 * i);
    return keys;
}

VEC_INLINE vec four_rounds(vec words, vec keys)
{
    __asm__(VEC_OPTIONAL "sm4e %0.4s, %1.4s" : "+w"(words) : "w"(keys));
    return words;
}

/* After the last round, this reverses the words and gives them back their byte order. */
VEC_INLINE vec reverse_bytes(vec x)
{
    return vec_shuffle8(x, VEC_BLOCK(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
}

VEC_INLINE vec encrypt_block(const round_keys *keys, vec block)
{
    vec words = vec_swap_bytes32(block);
    SMX_UNROLL
    for (size_t i = 0; i < 8; i++)
        words = four_rounds(words, keys->quad[i]);
    return reverse_bytes(words);
}

VEC_INLINE vec counter_after(vec words, uint32_t blocks)
{
    return vec_add32(words, ((uint32x4_t){0, 0, 0, blocks}));
}

static void expand(smx_sm4_schedule *keys, const uint8_t key[16])
{
    vec k = (vec)(uint32x4_t){smx_sm4_initial_key_word(key, 0), smx_sm4_initial_key_word(key, 1),
                              smx_sm4_initial_key_word(key, 2), smx_sm4_initial_key_word(key, 3)};
    SMX_UNROLL
    for (uint32_t i = 0; i < 32; i += 4) {
        uint32x4_t constants = {smx_sm4_round_constant(i), smx_sm4_round_constant(i + 1),
                                smx_sm4_round_constant(i + 2), smx_sm4_round_constant(i + 3)};
        __asm__(VEC_OPTIONAL "sm4ekey %0.4s, %0.4s, %1.4s" : "+w"(k) : "w"(constants));
        vec_store(keys->round + i, k);
    }
}

static void chain(const smx_sm4_schedule *schedule, uint8_t *out, smx_sm4_chaining mode,
                  uint8_t iv[16], const uint8_t *in, size_t blocks)
{
    round_keys keys = load_keys(schedule);
    vec carried = vec_load(iv);
    for (size_t at = 0; at < 16 * blocks; at += 16) {
        vec block = vec_load(in + at);
        if (mode == SMX_CHAIN_CBC || mode == SMX_CHAIN_MAC) {
            block = carried = encrypt_block(&keys, vec_xor(carried, block));
        } else {
            vec stream = encrypt_block(&keys, carried);
            block = vec_xor(block, stream);
            carried = mode == SMX_CHAIN_CFB ? block : stream;
        }
        if (mode != SMX_CHAIN_MAC)
            vec_store(out + at, block);
    }
    vec_store(iv, carried);
}

/* smx_xts_step in a register. The tweak of GB/T 17964 is that of IEEE 1619 with the bits of each
 * byte reversed, and is carried in the second form. */
VEC_INLINE vec next_tweak(vec tweak)
{
    vec carries = (vec)vshrq_n_s64((int64x2_t)vec_shuffle32(tweak, 0x4e), 63);
    return vec_xor(VEC_ON_64(vaddq, tweak, tweak), vec_and(carries, VEC_BLOCK(0x87, [8] = 1)));
}

/* `carried` is the ciphertext before, the counter's words, or the tweak. Returns the next. */
VEC_INLINE vec pass(const round_keys *keys, uint8_t *out, parallel_mode mode, vec carried,
                    const uint8_t *in, size_t blocks)
{
    vec words[WIDE], mask[WIDE];
    SMX_UNROLL
    for (size_t i = 0; i < blocks; i++) {
        vec block = vec_load(in + 16 * i);
        mask[i] = mode == CTR ? block : mode == XTS_GB ? vrbitq_u8(carried) : carried;
        if (mode == CTR) {
            words[i] = carried;
            carried = vec_pin(counter_after(carried, 1));
        } else if (mode == XTS_IEEE || mode == XTS_GB) {
            words[i] = vec_swap_bytes32(vec_xor(block, mask[i]));
            carried = next_tweak(carried);
        } else {
            words[i] = vec_swap_bytes32(block);
            carried = block;
        }
    }
    SMX_UNROLL
    for (size_t quad = 0; quad < 8; quad++) {
        SMX_UNROLL
        for (size_t i = 0; i < blocks; i++)
            words[i] = four_rounds(words[i], keys->quad[quad]);
    }
    SMX_UNROLL
    for (size_t i = 0; i < blocks; i++) {
        vec block = reverse_bytes(words[i]);
        vec_store(out + 16 * i, mode == ECB ? block : vec_xor(block, mask[i]));
    }
    return carried;
}

/* Narrow passes keep the masks and the keys in registers, and the CPU overlaps two of them. */
VEC_INLINE vec passes(const round_keys *keys, uint8_t *out, parallel_mode mode, vec carried,
                      const uint8_t *in, size_t blocks)
{
    for (; mode == ECB && blocks >= WIDE; blocks -= WIDE, in += 16 * WIDE, out += 16 * WIDE)
        carried = pass(keys, out, mode, carried, in, WIDE);
    for (; blocks >= NARROW; blocks -= NARROW, in += 16 * NARROW, out += 16 * NARROW)
        carried = pass(keys, out, mode, carried, in, NARROW);
    for (; blocks != 0; blocks--, in += 16, out += 16)
        carried = pass(keys, out, mode, carried, in, 1);
    return carried;
}

static void ecb(const smx_sm4_schedule *schedule, uint8_t *out, const uint8_t *in, size_t blocks)
{
    round_keys keys = load_keys(schedule);
    (void)passes(&keys, out, ECB, vec_zero(), in, blocks);
}

static void cbc_decrypt(const smx_sm4_schedule *schedule, uint8_t *out, uint8_t iv[16],
                        const uint8_t *in, size_t blocks)
{
    round_keys keys = load_keys(schedule);
    vec_store(iv, passes(&keys, out, CBC_DECRYPT, vec_load(iv), in, blocks));
}

static void xts(const smx_sm4_schedule *schedule, uint8_t *out, bool gb, uint8_t tweak[16],
                const uint8_t *in, size_t blocks)
{
    round_keys keys = load_keys(schedule);
    vec first = vec_load(tweak);
    vec_store(tweak, gb ? vrbitq_u8(passes(&keys, out, XTS_GB, vrbitq_u8(first), in, blocks))
                        : passes(&keys, out, XTS_IEEE, first, in, blocks));
}

static void ctr(const smx_sm4_schedule *schedule, uint8_t *out, uint8_t *previous,
                const uint8_t counter[16], const uint8_t *in, size_t len)
{
    round_keys keys = load_keys(schedule);
    vec first = vec_swap_bytes32(vec_load(counter));
    if (previous != NULL)
        vec_store(previous,
                  encrypt_block(&keys, vec_swap_bytes32(counter_after(first, UINT32_MAX))));
    vec next = passes(&keys, out, CTR, first, in, len / 16);
    if (len % 16 != 0) {
        size_t whole = len - len % 16;
        vec stream = encrypt_block(&keys, vec_swap_bytes32(next));
        smx_xor(out + whole, in + whole, (const uint8_t *)&stream, len % 16);
        vec_wipe(&stream, 1);
    }
}

/* One block of each chain in turn. They do not wait for one another, so the CPU overlaps them. */
static void interleave_chains(smx_sm4_lane *lanes, size_t count, bool write)
{
    for (size_t at = 0; at < lanes[0].len; at += 16) {
        for (smx_sm4_lane *lane = lanes; lane < lanes + count && at < lane->len; lane++) {
            round_keys keys = load_keys(lane->keys);
            vec block = vec_xor(vec_load(lane->block), vec_load(lane->in + at));
            block = encrypt_block(&keys, block);
            vec_store(lane->block, block);
            if (write)
                vec_store(lane->out + at, block);
        }
    }
}

static void lanes(smx_sm4_lane *lanes, size_t count, smx_sm4_lanes_mode mode)
{
    if (mode == SMX_LANES_CBC_ENCRYPT || mode == SMX_LANES_MAC) {
        for (size_t first = 0; first < count; first += WIDE)
            interleave_chains(lanes + first, smx_min(count - first, WIDE), mode != SMX_LANES_MAC);
        return;
    }
    for (smx_sm4_lane *lane = lanes; lane < lanes + count; lane++) {
        if (mode == SMX_LANES_CBC_DECRYPT) {
            cbc_decrypt(lane->keys, lane->out, lane->block, lane->in, lane->len / 16);
        } else {
            smx_sm4_count(lane->block, 1);
            ctr(lane->keys, lane->out, lane->block, lane->block, lane->in, lane->len);
        }
    }
}

const smx_sm4_kernel smx_sm4_smce = {
    .id = {"smce", SMX_CPU_NEON | SMX_CPU_SMCE},
    .expand = expand,
    .chain = chain,
    .cbc_decrypt = cbc_decrypt,
    .xts = xts,
    .ecb = ecb,
    .ctr = ctr,
    .lanes = lanes,
    .fewest_chains = 2,
    .blocks_worth_a_pass = 1,
};
