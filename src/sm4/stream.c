/* The modes of GB/T 17964 with padding, as a stream and in one call. */
#include "sm4/backlog.h"
#include "sm4/padding.h"
#include "sm4/sm4.h"

typedef struct {
    smx_sm4_schedule keys;
    smx_sm4_keystream position; /* CBC uses its IV alone */
    smx_backlog backlog;
    smx_sm4_mode mode; /* 0 once wiped */
    smx_padding padding;
    bool decrypt;
} cipher_stream;
SMX_ASSERT_FITS(cipher_stream, smx_sm4_ctx);

static bool needs_whole_blocks(smx_sm4_mode mode)
{
    return mode == SMX_SM4_ECB || mode == SMX_SM4_CBC;
}

static smx_status init(smx_sm4_ctx *ctx, const smx_sm4_key *key, bool decrypt, smx_sm4_mode mode,
                       smx_padding padding, const uint8_t *iv)
{
    cipher_stream *stream = (cipher_stream *)ctx;
    smx_padding last_padding = needs_whole_blocks(mode) ? SMX_PADDING_ZERO : SMX_PADDING_NONE;
    smx_sm4_ctx_wipe(ctx);
    if (mode < SMX_SM4_ECB || mode > SMX_SM4_CTR || (unsigned)padding > last_padding ||
        (iv == NULL && mode != SMX_SM4_ECB))
        return SMX_ERR_ARGUMENT;
    stream->keys =
        decrypt && needs_whole_blocks(mode) ? *smx_sm4_backward(key) : *smx_sm4_forward(key);
    if (mode != SMX_SM4_ECB)
        memcpy(stream->position.iv, iv, 16);
    stream->mode = mode;
    stream->padding = padding;
    stream->decrypt = decrypt;
    return SMX_OK;
}

smx_status smx_sm4_encrypt_init(smx_sm4_ctx *ctx, const smx_sm4_key *key, smx_sm4_mode mode,
                                smx_padding padding, const uint8_t *iv)
{
    return init(ctx, key, false, mode, padding, iv);
}

smx_status smx_sm4_decrypt_init(smx_sm4_ctx *ctx, const smx_sm4_key *key, smx_sm4_mode mode,
                                smx_padding padding, const uint8_t *iv)
{
    return init(ctx, key, true, mode, padding, iv);
}

static void process_blocks(void *state, uint8_t *out, const uint8_t *in, size_t blocks)
{
    cipher_stream *stream = state;
    const smx_sm4_kernel *kernel = smx_sm4_active();
    smx_sm4_blocks(kernel, &stream->keys, stream->mode, stream->decrypt, out, stream->position.iv,
                   in, blocks);
}

static smx_sm4_keystream_mode keystream_mode(const cipher_stream *stream)
{
    if (stream->mode == SMX_SM4_CFB)
        return stream->decrypt ? SMX_KEYSTREAM_CFB_DECRYPT : SMX_KEYSTREAM_CFB_ENCRYPT;
    if (stream->mode == SMX_SM4_CFB8)
        return stream->decrypt ? SMX_KEYSTREAM_CFB8_DECRYPT : SMX_KEYSTREAM_CFB8_ENCRYPT;
    return stream->mode == SMX_SM4_OFB ? SMX_KEYSTREAM_OFB : SMX_KEYSTREAM_CTR;
}

static bool removes_padding(const cipher_stream *stream)
{
    return stream->decrypt && stream->padding != SMX_PADDING_NONE;
}

smx_status smx_sm4_update(smx_sm4_ctx *ctx, uint8_t *out, size_t capacity, size_t *written,
                          const uint8_t *in, size_t len)
{
    cipher_stream *stream = (cipher_stream *)ctx;
    *written = 0;
    if (stream->mode == 0)
        return SMX_ERR_STATE;

    /* Until more input comes, any block may be the one with the padding. */
    if (needs_whole_blocks(stream->mode))
        return smx_backlog_feed(&stream->backlog, out, capacity, written, removes_padding(stream),
                                process_blocks, stream, in, len);
    *written = len;
    if (capacity < len)
        return SMX_ERR_BUFFER_TOO_SMALL;
    smx_sm4_keystream_xor(&stream->position, &stream->keys, out, keystream_mode(stream), in, len);
    return SMX_OK;
}

