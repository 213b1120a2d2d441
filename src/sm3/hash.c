#include "sm3/sm3.h"

void smx_sm3_init(smx_sm3_ctx *ctx)
{
    static const uint32_t iv[8] = {0x7380166f, 0x4914b2b9, 0x172442d7, 0xda8a0600,
                                   0xa96f30bc, 0x163138aa, 0xe38dee4d, 0xb0fb0e4e};
    smx_sm3_stream *stream = (smx_sm3_stream *)ctx;
    memcpy(stream->state, iv, sizeof iv);
    stream->len = 0;
}

void smx_sm3_update(smx_sm3_ctx *ctx, const void *in, size_t len)
{
    smx_sm3_stream *stream = (smx_sm3_stream *)ctx;
    const uint8_t *bytes = in;
    size_t held = (size_t)(stream->len % 64);
    stream->len += len;
    if (len < 64 - held) {
        smx_copy(stream->partial + held, bytes, len);
        return;
    }
    if (held != 0) {
        memcpy(stream->partial + held, bytes, 64 - held);
        smx_sm3_compress(stream->state, stream->partial, 1);
        bytes += 64 - held;
        len -= 64 - held;
    }
    if (len >= 64)
        smx_sm3_compress(stream->state, bytes, len / 64);
    smx_copy(stream->partial, bytes + len / 64 * 64, len % 64);
}

void smx_sm3_final(smx_sm3_ctx *ctx, uint8_t digest[32])
{
    smx_sm3_stream *stream = (smx_sm3_stream *)ctx;
    uint8_t padding[72] = {0x80};
    size_t length_at = 1 + (size_t)((55 - stream->len) % 64);
    smx_store_be64(padding + length_at, stream->len * 8);
    smx_sm3_update(ctx, padding, length_at + 8);
    for (size_t i = 0; i < 8; i++)
        smx_store_be32(digest + 4 * i, stream->state[i]);
    smx_sm3_ctx_wipe(ctx);
}

void smx_sm3_ctx_wipe(smx_sm3_ctx *ctx)
{
    SMX_WIPE(*ctx);
}

void smx_sm3(uint8_t digest[32], const void *in, size_t len)
{
    smx_sm3_ctx ctx;
    smx_sm3_init(&ctx);
    smx_sm3_update(&ctx, in, len);
    smx_sm3_final(&ctx, digest);
}
