/* The SM3 hash (GB/T 32905), HMAC-SM3 (GB/T 15852.2) and the key derivations built on them. */
#ifndef SMX_SM3_H
#define SMX_SM3_H

#include <smx/base.h>

#define SMX_SM3_DIGEST_LEN 32
#define SMX_SM3_BLOCK_LEN 64
#define SMX_HMAC_SM3_MIN_TAG_LEN 10 /* the 80 bits of RFC 2104 section 5 */
#define SMX_HKDF_SM3_MAX_LEN 8160   /* 255 digests */

SMX_BEGIN_DECLS

typedef struct {
    SMX_OPAQUE(128);
} smx_sm3_ctx;

/* SM3 is defined for messages under 2^61 bytes. */
SMX_API void smx_sm3(uint8_t digest[32], const void *in, size_t len);

/* digests[i] = SM3(ins[i], lens[i]) for any number of messages of any lengths, side by side in SIMD
 * lanes. No digest may overlap another message. Takes under 12 KiB of stack, or 1 KiB in a build
 * without SIMD kernels. */
SMX_API void smx_sm3_many(uint8_t (*digests)[32], const uint8_t *const *ins, const size_t *lens,
                          size_t count);

SMX_API void smx_sm3_init(smx_sm3_ctx *ctx);
SMX_API void smx_sm3_update(smx_sm3_ctx *ctx, const void *in, size_t len);
SMX_API void smx_sm3_final(smx_sm3_ctx *ctx, uint8_t digest[32]);
SMX_API void smx_sm3_ctx_wipe(smx_sm3_ctx *ctx);

typedef struct {
    SMX_OPAQUE(96);
} smx_hmac_sm3_key;

typedef struct {
    SMX_OPAQUE(192);
} smx_hmac_sm3_ctx;

/* A key may have any length, 0 included. */
SMX_API void smx_hmac_sm3_set_key(smx_hmac_sm3_key *key, const uint8_t *bytes, size_t len);
SMX_API void smx_hmac_sm3_key_wipe(smx_hmac_sm3_key *key);

SMX_API void smx_hmac_sm3(const smx_hmac_sm3_key *key, uint8_t tag[32], const void *in, size_t len);

/* The twin of smx_sm3_many, with a key for each message. Keys may repeat. */
SMX_API void smx_hmac_sm3_many(const smx_hmac_sm3_key *const *keys, uint8_t (*tags)[32],
                               const uint8_t *const *ins, const size_t *lens, size_t count);

/* Checks a tag, whole or cut to its first `tag_len` bytes, in constant time. Returns
 * SMX_ERR_BAD_TAG, or SMX_ERR_TAG_LENGTH outside SMX_HMAC_SM3_MIN_TAG_LEN to 32. */
SMX_API SMX_MUST_USE smx_status smx_hmac_sm3_verify(const smx_hmac_sm3_key *key, const uint8_t *tag,
                                                    size_t tag_len, const void *in, size_t len);

SMX_API void smx_hmac_sm3_init(smx_hmac_sm3_ctx *ctx, const smx_hmac_sm3_key *key);
SMX_API void smx_hmac_sm3_update(smx_hmac_sm3_ctx *ctx, const void *in, size_t len);
SMX_API void smx_hmac_sm3_final(smx_hmac_sm3_ctx *ctx, uint8_t tag[32]);
SMX_API SMX_MUST_USE smx_status smx_hmac_sm3_verify_final(smx_hmac_sm3_ctx *ctx, const uint8_t *tag,
                                                          size_t tag_len);
SMX_API void smx_hmac_sm3_ctx_wipe(smx_hmac_sm3_ctx *ctx);

/* The KDF of GB/T 32918.4 section 5.4.3. SMX_ERR_OUTPUT_TOO_LONG past 32 * (2^32 - 1) bytes.
 * Long outputs go through the lanes, and take the stack of smx_sm3_many. */
SMX_API SMX_MUST_USE smx_status smx_sm3_kdf(uint8_t *out, size_t out_len, const uint8_t *secret,
                                            size_t secret_len);

/* HKDF (RFC 5869), for a secret that is already hard to guess. The salt and `info` may be empty.
 * SMX_ERR_OUTPUT_TOO_LONG past SMX_HKDF_SM3_MAX_LEN bytes. `out` must not overlap `info`. */
SMX_API SMX_MUST_USE smx_status smx_hkdf_sm3(uint8_t *out, size_t out_len, const uint8_t *secret,
                                             size_t secret_len, const uint8_t *salt,
                                             size_t salt_len, const uint8_t *info, size_t info_len);

/* Its two steps. Expansion gives SMX_ERR_INPUT_TOO_SHORT for a `prk` under 32 bytes. */
SMX_API void smx_hkdf_sm3_extract(uint8_t prk[32], const uint8_t *secret, size_t secret_len,
                                  const uint8_t *salt, size_t salt_len);
SMX_API SMX_MUST_USE smx_status smx_hkdf_sm3_expand(uint8_t *out, size_t out_len,
                                                    const uint8_t *prk, size_t prk_len,
                                                    const uint8_t *info, size_t info_len);

/* PBKDF2 (RFC 8018, GM/T 0091) with HMAC-SM3, for a password. SMX_ERR_ARGUMENT for 0 iterations,
 * and SMX_ERR_OUTPUT_TOO_LONG past 32 * (2^32 - 1) bytes. Every 32 bytes of output run all the
 * iterations again, so bound both numbers when they come from a file. */
SMX_API SMX_MUST_USE smx_status smx_pbkdf2_sm3(uint8_t *out, size_t out_len,
                                               const uint8_t *password, size_t password_len,
                                               const uint8_t *salt, size_t salt_len,
                                               uint32_t iterations);

SMX_END_DECLS
#endif
