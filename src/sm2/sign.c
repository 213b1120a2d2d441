/* Signing (GB/T 32918.2 section 6). */
#include "sm2/sm2.h"

/* s = (k - r d) / (1 + d) = (k + r) / (1 + d) - r, which takes one multiplication. */
bool smx_sm2_finish_signature(const smx_sm2_private_key *key, uint8_t signature[64],
                              const uint8_t digest[32], const smx_u256 *k,
                              const smx_sm2_affine *point)
{
    smx_u256 r, s;
    smx_sm2_from_field(&r, &point->x);
    smx_mod_reduce(&r, &r, 0, &smx_sm2_n);
    smx_sm2_load_modulo_n(&s, digest);
    smx_mod_add(&r, &r, &s, &smx_sm2_n);

    smx_mod_add(&s, k, &r, &smx_sm2_n);
    smx_limb unusable = smx_u256_is_zero(&r) | smx_u256_is_zero(&s);
    smx_mod_mul(&s, &s, &((const smx_sm2_private *)key)->inverse, &smx_sm2_n);
    smx_mod_sub(&s, &s, &r, &smx_sm2_n);
    unusable |= smx_u256_is_zero(&s);

    /* A nonce that is thrown away says nothing about the next. */
    if (smx_declassify_mask((uint32_t)unusable))
        return false;
    smx_u256_store(signature, &r);
    smx_u256_store(signature + 32, &s);
    return true;
}

void smx_sm2_nonce_input(uint8_t input[SMX_SM2_NONCE_INPUT_LEN], const smx_sm2_private_key *key,
                         const uint8_t digest[32], const uint8_t random[32], uint64_t counter)
{
    smx_u256_store(input, &((const smx_sm2_private *)key)->d);
    memcpy(input + 32, digest, 32);
    memcpy(input + 64, random, 32);
    smx_store_be64(input + 96, counter);
}

SMX_NOINLINE smx_status smx_sm2_sign_hedged(const smx_sm2_private_key *key, uint8_t signature[64],
                                            const uint8_t digest[32], const smx_rng *rng)
{
    struct {
        uint8_t random[32], input[SMX_SM2_NONCE_INPUT_LEN], hash[32];
        smx_u256 k;
    } secret;
    smx_sm2_affine point;
    smx_status status = smx_random(rng, secret.random, sizeof secret.random);
    for (uint64_t counter = 0; status == SMX_OK; counter++) {
        smx_sm2_nonce_input(secret.input, key, digest, secret.random, counter);
        smx_sm3(secret.hash, secret.input, sizeof secret.input);
        smx_u256_load(&secret.k, secret.hash);
        if (!smx_declassify_mask((uint32_t)smx_sm2_is_scalar(&secret.k))) /* thrown away */
            continue;
        smx_sm2_public_point(&point, &secret.k);
        if (smx_sm2_finish_signature(key, signature, digest, &secret.k, &point))
            break;
    }
    SMX_WIPE(secret);
    return status;
}

smx_status smx_sm2_sign_digest(const smx_sm2_private_key *key, uint8_t signature[64],
                               const uint8_t digest[32], const smx_rng *rng)
{
    if (!smx_sm2_is_ready(smx_sm2_public_key_of(key)))
        return SMX_ERR_STATE;
    return smx_sm2_scrubbed(smx_sm2_sign_hedged(key, signature, digest, rng));
}

smx_status smx_sm2_sign(const smx_sm2_private_key *key, uint8_t signature[64], const uint8_t *id,
                        size_t id_len, const uint8_t *message, size_t len, const smx_rng *rng)
{
    uint8_t digest[32];
    smx_status status =
        smx_sm2_digest(smx_sm2_public_key_of(key), digest, id, id_len, message, len);
    return status == SMX_OK ? smx_sm2_sign_digest(key, signature, digest, rng) : status;
}
