/* MAC algorithms 1 to 8 of GB/T 15852.1. All are a CBC chain; they differ at its two ends. */
#include "sm4/padding.h"
#include "sm4/sm4.h"

typedef struct {
    uint8_t chain[16];
    uint8_t last[16]; /* held back until more input shows that it is not the last block */
    size_t held;
    uint64_t len, announced_len;
    bool past_first_block;
} mac_state;

typedef struct {
    smx_sm4_mac_keys keys; /* the algorithm is 0 once wiped */
    mac_state state;
} mac_stream;
SMX_ASSERT_FITS(mac_stream, smx_sm4_mac_ctx);

/* Shifts a block left one bit; the bit that falls out adds `feedback`. */
static void shift_left(uint8_t out[16], uint32_t feedback, const uint8_t in[16])
{
    uint64_t high = smx_load_be64(in), low = smx_load_be64(in + 8);
    smx_store_be64(out, high << 1 | low >> 63);
    smx_store_be64(out + 8, low << 1 ^ (smx_mask_from_bit((uint32_t)(high >> 63)) & feedback));
}

static void rotate_right(uint8_t block[16])
{
    uint64_t high = smx_load_be64(block), low = smx_load_be64(block + 8);
    smx_store_be64(block, high >> 1 | low << 63);
    smx_store_be64(block + 8, low >> 1 | high << 63);
}

static bool suit_each_other(smx_mac_algorithm algorithm, smx_mac_padding padding, bool has_key2)
{
    bool pads_always = padding >= SMX_MAC_PADDING_ZERO && padding <= SMX_MAC_PADDING_LENGTH;
    switch (algorithm) {
    case SMX_MAC_CBC:
        return pads_always && !has_key2;
    case SMX_MAC_EMAC:
    case SMX_MAC_RETAIL:
    case SMX_MAC_MACDES:
        return pads_always && has_key2;
    case SMX_MAC_LMAC:
        return pads_always;
    case SMX_MAC_CMAC:
    case SMX_MAC_TRCBC:
    case SMX_MAC_CBCR:
        return padding == SMX_MAC_PADDING_IF_PARTIAL && !has_key2;
    }
    return false;
}

static void prepare(smx_sm4_mac_key *key, smx_mac_algorithm algorithm, smx_mac_padding padding,
                    const uint8_t bytes[16], const uint8_t *key2)
{
    smx_sm4_mac_keys *keys = (smx_sm4_mac_keys *)key;
    const smx_sm4_kernel *kernel = smx_sm4_active();
    uint8_t derived[32] = {0};
    smx_sm4_mac_key_wipe(key);
    keys->algorithm = algorithm;
    keys->padding = padding;
    kernel->expand(&keys->chain, bytes);
    if (key2 != NULL)
        kernel->expand(&keys->last, key2);

    if (algorithm == SMX_MAC_RETAIL) {
        smx_sm4_reverse(&keys->last);
    } else if (algorithm == SMX_MAC_MACDES && key2 != NULL) {
        for (size_t i = 0; i < 16; i++)
            derived[i] = key2[i] ^ 0xf0;
        kernel->expand(&keys->first, derived);
    } else if (algorithm == SMX_MAC_CMAC) {
        smx_sm4_block(&keys->chain, derived);
        shift_left(keys->whole_mask, 0x87, derived);
        shift_left(keys->padded_mask, 0x87, keys->whole_mask);
    } else if (algorithm == SMX_MAC_LMAC && key2 == NULL) {
        derived[15] = 1, derived[31] = 2;
        kernel->ecb(&keys->chain, derived, derived, 2);
        kernel->expand(&keys->chain, derived);
        kernel->expand(&keys->last, derived + 16);
    } else if (algorithm == SMX_MAC_CBCR) {
        smx_sm4_block(&keys->chain, keys->initial);
    }
    SMX_WIPE(derived);
}

void smx_sm4_cmac_set_key(smx_sm4_mac_key *key, const uint8_t bytes[16])
{
    prepare(key, SMX_MAC_CMAC, SMX_MAC_PADDING_IF_PARTIAL, bytes, NULL);
}

