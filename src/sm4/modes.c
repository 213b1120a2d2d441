/* The modes of GB/T 17964, without padding. */
#include "sm4/sm4.h"

/* CFB decryption has all its cipher inputs in advance, and gathers this many for a pass. */
#ifdef SMX_X86_64
enum {
    CFB_PASS = 64
};
#else
enum {
    CFB_PASS = 8
};
#endif

static smx_status ecb(const smx_sm4_schedule *keys, uint8_t *out, const uint8_t *in, size_t len)
{
    if (len % 16 != 0)
        return SMX_ERR_PARTIAL_BLOCK;
    if (len != 0)
        smx_sm4_active()->ecb(keys, out, in, len / 16);
    return SMX_OK;
}

smx_status smx_sm4_ecb_encrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t *in, size_t len)
{
    return ecb(smx_sm4_forward(key), out, in, len);
}

smx_status smx_sm4_ecb_decrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t *in, size_t len)
{
    return ecb(smx_sm4_backward(key), out, in, len);
}

smx_status smx_sm4_cbc_encrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                               const uint8_t *in, size_t len)
{
    uint8_t chain[16];
    if (len % 16 != 0)
        return SMX_ERR_PARTIAL_BLOCK;
    memcpy(chain, iv, 16);
    if (len != 0)
        smx_sm4_active()->chain(smx_sm4_forward(key), out, SMX_CHAIN_CBC, chain, in, len / 16);
    SMX_WIPE(chain);
    return SMX_OK;
}

smx_status smx_sm4_cbc_decrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                               const uint8_t *in, size_t len)
{
    uint8_t chain[16];
    if (len % 16 != 0)
        return SMX_ERR_PARTIAL_BLOCK;
    memcpy(chain, iv, 16);
    if (len != 0)
        smx_sm4_active()->cbc_decrypt(smx_sm4_backward(key), out, chain, in, len / 16);
    return SMX_OK;
}

/* Adds to a 128-bit counter. */
static void count_wide(uint8_t counter[16], uint64_t blocks)
{
    uint64_t low = smx_load_be64(counter + 8) + blocks;
    smx_store_be64(counter, smx_load_be64(counter) + (low < blocks));
    smx_store_be64(counter + 8, low);
}

/* Kernels count in 32 bits, so stop wherever those wrap, and carry. */
static void ctr_wide(const smx_sm4_schedule *keys, uint8_t *out, uint8_t counter[16],
                     const uint8_t *in, size_t len)
{
    while (len != 0) {
        uint64_t until_wrap = 16 * ((UINT64_C(1) << 32) - smx_load_be32(counter + 12));
        size_t part = len < until_wrap ? len : (size_t)until_wrap;
        smx_sm4_active()->ctr(keys, out, NULL, counter, in, part);
        count_wide(counter, part / 16);
        out += part, in += part, len -= part;
    }
}

void smx_sm4_ctr(const smx_sm4_key *key, uint8_t *out, const uint8_t counter[16], const uint8_t *in,
                 size_t len)
{
    uint8_t running[16];
    memcpy(running, counter, 16);
    ctr_wide(smx_sm4_forward(key), out, running, in, len);
}

/* Inlined, CFB's buffers would deepen the stack of every other mode. */
#ifdef __OPTIMIZE_SIZE__
#define OWN_FRAME SMX_NOINLINE
#else
#define OWN_FRAME
#endif

OWN_FRAME static void cfb_decrypt_blocks(const smx_sm4_schedule *keys, uint8_t *out, uint8_t iv[16],
                                         const uint8_t *in, size_t len)
{
    uint8_t pass[16 * CFB_PASS];
    for (size_t at = 0; at < len; at += sizeof pass) {
        size_t part = smx_min(len - at, sizeof pass);
        memcpy(pass, iv, 16);
        memmove(pass + 16, in + at, part - 16);
        memcpy(iv, in + at + part - 16, 16);
        smx_sm4_active()->ecb(keys, pass, pass, part / 16);
        smx_xor(out + at, in + at, pass, part);
    }
    smx_wipe(pass, smx_min(len, sizeof pass));
}

OWN_FRAME static void cfb8(const smx_sm4_schedule *keys, uint8_t *out, bool decrypt, uint8_t iv[16],
                           const uint8_t *in, size_t len)
{
    uint8_t window[16 + CFB_PASS], pass[CFB_PASS][16];
    memcpy(window, iv, 16);
    for (size_t at = 0, part; at < len; at += part) {
        part = decrypt ? smx_min(len - at, CFB_PASS) : 1;
        memcpy(window + 16, in + at, part);
        for (size_t i = 0; i < part; i++)
            memcpy(pass[i], window + i, 16);
        smx_sm4_active()->ecb(keys, pass[0], pass[0], part);
        for (size_t i = 0; i < part; i++)
            out[at + i] = in[at + i] ^ pass[i][0];
        if (!decrypt)
            window[16] = out[at];
        memmove(window, window + part, 16);
    }
    memcpy(iv, window, 16);
    SMX_WIPE(window);
    SMX_WIPE(pass);
}

