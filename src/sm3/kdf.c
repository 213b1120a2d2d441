/* The key derivation function of SM2 and SM9. */
#include "sm3/sm3.h"

smx_status smx_sm3_kdf(uint8_t *out, size_t out_len, const uint8_t *secret, size_t secret_len)
{
    uint64_t wanted = out_len;
    if (wanted > UINT64_C(32) * UINT32_MAX)
        return SMX_ERR_OUTPUT_TOO_LONG;
    smx_sm3_ctx prefix;
    uint8_t block[32];
    smx_sm3_init(&prefix);
    smx_sm3_update(&prefix, secret, secret_len);
    for (size_t done = 0; done < out_len; done += 32) {
        smx_sm3_ctx hash = prefix;
        smx_store_be32(block, (uint32_t)(done / 32 + 1));
        smx_sm3_update(&hash, block, 4);
        smx_sm3_final(&hash, block);
        memcpy(out + done, block, smx_min(32, out_len - done));
    }
    SMX_WIPE(prefix);
    SMX_WIPE(block);
    return SMX_OK;
}
