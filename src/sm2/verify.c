/* Verification (GB/T 32918.2 section 7). */
#include "sm2/sm2.h"

smx_status smx_sm2_read_claim(smx_sm2_claim *claim, const uint8_t signature[64],
                              const uint8_t digest[32])
{
    smx_u256 r, e;
    smx_u256_load(&r, signature);
    smx_u256_load(&claim->s, signature + 32);
    if (!smx_sm2_is_scalar(&r) || !smx_sm2_is_scalar(&claim->s))
        return SMX_ERR_BAD_SIGNATURE;
    smx_sm2_load_modulo_n(&e, digest);
    smx_mod_sub(&claim->x, &r, &e, &smx_sm2_n);
    smx_mod_add(&claim->t, &r, &claim->s, &smx_sm2_n);
    return smx_u256_is_zero(&claim->t) ? SMX_ERR_BAD_SIGNATURE : SMX_OK;
}

/* Multiplying the claim by z^2 spares an inversion. As n < p < 2n, it stands for one or two x. */
smx_status smx_sm2_judge_claim(const smx_sm2_claim *claim, const smx_sm2_jacobian *sum)
{
    smx_u256 x = claim->x, z_squared, scaled;
    if (smx_u256_is_zero(&sum->z))
        return SMX_ERR_BAD_SIGNATURE;
    smx_sm2_active()->square(&z_squared, &sum->z);
    do {
        smx_sm2_to_field(&scaled, &x);
        smx_sm2_active()->mul(&scaled, &scaled, &z_squared);
        if (memcmp(&scaled, &sum->x, sizeof scaled) == 0)
            return SMX_OK;
    } while (!smx_u256_add(&x, &x, &smx_sm2_n.value) && smx_u256_less(&x, &smx_sm2_p.value));
    return SMX_ERR_BAD_SIGNATURE;
}

smx_status smx_sm2_verify_digest(const smx_sm2_public_key *key, const uint8_t signature[64],
                                 const uint8_t digest[32])
{
    smx_sm2_claim claim;
    smx_sm2_jacobian sum;
    smx_status status =
        smx_sm2_is_ready(key) ? smx_sm2_read_claim(&claim, signature, digest) : SMX_ERR_STATE;
    if (status != SMX_OK)
        return status;
    smx_sm2_mul_both_vartime(&sum, &claim.s, &claim.t, &((const smx_sm2_public *)key)->point);
    return smx_sm2_judge_claim(&claim, &sum);
}

smx_status smx_sm2_verify(const smx_sm2_public_key *key, const uint8_t signature[64],
                          const uint8_t *id, size_t id_len, const uint8_t *message, size_t len)
{
    uint8_t digest[32];
    smx_status status = smx_sm2_digest(key, digest, id, id_len, message, len);
    return status == SMX_OK ? smx_sm2_verify_digest(key, signature, digest) : status;
}
