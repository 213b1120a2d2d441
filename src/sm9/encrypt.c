/* Public-key encryption (GM/T 0044.4 section 7). It encapsulates K1 || K2: K1 makes C2, as a mask
 * or as an SM4 key, and the 32 bytes of K2 make the tag. */
#include <smx/sm4.h>

#include "sm9/sm9.h"

/* What a cipher comes to for an input of some length. */
typedef struct {
    smx_sm4_mode mode; /* 0 for the stream form */
    smx_padding padding;
    const uint8_t *iv;
    bool hmac;
    size_t k1_len;
} recipe;

static smx_status read_cipher(recipe *how, const smx_sm9_cipher *cipher, uint64_t len)
{
    static const smx_sm9_cipher usual;
    static const uint8_t zero_iv[SMX_SM4_BLOCK_LEN];
    if (cipher == NULL)
        cipher = &usual;
    *how = (recipe){.iv = cipher->iv != NULL ? cipher->iv : zero_iv,
                    .hmac = cipher->tag == SMX_SM9_TAG_GMSSL_HMAC,
                    .k1_len = SMX_SM4_KEY_LEN};
    switch (cipher->form) {
    case SMX_SM9_STREAM:
        how->k1_len = (size_t)len;
        break;
    case SMX_SM9_SM4_ECB:
    case SMX_SM9_SM4_CBC:
        how->mode = cipher->form == SMX_SM9_SM4_ECB ? SMX_SM4_ECB : SMX_SM4_CBC;
        how->padding = SMX_PADDING_PKCS7;
        break;
    case SMX_SM9_SM4_OFB:
    case SMX_SM9_SM4_CFB:
        how->mode = cipher->form == SMX_SM9_SM4_OFB ? SMX_SM4_OFB : SMX_SM4_CFB;
        break;
    default:
        return SMX_ERR_ARGUMENT;
    }
    if (!how->hmac && cipher->tag != SMX_SM9_TAG_STANDARD)
        return SMX_ERR_ARGUMENT;
    if (how->k1_len == 0)
        return SMX_ERR_INPUT_TOO_SHORT;
    return SMX_OK;
}

/* The KDF must reach past K1 to K2, and a padded length must fit a size_t. */
static bool is_too_long(uint64_t len, size_t growth)
{
    return len > UINT64_C(32) * (UINT32_MAX - 1) - growth || len > SIZE_MAX - growth;
}

static smx_status check_room(size_t capacity, size_t *written, size_t len, size_t growth)
{
    if (is_too_long(len, growth))
        return SMX_ERR_INPUT_TOO_LONG;
    if (capacity >= len + growth)
        return SMX_OK;
    *written = len + growth;
    return SMX_ERR_BUFFER_TOO_SMALL;
}

SMX_NOINLINE static void compute_tag(uint8_t tag[32], const recipe *how,
                                     const smx_sm9_secret *secret, const uint8_t *c2, size_t len)
{
    uint8_t k2[32];
    smx_sm9_kdf_at(k2, sizeof k2, &secret->input, how->k1_len);
    if (how->hmac) {
        smx_hmac_sm3_key key;
        smx_hmac_sm3_set_key(&key, k2, sizeof k2);
        smx_hmac_sm3(&key, tag, c2, len);
    } else {
        smx_sm3_ctx hash;
        smx_sm3_init(&hash);
        smx_sm3_update(&hash, c2, len);
        smx_sm3_update(&hash, k2, sizeof k2);
        smx_sm3_final(&hash, tag);
    }
}

/* Where C2 or the message comes from and goes to. */
typedef struct {
    uint8_t *out;
    size_t capacity, *written;
    const uint8_t *in;
    size_t len;
} transfer;

SMX_NOINLINE static smx_status apply_k1(const recipe *how, const smx_sm9_secret *secret,
                                        bool encrypts, const transfer *data)
{
    smx_sm4_key key;
    if (how->mode == 0) {
        smx_sm9_apply_secret(secret, data->out, data->in, data->len);
        *data->written = data->len;
        return SMX_OK;
    }
    smx_sm4_set_key(&key, secret->head);
    return (encrypts ? smx_sm4_encrypt : smx_sm4_decrypt)(&key, data->out, data->capacity,
                                                          data->written, how->mode, how->padding,
                                                          how->iv, data->in, data->len);
}

