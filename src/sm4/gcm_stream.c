/* SM4-GCM as a stream. */
#include "sm4/sm4.h"

typedef struct {
    smx_gcm_keys keys;
    smx_sm4_keystream position;
    uint8_t mask[16];
    uint8_t hash[16]; /* a partial block is XORed in at once, and multiplied when it ends */
    uint64_t aad_len, len;
    smx_aead_phase phase;
    bool has_mask;
    uint8_t lag; /* bytes of a block that the first piece used, and `position` has yet to skip */
} gcm_stream;
SMX_ASSERT_FITS(gcm_stream, smx_sm4_gcm_ctx);

static void end_partial_block(gcm_stream *stream)
{
    static const uint8_t zeros[16];
    smx_ghash_active()->update(&stream->keys.hash, stream->hash, zeros, 16);
}

/* Hashes more of the AAD or of the ciphertext, of which `*total` bytes came before. */
static void absorb(gcm_stream *stream, uint64_t *total, const uint8_t *in, size_t len)
{
    size_t held = (size_t)(*total % 16), head = smx_min(len, (16 - held) % 16);
    size_t whole = (len - head) / 16 * 16;
    smx_xor(stream->hash + held, stream->hash + held, in, head);
    if (held + head == 16)
        end_partial_block(stream);
    smx_ghash_active()->update(&stream->keys.hash, stream->hash, in + head, whole);
    smx_xor(stream->hash, stream->hash, in + head + whole, len - head - whole);
    *total += len;
}

smx_status smx_sm4_gcm_init(smx_sm4_gcm_ctx *ctx, const smx_sm4_gcm_key *key, const uint8_t *iv,
                            size_t iv_len)
{
    gcm_stream *stream = (gcm_stream *)ctx;
    smx_sm4_gcm_ctx_wipe(ctx);
    smx_status status = smx_gcm_check_lengths(16, iv_len, 0, 0);
    if (status != SMX_OK)
        return status;
    stream->keys = *(const smx_gcm_keys *)key;
    smx_gcm_first_counter(&stream->keys, stream->position.iv, iv, iv_len);
    smx_sm4_count(stream->position.iv, 1);
    stream->phase = SMX_AEAD_IN_AAD;
    return SMX_OK;
}

smx_status smx_sm4_gcm_update_aad(smx_sm4_gcm_ctx *ctx, const uint8_t *aad, size_t len)
{
    gcm_stream *stream = (gcm_stream *)ctx;
    if (stream->phase != SMX_AEAD_IN_AAD)
        return SMX_ERR_STATE;
    if (len > SMX_GCM_MAX_AAD_LEN - stream->aad_len)
        return SMX_ERR_INPUT_TOO_LONG;
    if (len != 0)
        absorb(stream, &stream->aad_len, aad, len);
    return SMX_OK;
}

/* Admits `len` more bytes of text, and ends the AAD before the first. */
static smx_status enter(gcm_stream *stream, smx_aead_phase phase, size_t len)
{
    if (stream->phase != SMX_AEAD_IN_AAD && stream->phase != phase)
        return SMX_ERR_STATE;
    if (len > SMX_SM4_GCM_MAX_LEN - stream->len)
        return SMX_ERR_INPUT_TOO_LONG;
    if (stream->phase == SMX_AEAD_IN_AAD && stream->aad_len % 16 != 0)
        end_partial_block(stream);
    stream->phase = phase;
    return SMX_OK;
}

/* The first piece is often the only one. So its pass also makes the tag's mask and its last partial
 * block, whose key stream is made again if more text follows. */
static void crypt_first(gcm_stream *stream, uint8_t *out, const uint8_t *in, size_t len)
{
    smx_sm4_active()->ctr(&stream->keys.cipher, out, stream->mask, stream->position.iv, in, len);
    smx_sm4_count(stream->position.iv, len / 16);
    stream->has_mask = true;
    stream->lag = (uint8_t)(len % 16);
}

static void crypt_next(gcm_stream *stream, uint8_t *out, const uint8_t *in, size_t len)
{
    smx_sm4_keystream_xor(&stream->position, &stream->keys.cipher, out, SMX_KEYSTREAM_CTR32, in,
                          len);
}

static void catch_up(gcm_stream *stream)
{
    uint8_t skipped[16] = {0};
    crypt_next(stream, skipped, skipped, stream->lag);
    stream->lag = 0;
    SMX_WIPE(skipped);
}

