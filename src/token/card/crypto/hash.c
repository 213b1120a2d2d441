#include "token/card/crypto/hash.h"

/* RFC 2104, for SHA-256. */
enum {
    BLOCK_LEN = 64,
    INNER_PAD = 0x36,
    OUTER_PAD = 0x5c
};

size_t smx_digest_len(smx_hash_kind kind)
{
    return kind == SMX_HASH_SHA1 ? 20 : 32;
}

void smx_hash_start(const smx_card_call *call, smx_hash_stream *stream, smx_hash_kind kind)
{
    const smx_card_algorithms *platform = smx_platform_algorithms(call);
    *stream = (smx_hash_stream){.kind = (uint8_t)kind};
    if (kind == SMX_HASH_SM3)
        smx_sm3_init(&stream->sm3);
    else
        platform->hash_init(platform->state, &stream->platform,
                            kind == SMX_HASH_SHA1 ? SMX_CARD_SHA1 : SMX_CARD_SHA256);
}

void smx_hash_absorb(const smx_card_call *call, smx_hash_stream *stream, smx_span data)
{
    const smx_card_algorithms *platform = smx_platform_algorithms(call);
    if (data.len == 0)
        return;
    if (stream->kind != SMX_HASH_SM3)
        platform->hash_update(platform->state, &stream->platform, data.bytes, data.len);
    else if (stream->is_hmac)
        smx_hmac_sm3_update(&stream->hmac_sm3, data.bytes, data.len);
    else
        smx_sm3_update(&stream->sm3, data.bytes, data.len);
}

smx_sw smx_hash_finish(const smx_card_call *call, smx_hash_stream *stream, uint8_t *digest)
{
    const smx_card_algorithms *platform = smx_platform_algorithms(call);
    bool failed = stream->failed;
    if (stream->kind != SMX_HASH_SM3)
        failed |= platform->hash_final(platform->state, &stream->platform, digest) != SMX_OK;
    else if (stream->is_hmac)
        smx_hmac_sm3_final(&stream->hmac_sm3, digest);
    else
        smx_sm3_final(&stream->sm3, digest);
    SMX_WIPE(*stream);
    return failed ? SMX_SW_INTERNAL_ERROR : SMX_SW_OK;
}

static void start_with_key(const smx_card_call *call, smx_hash_stream *stream, smx_hash_kind kind,
                           smx_span key, uint8_t pad)
{
    uint8_t block[BLOCK_LEN] = {0};
    bool failed = false;
    if (key.len > sizeof block) {
        smx_hash_start(call, stream, kind);
        smx_hash_absorb(call, stream, key);
        failed = smx_hash_finish(call, stream, block) != SMX_SW_OK;
    } else {
        smx_copy(block, key.bytes, key.len);
    }
    for (size_t i = 0; i < sizeof block; i++)
        block[i] ^= pad;
    smx_hash_start(call, stream, kind);
    smx_hash_absorb(call, stream, (smx_span){block, sizeof block});
    stream->failed = failed;
    SMX_WIPE(block);
}

void smx_hmac_start(const smx_card_call *call, smx_hash_stream *stream, smx_hash_kind kind,
                    smx_span key)
{
    if (kind != SMX_HASH_SM3) {
        start_with_key(call, stream, kind, key, INNER_PAD);
        return;
    }
    smx_hmac_sm3_key prepared;
    *stream = (smx_hash_stream){.kind = SMX_HASH_SM3, .is_hmac = true};
    smx_hmac_sm3_set_key(&prepared, key.bytes, key.len);
    smx_hmac_sm3_init(&stream->hmac_sm3, &prepared);
    smx_hmac_sm3_key_wipe(&prepared);
}

smx_sw smx_hmac_finish(const smx_card_call *call, smx_hash_stream *stream,
                       uint8_t tag[SMX_HMAC_LEN], smx_span key)
{
    smx_hash_kind kind = stream->kind;
    if (kind == SMX_HASH_SM3)
        return smx_hash_finish(call, stream, tag);

    uint8_t inner[SMX_HMAC_LEN];
    smx_sw sw = smx_hash_finish(call, stream, inner);
    if (sw == SMX_SW_OK) {
        start_with_key(call, stream, kind, key, OUTER_PAD);
        smx_hash_absorb(call, stream, (smx_span){inner, sizeof inner});
        sw = smx_hash_finish(call, stream, tag);
    }
    SMX_WIPE(inner);
    return sw;
}
