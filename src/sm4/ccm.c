/* SM4-CCM, with the formatting of NIST SP 800-38C appendix A. */
#include "sm4/sm4.h"

typedef struct {
    smx_sm4_schedule keys;
    smx_sm4_keystream position;
    uint8_t mask[16];
    uint8_t mac[16]; /* a partial block is XORed in at once, and encrypted when it ends */
    size_t held;
    uint64_t aad_left, text_left;
    size_t tag_len;
    smx_aead_phase phase;
} ccm_stream;
SMX_ASSERT_FITS(ccm_stream, smx_sm4_ccm_ctx);

static void end_block(ccm_stream *stream)
{
    if (stream->held != 0)
        smx_sm4_block(&stream->keys, stream->mac);
    stream->held = 0;
}

static void absorb(ccm_stream *stream, const uint8_t *in, size_t len)
{
    for (size_t at = 0, part; at < len; at += part) {
        if (stream->held == 0 && len - at >= 16) {
            part = (len - at) / 16 * 16;
            smx_sm4_active()->chain(&stream->keys, NULL, SMX_CHAIN_MAC, stream->mac, in + at,
                                    part / 16);
        } else {
            part = smx_min(len - at, 16 - stream->held);
            smx_xor(stream->mac + stream->held, stream->mac + stream->held, in + at, part);
            stream->held += part;
            if (stream->held == 16)
                end_block(stream);
        }
    }
}

static void absorb_aad_length(ccm_stream *stream, uint64_t aad_len)
{
    uint8_t encoded[10];
    size_t start = aad_len < 0xff00 ? 8 : aad_len <= UINT32_MAX ? 4 : 0;
    smx_store_be64(encoded + 2, aad_len);
    if (start != 8) {
        encoded[start] = 0xff;
        encoded[start + 1] = start == 4 ? 0xfe : 0xff;
    }
    absorb(stream, encoded + start, sizeof encoded - start);
}

smx_status smx_sm4_ccm_init(smx_sm4_ccm_ctx *ctx, const smx_sm4_key *key, size_t tag_len,
                            const uint8_t *iv, size_t iv_len, uint64_t aad_len, uint64_t len)
{
    ccm_stream *stream = (ccm_stream *)ctx;
    smx_sm4_ccm_ctx_wipe(ctx);
    if (tag_len < 4 || tag_len > 16 || tag_len % 2 != 0)
        return SMX_ERR_TAG_LENGTH;
    if (iv_len < 7 || iv_len > 13)
        return SMX_ERR_IV_LENGTH;
    size_t length_size = 15 - iv_len;
    if (length_size < 8 && len >> 8 * length_size != 0)
        return SMX_ERR_INPUT_TOO_LONG;

    stream->keys = *smx_sm4_forward(key);
    stream->aad_left = aad_len;
    stream->text_left = len;
    stream->tag_len = tag_len;
    stream->phase = SMX_AEAD_IN_AAD;

    stream->position.iv[0] = (uint8_t)(length_size - 1);
    memcpy(stream->position.iv + 1, iv, iv_len);
    smx_sm4_keystream_xor(&stream->position, &stream->keys, stream->mask, SMX_KEYSTREAM_CTR,
                          stream->mask, 16);

    smx_store_be64(stream->mac + 8, len);
    stream->mac[0] =
        (uint8_t)((aad_len != 0 ? 0x40 : 0) | (tag_len - 2) / 2 << 3 | (length_size - 1));
    memcpy(stream->mac + 1, iv, iv_len);
    smx_sm4_block(&stream->keys, stream->mac);
    if (aad_len != 0)
        absorb_aad_length(stream, aad_len);
    return SMX_OK;
}

smx_status smx_sm4_ccm_update_aad(smx_sm4_ccm_ctx *ctx, const uint8_t *aad, size_t len)
{
    ccm_stream *stream = (ccm_stream *)ctx;
    if (stream->phase != SMX_AEAD_IN_AAD)
        return SMX_ERR_STATE;
    if (len > stream->aad_left)
        return SMX_ERR_LENGTH_MISMATCH;
    absorb(stream, aad, len);
    stream->aad_left -= len;
    if (stream->aad_left == 0)
        end_block(stream);
    return SMX_OK;
}

