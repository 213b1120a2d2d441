/* SM4's interface to the layers above it, and the parts that its modes share. */
#ifndef SMX_SM4_SM4_H
#define SMX_SM4_SM4_H

#include <smx/sm4_aead.h>
#include <smx/sm4_mac.h>
#include <smx/sm4_xts.h>

#include "asm/ghash_kernel.h"
#include "asm/sm4_kernel.h"

extern smx_kernel_family smx_sm4_family, smx_ghash_family;

SMX_INLINE const smx_sm4_kernel *smx_sm4_active(void)
{
    return (const smx_sm4_kernel *)smx_kernel_active(&smx_sm4_family);
}

SMX_INLINE const smx_ghash_kernel *smx_ghash_active(void)
{
    return (const smx_ghash_kernel *)smx_kernel_active(&smx_ghash_family);
}

typedef struct {
    smx_sm4_schedule forward, backward;
} smx_sm4_schedules;
SMX_ASSERT_FITS(smx_sm4_schedules, smx_sm4_key);

SMX_INLINE const smx_sm4_schedule *smx_sm4_forward(const smx_sm4_key *key)
{
    return &((const smx_sm4_schedules *)key)->forward;
}

SMX_INLINE const smx_sm4_schedule *smx_sm4_backward(const smx_sm4_key *key)
{
    return &((const smx_sm4_schedules *)key)->backward;
}

/* Turns the round keys of one direction into those of the other. */
void smx_sm4_reverse(smx_sm4_schedule *keys);

/* One block in place. */
void smx_sm4_block(const smx_sm4_schedule *keys, uint8_t block[16]);

/* One block or more of ECB or CBC. `keys` are those of the direction, and `iv` is moved on. */
SMX_INLINE void smx_sm4_blocks(const smx_sm4_kernel *kernel, const smx_sm4_schedule *keys,
                               smx_sm4_mode mode, bool decrypt, uint8_t *out, uint8_t iv[16],
                               const uint8_t *in, size_t blocks)
{
    if (mode == SMX_SM4_ECB)
        kernel->ecb(keys, out, in, blocks);
    else if (decrypt)
        kernel->cbc_decrypt(keys, out, iv, in, blocks);
    else
        kernel->chain(keys, out, SMX_CHAIN_CBC, iv, in, blocks);
}

/* A kernel's `lanes`, for 0 to SMX_SM4_MAX_LANES of them, by whichever route is quickest. Only
 * `block` means anything afterwards. */
void smx_sm4_run_lanes(smx_sm4_lane *lanes, size_t count, smx_sm4_lanes_mode mode);

/* Where CFB, OFB or CTR stands between calls. Start it with the IV and the rest zero. */
typedef struct {
    uint8_t iv[16];
    uint8_t
        unused[16]; /* ends with the `unused_len` bytes of key stream left from the last block */
    size_t unused_len;
} smx_sm4_keystream;

typedef enum {
    SMX_KEYSTREAM_CFB_ENCRYPT,
    SMX_KEYSTREAM_CFB_DECRYPT,
    SMX_KEYSTREAM_CFB8_ENCRYPT,
    SMX_KEYSTREAM_CFB8_DECRYPT,
    SMX_KEYSTREAM_OFB,
    SMX_KEYSTREAM_CTR,
    SMX_KEYSTREAM_CTR32 /* GCM's: only the last 32 bits count */
} smx_sm4_keystream_mode;

void smx_sm4_keystream_xor(smx_sm4_keystream *stream, const smx_sm4_schedule *keys, uint8_t *out,
                           smx_sm4_keystream_mode mode, const uint8_t *in, size_t len);

/* How far a streaming AEAD has got. A wiped context is UNUSED. */
typedef enum {
    SMX_AEAD_UNUSED,
    SMX_AEAD_IN_AAD,
    SMX_AEAD_SEALING,
    SMX_AEAD_OPENING,
    SMX_AEAD_VERIFYING
} smx_aead_phase;

typedef struct {
    smx_sm4_schedule cipher;
    smx_ghash_key hash;
} smx_gcm_keys;
SMX_ASSERT_FITS(smx_gcm_keys, smx_sm4_gcm_key);

SMX_INLINE bool smx_gcm_allows_tag_len(size_t len)
{
    return (len >= 12 && len <= 16) || len == 8 || len == 4;
}

/* The lengths of the IV and the AAD go into GHASH as 64-bit counts of bits. */
#define SMX_GCM_MAX_AAD_LEN (UINT64_MAX / 8)

SMX_INLINE smx_status smx_gcm_check_lengths(size_t tag_len, uint64_t iv_len, uint64_t aad_len,
                                            uint64_t len)
{
    if (!smx_gcm_allows_tag_len(tag_len))
        return SMX_ERR_TAG_LENGTH;
    if (iv_len == 0 || iv_len > SMX_GCM_MAX_AAD_LEN)
        return SMX_ERR_IV_LENGTH;
    return len > SMX_SM4_GCM_MAX_LEN || aad_len > SMX_GCM_MAX_AAD_LEN ? SMX_ERR_INPUT_TOO_LONG
                                                                      : SMX_OK;
}

void smx_gcm_hash_iv(const smx_gcm_keys *keys, uint8_t counter[16], const uint8_t *iv,
                     size_t iv_len);

/* The counter block that comes before the message's own, and whose encryption masks the tag. */
SMX_INLINE void smx_gcm_first_counter(const smx_gcm_keys *keys, uint8_t counter[16],
                                      const uint8_t *iv, size_t iv_len)
{
    if (iv_len == 12) {
        memcpy(counter, iv, 12);
        smx_store_be32(counter + 12, 1);
    } else {
        smx_gcm_hash_iv(keys, counter, iv, iv_len);
    }
}

/* Ends a stream in either direction with its whole tag, for an interface that allows any length. */
smx_status smx_gcm_expected_tag(smx_sm4_gcm_ctx *ctx, uint8_t tag[16]);

/* Long messages are encrypted and hashed in pieces that stay in the first-level cache. */
enum {
    SMX_GCM_PIECE = 8192
};

typedef struct {
    smx_sm4_schedule chain;
    smx_sm4_schedule last;  /* K', for the algorithms that end with it */
    smx_sm4_schedule first; /* MacDES's K'' */
    uint8_t initial[16];    /* the chaining value to start from: zero, except in CBCR */
    uint8_t whole_mask[16], padded_mask[16]; /* CMAC's subkeys */
    smx_mac_algorithm algorithm;
    smx_mac_padding padding;
} smx_sm4_mac_keys;
SMX_ASSERT_FITS(smx_sm4_mac_keys, smx_sm4_mac_key);

smx_status smx_sm4_mac_check_tag_len(const smx_sm4_mac_keys *keys, size_t tag_len);

/* Pads and masks a block that holds the last 0 to 16 bytes of a message. */
void smx_cmac_last_block(const smx_sm4_mac_keys *keys, uint8_t block[16], size_t len);

#endif
