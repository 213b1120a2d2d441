/* The inside of a TLCP CBC record, built and read the obvious way, with OpenSSL. */
#ifndef SMX_TESTS_VPN_PLAIN_RECORD_H
#define SMX_TESTS_VPN_PLAIN_RECORD_H

#include <openssl/hmac.h>
#include <smx/vpn.h>

#include "base/base.h"

static const uint8_t raw_cipher_key[16] = "the cipher's key";
static const uint8_t raw_mac_key[32] = "thirty-two bytes for the MAC key";
static const smx_tlcp_record_info record_info = {0x8102030405060708, 23, 0x0102};

SMX_INLINE void plain_mac(uint8_t mac[32], const uint8_t *content, size_t len)
{
    static uint8_t covered[13 + SMX_TLCP_CBC_MAX_FRAGMENT_LEN] = {0x81, 2, 3,  4, 5, 6,
                                                                  7,    8, 23, 1, 2};
    covered[11] = (uint8_t)(len >> 8);
    covered[12] = (uint8_t)len;
    memcpy(covered + 13, content, len);
    HMAC(EVP_sm3(), raw_mac_key, sizeof raw_mac_key, covered, 13 + len, mac, NULL);
}

/* Puts the MAC and the padding after the content. */
SMX_INLINE void finish_body(uint8_t *body, size_t content_len, size_t padding_len)
{
    plain_mac(body + content_len, body, content_len);
    memset(body + content_len + 32, (int)padding_len - 1, padding_len);
}

/* The length of the content, or SIZE_MAX if the body is not authentic. */
SMX_INLINE size_t read_body(const uint8_t *body, size_t len)
{
    uint8_t mac[32];
    size_t padding_len = (size_t)body[len - 1] + 1;
    if (padding_len + 32 > len)
        return SIZE_MAX;
    for (size_t i = len - padding_len; i < len; i++)
        if (body[i] != body[len - 1])
            return SIZE_MAX;
    size_t content_len = len - padding_len - 32;
    plain_mac(mac, body, content_len);
    return memcmp(mac, body + content_len, 32) == 0 ? content_len : SIZE_MAX;
}

/* Encrypts `body` into a fragment that already starts with its IV. */
SMX_INLINE bool encrypt_body(uint8_t *fragment, const uint8_t *body, size_t len)
{
    int written = 0;
    EVP_CIPHER_CTX *ctx = EVP_CIPHER_CTX_new();
    bool ok = EVP_EncryptInit(ctx, EVP_sm4_cbc(), raw_cipher_key, fragment) == 1 &&
              EVP_EncryptUpdate(ctx, fragment + 16, &written, body, (int)len) == 1;
    EVP_CIPHER_CTX_free(ctx);
    return ok && (size_t)written == len;
}

#endif
