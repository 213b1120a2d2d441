#include "base/stack.h"
#include "sm2/sm2.h"

/* More than the deepest operation uses below its public function. */
#if defined(SMX_SMALL_TABLES) && SIZE_MAX <= UINT32_MAX
#define SCRUB_BYTES 2560
#else
#define SCRUB_BYTES 8192
#endif

SMX_SCRUBBER void smx_sm2_scrub_stack(void)
{
    uint8_t below[SCRUB_BYTES];
    smx_wipe(below, sizeof below);
}

smx_status smx_sm2_draw_scalar(smx_u256 *k, const smx_rng *rng)
{
    uint8_t bytes[32];
    for (int draws = 0; draws < SMX_SM2_MAX_DRAWS; draws++) {
        smx_status status = smx_random(rng, bytes, sizeof bytes);
        smx_u256_load(k, bytes);
        SMX_WIPE(bytes);
        /* A draw that is thrown away says nothing about the next. */
        if (status != SMX_OK || smx_declassify_mask((uint32_t)smx_sm2_is_scalar(k)))
            return status;
    }
    return SMX_ERR_RANDOM;
}

void smx_sm2_public_point(smx_sm2_affine *point, const smx_u256 *k)
{
    smx_u256 z;
    smx_sm2_mul_base(point, &z, k);
    smx_sm2_normalize(point, &z, 1);
    SMX_WIPE(z);
}

static void hash_identity(uint8_t z[32], const smx_sm2_affine *point, const uint8_t *id,
                          size_t id_len)
{
    uint8_t id_bits[2] = {(uint8_t)(id_len >> 5), (uint8_t)(id_len << 3)}, xy[64];
    smx_sm3_ctx hash;
    smx_sm2_point_encode(xy, SMX_SM2_POINT_BARE, point);
    smx_sm3_init(&hash);
    smx_sm3_update(&hash, id_bits, sizeof id_bits);
    smx_sm3_update(&hash, id, id_len);
    smx_sm3_update(&hash, smx_sm2_parameters, sizeof smx_sm2_parameters);
    smx_sm3_update(&hash, xy, sizeof xy);
    smx_sm3_final(&hash, z);
}

smx_status smx_sm2_z(const smx_sm2_public_key *key, uint8_t z[32], const uint8_t *id, size_t id_len)
{
    const smx_sm2_public *public_key = (const smx_sm2_public *)key;
    if (!public_key->ready)
        return SMX_ERR_STATE;
    if (id_len > SMX_SM2_MAX_ID_LEN)
        return SMX_ERR_ID_TOO_LONG;
    if (id_len == SMX_SM2_DEFAULT_ID_LEN && memcmp(id, SMX_SM2_DEFAULT_ID, id_len) == 0)
        memcpy(z, public_key->default_z, 32);
    else
        hash_identity(z, &public_key->point, id, id_len);
    return SMX_OK;
}

static void set_public_key(smx_sm2_public_key *key, const smx_sm2_affine *point)
{
    smx_sm2_public *public_key = (smx_sm2_public *)key;
    public_key->point = *point;
    hash_identity(public_key->default_z, point, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN);
    public_key->ready = true;
}

smx_status smx_sm2_public_key_from_bytes(smx_sm2_public_key *key, const uint8_t *point, size_t len)
{
    smx_sm2_affine decoded;
    smx_status status = smx_sm2_point_decode(&decoded, point, len);
    memset(key, 0, sizeof *key);
    if (status == SMX_OK)
        set_public_key(key, &decoded);
    return status;
}

/* Completes a key that is zero but for d. Signing divides by 1 + d, which rules out n - 1. */
SMX_NOINLINE static smx_status complete_private_key(smx_sm2_private *key)
{
    static const smx_u256 one = {{1}};
    (void)smx_u256_add(&key->inverse, &key->d, &one);
    smx_limb in_range = smx_sm2_is_scalar(&key->d) & smx_sm2_is_scalar(&key->inverse);
    if (!smx_declassify_mask((uint32_t)in_range)) /* the caller is told */
        return SMX_ERR_BAD_PRIVATE_KEY;
    smx_mod_mul(&key->inverse, &key->inverse, &smx_sm2_n.r_squared, &smx_sm2_n);
    smx_mod_invert(&key->inverse, &key->inverse, &smx_sm2_n);

    smx_sm2_affine point;
    smx_sm2_public_point(&point, &key->d);
    smx_declassify(&point, sizeof point); /* the public key */
    set_public_key(&key->public_key, &point);
    return SMX_OK;
}

static smx_status conclude(smx_sm2_private_key *key, smx_status status)
{
    if (status != SMX_OK)
        smx_sm2_private_key_wipe(key);
    return smx_sm2_scrubbed(status);
}

smx_status smx_sm2_private_key_from_bytes(smx_sm2_private_key *key, const uint8_t d[32])
{
    smx_sm2_private *private_key = (smx_sm2_private *)key;
    smx_sm2_private_key_wipe(key);
    smx_u256_load(&private_key->d, d);
    return conclude(key, complete_private_key(private_key));
}

smx_status smx_sm2_private_key_generate(smx_sm2_private_key *key, const smx_rng *rng)
{
    smx_sm2_private *private_key = (smx_sm2_private *)key;
    smx_sm2_private_key_wipe(key);
    for (int draws = 0; draws < SMX_SM2_MAX_DRAWS; draws++) {
        smx_status status = smx_sm2_draw_scalar(&private_key->d, rng);
        if (status != SMX_OK || complete_private_key(private_key) == SMX_OK)
            return conclude(key, status);
    }
    return conclude(key, SMX_ERR_RANDOM);
}

smx_status smx_sm2_private_key_to_bytes(const smx_sm2_private_key *key, uint8_t d[32])
{
    if (!smx_sm2_is_ready(smx_sm2_public_key_of(key)))
        return SMX_ERR_STATE;
    smx_u256_store(d, &((const smx_sm2_private *)key)->d);
    return SMX_OK;
}

const smx_sm2_public_key *smx_sm2_public_key_of(const smx_sm2_private_key *key)
{
    return &((const smx_sm2_private *)key)->public_key;
}

void smx_sm2_private_key_wipe(smx_sm2_private_key *key)
{
    SMX_WIPE(*key);
}
