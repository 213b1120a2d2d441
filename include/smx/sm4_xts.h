/* SM4-XTS with ciphertext stealing, for storage. It keeps the length, and detects no change. */
#ifndef SMX_SM4_XTS_H
#define SMX_SM4_XTS_H

#include <smx/sm4.h>

/* A data unit (a sector) has from 1 to 2^20 blocks. */
#define SMX_SM4_XTS_MIN_LEN 16
#define SMX_SM4_XTS_MAX_LEN (UINT32_C(1) << 24)

SMX_BEGIN_DECLS

/* The standards step the tweak differently, so they agree on a unit's first block only. */
typedef enum {
    SMX_XTS_GB_T_17964 = 1,
    SMX_XTS_IEEE_1619 = 2
} smx_xts_standard;

typedef struct {
    SMX_OPAQUE(608);
} smx_sm4_xts_key;

/* `bytes` is the data key, then an independent tweak key. */
SMX_API SMX_MUST_USE smx_status smx_sm4_xts_set_key(smx_sm4_xts_key *key, smx_xts_standard standard,
                                                    const uint8_t bytes[32]);
SMX_API void smx_sm4_xts_key_wipe(smx_sm4_xts_key *key);

/* One data unit. In IEEE 1619 the tweak is the sector number, little-endian. */
SMX_API SMX_MUST_USE smx_status smx_sm4_xts_encrypt(const smx_sm4_xts_key *key, uint8_t *out,
                                                    const uint8_t tweak[16], const uint8_t *in,
                                                    size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_xts_decrypt(const smx_sm4_xts_key *key, uint8_t *out,
                                                    const uint8_t tweak[16], const uint8_t *in,
                                                    size_t len);

/* One data unit as a stream. Stealing holds back up to 31 bytes, which the final call writes. An
 * update writes at most `len` + 15 bytes, and its `out` may overlap `in` in any way. */
typedef struct {
    SMX_OPAQUE(384);
} smx_sm4_xts_ctx;

SMX_API void smx_sm4_xts_encrypt_init(smx_sm4_xts_ctx *ctx, const smx_sm4_xts_key *key,
                                      const uint8_t tweak[16]);
SMX_API void smx_sm4_xts_decrypt_init(smx_sm4_xts_ctx *ctx, const smx_sm4_xts_key *key,
                                      const uint8_t tweak[16]);
SMX_API SMX_MUST_USE smx_status smx_sm4_xts_update(smx_sm4_xts_ctx *ctx, uint8_t *out,
                                                   size_t capacity, size_t *written,
                                                   const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_xts_final(smx_sm4_xts_ctx *ctx, uint8_t *out,
                                                  size_t capacity, size_t *written);
SMX_API void smx_sm4_xts_ctx_wipe(smx_sm4_xts_ctx *ctx);

SMX_END_DECLS
#endif