SMX_NOINLINE static smx_status encrypt_parts(smx_sm9_sender sender, uint8_t c1[64], uint8_t c3[32],
                                             const smx_sm9_cipher *cipher, transfer data)
{
    smx_sm9_secret secret;
    uint8_t point[64];
    recipe how;
    *data.written = 0;
    smx_status status = read_cipher(&how, cipher, data.len);
    if (status == SMX_OK)
        status = check_room(data.capacity, data.written, data.len,
                            how.padding != SMX_PADDING_NONE ? 16 - data.len % 16 : 0);
    if (status == SMX_OK)
        status = smx_sm9_send_secret(&sender, &secret, point, how.k1_len);
    if (status == SMX_OK)
        status = apply_k1(&how, &secret, true, &data);
    if (status == SMX_OK) {
        compute_tag(c3, &how, &secret, data.out, *data.written);
        memcpy(c1, point, sizeof point);
    }
    return status;
}

SMX_NOINLINE static smx_status decrypt_parts(smx_sm9_recipient recipient,
                                             const smx_sm9_cipher *cipher, const uint8_t *c1,
                                             size_t c1_len, const uint8_t c3[32], transfer data)
{
    smx_sm9_secret secret;
    uint8_t tag[32];
    uint32_t is_zero;
    recipe how;
    *data.written = 0;
    smx_status status = read_cipher(&how, cipher, data.len);
    if (status == SMX_OK && how.padding != SMX_PADDING_NONE &&
        (data.len == 0 || data.len % 16 != 0))
        status = data.len == 0 ? SMX_ERR_INPUT_TOO_SHORT : SMX_ERR_PARTIAL_BLOCK;
    if (status == SMX_OK)
        status = check_room(data.capacity, data.written, data.len, 0);
    if (status == SMX_OK)
        status = smx_sm9_receive_secret(&recipient, &secret, &is_zero, how.k1_len, c1, c1_len);
    if (status != SMX_OK)
        return status;

    /* One verdict, which the caller is told: a zero K1 must look like a wrong tag. */
    compute_tag(tag, &how, &secret, data.in, data.len);
    if (!smx_declassify_mask(smx_mask_equal(tag, c3, sizeof tag) & ~is_zero))
        return SMX_ERR_BAD_CIPHERTEXT;
    return apply_k1(&how, &secret, false, &data);
}

smx_status smx_sm9_encrypt_parts(const smx_sm9_encrypt_public_key *key, uint8_t c1[64],
                                 uint8_t c3[32], uint8_t *c2, size_t capacity, size_t *written,
                                 const smx_sm9_cipher *cipher, const uint8_t *id, size_t id_len,
                                 uint8_t hid, const uint8_t *in, size_t len, const smx_rng *rng)
{
    return smx_sm9_scrubbed(encrypt_parts(smx_sm9_plain_sender(key, id, id_len, hid, rng), c1, c3,
                                          cipher, (transfer){c2, capacity, written, in, len}));
}

smx_status smx_sm9_encrypt_prepared_parts(const smx_sm9_prepared_encrypt_key *key, uint8_t c1[64],
                                          uint8_t c3[32], uint8_t *c2, size_t capacity,
                                          size_t *written, const smx_sm9_cipher *cipher,
                                          const uint8_t *id, size_t id_len, uint8_t hid,
                                          const uint8_t *in, size_t len, const smx_rng *rng)
{
    return smx_sm9_scrubbed(encrypt_parts(smx_sm9_prepared_sender(key, id, id_len, hid, rng), c1,
                                          c3, cipher, (transfer){c2, capacity, written, in, len}));
}

smx_status smx_sm9_decrypt_parts(const smx_sm9_encrypt_user_key *key, uint8_t *out, size_t capacity,
                                 size_t *written, const smx_sm9_cipher *cipher, const uint8_t *id,
                                 size_t id_len, const uint8_t *c1, size_t c1_len,
                                 const uint8_t c3[32], const uint8_t *c2, size_t len)
{
    return smx_sm9_scrubbed(decrypt_parts(smx_sm9_plain_recipient(key, id, id_len), cipher, c1,
                                          c1_len, c3, (transfer){out, capacity, written, c2, len}));
}

smx_status smx_sm9_decrypt_prepared_parts(const smx_sm9_prepared_decrypt_key *key, uint8_t *out,
                                          size_t capacity, size_t *written,
                                          const smx_sm9_cipher *cipher, const uint8_t *id,
                                          size_t id_len, const uint8_t *c1, size_t c1_len,
                                          const uint8_t c3[32], const uint8_t *c2, size_t len)
{
    return smx_sm9_scrubbed(decrypt_parts(smx_sm9_prepared_recipient(key, id, id_len), cipher, c1,
                                          c1_len, c3, (transfer){out, capacity, written, c2, len}));
}
