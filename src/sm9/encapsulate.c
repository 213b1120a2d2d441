/* Key encapsulation (GM/T 0044.4 section 6), on which encryption and key exchange build. */
#include "sm3/sm3.h"
#include "sm9/sm9.h"

/* r Q = (r H1) P1 + r Ppub. The second term also gives g^r = e(r Ppub, P2). */
smx_status smx_sm9_send_point(const smx_sm9_sender *sender, smx_u256 *r, uint8_t point[64],
                              smx_u256 w[SMX_SM9_GT])
{
    const smx_sm9_encrypt_tables *tables = sender->tables;
    smx_u256 h, sum[SMX_SM9_G1], of_key[SMX_SM9_G1];
    if (!sender->key->ready)
        return SMX_ERR_STATE;
    smx_status status = smx_sm9_hash_identity(&h, sender->id, sender->id_len, sender->hid);
    if (status == SMX_OK)
        status = smx_sm9_draw_scalar(r, sender->rng);
    if (status != SMX_OK)
        return status;

    smx_sm9_scalar_mul(&h, &h, r);
    smx_sm9_mul_with(SMX_SM9_G1, sum, &h, smx_sm9_p1, SMX_SM9_TABLE(tables, of_p1));
    smx_sm9_mul_with(SMX_SM9_G1, of_key, r, sender->key->point, SMX_SM9_TABLE(tables, of_key));
    smx_sm9_add(SMX_SM9_G1, sum, sum, of_key);
    /* That depends on Q alone, which is public. */
    if (smx_declassify_mask((uint32_t)smx_sm9_is_infinity(SMX_SM9_G1, sum)))
        return SMX_ERR_NEW_MASTER_KEY_NEEDED;
    smx_sm9_point_encode(SMX_SM9_G1, point, sum);

    if (tables != NULL)
        smx_sm9_comb_mul(SMX_SM9_GT, w, r, tables->of_g);
    else
        smx_sm9_pairing(w, &(smx_sm9_pair){of_key, smx_sm9_p2, NULL}, 1);
    return SMX_OK;
}

smx_status smx_sm9_receive_point(const smx_sm9_recipient *recipient, uint8_t point[64],
                                 smx_u256 w[SMX_SM9_GT], const uint8_t *in, size_t len)
{
    smx_u256 decoded[SMX_SM9_G1];
    if (!recipient->key->ready)
        return SMX_ERR_STATE;
    if (recipient->id_len > SMX_SM9_MAX_ID_LEN)
        return SMX_ERR_ID_TOO_LONG;
    smx_status status = smx_sm9_point_decode(SMX_SM9_G1, decoded, in, len);
    if (status != SMX_OK)
        return status;
    memcpy(point, in + len - 64, 64);
    const smx_sm9_lines *lines = SMX_SM9_LINES_OF(recipient->tables, of_key);
    smx_sm9_pairing(w, &(smx_sm9_pair){decoded, recipient->key->point, lines}, 1);
    return SMX_OK;
}

/* Returns the mask that says whether the key is all zeros. An empty key is never asked for. */
SMX_NOINLINE static uint32_t derive(smx_sm9_secret *secret, size_t key_len, const uint8_t c[64],
                                    const smx_u256 w[SMX_SM9_GT], const uint8_t *id, size_t id_len)
{
    static const uint8_t zeros[sizeof secret->head];
    uint8_t bytes[SMX_SM9_GT_LEN];
    smx_sm9_gt_encode(bytes, w);
    smx_sm3_init(&secret->input);
    smx_sm3_update(&secret->input, c, 64);
    smx_sm3_update(&secret->input, bytes, sizeof bytes);
    smx_sm3_update(&secret->input, id, id_len);
    smx_sm9_kdf_at(secret->head, sizeof secret->head, &secret->input, 0);
    return smx_mask_equal(secret->head, zeros, smx_min(key_len, sizeof zeros));
}

smx_status smx_sm9_send_secret(const smx_sm9_sender *sender, smx_sm9_secret *secret, uint8_t c[64],
                               size_t key_len)
{
    for (int draws = 0; draws < SMX_SM9_MAX_DRAWS; draws++) {
        smx_u256 r, w[SMX_SM9_GT];
        smx_status status = smx_sm9_send_point(sender, &r, c, w);
        /* An r that is thrown away says nothing about the next. */
        if (status != SMX_OK ||
            !smx_declassify_mask(derive(secret, key_len, c, w, sender->id, sender->id_len)))
            return status;
    }
    return SMX_ERR_RANDOM;
}