smx_status smx_sm4_mac_set_key(smx_sm4_mac_key *key, smx_mac_algorithm algorithm,
                               smx_mac_padding padding, const uint8_t bytes[16],
                               const uint8_t *key2)
{
    if (!suit_each_other(algorithm, padding, key2 != NULL))
        return SMX_ERR_ARGUMENT;
    prepare(key, algorithm, padding, bytes, key2);
    return SMX_OK;
}

void smx_sm4_mac_key_wipe(smx_sm4_mac_key *key)
{
    SMX_WIPE(*key);
}

static void chain_blocks(mac_state *state, const smx_sm4_mac_keys *keys, const uint8_t *in,
                         size_t blocks)
{
    if (keys->algorithm == SMX_MAC_MACDES && !state->past_first_block) {
        smx_sm4_active()->chain(&keys->chain, NULL, SMX_CHAIN_MAC, state->chain, in, 1);
        smx_sm4_block(&keys->first, state->chain);
        in += 16, blocks--;
    }
    state->past_first_block = true;
    if (blocks != 0)
        smx_sm4_active()->chain(&keys->chain, NULL, SMX_CHAIN_MAC, state->chain, in, blocks);
}

static void start(mac_state *state, const smx_sm4_mac_keys *keys, uint64_t len)
{
    *state = (mac_state){.announced_len = len};
    memcpy(state->chain, keys->initial, 16);
    if (keys->padding == SMX_MAC_PADDING_LENGTH) {
        smx_store_be64(state->last, len >> 61);
        smx_store_be64(state->last + 8, len << 3);
        chain_blocks(state, keys, state->last, 1);
    }
}

static void absorb(mac_state *state, const smx_sm4_mac_keys *keys, const uint8_t *in, size_t len)
{
    state->len += len;
    for (size_t at = 0, part; at < len; at += part) {
        if (state->held == 16) {
            chain_blocks(state, keys, state->last, 1);
            state->held = 0;
        }
        if (state->held == 0 && len - at > 16) {
            part = (len - at - 1) / 16 * 16;
            chain_blocks(state, keys, in + at, part / 16);
        } else {
            part = smx_min(len - at, 16 - state->held);
            memcpy(state->last + state->held, in + at, part);
            state->held += part;
        }
    }
}

void smx_cmac_last_block(const smx_sm4_mac_keys *keys, uint8_t block[16], size_t len)
{
    if (len < 16)
        smx_pad_block(block, SMX_PADDING_ISO7816, len);
    smx_xor(block, block, len < 16 ? keys->padded_mask : keys->whole_mask, 16);
}

static void pad_last_block(mac_state *state, const smx_sm4_mac_keys *keys)
{
    bool marker =
        keys->padding == SMX_MAC_PADDING_ISO7816 || keys->padding == SMX_MAC_PADDING_IF_PARTIAL;
    if (keys->padding == SMX_MAC_PADDING_ISO7816 && state->held == 16) {
        chain_blocks(state, keys, state->last, 1);
        state->held = 0;
    }
    if (keys->algorithm == SMX_MAC_CMAC)
        smx_cmac_last_block(keys, state->last, state->held);
    else if (state->held < 16)
        smx_pad_block(state->last, marker ? SMX_PADDING_ISO7816 : SMX_PADDING_ZERO, state->held);
}

smx_status smx_sm4_mac_check_tag_len(const smx_sm4_mac_keys *keys, size_t tag_len)
{
    size_t longest = keys->algorithm == SMX_MAC_TRCBC ? 8 : 16;
    if (keys->algorithm == 0)
        return SMX_ERR_STATE;
    return tag_len < SMX_SM4_MAC_MIN_TAG_LEN || tag_len > longest ? SMX_ERR_TAG_LENGTH : SMX_OK;
}

