/* HMAC-SM3 of a message whose length is secret, for protocols that MAC and then pad. Every block
 * that the longest message would need is built with masks and compressed, and the state after the
 * true last block is the one kept. */
#include "sm3/internal.h"

void smx_hmac_sm3_final_hidden_len(smx_hmac_sm3_ctx *ctx, uint8_t tag[32], const uint8_t *in,
                                   uint32_t len, uint32_t max_len)
{
    smx_hmac_stream *mac = (smx_hmac_stream *)ctx;
    smx_sm3_stream *hash = (smx_sm3_stream *)&mac->hash;
    uint8_t *block = hash->partial, bit_count[8];
    uint32_t inner[8] = {0};
    smx_store_be64(bit_count, 8 * (hash->len + len));

    /* Positions count from the start of the partial block. */
    const uint32_t start = (uint32_t)(hash->len % 64), end = start + len, limit = start + max_len;
    const uint32_t last_block = (end + 8) / 64, blocks = (limit + 8) / 64 + 1;
    for (uint32_t index = 0, at = start; index < blocks; index++) {
        for (; at < 64 * (index + 1); at++) {
            /* Hidden, or the compiler may count the loop in terms of the secret `end`. */
            uint32_t place = smx_barrier32(at), byte = at < limit ? in[at - start] : 0;
            block[at % 64] = (uint8_t)((byte & smx_mask_less(place, end)) |
                                       (0x80 & smx_mask_is_zero(place ^ end)));
        }
        uint32_t is_last = smx_mask_is_zero(index ^ last_block);
        for (size_t i = 0; i < 8; i++)
            block[56 + i] |= (uint8_t)(bit_count[i] & is_last);
        smx_sm3_compress(hash->state, block, 1);
        for (size_t i = 0; i < 8; i++)
            inner[i] |= hash->state[i] & is_last;
    }

    smx_sm3_store_digest(tag, inner);
    smx_sm3_finish(mac->outer, tag, 64, tag, 32);
    smx_hmac_sm3_ctx_wipe(ctx);
    SMX_WIPE(inner);
    SMX_WIPE(bit_count);
}
