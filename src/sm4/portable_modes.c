/* The portable SM4 kernel. */
#include "base/stack.h"
#include "sm4/portable.h"

enum {
    PASS = SMX_SM4_BITSLICED_BLOCKS
};

static void encrypt(const smx_sm4_schedule *keys, uint8_t *blocks, size_t count)
{
    smx_sm4_portable_encrypt(&keys, false, blocks, count);
}

static void chain(const smx_sm4_schedule *keys, uint8_t *out, smx_sm4_chaining mode, uint8_t iv[16],
                  const uint8_t *in, size_t blocks)
{
    for (size_t at = 0; at < 16 * blocks; at += 16) {
        if (mode == SMX_CHAIN_CBC || mode == SMX_CHAIN_MAC)
            smx_xor(iv, iv, in + at, 16);
        encrypt(keys, iv, 1);
        if (mode == SMX_CHAIN_CFB)
            smx_xor(iv, iv, in + at, 16);
        if (mode == SMX_CHAIN_OFB)
            smx_xor(out + at, iv, in + at, 16);
        else if (mode != SMX_CHAIN_MAC)
            memcpy(out + at, iv, 16);
    }
}

static void ecb(const smx_sm4_schedule *keys, uint8_t *out, const uint8_t *in, size_t blocks)
{
    for (size_t done = 0; done < blocks; done += PASS) {
        size_t count = smx_min(blocks - done, PASS);
        memmove(out + 16 * done, in + 16 * done, 16 * count);
        encrypt(keys, out + 16 * done, count);
    }
}

/* Finishes one block of CBC decryption; `decrypted` is used up. */
static void unchain(uint8_t *out, uint8_t iv[16], uint8_t decrypted[16], const uint8_t *in)
{
    smx_xor(decrypted, decrypted, iv, 16);
    memcpy(iv, in, 16);
    memcpy(out, decrypted, 16);
}

static void cbc_decrypt(const smx_sm4_schedule *keys, uint8_t *out, uint8_t iv[16],
                        const uint8_t *in, size_t blocks)
{
    uint8_t pass[16 * PASS];
    for (size_t done = 0; done < blocks; done += PASS) {
        size_t count = smx_min(blocks - done, PASS);
        ecb(keys, pass, in + 16 * done, count);
        for (size_t i = 0; i < count; i++)
            unchain(out + 16 * (done + i), iv, pass + 16 * i, in + 16 * (done + i));
    }
    SMX_WIPE(pass);
}

static void xts(const smx_sm4_schedule *keys, uint8_t *out, bool gb, uint8_t tweak[16],
                const uint8_t *in, size_t blocks)
{
    uint8_t tweaks[16 * PASS];
    for (size_t done = 0; done < blocks; done += PASS) {
        size_t count = smx_min(blocks - done, PASS);
        uint8_t *pass = out + 16 * done;
        for (size_t i = 0; i < count; i++) {
            memcpy(tweaks + 16 * i, tweak, 16);
            smx_xts_step(tweak, gb, tweak);
        }
        smx_xor(pass, in + 16 * done, tweaks, 16 * count);
        encrypt(keys, pass, count);
        smx_xor(pass, pass, tweaks, 16 * count);
    }
    SMX_WIPE(tweaks);
}

SMX_NOINLINE static void ctr_passes(const smx_sm4_schedule *keys, uint8_t *out, uint8_t *previous,
                                    const uint8_t counter[16], const uint8_t *in, size_t len)
{
    uint8_t pass[16 * PASS];
    size_t data_blocks = (len + 15) / 16, blocks = data_blocks + (previous != NULL);
    for (size_t done = 0; done < blocks; done += PASS) {
        size_t count = smx_min(blocks - done, PASS);
        for (size_t i = 0; i < count; i++) {
            memcpy(pass + 16 * i, counter, 16);
            smx_sm4_count(pass + 16 * i, done + i < data_blocks ? done + i : UINT32_MAX);
        }
        encrypt(keys, pass, count);
        if (done < data_blocks)
            smx_xor(out + 16 * done, in + 16 * done, pass, smx_min(len - 16 * done, sizeof pass));
        if (previous != NULL && done + count == blocks)
            memcpy(previous, pass + 16 * (count - 1), 16);
    }
}

SMX_DEFINE_SCRUB(scrub_stack, 16 * (size_t)PASS + 32 * sizeof(size_t))

static void ctr(const smx_sm4_schedule *keys, uint8_t *out, uint8_t *previous,
                const uint8_t counter[16], const uint8_t *in, size_t len)
{
    ctr_passes(keys, out, previous, counter, in, len);
    scrub_stack();
}

static void load_lane(uint8_t block[16], const smx_sm4_lane *lane, smx_sm4_lanes_mode mode,
                      size_t step)
{
    if (mode == SMX_LANES_GCM) {
        memcpy(block, lane->block, 16);
        smx_sm4_count(block, step);
    } else if (mode == SMX_LANES_CBC_DECRYPT) {
        memcpy(block, lane->in + 16 * step, 16);
    } else {
        smx_xor(block, lane->block, lane->in + 16 * step, 16);
    }
}

static void store_lane(smx_sm4_lane *lane, uint8_t block[16], smx_sm4_lanes_mode mode, size_t at)
{
    if (mode == SMX_LANES_CBC_DECRYPT)
        unchain(lane->out + at, lane->block, block, lane->in + at);
    else if (mode == SMX_LANES_GCM && at < lane->len)
        smx_xor(lane->out + at, lane->in + at, block, smx_min(lane->len - at, 16));
    else
        memcpy(lane->block, block, 16);
    if (mode == SMX_LANES_CBC_ENCRYPT)
        memcpy(lane->out + at, block, 16);
}

static void run_lanes(smx_sm4_lane *lanes, size_t count, smx_sm4_lanes_mode mode)
{
    const smx_sm4_schedule *keys[PASS];
    uint8_t pass[16 * PASS];
    for (size_t i = 0; i < count; i++)
        keys[i] = lanes[i].keys;
    for (size_t step = 0;; step++) {
        while (count != 0 && smx_sm4_lane_steps(&lanes[count - 1], mode) == step)
            count--;
        if (count == 0)
            break;
        for (size_t i = 0; i < count; i++) {
            /* GCM's own block goes last, as its result replaces the counter. */
            size_t own =
                mode == SMX_LANES_GCM ? (step + 1) % smx_sm4_lane_steps(&lanes[i], mode) : step;
            load_lane(pass + 16 * i, &lanes[i], mode, own);
        }
        smx_sm4_portable_encrypt(keys, true, pass, count);
        for (size_t i = 0; i < count; i++)
            store_lane(&lanes[i], pass + 16 * i, mode, 16 * step);
    }
    SMX_WIPE(pass);
}

static void lanes(smx_sm4_lane *lanes, size_t count, smx_sm4_lanes_mode mode)
{
    for (size_t first = 0; first < count; first += PASS)
        run_lanes(lanes + first, smx_min(count - first, PASS), mode);
}

const smx_sm4_kernel smx_sm4_portable = {
    .id = {"portable", 0},
    .expand = smx_sm4_portable_expand,
    .chain = chain,
    .cbc_decrypt = cbc_decrypt,
    .xts = xts,
    .ecb = ecb,
    .ctr = ctr,
    .lanes = lanes,
    .fewest_chains = 3,
    .blocks_worth_a_pass = PASS / 2,
};