smx_status smx_sm9_receive_secret(const smx_sm9_recipient *recipient, smx_sm9_secret *secret,
                                  uint32_t *is_zero, size_t key_len, const uint8_t *c, size_t c_len)
{
    smx_u256 w[SMX_SM9_GT];
    uint8_t point[64];
    smx_status status = smx_sm9_receive_point(recipient, point, w, c, c_len);
    if (status == SMX_OK)
        *is_zero = derive(secret, key_len, point, w, recipient->id, recipient->id_len);
    return status;
}

void smx_sm9_apply_secret(const smx_sm9_secret *secret, uint8_t *out, const uint8_t *in,
                          size_t key_len)
{
    if (key_len > sizeof secret->head)
        (void)smx_sm3_kdf_xor_after(out, in, key_len, &secret->input);
    else if (in != NULL)
        smx_xor(out, in, secret->head, key_len);
    else
        memcpy(out, secret->head, key_len);
}

SMX_NOINLINE static smx_status encapsulate(smx_sm9_sender sender, uint8_t *key, size_t key_len,
                                           uint8_t c[64])
{
    smx_sm9_secret secret;
    uint8_t point[64];
    smx_status status = smx_sm9_check_key_len(key_len);
    if (status == SMX_OK)
        status = smx_sm9_send_secret(&sender, &secret, point, key_len);
    if (status == SMX_OK) {
        smx_sm9_apply_secret(&secret, key, NULL, key_len);
        memcpy(c, point, sizeof point);
    }
    return status;
}

SMX_NOINLINE static smx_status decapsulate(smx_sm9_recipient recipient, uint8_t *key,
                                           size_t key_len, const uint8_t *c, size_t c_len)
{
    smx_sm9_secret secret;
    uint32_t is_zero;
    smx_status status = smx_sm9_check_key_len(key_len);
    if (status == SMX_OK)
        status = smx_sm9_receive_secret(&recipient, &secret, &is_zero, key_len, c, c_len);
    if (status != SMX_OK)
        return status;
    if (smx_declassify_mask(is_zero)) /* the caller is told */
        return SMX_ERR_BAD_CIPHERTEXT;
    smx_sm9_apply_secret(&secret, key, NULL, key_len);
    return SMX_OK;
}

smx_status smx_sm9_encapsulate(const smx_sm9_encrypt_public_key *key, uint8_t *shared_key,
                               size_t shared_key_len, uint8_t c[64], const uint8_t *id,
                               size_t id_len, uint8_t hid, const smx_rng *rng)
{
    return smx_sm9_scrubbed(encapsulate(smx_sm9_plain_sender(key, id, id_len, hid, rng), shared_key,
                                        shared_key_len, c));
}

smx_status smx_sm9_encapsulate_prepared(const smx_sm9_prepared_encrypt_key *key,
                                        uint8_t *shared_key, size_t shared_key_len, uint8_t c[64],
                                        const uint8_t *id, size_t id_len, uint8_t hid,
                                        const smx_rng *rng)
{
    return smx_sm9_scrubbed(encapsulate(smx_sm9_prepared_sender(key, id, id_len, hid, rng),
                                        shared_key, shared_key_len, c));
}

smx_status smx_sm9_decapsulate(const smx_sm9_encrypt_user_key *key, uint8_t *shared_key,
                               size_t shared_key_len, const uint8_t *id, size_t id_len,
                               const uint8_t *c, size_t c_len)
{
    return smx_sm9_scrubbed(decapsulate(smx_sm9_plain_recipient(key, id, id_len), shared_key,
                                        shared_key_len, c, c_len));
}

smx_status smx_sm9_decapsulate_prepared(const smx_sm9_prepared_decrypt_key *key,
                                        uint8_t *shared_key, size_t shared_key_len,
                                        const uint8_t *id, size_t id_len, const uint8_t *c,
                                        size_t c_len)
{
    return smx_sm9_scrubbed(decapsulate(smx_sm9_prepared_recipient(key, id, id_len), shared_key,
                                        shared_key_len, c, c_len));
}