static smx_status update(ccm_stream *stream, uint8_t *out, smx_aead_phase phase, const uint8_t *in,
                         size_t len)
{
    if (stream->phase != SMX_AEAD_IN_AAD && stream->phase != phase)
        return SMX_ERR_STATE;
    if (stream->aad_left != 0 || len > stream->text_left)
        return SMX_ERR_LENGTH_MISMATCH;
    stream->phase = phase;
    stream->text_left -= len;
    if (phase == SMX_AEAD_SEALING)
        absorb(stream, in, len);
    smx_sm4_keystream_xor(&stream->position, &stream->keys, out, SMX_KEYSTREAM_CTR, in, len);
    if (phase == SMX_AEAD_OPENING)
        absorb(stream, out, len);
    return SMX_OK;
}

smx_status smx_sm4_ccm_seal_update(smx_sm4_ccm_ctx *ctx, uint8_t *out, const uint8_t *in,
                                   size_t len)
{
    return update((ccm_stream *)ctx, out, SMX_AEAD_SEALING, in, len);
}

smx_status smx_sm4_ccm_open_update_unverified(smx_sm4_ccm_ctx *ctx, uint8_t *out, const uint8_t *in,
                                              size_t len)
{
    return update((ccm_stream *)ctx, out, SMX_AEAD_OPENING, in, len);
}

/* Leaves the whole tag in `mac`. */
static smx_status finish(ccm_stream *stream, smx_aead_phase phase, size_t tag_len)
{
    smx_status status = update(stream, NULL, phase, NULL, 0);
    if (status != SMX_OK)
        return status;
    if (tag_len != stream->tag_len)
        return SMX_ERR_TAG_LENGTH;
    if (stream->text_left != 0)
        return SMX_ERR_LENGTH_MISMATCH;
    end_block(stream);
    smx_xor(stream->mac, stream->mac, stream->mask, 16);
    return SMX_OK;
}

smx_status smx_sm4_ccm_seal_final(smx_sm4_ccm_ctx *ctx, uint8_t *tag, size_t tag_len)
{
    ccm_stream *stream = (ccm_stream *)ctx;
    smx_status status = finish(stream, SMX_AEAD_SEALING, tag_len);
    if (status == SMX_OK) {
        memcpy(tag, stream->mac, tag_len);
        smx_sm4_ccm_ctx_wipe(ctx);
    }
    return status;
}

smx_status smx_sm4_ccm_open_final(smx_sm4_ccm_ctx *ctx, const uint8_t *tag, size_t tag_len)
{
    ccm_stream *stream = (ccm_stream *)ctx;
    smx_status status = finish(stream, SMX_AEAD_OPENING, tag_len);
    if (status == SMX_OK) {
        status = smx_check_tag(stream->mac, tag, tag_len);
        smx_sm4_ccm_ctx_wipe(ctx);
    }
    return status;
}

void smx_sm4_ccm_ctx_wipe(smx_sm4_ccm_ctx *ctx)
{
    SMX_WIPE(*ctx);
}

smx_status smx_sm4_ccm_seal(const smx_sm4_key *key, uint8_t *out, uint8_t *tag, size_t tag_len,
                            const uint8_t *iv, size_t iv_len, const uint8_t *aad, size_t aad_len,
                            const uint8_t *in, size_t len)
{
    smx_sm4_ccm_ctx ctx;
    smx_status status = smx_sm4_ccm_init(&ctx, key, tag_len, iv, iv_len, aad_len, len);
    if (status == SMX_OK)
        status = smx_sm4_ccm_update_aad(&ctx, aad, aad_len);
    if (status == SMX_OK)
        status = smx_sm4_ccm_seal_update(&ctx, out, in, len);
    return status == SMX_OK ? smx_sm4_ccm_seal_final(&ctx, tag, tag_len) : status;
}

smx_status smx_sm4_ccm_open(const smx_sm4_key *key, uint8_t *out, const uint8_t *tag,
                            size_t tag_len, const uint8_t *iv, size_t iv_len, const uint8_t *aad,
                            size_t aad_len, const uint8_t *in, size_t len)
{
    smx_sm4_ccm_ctx ctx;
    smx_status status = smx_sm4_ccm_init(&ctx, key, tag_len, iv, iv_len, aad_len, len);
    if (status == SMX_OK)
        status = smx_sm4_ccm_update_aad(&ctx, aad, aad_len);
    if (status == SMX_OK)
        status = smx_sm4_ccm_open_update_unverified(&ctx, out, in, len);
    if (status == SMX_OK)
        status = smx_sm4_ccm_open_final(&ctx, tag, tag_len);
    if (status == SMX_ERR_BAD_TAG)
        smx_wipe(out, len);
    return status;
}
