/* Scalars: drawn at random, or hashed (GM/T 0044.2 section 5.4.2). */
#include "sm9/sm9.h"

bool smx_sm9_is_scalar(const smx_u256 *k)
{
    /* Either the caller is told, or a draw is thrown away, which says nothing about the next. */
    return smx_declassify_mask(
        (uint32_t)(smx_u256_less(k, &smx_sm9_n.value) & ~smx_u256_is_zero(k)));
}

smx_status smx_sm9_draw_scalar(smx_u256 *k, const smx_rng *rng)
{
    smx_status status = SMX_OK;
    for (int draws = 0; status == SMX_OK && draws < SMX_SM9_MAX_DRAWS; draws++) {
        uint8_t bytes[32];
        status = smx_random(rng, bytes, sizeof bytes);
        smx_u256_load(k, bytes);
        if (status == SMX_OK && smx_sm9_is_scalar(k))
            return SMX_OK;
    }
    return status != SMX_OK ? status : SMX_ERR_RANDOM;
}

void smx_sm9_scalar_mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_mod_mul(r, a, b, &smx_sm9_n);
    smx_mod_mul(r, r, &smx_sm9_n.r_squared, &smx_sm9_n);
}

void smx_sm9_kdf_at(uint8_t *out, size_t len, const smx_sm3_ctx *secret, uint64_t offset)
{
    for (size_t done = 0, skip = (size_t)(offset % 32), taken; done < len; done += taken) {
        smx_sm3_ctx hash = *secret;
        uint8_t block[32];
        smx_store_be32(block, (uint32_t)((offset + done) / 32 + 1));
        smx_sm3_update(&hash, block, 4);
        smx_sm3_final(&hash, block);
        taken = smx_min(32 - skip, len - done);
        memcpy(out + done, block + skip, taken);
        skip = 0;
    }
}

smx_status smx_sm9_check_key_len(uint64_t len)
{
    if (len == 0)
        return SMX_ERR_ARGUMENT;
    return len <= UINT64_C(32) * UINT32_MAX ? SMX_OK : SMX_ERR_OUTPUT_TOO_LONG;
}

static void load_20_bytes(smx_u256 *r, const uint8_t in[20])
{
    uint8_t padded[32] = {0};
    memcpy(padded + 12, in, 20);
    smx_u256_load(r, padded);
}

/* 40 bytes modulo N - 1, plus 1. Montgomery's method needs an odd modulus, so the two low bits are
 * set aside and the rest is reduced modulo (N - 1) / 4. */
void smx_sm9_hash_to_scalar(smx_u256 *h, const smx_sm3_ctx *hash)
{
    const smx_modulus *m = &smx_sm9_hash_modulus;
    uint8_t bytes[40];
    smx_u256 low;
    smx_sm9_kdf_at(bytes, sizeof bytes, hash, 0);
    smx_u256 aside = {{(bytes[39] & 3U) + 1}};
    bytes[39] &= 0xfc;
    load_20_bytes(h, bytes);
    load_20_bytes(&low, bytes + 20);
    smx_mod_halve(&low, &low, m);
    smx_mod_halve(&low, &low, m);
    smx_mod_mul(h, h, &smx_sm9_hash_shift, m);
    smx_mod_add(h, h, &low, m);
    (void)smx_u256_add(h, h, h);
    (void)smx_u256_add(h, h, h);
    (void)smx_u256_add(h, h, &aside);
}

static void start_hash(smx_sm3_ctx *hash, uint8_t function)
{
    smx_sm3_init(hash);
    smx_sm3_update(hash, &function, 1);
}

smx_status smx_sm9_hash_identity(smx_u256 *h, const uint8_t *id, size_t id_len, uint8_t hid)
{
    smx_sm3_ctx hash;
    if (id_len > SMX_SM9_MAX_ID_LEN)
        return SMX_ERR_ID_TOO_LONG;
    start_hash(&hash, 1);
    smx_sm3_update(&hash, id, id_len);
    smx_sm3_update(&hash, &hid, 1);
    smx_sm9_hash_to_scalar(h, &hash);
    return SMX_OK;
}

void smx_sm9_hash_init(smx_sm3_ctx *hash)
{
    start_hash(hash, 2);
}

void smx_sm9_hash_message(smx_u256 *h, const smx_sm3_ctx *message, const smx_u256 w[SMX_SM9_GT])
{
    smx_sm3_ctx hash = *message;
    uint8_t bytes[SMX_SM9_GT_LEN];
    smx_sm9_gt_encode(bytes, w);
    smx_sm3_update(&hash, bytes, sizeof bytes);
    smx_sm9_hash_to_scalar(h, &hash);
}
