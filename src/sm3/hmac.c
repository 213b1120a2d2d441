#include "sm3/sm3.h"

typedef struct {
    smx_sm3_ctx hash;
    uint32_t outer[8];
} hmac_stream;
SMX_ASSERT_FITS(hmac_stream, smx_hmac_sm3_ctx);

static void absorb_key(uint32_t state[8], const uint8_t key[64], uint8_t pad)
{
    smx_sm3_ctx hash;
    uint8_t block[64];
    for (size_t i = 0; i < 64; i++)
        block[i] = key[i] ^ pad;
    smx_sm3_init(&hash);
    smx_sm3_update(&hash, block, sizeof block);
    memcpy(state, ((smx_sm3_stream *)&hash)->state, 32);
    SMX_WIPE(hash);
    SMX_WIPE(block);
}

static void resume_after_key(smx_sm3_ctx *hash, const uint32_t state[8])
{
    smx_sm3_stream *stream = (smx_sm3_stream *)hash;
    memcpy(stream->state, state, sizeof stream->state);
    stream->len = 64;
}

void smx_hmac_sm3_set_key(smx_hmac_sm3_key *key, const uint8_t *bytes, size_t len)
{
    smx_hmac_states *states = (smx_hmac_states *)key;
    uint8_t block[64] = {0};
    if (len > sizeof block)
        smx_sm3(block, bytes, len);
    else
        smx_copy(block, bytes, len);
    absorb_key(states->inner, block, 0x36);
    absorb_key(states->outer, block, 0x5c);
    SMX_WIPE(block);
}

void smx_hmac_sm3_key_wipe(smx_hmac_sm3_key *key)
{
    SMX_WIPE(*key);
}

void smx_hmac_sm3_init(smx_hmac_sm3_ctx *ctx, const smx_hmac_sm3_key *key)
{
    const smx_hmac_states *states = (const smx_hmac_states *)key;
    hmac_stream *stream = (hmac_stream *)ctx;
    resume_after_key(&stream->hash, states->inner);
    memcpy(stream->outer, states->outer, sizeof stream->outer);
}

void smx_hmac_sm3_update(smx_hmac_sm3_ctx *ctx, const void *in, size_t len)
{
    smx_sm3_update(&((hmac_stream *)ctx)->hash, in, len);
}

void smx_hmac_sm3_final(smx_hmac_sm3_ctx *ctx, uint8_t tag[32])
{
    hmac_stream *stream = (hmac_stream *)ctx;
    smx_sm3_final(&stream->hash, tag);
    resume_after_key(&stream->hash, stream->outer);
    smx_sm3_update(&stream->hash, tag, 32);
    smx_sm3_final(&stream->hash, tag);
    smx_hmac_sm3_ctx_wipe(ctx);
}

smx_status smx_hmac_sm3_verify_final(smx_hmac_sm3_ctx *ctx, const uint8_t *tag, size_t tag_len)
{
    uint8_t expected[32];
    if (tag_len < SMX_HMAC_SM3_MIN_TAG_LEN || tag_len > sizeof expected)
        return SMX_ERR_TAG_LENGTH;
    smx_hmac_sm3_final(ctx, expected);
    smx_status status = smx_check_tag(expected, tag, tag_len);
    SMX_WIPE(expected);
    return status;
}

void smx_hmac_sm3_ctx_wipe(smx_hmac_sm3_ctx *ctx)
{
    SMX_WIPE(*ctx);
}

void smx_hmac_sm3(const smx_hmac_sm3_key *key, uint8_t tag[32], const void *in, size_t len)
{
    smx_hmac_sm3_ctx ctx;
    smx_hmac_sm3_init(&ctx, key);
    smx_hmac_sm3_update(&ctx, in, len);
    smx_hmac_sm3_final(&ctx, tag);
}

smx_status smx_hmac_sm3_verify(const smx_hmac_sm3_key *key, const uint8_t *tag, size_t tag_len,
                               const void *in, size_t len)
{
    smx_hmac_sm3_ctx ctx;
    smx_hmac_sm3_init(&ctx, key);
    smx_hmac_sm3_update(&ctx, in, len);
    smx_status status = smx_hmac_sm3_verify_final(&ctx, tag, tag_len);
    SMX_WIPE(ctx);
    return status;
}
