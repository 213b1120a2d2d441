/* Building prepared keys. The tables are the same whichever kernel builds or uses them. */
#include "sm9/sm9.h"

static void build_comb_of_pairing(smx_sm9_gt_comb comb, const smx_u256 *g1, const smx_u256 *g2)
{
    smx_u256 g[SMX_SM9_GT];
    smx_sm9_pairing(g, &(smx_sm9_pair){g1, g2, NULL}, 1);
    smx_sm9_comb_build(SMX_SM9_GT, comb, g);
}

smx_status smx_sm9_prepare_sign(smx_sm9_prepared_sign_key *prepared,
                                const smx_sm9_sign_user_key *key)
{
    smx_sm9_sign_tables *tables = (smx_sm9_sign_tables *)prepared;
    smx_sm9_prepared_sign_key_wipe(prepared);
    memcpy(&tables->key, key, sizeof tables->key);
    if (!tables->key.ready)
        return SMX_ERR_STATE;
    smx_sm9_comb_build(SMX_SM9_G1, tables->of_key, tables->key.point);
    build_comb_of_pairing(tables->of_g, smx_sm9_p1, tables->key.centre.key.point);
    return smx_sm9_scrubbed(SMX_OK);
}

smx_status smx_sm9_prepare_verify(smx_sm9_prepared_verify_key *prepared,
                                  const smx_sm9_sign_public_key *key)
{
    smx_sm9_verify_tables *tables = (smx_sm9_verify_tables *)prepared;
    memset(prepared, 0, sizeof *prepared);
    memcpy(&tables->key, key, sizeof tables->key);
    if (!tables->key.ready)
        return SMX_ERR_STATE;
    smx_sm9_comb_build(SMX_SM9_G1, tables->of_p1, smx_sm9_p1);
    smx_sm9_lines_build(&tables->of_key, tables->key.point);
    smx_sm9_lines_build(&tables->of_p2, smx_sm9_p2);
    return SMX_OK;
}

smx_status smx_sm9_prepare_encrypt(smx_sm9_prepared_encrypt_key *prepared,
                                   const smx_sm9_encrypt_public_key *key)
{
    smx_sm9_encrypt_tables *tables = (smx_sm9_encrypt_tables *)prepared;
    memset(prepared, 0, sizeof *prepared);
    memcpy(&tables->key, key, sizeof tables->key);
    if (!tables->key.ready)
        return SMX_ERR_STATE;
    smx_sm9_comb_build(SMX_SM9_G1, tables->of_key, tables->key.point);
    smx_sm9_comb_build(SMX_SM9_G1, tables->of_p1, smx_sm9_p1);
    build_comb_of_pairing(tables->of_g, tables->key.point, smx_sm9_p2);
    return SMX_OK;
}

smx_status smx_sm9_prepare_decrypt(smx_sm9_prepared_decrypt_key *prepared,
                                   const smx_sm9_encrypt_user_key *key)
{
    smx_sm9_decrypt_tables *tables = (smx_sm9_decrypt_tables *)prepared;
    smx_sm9_prepared_decrypt_key_wipe(prepared);
    memcpy(&tables->key, key, sizeof tables->key);
    if (!tables->key.ready)
        return SMX_ERR_STATE;
    smx_sm9_lines_build(&tables->of_key, tables->key.point);
    return smx_sm9_scrubbed(SMX_OK);
}

void smx_sm9_prepared_sign_key_wipe(smx_sm9_prepared_sign_key *key)
{
    SMX_WIPE(*key);
}

void smx_sm9_prepared_decrypt_key_wipe(smx_sm9_prepared_decrypt_key *key)
{
    SMX_WIPE(*key);
}