/* Works out the last output and its length, and leaves the stream able to do so again. */
static smx_status last_block(cipher_stream *stream, uint8_t block[16], size_t *len)
{
    uint8_t iv[16];
    memcpy(iv, stream->position.iv, 16);
    smx_status status = smx_last_block(block, len, &stream->backlog, stream->padding,
                                       stream->decrypt, process_blocks, stream);
    memcpy(stream->position.iv, iv, 16);
    return status;
}

smx_status smx_sm4_final(smx_sm4_ctx *ctx, uint8_t *out, size_t capacity, size_t *written)
{
    cipher_stream *stream = (cipher_stream *)ctx;
    uint8_t block[16];
    *written = 0;
    smx_status status = stream->mode != 0 ? last_block(stream, block, written) : SMX_ERR_STATE;
    if (capacity < *written) {
        status = SMX_ERR_BUFFER_TOO_SMALL;
    } else {
        smx_copy(out, block, *written);
        smx_sm4_ctx_wipe(ctx);
    }
    SMX_WIPE(block);
    return status;
}

void smx_sm4_ctx_wipe(smx_sm4_ctx *ctx)
{
    SMX_WIPE(*ctx);
}

/* Refuses what it can before writing anything. */
static smx_status run_whole(smx_sm4_ctx *ctx, uint8_t *out, size_t capacity, size_t *written,
                            const uint8_t *in, size_t len)
{
    const cipher_stream *stream = (const cipher_stream *)ctx;
    bool pad = !stream->decrypt && smx_padding_adds_a_block(stream->padding, len % 16);
    if (needs_whole_blocks(stream->mode) && !pad && len % 16 != 0)
        return SMX_ERR_PARTIAL_BLOCK;
    if (len > SIZE_MAX - 16)
        return SMX_ERR_INPUT_TOO_LONG;
    *written = pad ? len / 16 * 16 + 16 : len;
    if (capacity < *written)
        return SMX_ERR_BUFFER_TOO_SMALL;

    size_t body, tail = 0;
    smx_status status = smx_sm4_update(ctx, out, capacity, &body, in, len);
    if (status == SMX_OK)
        status = smx_sm4_final(ctx, body != 0 ? out + body : out, capacity - body, &tail);
    *written = status == SMX_OK ? body + tail : 0;
    if (status == SMX_ERR_BAD_PADDING)
        smx_wipe(out, len);
    return status;
}

static smx_status run_once(const smx_sm4_key *key, uint8_t *out, size_t capacity, size_t *written,
                           bool decrypt, smx_sm4_mode mode, smx_padding padding, const uint8_t *iv,
                           const uint8_t *in, size_t len)
{
    smx_sm4_ctx ctx;
    *written = 0;
    smx_status status = init(&ctx, key, decrypt, mode, padding, iv);
    if (status == SMX_OK)
        status = run_whole(&ctx, out, capacity, written, in, len);
    SMX_WIPE(ctx);
    return status;
}

smx_status smx_sm4_encrypt(const smx_sm4_key *key, uint8_t *out, size_t capacity, size_t *written,
                           smx_sm4_mode mode, smx_padding padding, const uint8_t *iv,
                           const uint8_t *in, size_t len)
{
    return run_once(key, out, capacity, written, false, mode, padding, iv, in, len);
}

smx_status smx_sm4_decrypt(const smx_sm4_key *key, uint8_t *out, size_t capacity, size_t *written,
                           smx_sm4_mode mode, smx_padding padding, const uint8_t *iv,
                           const uint8_t *in, size_t len)
{
    return run_once(key, out, capacity, written, true, mode, padding, iv, in, len);
}
