/* SM4-XTS with ciphertext stealing. */
#include "sm4/backlog.h"
#include "sm4/sm4.h"

typedef struct {
    smx_sm4_key data;
    smx_sm4_schedule tweak;
    bool gb;
} xts_keys;
SMX_ASSERT_FITS(xts_keys, smx_sm4_xts_key);

/* A data unit in progress. */
typedef struct {
    const smx_sm4_schedule *keys;
    uint8_t tweak[16];
    bool gb, decrypt;
} xts_unit;

typedef struct {
    smx_sm4_schedule keys;
    xts_unit unit; /* its pointer is set on every call, since the context may have been copied */
    smx_backlog backlog;
    size_t len;
    bool started;
} xts_stream;
SMX_ASSERT_FITS(xts_stream, smx_sm4_xts_ctx);

smx_status smx_sm4_xts_set_key(smx_sm4_xts_key *key, smx_xts_standard standard,
                               const uint8_t bytes[32])
{
    xts_keys *keys = (xts_keys *)key;
    if (standard != SMX_XTS_GB_T_17964 && standard != SMX_XTS_IEEE_1619)
        return SMX_ERR_ARGUMENT;
    smx_sm4_set_key(&keys->data, bytes);
    smx_sm4_active()->expand(&keys->tweak, bytes + 16);
    keys->gb = standard == SMX_XTS_GB_T_17964;
    return SMX_OK;
}

void smx_sm4_xts_key_wipe(smx_sm4_xts_key *key)
{
    SMX_WIPE(*key);
}

static void start_unit(xts_unit *unit, const smx_sm4_xts_key *key, bool decrypt,
                       const uint8_t tweak[16])
{
    const xts_keys *keys = (const xts_keys *)key;
    unit->keys = decrypt ? smx_sm4_backward(&keys->data) : smx_sm4_forward(&keys->data);
    unit->gb = keys->gb;
    unit->decrypt = decrypt;
    memcpy(unit->tweak, tweak, 16);
    smx_sm4_block(&keys->tweak, unit->tweak);
}

static void process_blocks(void *state, uint8_t *out, const uint8_t *in, size_t blocks)
{
    xts_unit *unit = state;
    smx_sm4_active()->xts(unit->keys, out, unit->gb, unit->tweak, in, blocks);
}

static void process_one(const xts_unit *unit, uint8_t block[16], const uint8_t tweak[16])
{
    smx_xor(block, block, tweak, 16);
    smx_sm4_block(unit->keys, block);
    smx_xor(block, block, tweak, 16);
}

/* The last whole block and the `tail` bytes after it. Decryption takes the tweaks in reverse. */
static void steal(const xts_unit *unit, uint8_t *out, const uint8_t *in, size_t tail)
{
    uint8_t first[16], second[16], next_tweak[16];
    smx_xts_step(next_tweak, unit->gb, unit->tweak);
    memcpy(first, in, 16);
    process_one(unit, first, unit->decrypt ? next_tweak : unit->tweak);
    memcpy(second, first, 16);
    memcpy(second, in + 16, tail);
    process_one(unit, second, unit->decrypt ? unit->tweak : next_tweak);
    memcpy(out, second, 16);
    memcpy(out + 16, first, tail);
    SMX_WIPE(first);
    SMX_WIPE(second);
    SMX_WIPE(next_tweak);
}

static void finish_unit(xts_unit *unit, uint8_t *out, const uint8_t *in, size_t len)
{
    size_t blocks = len / 16 - (len % 16 != 0);
    if (blocks != 0)
        process_blocks(unit, out, in, blocks);
    if (len % 16 != 0)
        steal(unit, out + 16 * blocks, in + 16 * blocks, len % 16);
}

static smx_status run_unit(const smx_sm4_xts_key *key, uint8_t *out, bool decrypt,
                           const uint8_t tweak[16], const uint8_t *in, size_t len)
{
    xts_unit unit;
    if (len < SMX_SM4_XTS_MIN_LEN)
        return SMX_ERR_INPUT_TOO_SHORT;
    if (len > SMX_SM4_XTS_MAX_LEN)
        return SMX_ERR_INPUT_TOO_LONG;
    start_unit(&unit, key, decrypt, tweak);
    finish_unit(&unit, out, in, len);
    SMX_WIPE(unit);
    return SMX_OK;
}

smx_status smx_sm4_xts_encrypt(const smx_sm4_xts_key *key, uint8_t *out, const uint8_t tweak[16],
                               const uint8_t *in, size_t len)
{
    return run_unit(key, out, false, tweak, in, len);
}

smx_status smx_sm4_xts_decrypt(const smx_sm4_xts_key *key, uint8_t *out, const uint8_t tweak[16],
                               const uint8_t *in, size_t len)
{
    return run_unit(key, out, true, tweak, in, len);
}

static void init(smx_sm4_xts_ctx *ctx, const smx_sm4_xts_key *key, bool decrypt,
                 const uint8_t tweak[16])
{
    xts_stream *stream = (xts_stream *)ctx;
    smx_sm4_xts_ctx_wipe(ctx);
    start_unit(&stream->unit, key, decrypt, tweak);
    stream->keys = *stream->unit.keys;
    stream->started = true;
}

void smx_sm4_xts_encrypt_init(smx_sm4_xts_ctx *ctx, const smx_sm4_xts_key *key,
                              const uint8_t tweak[16])
{
    init(ctx, key, false, tweak);
}

void smx_sm4_xts_decrypt_init(smx_sm4_xts_ctx *ctx, const smx_sm4_xts_key *key,
                              const uint8_t tweak[16])
{
    init(ctx, key, true, tweak);
}

smx_status smx_sm4_xts_update(smx_sm4_xts_ctx *ctx, uint8_t *out, size_t capacity, size_t *written,
                              const uint8_t *in, size_t len)
{
    xts_stream *stream = (xts_stream *)ctx;
    *written = 0;
    if (!stream->started)
        return SMX_ERR_STATE;
    if (len > SMX_SM4_XTS_MAX_LEN - stream->len)
        return SMX_ERR_INPUT_TOO_LONG;
    stream->unit.keys = &stream->keys;
    smx_status status = smx_backlog_feed(&stream->backlog, out, capacity, written, 16,
                                         process_blocks, &stream->unit, in, len);
    if (status == SMX_OK)
        stream->len += len;
    return status;
}

smx_status smx_sm4_xts_final(smx_sm4_xts_ctx *ctx, uint8_t *out, size_t capacity, size_t *written)
{
    xts_stream *stream = (xts_stream *)ctx;
    smx_status status = stream->started ? SMX_ERR_INPUT_TOO_SHORT : SMX_ERR_STATE;
    *written = 0;
    if (stream->len >= SMX_SM4_XTS_MIN_LEN) {
        *written = stream->backlog.len;
        if (capacity < *written)
            return SMX_ERR_BUFFER_TOO_SMALL;
        stream->unit.keys = &stream->keys;
        finish_unit(&stream->unit, out, stream->backlog.bytes, stream->backlog.len);
        status = SMX_OK;
    }
    smx_sm4_xts_ctx_wipe(ctx);
    return status;
}

void smx_sm4_xts_ctx_wipe(smx_sm4_xts_ctx *ctx)
{
    SMX_WIPE(*ctx);
}
