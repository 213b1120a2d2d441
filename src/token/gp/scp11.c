/* SCP11 with SM2 (GM/T 0056 Annex A): the SM2 key exchange, and then SCP03's secure messaging. */
#include <smx/sm4_mac.h>

#include "sm4/padding.h"
#include "token/gp/channel.h"

enum {
    BLOCK = SMX_SM4_BLOCK_LEN,
    MAC_LEN = SMX_CHANNEL_MAC_LEN,
    POINT_LEN = SMX_SM2_POINT_UNCOMPRESSED,

    TAG_PROTOCOL = 0x90,
    TAG_USAGE = 0x95,
    TAG_KEY_TYPE = 0x80,
    TAG_KEY_LEN = 0x81,
    IS_MUTUAL = 0x01,
    HAS_IDS = 0x04,
    USAGE_MAC = 0x34,
    USAGE_MAC_AND_ENCRYPTION = 0x3C,

    OF_COMMAND = 0x00,
    OF_REPLY = 0x80
};

void smx_scp11_offer_write(smx_der_writer *writer, const smx_scp11_offer *offer)
{
    const uint8_t protocol[] = {SMX_SCP11, (uint8_t)((offer->is_mutual ? IS_MUTUAL : 0) |
                                                     (offer->host_id.len != 0 ? HAS_IDS : 0))};
    const uint8_t usage = offer->level == SMX_GP_MAC ? USAGE_MAC : USAGE_MAC_AND_ENCRYPTION;
    size_t start = writer->len;
    smx_ber_put(writer, TAG_PROTOCOL, protocol, sizeof protocol);
    smx_ber_put(writer, TAG_USAGE, &usage, 1);
    smx_ber_put(writer, TAG_KEY_TYPE, &(uint8_t){SMX_KEY_TYPE_SM4}, 1);
    smx_ber_put(writer, TAG_KEY_LEN, &(uint8_t){SMX_SM4_KEY_LEN}, 1);
    if (offer->host_id.len != 0)
        smx_ber_put(writer, SMX_TAG_HOST_ID, offer->host_id.bytes, offer->host_id.len);
    smx_der_wrap(writer, SMX_TAG_CONTROL, start);
    smx_ber_put(writer, SMX_TAG_EPHEMERAL_KEY, offer->point, POINT_LEN);
}

static uint32_t get_number(smx_ber *ber, uint16_t tag, size_t len)
{
    smx_ber value = smx_ber_get(ber, tag);
    uint32_t number = smx_ber_number(&value, len);
    smx_ber_end(&value);
    return number;
}

smx_sw smx_scp11_offer_parse(smx_scp11_offer *offer, smx_span data)
{
    bool failed;
    smx_ber all = smx_ber_open(&failed, data.bytes, data.len);
    smx_ber control = smx_ber_get(&all, SMX_TAG_CONTROL);
    uint32_t protocol = get_number(&control, TAG_PROTOCOL, 2);
    uint32_t usage = get_number(&control, TAG_USAGE, 1);
    uint32_t key_type = get_number(&control, TAG_KEY_TYPE, 1);
    uint32_t key_len = get_number(&control, TAG_KEY_LEN, 1);
    *offer = (smx_scp11_offer){.level = usage == USAGE_MAC ? SMX_GP_MAC : SMX_GP_MAC_AND_ENCRYPTION,
                               .is_mutual = protocol & IS_MUTUAL};
    if (protocol & HAS_IDS) {
        smx_ber id = smx_ber_get(&control, SMX_TAG_HOST_ID);
        smx_ber_require(&id, id.len != 0 && id.len <= SMX_SCP11_MAX_ID_LEN);
        offer->host_id = (smx_span){id.bytes, id.len};
    }
    smx_ber_end(&control);
    offer->point = smx_ber_exactly(smx_ber_get(&all, SMX_TAG_EPHEMERAL_KEY), POINT_LEN);
    if (!smx_ber_end(&all) || (protocol & ~(uint32_t)(IS_MUTUAL | HAS_IDS)) != SMX_SCP11 << 8 ||
        (usage != USAGE_MAC && usage != USAGE_MAC_AND_ENCRYPTION) ||
        smx_sm2_point_check(offer->point, POINT_LEN) != SMX_OK)
        return SMX_SW_BAD_VALUE;
    return key_type == SMX_KEY_TYPE_SM4 && key_len == SMX_SM4_KEY_LEN
               ? SMX_SW_OK
               : SMX_SW_ALGORITHM_NOT_SUPPORTED;
}

smx_span smx_scp11_id(smx_span id)
{
    return id.len != 0 ? id : (smx_span){SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN};
}

/* `out` may be one of the parts. */
static void cmac(const uint8_t key[16], uint8_t out[16], const smx_span *parts, size_t count)
{
    smx_sm4_mac_key prepared;
    smx_sm4_mac_ctx mac;
    smx_sm4_cmac_set_key(&prepared, key);
    smx_sm4_mac_init(&mac, &prepared, 0);
    smx_sm4_mac_key_wipe(&prepared);
    for (size_t i = 0; i < count; i++)
        smx_sm4_mac_update(&mac, parts[i].bytes, parts[i].len);
    /* Only a tag of a wrong length fails. */
    smx_status status = smx_sm4_mac_final(&mac, out, BLOCK);
    (void)status;
}

