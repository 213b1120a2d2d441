/* SCP02 with SM4 (GM/T 0056 A.3.1): the MAC covers the plaintext, and replies are not protected. */
#include <smx/sm4_mac.h>

#include "sm4/sm4.h"
#include "token/gp/channel.h"

enum {
    BLOCK = SMX_SM4_BLOCK_LEN,
    MAC_LEN = SMX_CHANNEL_MAC_LEN
};

static const uint8_t zeros[BLOCK];

static void derive(uint8_t out[16], const uint8_t key[16], uint8_t purpose,
                   const uint8_t sequence[2])
{
    smx_encrypt_one_block(key, out,
                          (const uint8_t[BLOCK]){0x01, purpose, sequence[0], sequence[1]});
}

void smx_scp02_start(smx_channel *channel, const smx_gp_key_set *keys, const uint8_t sequence[2],
                     smx_gp_scp02_option option)
{
    *channel = (smx_channel){
        .protocol = SMX_SCP02, .level = SMX_GP_MAC, .encrypts_icv = option == SMX_GP_SCP02_15};
    derive(channel->enc, keys->enc, 0x82, sequence);
    derive(channel->mac, keys->mac, 0x01, sequence);
    derive(channel->dek, keys->dek, 0x81, sequence);
}

void smx_scp02_cryptograms(const smx_channel *channel, uint8_t card[SMX_CRYPTOGRAM_LEN],
                           uint8_t host[SMX_CRYPTOGRAM_LEN], const smx_challenges *challenges)
{
    _Static_assert(sizeof *challenges == BLOCK, "the challenges make one block");
    const uint8_t *both = (const uint8_t *)challenges;
    uint8_t block[BLOCK];
    smx_encrypt_one_block(channel->enc, block, both);
    memcpy(card, block + BLOCK - SMX_CRYPTOGRAM_LEN, SMX_CRYPTOGRAM_LEN);

    memcpy(block, both + BLOCK / 2, BLOCK / 2);
    memcpy(block + BLOCK / 2, both, BLOCK / 2);
    smx_encrypt_one_block(channel->enc, block, block);
    memcpy(host, block, SMX_CRYPTOGRAM_LEN);
    SMX_WIPE(block);
}

/* Returns how many bytes the header and Lc take. */
static size_t start_mac(smx_sm4_mac_ctx *mac, const smx_channel *channel, smx_mac_padding padding,
                        const uint8_t header[4], size_t plain_len, size_t travelling_len)
{
    smx_sm4_mac_key key;
    uint8_t lc[3];
    size_t lc_len = smx_write_lc(lc, plain_len + MAC_LEN, travelling_len);
    /* A key that failed would fail the MAC in turn. */
    if (smx_sm4_mac_set_key(&key, SMX_MAC_CBC, padding, channel->mac, NULL) == SMX_OK)
        memcpy(((smx_sm4_mac_keys *)&key)->initial, channel->chain, BLOCK);
    smx_sm4_mac_init(mac, &key, 0);
    smx_sm4_mac_key_wipe(&key);
    smx_sm4_mac_update(mac, header, 4);
    smx_sm4_mac_update(mac, lc, lc_len);
    return 4 + lc_len;
}

static uint32_t mask_mac_is(smx_sm4_mac_ctx *mac, const uint8_t *received)
{
    uint8_t expected[MAC_LEN];
    uint32_t matches = smx_sm4_mac_final(mac, expected, MAC_LEN) == SMX_OK
                           ? smx_mask_equal(expected, received, MAC_LEN)
                           : 0;
    SMX_WIPE(expected);
    return matches;
}

static void advance(smx_channel *channel, const uint8_t mac[MAC_LEN])
{
    memset(channel->chain, 0, BLOCK);
    memcpy(channel->chain, mac, MAC_LEN);
    if (channel->encrypts_icv)
        smx_encrypt_one_block(channel->mac, channel->chain, channel->chain);
}

void smx_scp02_protect(smx_channel *channel, const uint8_t header[4], smx_message *data)
{
    smx_sm4_mac_ctx mac;
    start_mac(&mac, channel, SMX_MAC_PADDING_ISO7816, header, data->len,
              smx_protected_len(channel, data->len));
    smx_sm4_mac_update(&mac, data->bytes, data->len);
    if (channel->level == SMX_GP_MAC_AND_ENCRYPTION)
        smx_pad_and_encrypt(channel->enc, zeros, data);

    uint8_t *tag = data->bytes + data->len;
    if (smx_sm4_mac_final(&mac, tag, MAC_LEN) != SMX_OK)
        memset(tag, 0, MAC_LEN);
    /* It is about to be sent. */
    smx_declassify(tag, MAC_LEN);
    data->len += MAC_LEN;
    advance(channel, tag);
}

/* The MAC comes under the padding, so a card that hurried on bad padding would decrypt for whoever
 * times it. The plaintext's length is therefore secret until the MAC is right. The data is padded
 * as the MAC pads, so the header and the data are the MAC's input with some zeros more or less:
 * both lengths that it can have are tried. */
static uint32_t mask_open_encrypted(const smx_channel *channel, const uint8_t header[4],
                                    smx_message *data, const uint8_t *received)
{
    if (!smx_decrypt_blocks(channel->enc, zeros, *data))
        return 0;
    uint32_t len = 0, last = 0, whole = (uint32_t)data->len;
    for (uint32_t i = whole - BLOCK; i < whole; i++) {
        uint32_t is_zero = smx_mask_is_zero(data->bytes[i]);
        len = (len & is_zero) | (i & ~is_zero);
        last = (last & is_zero) | data->bytes[i];
    }

    smx_sm4_mac_ctx shorter, longer;
    uint32_t lead = (uint32_t)start_mac(&shorter, channel, SMX_MAC_PADDING_ZERO, header, len,
                                        data->len + MAC_LEN);
    smx_sm4_mac_update(&shorter, data->bytes, whole - lead);
    longer = shorter;
    smx_sm4_mac_update(&longer, data->bytes + whole - lead, lead);
    uint32_t is_shorter = smx_mask_less(len, whole - lead);
    uint32_t matches = (is_shorter & mask_mac_is(&shorter, received)) |
                       (~is_shorter & mask_mac_is(&longer, received));
    data->len = len;
    return matches & smx_mask_is_zero(last ^ 0x80);
}

bool smx_scp02_open(smx_channel *channel, const uint8_t header[4], smx_message *data)
{
    if (data->len < MAC_LEN)
        return false;
    smx_message plain = {data->bytes, data->len - MAC_LEN};
    const uint8_t *received = plain.bytes + plain.len;
    uint32_t matches;
    if (channel->level == SMX_GP_MAC_AND_ENCRYPTION && plain.len != 0) {
        matches = mask_open_encrypted(channel, header, &plain, received);
    } else {
        smx_sm4_mac_ctx mac;
        start_mac(&mac, channel, SMX_MAC_PADDING_ISO7816, header, plain.len, data->len);
        smx_sm4_mac_update(&mac, plain.bytes, plain.len);
        matches = mask_mac_is(&mac, received);
    }
    /* The status word tells the verdict. A command is parsed as a public one is: keys inside it
     * have an encryption of their own. */
    if (!smx_declassify_mask(matches))
        return false;
    smx_declassify(&plain.len, sizeof plain.len);
    smx_declassify(plain.bytes, plain.len);
    advance(channel, received);
    *data = plain;
    return true;
}
