/* One prepared SM9 key for each use, given to whichever cached key is busy with it. */
#include "token/card/crypto/sm9.h"

#if SMX_CARD_PREPARES_SM9

/* Preparing costs several operations, so keys that take turns must not do it at every turn. */
enum {
    USES_BEFORE_PREPARING = 16
};

static smx_status prepare(smx_sm9_tables *tables, const smx_cached_key *key, smx_sm9_use use)
{
    switch (use) {
    case SMX_SM9_FOR_SIGNING:
        return smx_sm9_prepare_sign(&tables->sign, &key->sm9.sign);
    case SMX_SM9_FOR_DECRYPTING:
        return smx_sm9_prepare_decrypt(&tables->decrypt, &key->sm9.encrypt);
    case SMX_SM9_FOR_VERIFYING:
        return smx_sm9_prepare_verify(&tables->verify, &key->sm9_sign_master);
    default:
        return smx_sm9_prepare_encrypt(&tables->encrypt, &key->sm9_encrypt_master);
    }
}

const smx_sm9_tables *smx_sm9_tables_for(smx_card_call *call, smx_cached_key *key, smx_sm9_use use)
{
    smx_sm9_tables *tables = &call->crypto->sm9;
    if (tables->source[use] != key && ++key->unprepared_uses == USES_BEFORE_PREPARING) {
        key->unprepared_uses = 0;
        tables->source[use] = prepare(tables, key, use) == SMX_OK ? key : NULL;
    }
    return tables->source[use] == key ? tables : NULL;
}

void smx_drop_sm9_tables(smx_crypto_state *state, const smx_cached_key *key)
{
    smx_sm9_tables *tables = &state->sm9;
    if (tables->source[SMX_SM9_FOR_SIGNING] == key)
        smx_sm9_prepared_sign_key_wipe(&tables->sign);
    if (tables->source[SMX_SM9_FOR_DECRYPTING] == key)
        smx_sm9_prepared_decrypt_key_wipe(&tables->decrypt);
    for (size_t use = 0; use < SMX_SM9_USES; use++)
        if (tables->source[use] == key)
            tables->source[use] = NULL;
}

#endif
