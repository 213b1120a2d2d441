/* Signing (GM/T 0044.2 section 6). */
#include "sm9/sm9.h"

bool smx_sm9_sign_with(const smx_sm9_user *key, const smx_sm9_sign_tables *tables,
                       uint8_t signature[97], const smx_sm3_ctx *message, const smx_u256 *r)
{
    smx_u256 w[SMX_SM9_GT], point[SMX_SM9_G1], h, l;
    if (tables != NULL) {
        smx_sm9_comb_mul(SMX_SM9_GT, w, r, tables->of_g);
    } else { /* g^r, with the power taken in G1, where it is cheapest */
        smx_sm9_mul(SMX_SM9_G1, point, r, smx_sm9_p1);
        smx_sm9_pairing(w, &(smx_sm9_pair){point, key->centre.key.point, NULL}, 1);
    }
    smx_sm9_hash_message(&h, message, w);
    smx_mod_sub(&l, r, &h, &smx_sm9_n);
    if (!smx_sm9_is_scalar(&l))
        return false;
    smx_sm9_mul_with(SMX_SM9_G1, point, &l, key->point, SMX_SM9_TABLE(tables, of_key));
    smx_u256_store(signature, &h);
    signature[32] = 4;
    smx_sm9_point_encode(SMX_SM9_G1, signature + 33, point);
    return true;
}

/* One nonce with two values of h reveals the key, so the nonce depends on all that h does: the
 * message and the public key. */
static smx_status seed_nonces(smx_sm3_ctx *seed, const smx_sm9_user *key, const smx_rng *rng)
{
    uint8_t bytes[32];
    for (size_t i = 0; i < 6; i++) {
        smx_u256_store(bytes, i < 4 ? &key->centre.key.point[i] : &key->point[i - 4]);
        smx_sm3_update(seed, bytes, sizeof bytes);
    }
    smx_status status = smx_random(rng, bytes, sizeof bytes);
    smx_sm3_update(seed, bytes, sizeof bytes);
    return status;
}

SMX_NOINLINE static smx_status sign(const smx_sm9_user *key, const smx_sm9_sign_tables *tables,
                                    uint8_t signature[97], const smx_sm3_ctx *message,
                                    const smx_rng *rng)
{
    smx_sm3_ctx seed = *message;
    smx_status status = key->ready ? seed_nonces(&seed, key, rng) : SMX_ERR_STATE;
    for (uint64_t offset = 0; status == SMX_OK; offset += 32) {
        uint8_t bytes[32];
        smx_u256 r;
        smx_sm9_kdf_at(bytes, sizeof bytes, &seed, offset);
        smx_u256_load(&r, bytes);
        if (smx_sm9_is_scalar(&r) && smx_sm9_sign_with(key, tables, signature, message, &r))
            break;
    }
    return status;
}

smx_status smx_sm9_sign_hash(const smx_sm9_sign_user_key *key, uint8_t signature[97],
                             const smx_sm3_ctx *hash, const smx_rng *rng)
{
    return smx_sm9_scrubbed(sign((const smx_sm9_user *)key, NULL, signature, hash, rng));
}

smx_status smx_sm9_sign_prepared_hash(const smx_sm9_prepared_sign_key *key, uint8_t signature[97],
                                      const smx_sm3_ctx *hash, const smx_rng *rng)
{
    const smx_sm9_sign_tables *tables = (const smx_sm9_sign_tables *)key;
    return smx_sm9_scrubbed(sign(&tables->key, tables, signature, hash, rng));
}

smx_status smx_sm9_sign(const smx_sm9_sign_user_key *key, uint8_t signature[97],
                        const uint8_t *message, size_t len, const smx_rng *rng)
{
    smx_sm3_ctx hash;
    return smx_sm9_sign_hash(key, signature, smx_sm9_absorb(&hash, message, len), rng);
}

smx_status smx_sm9_sign_prepared(const smx_sm9_prepared_sign_key *key, uint8_t signature[97],
                                 const uint8_t *message, size_t len, const smx_rng *rng)
{
    smx_sm3_ctx hash;
    return smx_sm9_sign_prepared_hash(key, signature, smx_sm9_absorb(&hash, message, len), rng);
}
