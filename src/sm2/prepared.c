/* Verification under a key that has its own table. */
#include "sm2/sm2.h"

typedef struct {
    smx_sm2_comb comb;
    smx_sm2_public_key key;
} prepared_layout;
SMX_ASSERT_FITS(prepared_layout, smx_sm2_prepared_key);

smx_status smx_sm2_prepare(smx_sm2_prepared_key *prepared, const smx_sm2_public_key *key)
{
    prepared_layout *layout = (prepared_layout *)prepared;
    layout->key = *key;
    if (!smx_sm2_is_ready(key))
        return SMX_ERR_STATE;
    smx_sm2_comb_build(&layout->comb, &((const smx_sm2_public *)key)->point);
    return SMX_OK;
}

smx_status smx_sm2_verify_prepared_digest(const smx_sm2_prepared_key *key,
                                          const uint8_t signature[64], const uint8_t digest[32])
{
    const prepared_layout *layout = (const prepared_layout *)key;
    if (!smx_sm2_is_ready(&layout->key))
        return SMX_ERR_STATE;
    smx_sm2_claim claim;
    smx_sm2_jacobian sum;
    if (smx_sm2_read_claim(&claim, signature, digest) != SMX_OK)
        return SMX_ERR_BAD_SIGNATURE;
    smx_sm2_comb_mul_both_vartime(&sum, &claim.s, &claim.t, &layout->comb);
    return smx_sm2_judge_claim(&claim, &sum);
}

smx_status smx_sm2_verify_prepared(const smx_sm2_prepared_key *key, const uint8_t signature[64],
                                   const uint8_t *id, size_t id_len, const uint8_t *message,
                                   size_t len)
{
    uint8_t digest[32];
    smx_status status =
        smx_sm2_digest(&((const prepared_layout *)key)->key, digest, id, id_len, message, len);
    return status == SMX_OK ? smx_sm2_verify_prepared_digest(key, signature, digest) : status;
}
