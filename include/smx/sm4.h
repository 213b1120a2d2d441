/* The SM4 block cipher (GB/T 32907) in the modes of GB/T 17964 that keep data secret but do not
 * detect changes to it. For new designs take GCM, from <smx/sm4_aead.h>. */
#ifndef SMX_SM4_H
#define SMX_SM4_H

#include <smx/base.h>

#define SMX_SM4_KEY_LEN 16
#define SMX_SM4_BLOCK_LEN 16

SMX_BEGIN_DECLS

/* One prepared key serves both directions. */
typedef struct {
    SMX_OPAQUE(288);
} smx_sm4_key;

SMX_API void smx_sm4_set_key(smx_sm4_key *key, const uint8_t bytes[16]);
SMX_API void smx_sm4_key_wipe(smx_sm4_key *key);

SMX_API void smx_sm4_encrypt_block(const smx_sm4_key *key, uint8_t out[16], const uint8_t in[16]);
SMX_API void smx_sm4_decrypt_block(const smx_sm4_key *key, uint8_t out[16], const uint8_t in[16]);

/* ECB and CBC without padding: SMX_ERR_PARTIAL_BLOCK unless `len` is a multiple of 16. */
SMX_API SMX_MUST_USE smx_status smx_sm4_ecb_encrypt(const smx_sm4_key *key, uint8_t *out,
                                                    const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_ecb_decrypt(const smx_sm4_key *key, uint8_t *out,
                                                    const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_cbc_encrypt(const smx_sm4_key *key, uint8_t *out,
                                                    const uint8_t iv[16], const uint8_t *in,
                                                    size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_cbc_decrypt(const smx_sm4_key *key, uint8_t *out,
                                                    const uint8_t iv[16], const uint8_t *in,
                                                    size_t len);

/* CFB with 128-bit and with 8-bit feedback, for any length. */
SMX_API void smx_sm4_cfb_encrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                                 const uint8_t *in, size_t len);
SMX_API void smx_sm4_cfb_decrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                                 const uint8_t *in, size_t len);
SMX_API void smx_sm4_cfb8_encrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                                  const uint8_t *in, size_t len);
SMX_API void smx_sm4_cfb8_decrypt(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                                  const uint8_t *in, size_t len);

/* OFB and CTR, for any length, are their own inverses. The counter is one big-endian 128-bit
 * number, and wraps. Never use an IV or a counter value twice under one key. */
SMX_API void smx_sm4_ofb(const smx_sm4_key *key, uint8_t *out, const uint8_t iv[16],
                         const uint8_t *in, size_t len);
SMX_API void smx_sm4_ctr(const smx_sm4_key *key, uint8_t *out, const uint8_t counter[16],
                         const uint8_t *in, size_t len);

typedef enum {
    SMX_SM4_ECB = 1,
    SMX_SM4_CBC = 2,
    SMX_SM4_CFB = 3,
    SMX_SM4_CFB8 = 4,
    SMX_SM4_OFB = 5,
    SMX_SM4_CTR = 6
} smx_sm4_mode;

/* Only ECB and CBC pad; the other modes take SMX_PADDING_NONE. Padding is checked in constant
 * time, but the verdict alone lets an attacker decrypt: authenticate the ciphertext first. */
typedef enum {
    SMX_PADDING_NONE = 0,
    SMX_PADDING_PKCS7 = 1,   /* n bytes of value n, from 1 to 16 */
    SMX_PADDING_ISO7816 = 2, /* 80, then 0 to 15 zeros */
    SMX_PADDING_ZERO = 3     /* 0 to 15 zeros; removal takes all zeros that end the last block */
} smx_padding;

/* Any mode and padding in one call. ECB ignores `iv`; elsewhere NULL is SMX_ERR_ARGUMENT.
 * Encryption needs room for the padded length, and decryption for `len` bytes. After
 * SMX_ERR_BAD_PADDING, `out` holds zeros. */
SMX_API SMX_MUST_USE smx_status smx_sm4_encrypt(const smx_sm4_key *key, uint8_t *out,
                                                size_t capacity, size_t *written, smx_sm4_mode mode,
                                                smx_padding padding, const uint8_t *iv,
                                                const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm4_decrypt(const smx_sm4_key *key, uint8_t *out,
                                                size_t capacity, size_t *written, smx_sm4_mode mode,
                                                smx_padding padding, const uint8_t *iv,
                                                const uint8_t *in, size_t len);

/* The same as a stream, split anywhere. */
typedef struct {
    SMX_OPAQUE(384);
} smx_sm4_ctx;

SMX_API SMX_MUST_USE smx_status smx_sm4_encrypt_init(smx_sm4_ctx *ctx, const smx_sm4_key *key,
                                                     smx_sm4_mode mode, smx_padding padding,
                                                     const uint8_t *iv);
SMX_API SMX_MUST_USE smx_status smx_sm4_decrypt_init(smx_sm4_ctx *ctx, const smx_sm4_key *key,
                                                     smx_sm4_mode mode, smx_padding padding,
                                                     const uint8_t *iv);

/* ECB and CBC hold back up to one block and write at most `len` + 15 bytes; for them `out` may
 * overlap `in` in any way. The other modes write exactly `len` bytes. */
SMX_API SMX_MUST_USE smx_status smx_sm4_update(smx_sm4_ctx *ctx, uint8_t *out, size_t capacity,
                                               size_t *written, const uint8_t *in, size_t len);

/* Writes at most 16 bytes. Fails with SMX_ERR_PARTIAL_BLOCK or SMX_ERR_BAD_PADDING. */
SMX_API SMX_MUST_USE smx_status smx_sm4_final(smx_sm4_ctx *ctx, uint8_t *out, size_t capacity,
                                              size_t *written);
SMX_API void smx_sm4_ctx_wipe(smx_sm4_ctx *ctx);

SMX_END_DECLS
#endif
