/* CMAC and the other MAC algorithms of GB/T 15852.1-2020 with SM4. Take CMAC unless a protocol
 * names another: plain CBC-MAC is forgeable once messages differ in length. */
#ifndef SMX_SM4_MAC_H
#define SMX_SM4_MAC_H

#include <smx/sm4.h>

#define SMX_SM4_MAC_MIN_TAG_LEN 4

SMX_BEGIN_DECLS

/* Numbered as in the standard; 1 to 6 are also those of ISO/IEC 9797-1. */
typedef enum {
    SMX_MAC_CBC = 1,
    SMX_MAC_EMAC = 2,   /* needs key2 */
    SMX_MAC_RETAIL = 3, /* needs key2 */
    SMX_MAC_MACDES = 4, /* needs key2, and two blocks after padding; K'' is key2 ^ f0f0...f0 */
    SMX_MAC_CMAC = 5,
    SMX_MAC_LMAC = 6,  /* without key2, derives both its keys from the first */
    SMX_MAC_TRCBC = 7, /* tags have at most 8 bytes */
    SMX_MAC_CBCR = 8
} smx_mac_algorithm;

/* Algorithms 5, 7 and 8 take method 4; the others take 1, 2 or 3. */
typedef enum {
    SMX_MAC_PADDING_ZERO = 1,      /* zeros, up to one block or more */
    SMX_MAC_PADDING_ISO7816 = 2,   /* 80, then zeros */
    SMX_MAC_PADDING_LENGTH = 3,    /* a block with the bit length in front, then method 1 */
    SMX_MAC_PADDING_IF_PARTIAL = 4 /* method 2, unless the message is one or more whole blocks */
} smx_mac_padding;

typedef struct {
    SMX_OPAQUE(512);
} smx_sm4_mac_key;

SMX_API void smx_sm4_cmac_set_key(smx_sm4_mac_key *key, const uint8_t bytes[16]);

/* `key2` is 16 bytes or NULL. SMX_ERR_ARGUMENT if it or the padding does not suit the algorithm. */
SMX_API SMX_MUST_USE smx_status smx_sm4_mac_set_key(smx_sm4_mac_key *key,
                                                    smx_mac_algorithm algorithm,
                                                    smx_mac_padding padding,
                                                    const uint8_t bytes[16], const uint8_t *key2);
SMX_API void smx_sm4_mac_key_wipe(smx_sm4_mac_key *key);

/* A tag has SMX_SM4_MAC_MIN_TAG_LEN to 16 bytes. Verification takes constant time. */
SMX_API SMX_MUST_USE smx_status smx_sm4_mac(const smx_sm4_mac_key *key, uint8_t *tag,
                                            size_t tag_len, const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_mac_verify(const smx_sm4_mac_key *key, const uint8_t *tag,
                                                   size_t tag_len, const uint8_t *in, size_t len);

typedef struct {
    SMX_OPAQUE(608);
} smx_sm4_mac_ctx;

/* Only padding method 3 reads `total_len`, and ends in SMX_ERR_LENGTH_MISMATCH if it was wrong. */
SMX_API void smx_sm4_mac_init(smx_sm4_mac_ctx *ctx, const smx_sm4_mac_key *key, uint64_t total_len);
SMX_API void smx_sm4_mac_update(smx_sm4_mac_ctx *ctx, const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_mac_final(smx_sm4_mac_ctx *ctx, uint8_t *tag,
                                                  size_t tag_len);
SMX_API SMX_MUST_USE smx_status smx_sm4_mac_verify_final(smx_sm4_mac_ctx *ctx, const uint8_t *tag,
                                                         size_t tag_len);
SMX_API void smx_sm4_mac_ctx_wipe(smx_sm4_mac_ctx *ctx);

SMX_END_DECLS
#endif
