/* TLCP's CBC records (GB/T 38636): IV || CBC(content || MAC || padding), where the padding is
 * n + 1 bytes of value n.
 *
 * The MAC lies under the encryption, so opening has to trust n before anything has vouched for it.
 * If its time then depends on n, that is a padding oracle (Lucky 13). Here n steers only masks
 * until the verdict is in. */
#include "vpn/vpn.h"

enum {
    IV_LEN = SMX_SM4_BLOCK_LEN,
    MAC_LEN = SMX_SM3_DIGEST_LEN,
    MAX_PADDING = 256
};

static void start_mac(smx_hmac_sm3_ctx *mac, const smx_hmac_sm3_key *key,
                      const smx_tlcp_record_info *info, uint32_t content_len)
{
    uint8_t header[13];
    smx_store_be64(header, info->sequence);
    header[8] = info->type;
    smx_store_be32(header + 9, (uint32_t)info->version << 16 | content_len);
    smx_hmac_sm3_init(mac, key);
    smx_hmac_sm3_update(mac, header, sizeof header);
    SMX_WIPE(header);
}

smx_status smx_tlcp_cbc_seal(const smx_sm4_key *cipher_key, const smx_hmac_sm3_key *mac_key,
                             uint8_t *out, size_t capacity, size_t *written,
                             const smx_tlcp_record_info *info, const uint8_t iv[16],
                             const uint8_t *in, size_t len)
{
    *written = 0;
    if (len > SMX_TLCP_MAX_CONTENT_LEN)
        return SMX_ERR_INPUT_TOO_LONG;
    *written = SMX_TLCP_CBC_SEALED_LEN(len);
    if (capacity < *written)
        return SMX_ERR_BUFFER_TOO_SMALL;

    uint8_t saved_iv[IV_LEN], *body = out + IV_LEN;
    size_t body_len = *written - IV_LEN, padding_len = body_len - len - MAC_LEN;
    memcpy(saved_iv, iv, IV_LEN);
    if (len != 0)
        memmove(body, in, len);
    memcpy(out, saved_iv, IV_LEN);

    smx_hmac_sm3_ctx mac;
    start_mac(&mac, mac_key, info, (uint32_t)len);
    smx_hmac_sm3_update(&mac, body, len);
    smx_hmac_sm3_final(&mac, body + len);
    memset(body + len + MAC_LEN, (int)padding_len - 1, padding_len);
    return smx_sm4_cbc_encrypt(cipher_key, body, saved_iv, body, body_len);
}

/* A mask: do `filler` more bytes like it come before `*last`? */
static uint32_t padding_is_even(const uint8_t *last, uint32_t filler)
{
    uint32_t difference = 0;
    for (uint32_t i = 0; i < MAX_PADDING - 1; i++)
        difference |= (last[-1 - (int)i] ^ *last) & smx_mask_less(smx_barrier32(i), filler);
    return smx_mask_is_zero(difference);
}

/* Brings the MAC at `offset`, which is under 256, to the front, one bit of the offset at a time. */
static void shift_mac_to_front(uint8_t *tail, size_t mac_len, uint32_t offset)
{
    for (unsigned bit = 8; bit-- > 0;) {
        uint32_t shifts = smx_mask_from_bit(offset >> bit & 1);
        size_t distance = (size_t)1 << bit;
        for (size_t i = 0; i < mac_len + distance - 1; i++)
            tail[i] ^= (uint8_t)((tail[i] ^ tail[i + distance]) & shifts);
    }
}

uint32_t smx_cbc_record_split(uint32_t *content_len, uint8_t *mac, uint32_t mac_len,
                              const uint8_t *body, uint32_t len)
{
    /* Content can end only in the tail: the last bytes of the body, after zeros if it is short. */
    uint8_t tail[SMX_CBC_RECORD_MAX_MAC_LEN + MAX_PADDING] = {0};
    const size_t tail_len = mac_len + MAX_PADDING, present = smx_min(len, tail_len);
    const uint32_t longest = len - mac_len - 1;
    memcpy(tail + tail_len - present, body + len - present, present);

    /* Bad padding counts as the shortest, so that the MAC is still computed (RFC 5246 6.2.3.2). */
    uint32_t filler = body[len - 1];
    uint32_t good = ~smx_mask_less(longest, filler) & padding_is_even(tail + tail_len - 1, filler);
    filler &= good;
    *content_len = longest - filler;
    shift_mac_to_front(tail, mac_len, MAX_PADDING - 1 - filler);
    memcpy(mac, tail, mac_len);
    SMX_WIPE(tail);
    return good;
}

/* A mask: is the decrypted `body` authentic? It and `*content_len` are secret. */
static uint32_t check_body(const smx_hmac_sm3_key *key, const smx_tlcp_record_info *info,
                           const uint8_t *body, uint32_t len, uint32_t *content_len)
{
    uint8_t found[MAC_LEN], expected[MAC_LEN];
    const uint32_t shortest = len - (uint32_t)smx_min(len, MAC_LEN + MAX_PADDING);
    const uint32_t longest = len - MAC_LEN - 1;
    uint32_t good = smx_cbc_record_split(content_len, found, MAC_LEN, body, len);

    smx_hmac_sm3_ctx mac;
    start_mac(&mac, key, info, *content_len);
    smx_hmac_sm3_update(&mac, body, shortest);
    smx_hmac_sm3_final_hidden_len(&mac, expected, body + shortest, *content_len - shortest,
                                  longest - shortest);
    good &= smx_mask_equal(expected, found, MAC_LEN);
    SMX_WIPE(found);
    SMX_WIPE(expected);
    return good;
}

smx_status smx_tlcp_cbc_open(const smx_sm4_key *cipher_key, const smx_hmac_sm3_key *mac_key,
                             uint8_t *out, size_t capacity, size_t *written,
                             const smx_tlcp_record_info *info, const uint8_t *in, size_t len)
{
    *written = 0;
    if (len < SMX_TLCP_CBC_SEALED_LEN(0))
        return SMX_ERR_INPUT_TOO_SHORT;
    if (len > SMX_TLCP_CBC_MAX_FRAGMENT_LEN)
        return SMX_ERR_INPUT_TOO_LONG;
    if (len % SMX_SM4_BLOCK_LEN != 0)
        return SMX_ERR_PARTIAL_BLOCK;
    const size_t body_len = len - IV_LEN;
    if (capacity < body_len) {
        *written = body_len;
        return SMX_ERR_BUFFER_TOO_SMALL;
    }

    uint8_t iv[IV_LEN];
    memcpy(iv, in, IV_LEN);
    memmove(out, in + IV_LEN, body_len);
    smx_status status = smx_sm4_cbc_decrypt(cipher_key, out, iv, out, body_len);
    if (status != SMX_OK)
        return status;

    /* The verdict is public, and so is the length of content that the caller is about to get. */
    uint32_t content_len;
    if (smx_declassify_mask(check_body(mac_key, info, out, (uint32_t)body_len, &content_len))) {
        smx_declassify(&content_len, sizeof content_len);
        if (content_len <= SMX_TLCP_MAX_CONTENT_LEN)
            *written = content_len;
        else
            status = SMX_ERR_INPUT_TOO_LONG;
    } else {
        status = SMX_ERR_BAD_TAG;
    }
    smx_wipe(out + *written, body_len - *written);
    SMX_WIPE(content_len);
    return status;
}
