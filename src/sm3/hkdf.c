/* HKDF (RFC 5869) with HMAC-SM3. */
#include "sm3/sm3.h"

void smx_hkdf_sm3_extract(uint8_t prk[32], const uint8_t *secret, size_t secret_len,
                          const uint8_t *salt, size_t salt_len)
{
    /* HMAC pads its key with zeros, so an empty salt is already the RFC's default. */
    smx_hmac_sm3_key key;
    smx_hmac_sm3_set_key(&key, salt, salt_len);
    smx_hmac_sm3(&key, prk, secret, secret_len);
    SMX_WIPE(key);
}

smx_status smx_hkdf_sm3_expand(uint8_t *out, size_t out_len, const uint8_t *prk, size_t prk_len,
                               const uint8_t *info, size_t info_len)
{
    if (out_len > SMX_HKDF_SM3_MAX_LEN)
        return SMX_ERR_OUTPUT_TOO_LONG;
    if (prk_len < SMX_SM3_DIGEST_LEN)
        return SMX_ERR_INPUT_TOO_SHORT;

    smx_hmac_sm3_key key;
    smx_hmac_sm3_ctx mac;
    uint8_t block[32], counter = 1;
    smx_hmac_sm3_set_key(&key, prk, prk_len);
    for (size_t done = 0; done < out_len; done += 32, counter++) {
        smx_hmac_sm3_init(&mac, &key);
        if (done != 0)
            smx_hmac_sm3_update(&mac, block, sizeof block);
        smx_hmac_sm3_update(&mac, info, info_len);
        smx_hmac_sm3_update(&mac, &counter, 1);
        smx_hmac_sm3_final(&mac, block);
        memcpy(out + done, block, smx_min(32, out_len - done));
    }
    SMX_WIPE(key);
    SMX_WIPE(block);
    return SMX_OK;
}

smx_status smx_hkdf_sm3(uint8_t *out, size_t out_len, const uint8_t *secret, size_t secret_len,
                        const uint8_t *salt, size_t salt_len, const uint8_t *info, size_t info_len)
{
    uint8_t prk[32];
    smx_hkdf_sm3_extract(prk, secret, secret_len, salt, salt_len);
    smx_status status = smx_hkdf_sm3_expand(out, out_len, prk, sizeof prk, info, info_len);
    SMX_WIPE(prk);
    return status;
}
