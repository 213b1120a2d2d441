/* The parts of IKE and IPsec (GM/T 0022) and of TLCP (GB/T 38636) that are built on SM3: their key
 * derivations, and TLCP's CBC records. In a derivation, the output must not overlap an input. */
#ifndef SMX_VPN_H
#define SMX_VPN_H

#include <smx/sm3.h>
#include <smx/sm4.h>

#define SMX_IPSEC_AH 2
#define SMX_IPSEC_ESP 3

#define SMX_TLCP_VERSION 0x0101
#define SMX_TLCP_MASTER_SECRET_LEN 48
#define SMX_TLCP_MAX_CONTENT_LEN 16384

/* The IV, the longest content, the MAC and the longest padding. */
#define SMX_TLCP_CBC_MAX_FRAGMENT_LEN (16 + SMX_TLCP_MAX_CONTENT_LEN + 32 + 256)

/* What smx_tlcp_cbc_seal makes of `len` bytes. */
#define SMX_TLCP_CBC_SEALED_LEN(len) ((len) / 16 * 16 + 64)

SMX_BEGIN_DECLS

typedef struct {
    uint8_t skeyid[32];   /* for HASH_I and HASH_R */
    uint8_t skeyid_d[32]; /* for smx_ipsec_derive */
    uint8_t skeyid_a[32]; /* authenticates IKE's messages */
    uint8_t skeyid_e[32]; /* encrypts them: SM4 takes the first 16 bytes */
} smx_ike_keys;

/* IKE phase 1. The nonces, the initiator's and the responder's, are payload bodies without the
 * ISAKMP header. */
SMX_API void smx_ike_derive(smx_ike_keys *keys, const uint8_t *nonce_i, size_t nonce_i_len,
                            const uint8_t *nonce_r, size_t nonce_r_len, const uint8_t cookie_i[8],
                            const uint8_t cookie_r[8]);
SMX_API void smx_ike_keys_wipe(smx_ike_keys *keys);

/* Phase 2: the cipher key and then the MAC key of one direction, from its SPI and the quick-mode
 * nonces. `protocol` is SMX_IPSEC_ESP or SMX_IPSEC_AH. */
SMX_API void smx_ipsec_derive(uint8_t *out, size_t out_len, const uint8_t skeyid_d[32],
                              uint8_t protocol, const uint8_t spi[4], const uint8_t *nonce_i,
                              size_t nonce_i_len, const uint8_t *nonce_r, size_t nonce_r_len);

/* TLCP's PRF, which is that of TLS 1.2 with HMAC-SM3. `label_len` counts no final NUL. */
SMX_API void smx_tlcp_prf(uint8_t *out, size_t out_len, const uint8_t *secret, size_t secret_len,
                          const char *label, size_t label_len, const uint8_t *seed,
                          size_t seed_len);

SMX_API void smx_tlcp_master_secret(uint8_t master_secret[48], const uint8_t *pre_master,
                                    size_t pre_master_len, const uint8_t client_random[32],
                                    const uint8_t server_random[32]);

/* The client's and the server's MAC keys, then their cipher keys, then their IVs. Those take 32, 16
 * and 16 bytes each in the CBC suites, and 0, 16 and 4 in the GCM suites. */
SMX_API void smx_tlcp_key_block(uint8_t *out, size_t out_len, const uint8_t master_secret[48],
                                const uint8_t client_random[32], const uint8_t server_random[32]);

/* What a record's MAC covers besides its length and content. */
typedef struct {
    uint64_t sequence;
    uint8_t type;
    uint16_t version;
} smx_tlcp_record_info;

/* Makes the fragment that follows a record's five-byte header: the IV, then the encrypted content,
 * MAC and padding. Draw a fresh random `iv` for every record. `out` may overlap `in` and `iv` in
 * any way. SMX_ERR_INPUT_TOO_LONG past SMX_TLCP_MAX_CONTENT_LEN. */
SMX_API SMX_MUST_USE smx_status smx_tlcp_cbc_seal(const smx_sm4_key *cipher_key,
                                                  const smx_hmac_sm3_key *mac_key, uint8_t *out,
                                                  size_t capacity, size_t *written,
                                                  const smx_tlcp_record_info *info,
                                                  const uint8_t iv[16], const uint8_t *in,
                                                  size_t len);

/* Gives back the content of a fragment. `out` needs room for `len` - 16 bytes, and may overlap `in`
 * in any way.
 *
 * Bad padding and a bad MAC both give SMX_ERR_BAD_TAG, in a time that depends on `len` alone, and
 * leave zeros in `out`. A length that no fragment can have gives SMX_ERR_INPUT_TOO_SHORT,
 * SMX_ERR_PARTIAL_BLOCK or SMX_ERR_INPUT_TOO_LONG; so does, with the last, authentic content past
 * SMX_TLCP_MAX_CONTENT_LEN. After any of these, close the connection. */
SMX_API SMX_MUST_USE smx_status smx_tlcp_cbc_open(const smx_sm4_key *cipher_key,
                                                  const smx_hmac_sm3_key *mac_key, uint8_t *out,
                                                  size_t capacity, size_t *written,
                                                  const smx_tlcp_record_info *info,
                                                  const uint8_t *in, size_t len);

SMX_END_DECLS
#endif
