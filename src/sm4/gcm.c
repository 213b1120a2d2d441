/* SM4-GCM and GMAC on whole messages. */
#include "sm4/sm4.h"

void smx_sm4_gcm_set_key(smx_sm4_gcm_key *key, const uint8_t bytes[16])
{
    smx_gcm_keys *keys = (smx_gcm_keys *)key;
    uint8_t h[16] = {0};
    smx_sm4_active()->expand(&keys->cipher, bytes);
    smx_sm4_block(&keys->cipher, h);
    smx_ghash_active()->set_key(&keys->hash, h);
    SMX_WIPE(h);
}

void smx_sm4_gcm_key_wipe(smx_sm4_gcm_key *key)
{
    SMX_WIPE(*key);
}

void smx_gcm_hash_iv(const smx_gcm_keys *keys, uint8_t counter[16], const uint8_t *iv,
                     size_t iv_len)
{
    memset(counter, 0, 16);
    smx_ghash_active()->finish(
        &keys->hash, counter,
        &(smx_ghash_ending){.text = iv, .text_len = iv_len, .whole_text_len = iv_len});
}

/* Encrypts or decrypts, and leaves the whole tag. `left` starts as the whole message. */
static void crypt_and_hash(const smx_gcm_keys *keys, uint8_t *out, uint8_t tag[16], bool open,
                           uint8_t counter[16], const uint8_t *in, smx_ghash_ending *left)
{
    const smx_sm4_kernel *cipher = smx_sm4_active();
    const smx_ghash_kernel *ghash = smx_ghash_active();
    uint8_t mask[16], *mask_if_first = mask;
    memset(tag, 0, 16);
    smx_sm4_count(counter, 1);

    while (left->text_len > SMX_GCM_PIECE) {
        ghash->update(&keys->hash, tag, left->aad, left->aad_len);
        left->aad_len = 0;
        if (open)
            ghash->update(&keys->hash, tag, in, SMX_GCM_PIECE);
        cipher->ctr(&keys->cipher, out, mask_if_first, counter, in, SMX_GCM_PIECE);
        if (!open)
            ghash->update(&keys->hash, tag, out, SMX_GCM_PIECE);
        smx_sm4_count(counter, SMX_GCM_PIECE / 16);
        mask_if_first = NULL;
        in += SMX_GCM_PIECE, out += SMX_GCM_PIECE, left->text_len -= SMX_GCM_PIECE;
    }

    left->text = open ? in : out;
    if (open)
        ghash->finish(&keys->hash, tag, left);
    cipher->ctr(&keys->cipher, out, mask_if_first, counter, in, left->text_len);
    if (!open)
        ghash->finish(&keys->hash, tag, left);
    smx_xor(tag, tag, mask, 16);
    SMX_WIPE(mask);
}

SMX_INLINE smx_status run(const smx_sm4_gcm_key *key, uint8_t *out, uint8_t tag[16], bool open,
                          size_t tag_len, const uint8_t *iv, size_t iv_len, const uint8_t *aad,
                          size_t aad_len, const uint8_t *in, size_t len)
{
    const smx_gcm_keys *keys = (const smx_gcm_keys *)key;
    smx_status status = smx_gcm_check_lengths(tag_len, iv_len, aad_len, len);
    if (status != SMX_OK)
        return status;
    smx_ghash_ending message = {aad, NULL, aad_len, len, aad_len, len};
    uint8_t counter[16];
    smx_gcm_first_counter(keys, counter, iv, iv_len);
    crypt_and_hash(keys, out, tag, open, counter, in, &message);
    SMX_WIPE(counter);
    return SMX_OK;
}

smx_status smx_sm4_gcm_seal(const smx_sm4_gcm_key *key, uint8_t *out, uint8_t *tag, size_t tag_len,
                            const uint8_t *iv, size_t iv_len, const uint8_t *aad, size_t aad_len,
                            const uint8_t *in, size_t len)
{
    uint8_t whole_tag[16];
    smx_status status = run(key, out, whole_tag, false, tag_len, iv, iv_len, aad, aad_len, in, len);
    if (status == SMX_OK)
        smx_copy_tag(tag, whole_tag, tag_len);
    SMX_WIPE(whole_tag);
    return status;
}

smx_status smx_sm4_gcm_open(const smx_sm4_gcm_key *key, uint8_t *out, const uint8_t *tag,
                            size_t tag_len, const uint8_t *iv, size_t iv_len, const uint8_t *aad,
                            size_t aad_len, const uint8_t *in, size_t len)
{
    uint8_t expected[16];
    smx_status status = run(key, out, expected, true, tag_len, iv, iv_len, aad, aad_len, in, len);
    if (status == SMX_OK)
        status = smx_check_tag(expected, tag, tag_len);
    if (status == SMX_ERR_BAD_TAG)
        smx_wipe(out, len);
    SMX_WIPE(expected);
    return status;
}

smx_status smx_sm4_gmac(const smx_sm4_gcm_key *key, uint8_t *tag, size_t tag_len, const uint8_t *iv,
                        size_t iv_len, const uint8_t *in, size_t len)
{
    return smx_sm4_gcm_seal(key, NULL, tag, tag_len, iv, iv_len, in, len, NULL, 0);
}

smx_status smx_sm4_gmac_verify(const smx_sm4_gcm_key *key, const uint8_t *tag, size_t tag_len,
                               const uint8_t *iv, size_t iv_len, const uint8_t *in, size_t len)
{
    return smx_sm4_gcm_open(key, NULL, tag, tag_len, iv, iv_len, in, len, NULL, 0);
}