static smx_status update(gcm_stream *stream, uint8_t *out, smx_aead_phase phase, const uint8_t *in,
                         size_t len)
{
    smx_status status = enter(stream, phase, len);
    if (status != SMX_OK)
        return status;
    for (size_t at = 0, part; at < len; at += part) {
        if (stream->lag != 0)
            catch_up(stream);
        /* The first piece ends on a block boundary, so that the others need no partial block. */
        part = smx_min(len - at, SMX_GCM_PIECE + stream->position.unused_len);
        if (phase == SMX_AEAD_OPENING)
            absorb(stream, &stream->len, in + at, part);
        (stream->has_mask ? crypt_next : crypt_first)(stream, out + at, in + at, part);
        if (phase == SMX_AEAD_SEALING)
            absorb(stream, &stream->len, out + at, part);
    }
    return SMX_OK;
}

smx_status smx_sm4_gcm_seal_update(smx_sm4_gcm_ctx *ctx, uint8_t *out, const uint8_t *in,
                                   size_t len)
{
    return update((gcm_stream *)ctx, out, SMX_AEAD_SEALING, in, len);
}

smx_status smx_sm4_gcm_open_update_unverified(smx_sm4_gcm_ctx *ctx, uint8_t *out, const uint8_t *in,
                                              size_t len)
{
    return update((gcm_stream *)ctx, out, SMX_AEAD_OPENING, in, len);
}

smx_status smx_sm4_gcm_verify_update(smx_sm4_gcm_ctx *ctx, const uint8_t *in, size_t len)
{
    gcm_stream *stream = (gcm_stream *)ctx;
    smx_status status = enter(stream, SMX_AEAD_VERIFYING, len);
    if (status == SMX_OK && len != 0)
        absorb(stream, &stream->len, in, len);
    return status;
}

/* Leaves the whole tag in `hash`. */
static smx_status finish(gcm_stream *stream, smx_aead_phase phase, size_t tag_len)
{
    smx_status status =
        smx_gcm_allows_tag_len(tag_len) ? enter(stream, phase, 0) : SMX_ERR_TAG_LENGTH;
    if (status != SMX_OK)
        return status;
    if (!stream->has_mask)
        crypt_first(stream, NULL, NULL, 0);
    if (stream->len % 16 != 0)
        end_partial_block(stream);
    smx_ghash_ending lengths = {.whole_aad_len = stream->aad_len, .whole_text_len = stream->len};
    smx_ghash_active()->finish(&stream->keys.hash, stream->hash, &lengths);
    smx_xor(stream->hash, stream->hash, stream->mask, 16);
    return SMX_OK;
}

smx_status smx_sm4_gcm_seal_final(smx_sm4_gcm_ctx *ctx, uint8_t *tag, size_t tag_len)
{
    gcm_stream *stream = (gcm_stream *)ctx;
    smx_status status = finish(stream, SMX_AEAD_SEALING, tag_len);
    if (status == SMX_OK) {
        memcpy(tag, stream->hash, tag_len);
        smx_sm4_gcm_ctx_wipe(ctx);
    }
    return status;
}

smx_status smx_sm4_gcm_open_final(smx_sm4_gcm_ctx *ctx, const uint8_t *tag, size_t tag_len)
{
    gcm_stream *stream = (gcm_stream *)ctx;
    smx_aead_phase phase = stream->phase == SMX_AEAD_VERIFYING ? stream->phase : SMX_AEAD_OPENING;
    smx_status status = finish(stream, phase, tag_len);
    if (status == SMX_OK) {
        status = smx_check_tag(stream->hash, tag, tag_len);
        smx_sm4_gcm_ctx_wipe(ctx);
    }
    return status;
}

smx_status smx_gcm_expected_tag(smx_sm4_gcm_ctx *ctx, uint8_t tag[16])
{
    gcm_stream *stream = (gcm_stream *)ctx;
    if (stream->phase == SMX_AEAD_OPENING)
        stream->phase = SMX_AEAD_SEALING;
    return smx_sm4_gcm_seal_final(ctx, tag, 16);
}

void smx_sm4_gcm_ctx_wipe(smx_sm4_gcm_ctx *ctx)
{
    SMX_WIPE(*ctx);
}