smx_status smx_scp11_start(smx_channel *channel, smx_sm2_exchange *exchange,
                           const smx_scp11_peer *peer, smx_gp_level level, smx_span offer,
                           smx_span card_key)
{
    struct {
        uint8_t receipt[16], enc[16], mac[16], reply_mac[16], dek[16];
    } keys;
    smx_span id = smx_scp11_id(peer->id);
    smx_status status =
        smx_sm2_exchange_derive(exchange, (uint8_t *)&keys, sizeof keys, NULL, peer->key, id.bytes,
                                id.len, peer->point, POINT_LEN);
    smx_sm2_exchange_wipe(exchange);
    if (status != SMX_OK)
        return status;

    *channel = (smx_channel){.protocol = SMX_SCP11, .level = level};
    memcpy(channel->enc, keys.enc, sizeof keys.enc);
    memcpy(channel->mac, keys.mac, sizeof keys.mac);
    memcpy(channel->reply_mac, keys.reply_mac, sizeof keys.reply_mac);
    memcpy(channel->dek, keys.dek, sizeof keys.dek);
    cmac(keys.receipt, channel->chain, (const smx_span[]){offer, card_key}, 2);
    SMX_WIPE(keys);
    return SMX_OK;
}

static void make_iv(const smx_channel *channel, uint8_t iv[BLOCK], uint8_t direction)
{
    uint8_t counter[BLOCK] = {direction};
    smx_store_be64(counter + BLOCK - sizeof channel->counter, channel->counter);
    smx_encrypt_one_block(channel->enc, iv, counter);
}

static void encrypt(const smx_channel *channel, smx_message *data, uint8_t direction)
{
    uint8_t iv[BLOCK];
    if (channel->level != SMX_GP_MAC_AND_ENCRYPTION)
        return;
    make_iv(channel, iv, direction);
    smx_pad_and_encrypt(channel->enc, iv, data);
    SMX_WIPE(iv);
}

static bool decrypt(const smx_channel *channel, smx_message *data, uint8_t direction)
{
    uint8_t iv[BLOCK];
    size_t last_len;
    if (channel->level != SMX_GP_MAC_AND_ENCRYPTION || data->len == 0)
        return true;
    make_iv(channel, iv, direction);
    bool is_whole = smx_decrypt_blocks(channel->enc, iv, *data);
    SMX_WIPE(iv);
    if (!is_whole ||
        smx_unpad_block(&last_len, SMX_PADDING_ISO7816, data->bytes + data->len - BLOCK) != SMX_OK)
        return false;
    data->len -= BLOCK - last_len;
    /* The MAC was right, and keys inside have an encryption of their own. */
    smx_declassify(data->bytes, data->len);
    return true;
}

static void append_mac(smx_message *data, const uint8_t mac[BLOCK])
{
    memcpy(data->bytes + data->len, mac, MAC_LEN);
    /* It is about to be sent. */
    smx_declassify(data->bytes + data->len, MAC_LEN);
    data->len += MAC_LEN;
}

static void chain_command(smx_channel *channel, const uint8_t header[4], smx_message data)
{
    uint8_t lc[3];
    size_t lc_len = smx_write_lc(lc, data.len + MAC_LEN, data.len + MAC_LEN);
    const smx_span parts[] = {
        {channel->chain, BLOCK}, {header, 4}, {lc, lc_len}, {data.bytes, data.len}};
    cmac(channel->mac, channel->chain, parts, SMX_COUNT(parts));
}

void smx_scp11_protect(smx_channel *channel, const uint8_t header[4], smx_message *data)
{
    channel->counter++;
    encrypt(channel, data, OF_COMMAND);
    chain_command(channel, header, *data);
    append_mac(data, channel->chain);
}

bool smx_scp11_open(smx_channel *channel, const uint8_t header[4], smx_message *data)
{
    if (data->len < MAC_LEN)
        return false;
    data->len -= MAC_LEN;
    channel->counter++;
    chain_command(channel, header, *data);
    return smx_check_tag(channel->chain, data->bytes + data->len, MAC_LEN) == SMX_OK &&
           decrypt(channel, data, OF_COMMAND);
}

static void mac_reply(const smx_channel *channel, uint8_t mac[BLOCK], smx_message data, smx_sw sw)
{
    const uint8_t word[] = {(uint8_t)(sw >> 8), (uint8_t)sw};
    const smx_span parts[] = {{channel->chain, BLOCK}, {data.bytes, data.len}, {word, sizeof word}};
    cmac(channel->reply_mac, mac, parts, SMX_COUNT(parts));
}

void smx_scp11_protect_reply(const smx_channel *channel, smx_message *data, smx_sw sw)
{
    uint8_t mac[BLOCK];
    encrypt(channel, data, OF_REPLY);
    mac_reply(channel, mac, *data, sw);
    append_mac(data, mac);
    SMX_WIPE(mac);
}

bool smx_scp11_open_reply(const smx_channel *channel, smx_message *data, smx_sw sw)
{
    uint8_t mac[BLOCK];
    if (data->len < MAC_LEN)
        return false;
    data->len -= MAC_LEN;
    mac_reply(channel, mac, *data, sw);
    smx_status status = smx_check_tag(mac, data->bytes + data->len, MAC_LEN);
    SMX_WIPE(mac);
    return status == SMX_OK && decrypt(channel, data, OF_REPLY);
}
