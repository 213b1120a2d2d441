#include "token/card/crypto/hash.h"

/* RFC 2104, for the platform's hashes. */
enum {
    MAX_BLOCK_LEN = 128,
    INNER_PAD = 0x36,
    OUTER_PAD = 0x5c
};

static const struct {
    uint8_t platform; /* smx_card_hash */
    uint8_t digest_len, block_len;
} hashes[] = {
    [SMX_HASH_SM3] = {0, SMX_SM3_DIGEST_LEN, SMX_SM3_BLOCK_LEN},
    [SMX_HASH_SHA1] = {SMX_CARD_SHA1, 20, 64},
    [SMX_HASH_SHA256] = {SMX_CARD_SHA256, 32, 64},
    [SMX_HASH_SHA384] = {SMX_CARD_SHA384, 48, 128},
    [SMX_HASH_SHA512] = {SMX_CARD_SHA512, 64, 128},
};

size_t smx_digest_len(smx_hash_kind kind)
{
    return hashes[kind].digest_len;
}

bool smx_has_hash(const smx_card_algorithms *table, smx_hash_kind kind)
{
    return kind == SMX_HASH_SM3 ||
           (smx_usable_algorithms(table)->hashes & hashes[kind].platform) != 0;
}

void smx_hash_start_on(const smx_card_algorithms *platform, smx_hash_stream *stream,
                       smx_hash_kind kind)
{
    *stream = (smx_hash_stream){.kind = (uint8_t)kind};
    if (kind == SMX_HASH_SM3)
        smx_sm3_init(&stream->sm3);
    else
        platform->hash_init(platform->state, &stream->platform, hashes[kind].platform);
}

void smx_hash_absorb_on(const smx_card_algorithms *platform, smx_hash_stream *stream, smx_span data)
{
    if (data.len == 0)
        return;
    if (stream->kind != SMX_HASH_SM3)
        platform->hash_update(platform->state, &stream->platform, data.bytes, data.len);
    else if (stream->is_hmac)
        smx_hmac_sm3_update(&stream->hmac_sm3, data.bytes, data.len);
    else
        smx_sm3_update(&stream->sm3, data.bytes, data.len);
}

smx_sw smx_hash_finish_on(const smx_card_algorithms *platform, smx_hash_stream *stream,
                          uint8_t *digest)
{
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

static void start_with_key(const smx_card_algorithms *platform, smx_hash_stream *stream,
                           smx_hash_kind kind, smx_span key, uint8_t pad)
{
    uint8_t block[MAX_BLOCK_LEN] = {0};
    size_t block_len = hashes[kind].block_len;
    bool failed = false;
    if (key.len > block_len) {
        smx_hash_start_on(platform, stream, kind);
        smx_hash_absorb_on(platform, stream, key);
        failed = smx_hash_finish_on(platform, stream, block) != SMX_SW_OK;
    } else {
        smx_copy(block, key.bytes, key.len);
    }
    for (size_t i = 0; i < block_len; i++)
        block[i] ^= pad;
    smx_hash_start_on(platform, stream, kind);
    smx_hash_absorb_on(platform, stream, (smx_span){block, block_len});
    stream->failed = failed;
    SMX_WIPE(block);
}

void smx_hmac_start_on(const smx_card_algorithms *platform, smx_hash_stream *stream,
                       smx_hash_kind kind, smx_span key)
{
    if (kind != SMX_HASH_SM3) {
        start_with_key(platform, stream, kind, key, INNER_PAD);
        return;
    }
    smx_hmac_sm3_key prepared;
    *stream = (smx_hash_stream){.kind = SMX_HASH_SM3, .is_hmac = true};
    smx_hmac_sm3_set_key(&prepared, key.bytes, key.len);
    smx_hmac_sm3_init(&stream->hmac_sm3, &prepared);
    smx_hmac_sm3_key_wipe(&prepared);
}

smx_sw smx_hmac_finish_on(const smx_card_algorithms *platform, smx_hash_stream *stream,
                          uint8_t *tag, smx_span key)
{
    smx_hash_kind kind = stream->kind;
    if (kind == SMX_HASH_SM3)
        return smx_hash_finish_on(platform, stream, tag);

    uint8_t inner[SMX_MAX_DIGEST_LEN];
    smx_sw sw = smx_hash_finish_on(platform, stream, inner);
    if (sw == SMX_SW_OK) {
        start_with_key(platform, stream, kind, key, OUTER_PAD);
        smx_hash_absorb_on(platform, stream, (smx_span){inner, smx_digest_len(kind)});
        sw = smx_hash_finish_on(platform, stream, tag);
    }
    SMX_WIPE(inner);
    return sw;
}
