/* Public-key encryption (GB/T 32918.4). */
#include "sm2/sm2.h"
#include "sm3/sm3.h"

/* The shared point x2 || y2, and the start of the mask that the KDF makes of it. */
typedef struct {
    uint8_t point[64];
    uint8_t head[32];
} shared_secret;

static smx_status check_call(const smx_sm2_public_key *key, size_t len)
{
    if (!smx_sm2_is_ready(key))
        return SMX_ERR_STATE;
    if (len == 0)
        return SMX_ERR_INPUT_TOO_SHORT;
    return smx_sm2_kdf_covers(len) ? SMX_OK : SMX_ERR_INPUT_TOO_LONG;
}

/* Returns all ones if the mask is zero, which would expose the message (steps A5 and B4). Its first
 * 32 bytes stand for all of it, so that this is known before any output is written. */
static uint32_t derive_secret(shared_secret *secret, const smx_sm2_affine *point, size_t len)
{
    smx_sm2_point_encode(secret->point, SMX_SM2_POINT_BARE, point);
    return smx_sm3_kdf_xor(secret->head, NULL, smx_min(len, sizeof secret->head), secret->point,
                           sizeof secret->point);
}

static void apply_mask(uint8_t *out, const uint8_t *in, size_t len, const shared_secret *secret)
{
    if (len <= sizeof secret->head)
        smx_xor(out, in, secret->head, len);
    else
        (void)smx_sm3_kdf_xor(out, in, len, secret->point, sizeof secret->point);
}

/* C3 = SM3(x2 || message || y2) */
static void hash_message(uint8_t c3[32], const uint8_t *message, size_t len,
                         const shared_secret *secret)
{
    smx_sm3_ctx hash;
    smx_sm3_init(&hash);
    smx_sm3_update(&hash, secret->point, 32);
    smx_sm3_update(&hash, message, len);
    smx_sm3_update(&hash, secret->point + 32, 32);
    smx_sm3_final(&hash, c3);
}

/* Draws k until the mask is usable, and gives C1 = k G. */
SMX_NOINLINE static smx_status encapsulate(shared_secret *secret, smx_sm2_affine *c1,
                                           const smx_sm2_affine *recipient, size_t len,
                                           const smx_rng *rng)
{
    struct {
        smx_u256 k, z[2];
        smx_sm2_affine points[2];
    } work;
    smx_status status;
    int draws = 0;
    do {
        status = draws++ < SMX_SM2_MAX_DRAWS ? smx_sm2_draw_scalar(&work.k, rng) : SMX_ERR_RANDOM;
        if (status != SMX_OK)
            break;
        smx_sm2_mul_base(&work.points[0], &work.z[0], &work.k);
        smx_sm2_mul(&work.points[1], &work.z[1], &work.k, recipient);
        smx_sm2_normalize(work.points, work.z, 2);
        *c1 = work.points[0];
        /* A k that is thrown away says nothing about the next. */
    } while (smx_declassify_mask(derive_secret(secret, &work.points[1], len)));
    SMX_WIPE(work);
    return status;
}

SMX_NOINLINE static smx_status seal(const smx_sm2_public_key *key, uint8_t c1[64], uint8_t c3[32],
                                    uint8_t *c2, const uint8_t *in, size_t len, const smx_rng *rng)
{
    shared_secret secret;
    smx_sm2_affine ephemeral;
    smx_status status = check_call(key, len);
    if (status == SMX_OK)
        status = encapsulate(&secret, &ephemeral, &((const smx_sm2_public *)key)->point, len, rng);
    if (status == SMX_OK) {
        uint8_t hash[32];
        hash_message(hash, in, len, &secret);
        apply_mask(c2, in, len, &secret);
        memcpy(c3, hash, sizeof hash);
        smx_sm2_point_encode(c1, SMX_SM2_POINT_BARE, &ephemeral);
    }
    SMX_WIPE(secret);
    return status;
}

smx_status smx_sm2_encrypt_parts(const smx_sm2_public_key *key, uint8_t c1[64], uint8_t c3[32],
                                 uint8_t *c2, const uint8_t *in, size_t len, const smx_rng *rng)
{
    return smx_sm2_scrubbed(seal(key, c1, c3, c2, in, len, rng));
}

SMX_NOINLINE static smx_status unseal(const smx_sm2_private_key *key, uint8_t *out,
                                      const uint8_t *c1, size_t c1_len, const uint8_t c3[32],
                                      const uint8_t *c2, size_t len)
{
    struct {
        smx_sm2_affine point;
        smx_u256 z;
        shared_secret secret;
        uint8_t hash[32];
    } work;
    smx_sm2_affine ephemeral;
    uint8_t expected[32];
    smx_status status = check_call(smx_sm2_public_key_of(key), len);
    if (status == SMX_OK)
        status = smx_sm2_point_decode(&ephemeral, c1, c1_len);
    if (status != SMX_OK)
        return status;
    memcpy(expected, c3, sizeof expected);

    smx_sm2_mul(&work.point, &work.z, &((const smx_sm2_private *)key)->d, &ephemeral);
    smx_sm2_normalize(&work.point, &work.z, 1);
    uint32_t zero_mask = derive_secret(&work.secret, &work.point, len);
    apply_mask(out, c2, len, &work.secret);
    hash_message(work.hash, out, len, &work.secret);

    /* One verdict, which the caller is told. Were a zero mask told apart from a wrong C3, forged
     * one-byte ciphertexts would reveal something of the shared point. */
    if (!smx_declassify_mask(smx_mask_equal(work.hash, expected, sizeof expected) & ~zero_mask)) {
        smx_wipe(out, len);
        status = SMX_ERR_BAD_CIPHERTEXT;
    }
    SMX_WIPE(work);
    return status;
}

smx_status smx_sm2_decrypt_parts(const smx_sm2_private_key *key, uint8_t *out, const uint8_t *c1,
                                 size_t c1_len, const uint8_t c3[32], const uint8_t *c2, size_t len)
{
    return smx_sm2_scrubbed(unseal(key, out, c1, c1_len, c3, c2, len));
}
