#include "token/gp/channel.h"

#include "sm4/padding.h"

enum {
    BLOCK = SMX_SM4_BLOCK_LEN
};

typedef smx_status cbc_function(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                                const uint8_t *in, size_t len);

static const uint8_t zeros[BLOCK];

static bool run_cbc(cbc_function *cbc, const uint8_t key[16], uint8_t *out, const uint8_t iv[16],
                    const uint8_t *in, size_t len)
{
    smx_sm4_key prepared;
    smx_sm4_set_key(&prepared, key);
    smx_status status = cbc(&prepared, out, iv, in, len);
    smx_sm4_key_wipe(&prepared);
    return status == SMX_OK;
}

void smx_encrypt_one_block(const uint8_t key[16], uint8_t out[16], const uint8_t in[16])
{
    run_cbc(smx_sm4_cbc_encrypt, key, out, zeros, in, BLOCK);
}

static size_t padded_len(size_t len)
{
    return len == 0 ? 0 : len - len % BLOCK + BLOCK;
}

void smx_pad_and_encrypt(const uint8_t key[16], const uint8_t iv[16], smx_message *data)
{
    if (data->len == 0)
        return;
    size_t partial = data->len % BLOCK;
    smx_pad_block(data->bytes + data->len - partial, SMX_PADDING_ISO7816, partial);
    data->len = padded_len(data->len);
    run_cbc(smx_sm4_cbc_encrypt, key, data->bytes, iv, data->bytes, data->len);
    /* It is about to be sent. */
    smx_declassify(data->bytes, data->len);
}

bool smx_decrypt_blocks(const uint8_t key[16], const uint8_t iv[16], smx_message data)
{
    return run_cbc(smx_sm4_cbc_decrypt, key, data.bytes, iv, data.bytes, data.len);
}

size_t smx_protected_len(const smx_channel *channel, size_t len)
{
    if (channel->protocol == SMX_NO_CHANNEL || channel->level == SMX_GP_PLAIN)
        return len;
    return (channel->level == SMX_GP_MAC ? len : padded_len(len)) + SMX_CHANNEL_MAC_LEN;
}

size_t smx_write_lc(uint8_t out[3], size_t value, size_t travelling_len)
{
    size_t len = 0;
    if (travelling_len > SMX_APDU_MAX_SHORT_DATA_LEN) {
        out[len++] = 0;
        out[len++] = (uint8_t)(value >> 8);
    }
    out[len++] = (uint8_t)value;
    return len;
}

/* SCP02's ECB is CBC that starts afresh with each block. */
static void crypt_key(cbc_function *cbc, const smx_channel *channel, uint8_t *out,
                      const uint8_t *in, size_t len)
{
    size_t step = channel->protocol == SMX_SCP02 ? BLOCK : len;
    for (size_t at = 0; at < len; at += step)
        run_cbc(cbc, channel->dek, out + at, zeros, in + at, step);
}

void smx_channel_seal_key(const smx_channel *channel, uint8_t *out, const uint8_t *key, size_t len)
{
    crypt_key(smx_sm4_cbc_encrypt, channel, out, key, len);
    /* It is about to be sent. */
    smx_declassify(out, len);
}

void smx_channel_open_key(const smx_channel *channel, uint8_t *key, const uint8_t *in, size_t len)
{
    crypt_key(smx_sm4_cbc_decrypt, channel, key, in, len);
}

void smx_key_check_value(const uint8_t key[16], uint8_t value[SMX_KEY_CHECK_LEN], uint8_t filler)
{
    uint8_t block[BLOCK];
    memset(block, filler, sizeof block);
    smx_encrypt_one_block(key, block, block);
    memcpy(value, block, SMX_KEY_CHECK_LEN);
    SMX_WIPE(block);
}
