/* PBKDF2 (RFC 8018 section 5.2) with HMAC-SM3. */
#include "sm3/internal.h"

smx_status smx_pbkdf2_sm3(uint8_t *out, size_t out_len, const uint8_t *password,
                          size_t password_len, const uint8_t *salt, size_t salt_len,
                          uint32_t iterations)
{
    if (iterations == 0)
        return SMX_ERR_ARGUMENT;
    if (!smx_sm3_counter_covers(out_len))
        return SMX_ERR_OUTPUT_TOO_LONG;

    smx_hmac_sm3_key key;
    smx_hmac_sm3_ctx salted;
    uint8_t link[32], sum[32];
    smx_hmac_sm3_set_key(&key, password, password_len);
    smx_hmac_sm3_init(&salted, &key);
    smx_hmac_sm3_update(&salted, salt, salt_len);
    for (size_t done = 0; done < out_len; done += 32) {
        smx_hmac_sm3_ctx mac = salted;
        smx_store_be32(link, (uint32_t)(done / 32 + 1));
        smx_hmac_sm3_update(&mac, link, 4);
        smx_hmac_sm3_final(&mac, link);
        memcpy(sum, link, sizeof sum);
        for (uint32_t i = 1; i < iterations; i++) {
            smx_hmac_sm3(&key, link, link, sizeof link);
            smx_xor(sum, sum, link, sizeof sum);
        }
        memcpy(out + done, sum, smx_min(32, out_len - done));
    }
    SMX_WIPE(key);
    SMX_WIPE(salted);
    SMX_WIPE(link);
    SMX_WIPE(sum);
    return SMX_OK;
}
