#include "token/apdu/secure_messaging.h"

#include <smx/sm3.h>

#include "base/secret.h"

enum {
    BLOCK = SMX_SM4_BLOCK_LEN,
    PADDING_MARK = 0x80
};

void smx_pin_key(uint8_t key[16], const uint8_t *pin, size_t len)
{
    uint8_t padded[SMX_MAX_PIN_LEN] = {0}, digest[32];
    smx_copy(padded, pin, len);
    smx_sm3(digest, padded, sizeof padded);
    memcpy(key, digest, SMX_SM4_KEY_LEN);
    SMX_WIPE(padded);
    SMX_WIPE(digest);
}

size_t smx_wrap_value(const smx_sm4_key *key, uint8_t out[SMX_MAX_WRAPPED_LEN],
                      const uint8_t *value, size_t len)
{
    /* The one little-endian number of the protocol. */
    uint8_t plain[SMX_MAX_WRAPPED_LEN] = {(uint8_t)len, 0};
    smx_copy(plain + 2, value, len);
    plain[2 + len] = PADDING_MARK;

    size_t wrapped_len = 2 + len < BLOCK ? BLOCK : 2 * BLOCK;
    for (size_t at = 0; at < wrapped_len; at += BLOCK)
        smx_sm4_encrypt_block(key, out + at, plain + at);
    SMX_WIPE(plain);
    return wrapped_len;
}

void smx_bare_value(const smx_sm4_key *key, uint8_t out[16], const uint8_t *value, size_t len)
{
    uint8_t plain[BLOCK] = {0};
    smx_copy(plain, value, len);
    smx_sm4_encrypt_block(key, out, plain);
    SMX_WIPE(plain);
}

void smx_command_mac(const smx_sm4_key *key, uint8_t mac[SMX_COMMAND_MAC_LEN],
                     const uint8_t challenge[SMX_CHALLENGE_LEN], uint8_t ins, uint8_t p2,
                     const uint8_t *data, size_t len)
{
    enum {
        HEADER_LEN = 7
    };
    uint8_t lc = (uint8_t)(len + SMX_COMMAND_MAC_LEN);
    uint8_t message[3 * BLOCK] = {SMX_CLA_MAC, ins, 0, p2, 0, 0, lc}, chain[BLOCK] = {0};
    memcpy(message + HEADER_LEN, data, len);
    message[HEADER_LEN + len] = PADDING_MARK;

    memcpy(chain, challenge, SMX_CHALLENGE_LEN);
    for (size_t at = 0; at <= HEADER_LEN + len; at += BLOCK) {
        smx_xor(chain, chain, message + at, BLOCK);
        smx_sm4_encrypt_block(key, chain, chain);
    }
    memcpy(mac, chain, SMX_COMMAND_MAC_LEN);
    SMX_WIPE(chain);
}
