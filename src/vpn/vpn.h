/* The key derivations of <smx/vpn.h> over any hash with a 32-byte digest. */
#ifndef SMX_VPN_VPN_H
#define SMX_VPN_VPN_H

#include <smx/vpn.h>

#include "sm3/sm3.h"

/* The message is `count` segments in a row. The result may overlap them. */
typedef struct {
    void (*hash)(void *state, uint8_t digest[32], const smx_segment *message, size_t count);
    void (*hmac)(void *state, uint8_t tag[32], smx_segment key, const smx_segment *message,
                 size_t count);
    void *state;
} smx_vpn_hash;

extern const smx_vpn_hash smx_vpn_sm3;

/* In each pair, the initiator's or the client's comes first. */
void smx_vpn_ike(const smx_vpn_hash *with, smx_ike_keys *keys, const smx_segment nonces[2],
                 const uint8_t cookie_i[8], const uint8_t cookie_r[8]);
void smx_vpn_ipsec(const smx_vpn_hash *with, uint8_t *out, size_t out_len, smx_segment skeyid_d,
                   uint8_t protocol, const uint8_t spi[4], const smx_segment nonces[2]);
void smx_vpn_master_secret(const smx_vpn_hash *with, uint8_t master_secret[48],
                           smx_segment pre_master, const smx_segment randoms[2]);
void smx_vpn_key_block(const smx_vpn_hash *with, uint8_t *out, size_t out_len,
                       const uint8_t master_secret[48], const smx_segment randoms[2]);

/* The seed is its two segments in a row. */
void smx_vpn_prf(const smx_vpn_hash *with, uint8_t *out, size_t out_len, smx_segment secret,
                 smx_segment label, const smx_segment seed[2]);

#define SMX_CBC_RECORD_MAX_MAC_LEN 64

/* Finds the content and the MAC in the decrypted body of a TLS or TLCP record, which is longer than
 * a MAC. Returns a mask of whether its padding is right. All three results are secret. */
uint32_t smx_cbc_record_split(uint32_t *content_len, uint8_t *mac, uint32_t mac_len,
                              const uint8_t *body, uint32_t len);

#endif