static void xor_whole_blocks(const smx_sm4_schedule *keys, uint8_t *out,
                             smx_sm4_keystream_mode mode, uint8_t iv[16], const uint8_t *in,
                             size_t len)
{
    if (mode == SMX_KEYSTREAM_CTR) {
        ctr_wide(keys, out, iv, in, len);
    } else if (mode == SMX_KEYSTREAM_CTR32) {
        smx_sm4_active()->ctr(keys, out, NULL, iv, in, len);
        smx_sm4_count(iv, len / 16);
    } else if (mode == SMX_KEYSTREAM_CFB_DECRYPT) {
        cfb_decrypt_blocks(keys, out, iv, in, len);
    } else {
        smx_sm4_active()->chain(
            keys, out, mode == SMX_KEYSTREAM_OFB ? SMX_CHAIN_OFB : SMX_CHAIN_CFB, iv, in, len / 16);
    }
}

/* Spends leftover key stream, and returns how many bytes that covered. */
static size_t xor_unused(smx_sm4_keystream *stream, uint8_t *out, smx_sm4_keystream_mode mode,
                         const uint8_t *in, size_t len)
{
    size_t part = smx_min(len, stream->unused_len), start = 16 - stream->unused_len;
    if (mode == SMX_KEYSTREAM_CFB_DECRYPT)
        memcpy(stream->iv + start, in, part);
    smx_xor(out, in, stream->unused + start, part);
    if (mode == SMX_KEYSTREAM_CFB_ENCRYPT)
        memcpy(stream->iv + start, out, part);
    stream->unused_len -= part;
    return part;
}

void smx_sm4_keystream_xor(smx_sm4_keystream *stream, const smx_sm4_schedule *keys, uint8_t *out,
                           smx_sm4_keystream_mode mode, const uint8_t *in, size_t len)
{
    if (len == 0)
        return;
    if (mode == SMX_KEYSTREAM_CFB8_ENCRYPT || mode == SMX_KEYSTREAM_CFB8_DECRYPT) {
        cfb8(keys, out, mode == SMX_KEYSTREAM_CFB8_DECRYPT, stream->iv, in, len);
        return;
    }
    size_t done = xor_unused(stream, out, mode, in, len), whole = (len - done) / 16 * 16;
    if (whole != 0)
        xor_whole_blocks(keys, out + done, mode, stream->iv, in + done, whole);
    done += whole;
    if (done != len) {
        /* A block of zeros comes back as key stream. CFB's feedback is set as that is spent. */
        memset(stream->unused, 0, 16);
        xor_whole_blocks(keys, stream->unused, mode, stream->iv, stream->unused, 16);
        stream->unused_len = 16;
        xor_unused(stream, out + done, mode, in + done, len - done);
    }
}

static void xor_once(const smx_sm4_key *key, uint8_t *out, smx_sm4_keystream_mode mode,
                     const uint8_t iv[16], const uint8_t *in, size_t len)
{
    smx_sm4_keystream stream = {.unused_len = 0};
    memcpy(stream.iv, iv, 16);
    smx_sm4_keystream_xor(&stream, smx_sm4_forward(key), out, mode, in, len);
    SMX_WIPE(stream);
}

void smx_sm4_cfb_encrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                         const uint8_t *in, size_t len)
{
    xor_once(key, out, SMX_KEYSTREAM_CFB_ENCRYPT, iv, in, len);
}

void smx_sm4_cfb_decrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                         const uint8_t *in, size_t len)
{
    xor_once(key, out, SMX_KEYSTREAM_CFB_DECRYPT, iv, in, len);
}

void smx_sm4_cfb8_encrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                          const uint8_t *in, size_t len)
{
    xor_once(key, out, SMX_KEYSTREAM_CFB8_ENCRYPT, iv, in, len);
}

void smx_sm4_cfb8_decrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                          const uint8_t *in, size_t len)
{
    xor_once(key, out, SMX_KEYSTREAM_CFB8_DECRYPT, iv, in, len);
}

void smx_sm4_ofb(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16], const uint8_t *in,
                 size_t len)
{
    xor_once(key, out, SMX_KEYSTREAM_OFB, iv, in, len);
}
