/* Authenticated encryption with SM4: GCM and CCM (GB/T 36624, RFC 8998), and GMAC (GB/T 15852.3).
 *
 * Never use an IV twice under one key. An open that returns SMX_ERR_BAD_TAG leaves zeros in `out`;
 * a call that refuses a length writes nothing.
 */
#ifndef SMX_SM4_AEAD_H
#define SMX_SM4_AEAD_H

#include <smx/sm4.h>

#define SMX_SM4_GCM_MAX_LEN ((UINT64_C(1) << 36) - 32)

SMX_BEGIN_DECLS

typedef struct {
    SMX_OPAQUE(896);
} smx_sm4_gcm_key;

SMX_API void smx_sm4_gcm_set_key(smx_sm4_gcm_key *key, const uint8_t bytes[16]);
SMX_API void smx_sm4_gcm_key_wipe(smx_sm4_gcm_key *key);

/* The IV has 1 byte or more, and 12 is fastest. The tag has 12 to 16 bytes, or 8 or 4 under the
 * limits of NIST SP 800-38D appendix C. The message has at most SMX_SM4_GCM_MAX_LEN bytes, and the
 * IV and the AAD under 2^61 each. */
SMX_API SMX_MUST_USE smx_status smx_sm4_gcm_seal(const smx_sm4_gcm_key *key, uint8_t *out,
                                                 uint8_t *tag, size_t tag_len, const uint8_t *iv,
                                                 size_t iv_len, const uint8_t *aad, size_t aad_len,
                                                 const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_gcm_open(const smx_sm4_gcm_key *key, uint8_t *out,
                                                 const uint8_t *tag, size_t tag_len,
                                                 const uint8_t *iv, size_t iv_len,
                                                 const uint8_t *aad, size_t aad_len,
                                                 const uint8_t *in, size_t len);

/* GMAC is GCM with all its input as AAD; stream it through smx_sm4_gcm_update_aad. */
SMX_API SMX_MUST_USE smx_status smx_sm4_gmac(const smx_sm4_gcm_key *key, uint8_t *tag,
                                             size_t tag_len, const uint8_t *iv, size_t iv_len,
                                             const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_gmac_verify(const smx_sm4_gcm_key *key, const uint8_t *tag,
                                                    size_t tag_len, const uint8_t *iv,
                                                    size_t iv_len, const uint8_t *in, size_t len);

/* GCM as a stream: init, all the AAD, then either the seal calls or the open calls. Any other
 * order is SMX_ERR_STATE. An update writes exactly `len` bytes. */
typedef struct {
    SMX_OPAQUE(1056);
} smx_sm4_gcm_ctx;

SMX_API SMX_MUST_USE smx_status smx_sm4_gcm_init(smx_sm4_gcm_ctx *ctx, const smx_sm4_gcm_key *key,
                                                 const uint8_t *iv, size_t iv_len);
SMX_API SMX_MUST_USE smx_status smx_sm4_gcm_update_aad(smx_sm4_gcm_ctx *ctx, const uint8_t *aad,
                                                       size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_gcm_seal_update(smx_sm4_gcm_ctx *ctx, uint8_t *out,
                                                        const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_gcm_seal_final(smx_sm4_gcm_ctx *ctx, uint8_t *tag,
                                                       size_t tag_len);

/* `out` may be forged: act on none of it until smx_sm4_gcm_open_final returns SMX_OK. */
SMX_API SMX_MUST_USE smx_status smx_sm4_gcm_open_update_unverified(smx_sm4_gcm_ctx *ctx,
                                                                   uint8_t *out, const uint8_t *in,
                                                                   size_t len);

/* In place of that update: authenticates ciphertext without decrypting it, and much faster, for
 * callers who check everything in a first pass. */
SMX_API SMX_MUST_USE smx_status smx_sm4_gcm_verify_update(smx_sm4_gcm_ctx *ctx, const uint8_t *in,
                                                          size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_gcm_open_final(smx_sm4_gcm_ctx *ctx, const uint8_t *tag,
                                                       size_t tag_len);
SMX_API void smx_sm4_gcm_ctx_wipe(smx_sm4_gcm_ctx *ctx);

/* The IV (the nonce) has 7 to 13 bytes and the tag 4, 6, ... or 16. The message has under
 * 2^(8 * (15 - iv_len)) bytes: 16 MiB with a 12-byte IV. */
SMX_API SMX_MUST_USE smx_status smx_sm4_ccm_seal(const smx_sm4_key *key, uint8_t *out, uint8_t *tag,
                                                 size_t tag_len, const uint8_t *iv, size_t iv_len,
                                                 const uint8_t *aad, size_t aad_len,
                                                 const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_ccm_open(const smx_sm4_key *key, uint8_t *out,
                                                 const uint8_t *tag, size_t tag_len,
                                                 const uint8_t *iv, size_t iv_len,
                                                 const uint8_t *aad, size_t aad_len,
                                                 const uint8_t *in, size_t len);

/* CCM as a stream, in the same order as GCM. The mode needs every length in advance; bringing
 * more or less than was announced is SMX_ERR_LENGTH_MISMATCH. */
typedef struct {
    SMX_OPAQUE(448);
} smx_sm4_ccm_ctx;

SMX_API SMX_MUST_USE smx_status smx_sm4_ccm_init(smx_sm4_ccm_ctx *ctx, const smx_sm4_key *key,
                                                 size_t tag_len, const uint8_t *iv, size_t iv_len,
                                                 uint64_t aad_len, uint64_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_ccm_update_aad(smx_sm4_ccm_ctx *ctx, const uint8_t *aad,
                                                       size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_ccm_seal_update(smx_sm4_ccm_ctx *ctx, uint8_t *out,
                                                        const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_ccm_seal_final(smx_sm4_ccm_ctx *ctx, uint8_t *tag,
                                                       size_t tag_len);

/* `out` may be forged: act on none of it until smx_sm4_ccm_open_final returns SMX_OK. */
SMX_API SMX_MUST_USE smx_status smx_sm4_ccm_open_update_unverified(smx_sm4_ccm_ctx *ctx,
                                                                   uint8_t *out, const uint8_t *in,
                                                                   size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_ccm_open_final(smx_sm4_ccm_ctx *ctx, const uint8_t *tag,
                                                       size_t tag_len);
SMX_API void smx_sm4_ccm_ctx_wipe(smx_sm4_ccm_ctx *ctx);

SMX_END_DECLS
#endif
