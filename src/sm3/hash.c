/* SM3 (GB/T 32905), one message at a time. */
#include "sm3/internal.h"

const uint32_t smx_sm3_iv[8] = {0x7380166f, 0x4914b2b9, 0x172442d7, 0xda8a0600,
                                0xa96f30bc, 0x163138aa, 0xe38dee4d, 0xb0fb0e4e};

void smx_sm3_finish(const uint32_t state[8], uint8_t digest[32], uint64_t absorbed,
                    const uint8_t *in, size_t len)
{
    uint32_t words[8];
    uint8_t tail[128];
    size_t held = len % 64;
    memcpy(words, state, sizeof words);

    /* The tail comes first, so that its stores have settled by the time the kernel loads it. */
    smx_wipe_inline(tail, 64);
    smx_wipe_inline(tail + 64, 64);
    if (held != 0)
        smx_sm3_copy_short(tail, in + len - held, held);
    size_t tail_blocks = smx_sm3_pad(tail, held, absorbed + len);
    if (len >= 64)
        smx_sm3_compress(words, in, len / 64);
    smx_sm3_compress(words, tail, tail_blocks);
    smx_sm3_store_digest(digest, words);
    SMX_WIPE(words);
    smx_wipe_inline(tail, 64); /* the second block is only padding */
}

void smx_sm3(uint8_t digest[32], const void *in, size_t len)
{
    smx_sm3_finish(smx_sm3_iv, digest, 0, in, len);
}

void smx_sm3_init(smx_sm3_ctx *ctx)
{
    smx_sm3_stream *stream = (smx_sm3_stream *)ctx;
    memcpy(stream->state, smx_sm3_iv, sizeof stream->state);
    stream->len = 0;
}

void smx_sm3_update(smx_sm3_ctx *ctx, const void *in, size_t len)
{
    smx_sm3_stream *stream = (smx_sm3_stream *)ctx;
    const uint8_t *bytes = in;
    size_t held = (size_t)(stream->len % 64);
    stream->len += len;
    if (len < 64 - held) {
        smx_sm3_copy_short(stream->partial + held, bytes, len);
        return;
    }
    if (held != 0) {
        smx_sm3_copy_short(stream->partial + held, bytes, 64 - held);
        smx_sm3_compress(stream->state, stream->partial, 1);
        bytes += 64 - held;
        len -= 64 - held;
    }
    if (len >= 64)
        smx_sm3_compress(stream->state, bytes, len / 64);
    smx_sm3_copy_short(stream->partial, bytes + len / 64 * 64, len % 64);
}

void smx_sm3_final(smx_sm3_ctx *ctx, uint8_t digest[32])
{
    smx_sm3_stream *stream = (smx_sm3_stream *)ctx;
    size_t held = (size_t)(stream->len % 64);
    smx_sm3_finish(stream->state, digest, stream->len - held, stream->partial, held);
    smx_sm3_ctx_wipe(ctx);
}

void smx_sm3_ctx_wipe(smx_sm3_ctx *ctx)
{
    SMX_WIPE(*ctx);
}
