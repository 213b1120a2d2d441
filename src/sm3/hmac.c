/* HMAC-SM3 (GB/T 15852.2, RFC 2104), one message at a time. */
#include "sm3/internal.h"

enum {
    INNER_PAD = 0x36,
    OUTER_PAD = 0x5c
};

static void flip_and_absorb(uint32_t state[8], uint8_t block[64], uint8_t flip)
{
    for (size_t i = 0; i < 64; i++)
        block[i] ^= flip;
    memcpy(state, smx_sm3_iv, sizeof smx_sm3_iv);
    smx_sm3_compress(state, block, 1);
}

void smx_hmac_sm3_set_key(smx_hmac_sm3_key *key, const uint8_t *bytes, size_t len)
{
    smx_hmac_states *states = (smx_hmac_states *)key;
    uint8_t block[64] = {0};
    if (len > sizeof block)
        smx_sm3(block, bytes, len);
    else
        smx_sm3_copy_short(block, bytes, len);
    flip_and_absorb(states->inner, block, INNER_PAD);
    flip_and_absorb(states->outer, block, INNER_PAD ^ OUTER_PAD);
    SMX_WIPE(block);
}

void smx_hmac_sm3_key_wipe(smx_hmac_sm3_key *key)
{
    SMX_WIPE(*key);
}

static bool is_tag_len(size_t len)
{
    return len >= SMX_HMAC_SM3_MIN_TAG_LEN && len <= SMX_SM3_DIGEST_LEN;
}

static smx_status check_and_wipe(uint8_t expected[32], const uint8_t *tag, size_t tag_len)
{
    smx_status status = smx_check_tag(expected, tag, tag_len);
    smx_wipe_inline(expected, 32);
    return status;
}

void smx_hmac_sm3(const smx_hmac_sm3_key *key, uint8_t tag[32], const void *in, size_t len)
{
    const smx_hmac_states *states = (const smx_hmac_states *)key;
    smx_sm3_finish(states->inner, tag, 64, in, len);
    smx_sm3_finish(states->outer, tag, 64, tag, 32);
}

smx_status smx_hmac_sm3_verify(const smx_hmac_sm3_key *key, const uint8_t *tag, size_t tag_len,
                               const void *in, size_t len)
{
    uint8_t expected[32];
    if (!is_tag_len(tag_len))
        return SMX_ERR_TAG_LENGTH;
    smx_hmac_sm3(key, expected, in, len);
    return check_and_wipe(expected, tag, tag_len);
}

void smx_hmac_sm3_init(smx_hmac_sm3_ctx *ctx, const smx_hmac_sm3_key *key)
{
    const smx_hmac_states *states = (const smx_hmac_states *)key;
    smx_hmac_stream *stream = (smx_hmac_stream *)ctx;
    smx_sm3_stream *inner = (smx_sm3_stream *)&stream->hash;
    memcpy(inner->state, states->inner, sizeof inner->state);
    inner->len = 64;
    memcpy(stream->outer, states->outer, sizeof stream->outer);
}

void smx_hmac_sm3_update(smx_hmac_sm3_ctx *ctx, const void *in, size_t len)
{
    smx_sm3_update(&((smx_hmac_stream *)ctx)->hash, in, len);
}

void smx_hmac_sm3_final(smx_hmac_sm3_ctx *ctx, uint8_t tag[32])
{
    smx_hmac_stream *stream = (smx_hmac_stream *)ctx;
    smx_sm3_final(&stream->hash, tag);
    smx_sm3_finish(stream->outer, tag, 64, tag, 32);
    smx_hmac_sm3_ctx_wipe(ctx);
}

smx_status smx_hmac_sm3_verify_final(smx_hmac_sm3_ctx *ctx, const uint8_t *tag, size_t tag_len)
{
    uint8_t expected[32];
    if (!is_tag_len(tag_len))
        return SMX_ERR_TAG_LENGTH;
    smx_hmac_sm3_final(ctx, expected);
    return check_and_wipe(expected, tag, tag_len);
}

void smx_hmac_sm3_ctx_wipe(smx_hmac_sm3_ctx *ctx)
{
    SMX_WIPE(*ctx);
}
