/* SM9's key agreement (GM/T 0044.3), without the confirmations. The commands name the peer. */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/session_keys.h"
#include "token/card/crypto/sm9.h"
#include "token/card/crypto/stored_keys.h"

/* Answers with the ephemeral point. */
static smx_sw start(smx_card_call *call, smx_agreement *agreement, uint32_t algorithm,
                    smx_sm9_role role, smx_span peer_id)
{
    smx_cached_key *key;
    SMX_TRY(smx_key_in(call, &key, SMX_SLOT_ENCRYPTION, SMX_CONTAINER_SM9));
    SMX_TRY(smx_new_key_len(call, &agreement->key_len, algorithm));
    if (!smx_is_sm9_id(peer_id))
        return SMX_SW_BAD_VALUE;
    SMX_TRY(smx_require_room(call, SMX_BLOB_HEADER_LEN + SMX_POINT_LEN));

    uint8_t point[SMX_SM9_G1_LEN];
    SMX_TRY(smx_ok_or(smx_sm9_exchange_start(&agreement->sm9, point, role,
                                             smx_sm9_encrypt_public_key_of_user(&key->sm9.encrypt),
                                             peer_id.bytes, peer_id.len, SMX_SM9_HID_ENCRYPT,
                                             call->rng),
                      SMX_SW_NO_AGREED_KEY));
    agreement->sm9_peer.len = (uint16_t)peer_id.len;
    memcpy(agreement->sm9_peer.bytes, peer_id.bytes, peer_id.len);
    smx_put_sm9_blob(call, point);
    return SMX_SW_OK;
}

/* Wipes the agreement. */
static smx_sw finish(smx_card_call *call, smx_agreement *agreement, smx_span peer_point)
{
    smx_secret secret = {.len = agreement->key_len};
    const smx_sm9_id *peer = &agreement->sm9_peer;
    smx_cached_key *key;
    smx_sw sw = smx_key_in(call, &key, SMX_SLOT_ENCRYPTION, SMX_CONTAINER_SM9);
    if (sw == SMX_SW_OK)
        sw = smx_ok_or(smx_sm9_exchange_derive(&agreement->sm9, secret.bytes, secret.len, NULL,
                                               &key->sm9.encrypt, key->sm9.id.bytes,
                                               key->sm9.id.len, peer->bytes, peer->len,
                                               peer_point.bytes, peer_point.len),
                       SMX_SW_NO_AGREED_KEY);
    SMX_WIPE(*agreement);
    return smx_reply_session_key(call, &secret, sw);
}

smx_sw smx_crypto_sm9_initiate(smx_card_call *call)
{
    uint32_t algorithm = smx_take32(call);
    smx_span peer_id = smx_take_lv32(call);
    SMX_TRY(smx_card_admit(call));
    smx_agreement agreement = {.type = SMX_CONTAINER_SM9};
    return smx_reply_agreement(call, &agreement,
                               start(call, &agreement, algorithm, SMX_SM9_INITIATOR, peer_id));
}

smx_sw smx_crypto_sm9_respond(smx_card_call *call)
{
    uint32_t algorithm = smx_take32(call);
    smx_span peer_point = smx_take_sm9_blob(call, SMX_POINT_LEN);
    smx_span peer_id = smx_take_lv32(call);
    SMX_TRY(smx_card_admit(call));
    smx_agreement agreement;
    SMX_TRY(start(call, &agreement, algorithm, SMX_SM9_RESPONDER, peer_id));
    return finish(call, &agreement, peer_point);
}

smx_sw smx_crypto_sm9_conclude(smx_card_call *call)
{
    uint32_t handle = smx_take32(call);
    smx_span peer_point = smx_take_sm9_blob(call, SMX_POINT_LEN);
    SMX_TRY(smx_card_admit(call));
    smx_agreement *agreement = smx_find_agreement(call, handle, SMX_CONTAINER_SM9);
    return agreement != NULL ? finish(call, agreement, peer_point) : SMX_SW_NO_AGREED_KEY;
}