/* Leaves the tag at the start of `chain`. */
static smx_status finish(mac_state *state, const smx_sm4_mac_keys *keys, size_t tag_len)
{
    smx_mac_algorithm algorithm = keys->algorithm;
    bool whole = state->held == 16;
    smx_status status = smx_sm4_mac_check_tag_len(keys, tag_len);
    if (status != SMX_OK)
        return status;
    if (keys->padding == SMX_MAC_PADDING_LENGTH && state->len != state->announced_len)
        return SMX_ERR_LENGTH_MISMATCH;
    pad_last_block(state, keys);
    if (algorithm == SMX_MAC_MACDES && !state->past_first_block)
        return SMX_ERR_INPUT_TOO_SHORT;

    smx_xor(state->chain, state->chain, state->last, 16);
    if (algorithm == SMX_MAC_CBCR && whole)
        rotate_right(state->chain);
    else if (algorithm == SMX_MAC_CBCR)
        shift_left(state->chain, 1, state->chain);

    smx_sm4_block(algorithm == SMX_MAC_LMAC ? &keys->last : &keys->chain, state->chain);

    if (algorithm == SMX_MAC_EMAC || algorithm == SMX_MAC_RETAIL || algorithm == SMX_MAC_MACDES)
        smx_sm4_block(&keys->last, state->chain);
    if (algorithm == SMX_MAC_RETAIL)
        smx_sm4_block(&keys->chain, state->chain);
    if (algorithm == SMX_MAC_TRCBC && !whole)
        memmove(state->chain, state->chain + 16 - tag_len, tag_len);
    return SMX_OK;
}

static smx_status run(mac_state *state, const smx_sm4_mac_key *key, size_t tag_len,
                      const uint8_t *in, size_t len)
{
    const smx_sm4_mac_keys *keys = (const smx_sm4_mac_keys *)key;
    start(state, keys, len);
    absorb(state, keys, in, len);
    return finish(state, keys, tag_len);
}

smx_status smx_sm4_mac(const smx_sm4_mac_key *key, uint8_t *tag, size_t tag_len, const uint8_t *in,
                       size_t len)
{
    mac_state state;
    smx_status status = run(&state, key, tag_len, in, len);
    if (status == SMX_OK)
        smx_copy_tag(tag, state.chain, tag_len);
    SMX_WIPE(state);
    return status;
}

smx_status smx_sm4_mac_verify(const smx_sm4_mac_key *key, const uint8_t *tag, size_t tag_len,
                              const uint8_t *in, size_t len)
{
    mac_state state;
    smx_status status = run(&state, key, tag_len, in, len);
    if (status == SMX_OK)
        status = smx_check_tag(state.chain, tag, tag_len);
    SMX_WIPE(state);
    return status;
}

void smx_sm4_mac_init(smx_sm4_mac_ctx *ctx, const smx_sm4_mac_key *key, uint64_t total_len)
{
    mac_stream *stream = (mac_stream *)ctx;
    stream->keys = *(const smx_sm4_mac_keys *)key;
    start(&stream->state, &stream->keys, total_len);
}

void smx_sm4_mac_update(smx_sm4_mac_ctx *ctx, const uint8_t *in, size_t len)
{
    mac_stream *stream = (mac_stream *)ctx;
    absorb(&stream->state, &stream->keys, in, len);
}

smx_status smx_sm4_mac_final(smx_sm4_mac_ctx *ctx, uint8_t *tag, size_t tag_len)
{
    mac_stream *stream = (mac_stream *)ctx;
    smx_status status = finish(&stream->state, &stream->keys, tag_len);
    if (status == SMX_OK)
        memcpy(tag, stream->state.chain, tag_len);
    if (status != SMX_ERR_TAG_LENGTH)
        smx_sm4_mac_ctx_wipe(ctx);
    return status;
}

smx_status smx_sm4_mac_verify_final(smx_sm4_mac_ctx *ctx, const uint8_t *tag, size_t tag_len)
{
    uint8_t expected[16];
    smx_status status = smx_sm4_mac_final(ctx, expected, tag_len);
    if (status == SMX_OK)
        status = smx_check_tag(expected, tag, tag_len);
    SMX_WIPE(expected);
    return status;
}

void smx_sm4_mac_ctx_wipe(smx_sm4_mac_ctx *ctx)
{
    SMX_WIPE(*ctx);
}
