/* The commands that sign and verify with SM9. The digest that they carry is SM9's message. */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/sm9.h"
#include "token/card/crypto/stored_keys.h"

/* The wire has h and then S, without the 04 that the engine puts between them. */
enum {
    H_LEN = 32,
    DIGEST_LEN = SMX_SM3_DIGEST_LEN
};

static smx_sw reply_signature(smx_card_call *call, const smx_sm9_tables *tables,
                              const smx_sm9_sign_user_key *key, const uint8_t *digest)
{
    uint8_t signature[SMX_SM9_SIGNATURE_LEN];
    smx_status status =
        tables ? smx_sm9_sign_prepared(&tables->sign, signature, digest, DIGEST_LEN, call->rng)
               : smx_sm9_sign(key, signature, digest, DIGEST_LEN, call->rng);
    SMX_TRY(smx_ok_or(status, SMX_SW_SIGNING_FAILED));
    smx_put(call, signature, H_LEN);
    smx_put(call, signature + H_LEN + 1, SMX_POINT_LEN);
    return SMX_SW_OK;
}

smx_sw smx_crypto_sm9_sign_data(smx_card_call *call)
{
    const uint8_t *digest = smx_take(call, DIGEST_LEN);
    smx_cached_key *key;
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_key_in(call, &key, SMX_SLOT_SIGNING, SMX_CONTAINER_SM9));
    return reply_signature(call, smx_sm9_tables_for(call, key, SMX_SM9_FOR_SIGNING), &key->sm9.sign,
                           digest);
}

smx_sw smx_crypto_ext_sm9_sign(smx_card_call *call)
{
    smx_span master_point = smx_sm9_point_of(smx_take_lv32(call), SMX_G2_POINT_LEN);
    smx_span point = smx_sm9_point_of(smx_take_lv32(call), SMX_POINT_LEN);
    const uint8_t *digest = smx_take(call, DIGEST_LEN);
    SMX_TRY(smx_card_admit(call));

    smx_sm9_sign_public_key master;
    smx_sm9_sign_user_key key;
    if (smx_sm9_sign_public_key_from_bytes(&master, master_point.bytes, master_point.len) !=
            SMX_OK ||
        smx_sm9_sign_user_key_from_bytes(&key, &master, point.bytes, point.len) != SMX_OK)
        return SMX_SW_BAD_VALUE;
    smx_sw sw = reply_signature(call, NULL, &key, digest);
    smx_sm9_sign_user_key_wipe(&key);
    return sw;
}

smx_sw smx_crypto_sm9_verify(smx_card_call *call)
{
    bool is_given = call->command->p1 == SMX_MASTER_GIVEN;
    smx_span point = is_given ? smx_take_sm9_blob(call, SMX_G2_POINT_LEN) : (smx_span){NULL, 0};
    smx_span id = smx_take_lv32(call);
    const uint8_t *digest = smx_take(call, DIGEST_LEN);
    const uint8_t *wire = smx_take(call, H_LEN + SMX_POINT_LEN);
    SMX_TRY(smx_card_admit(call));

    smx_sm9_sign_public_key given;
    const smx_sm9_sign_public_key *master = &given;
    const smx_sm9_tables *tables = NULL;
    if (is_given) {
        SMX_TRY(smx_ok_or(smx_sm9_sign_public_key_from_bytes(&given, point.bytes, point.len),
                          SMX_SW_VERIFICATION_FAILED));
    } else {
        smx_cached_key *stored;
        SMX_TRY(smx_any_key_in(call, &stored, SMX_SLOT_SIGNING));
        master = &stored->sm9_sign_master;
        tables = smx_sm9_tables_for(call, stored, SMX_SM9_FOR_VERIFYING);
    }
    if (!smx_is_sm9_id(id))
        return SMX_SW_BAD_VALUE;

    uint8_t signature[SMX_SM9_SIGNATURE_LEN] = {[H_LEN] = 4};
    memcpy(signature, wire, H_LEN);
    memcpy(signature + H_LEN + 1, wire + H_LEN, SMX_POINT_LEN);
    return smx_ok_or(tables ? smx_sm9_verify_prepared(&tables->verify, signature, id.bytes, id.len,
                                                      SMX_SM9_HID_SIGN, digest, DIGEST_LEN)
                            : smx_sm9_verify(master, signature, id.bytes, id.len, SMX_SM9_HID_SIGN,
                                             digest, DIGEST_LEN),
                     SMX_SW_VERIFICATION_FAILED);
}
