/* SM2's key agreement (GM/T 0003.3), without the confirmations. */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/session_keys.h"
#include "token/card/crypto/stored_keys.h"

typedef struct {
    const uint8_t *pub, *ephemeral;
    smx_span id;
} party;

static party take_party(smx_card_call *call)
{
    party peer;
    peer.pub = smx_take(call, SMX_PUB_LEN);
    peer.ephemeral = smx_take(call, SMX_PUB_LEN);
    peer.id = smx_take_sm2_id(call);
    return peer;
}

/* Answers with the static and the ephemeral public key. Some clients have only a signing pair. */
static smx_sw start(smx_card_call *call, smx_sm2_exchange *exchange, uint8_t *key_len,
                    uint32_t algorithm, smx_sm2_role role, smx_span id, smx_sw failure)
{
    smx_cached_key *key;
    smx_sw sw = smx_key_in(call, &key, SMX_SLOT_ENCRYPTION, SMX_CONTAINER_SM2);
    SMX_TRY(sw == SMX_SW_NO_KEY_PAIR ? smx_key_in(call, &key, SMX_SLOT_SIGNING, SMX_CONTAINER_SM2)
                                     : sw);
    SMX_TRY(smx_new_key_len(call, key_len, algorithm));
    uint8_t *out = smx_reserve(call, 2 * SMX_PUB_LEN), point[SMX_SM2_POINT_UNCOMPRESSED];
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;
    if (smx_sm2_exchange_start(exchange, point, role, &key->sm2, id.bytes, id.len, call->rng) !=
        SMX_OK)
        return failure;
    smx_write_pub(out, smx_sm2_public_key_of(&key->sm2));
    smx_store_be32(out + SMX_PUB_LEN, SMX_ECC_BITS);
    memcpy(out + SMX_PUB_LEN + 4, point + 1, SMX_POINT_LEN);
    return SMX_SW_OK;
}

static smx_sw finish(smx_card_call *call, smx_sm2_exchange *exchange, uint8_t key_len,
                     const party *peer, smx_sw failure)
{
    smx_secret secret = {.len = key_len};
    smx_sm2_public_key peer_key;
    bool agreed =
        smx_read_pub(&peer_key, peer->pub) && smx_load_be32(peer->ephemeral) == SMX_ECC_BITS &&
        smx_sm2_exchange_derive(exchange, secret.bytes, key_len, NULL, &peer_key, peer->id.bytes,
                                peer->id.len, peer->ephemeral + 4, SMX_POINT_LEN) == SMX_OK;
    smx_sm2_exchange_wipe(exchange);
    return smx_reply_session_key(call, &secret, agreed ? SMX_SW_OK : failure);
}

smx_sw smx_crypto_ecc_initiate(smx_card_call *call)
{
    uint32_t algorithm = smx_take32(call);
    smx_span id = smx_take_sm2_id(call);
    SMX_TRY(smx_card_admit(call));
    smx_agreement agreement = {.type = SMX_CONTAINER_SM2};
    return smx_reply_agreement(call, &agreement,
                               start(call, &agreement.sm2, &agreement.key_len, algorithm,
                                     SMX_SM2_INITIATOR, id, SMX_SW_NO_AGREED_KEY));
}

smx_sw smx_crypto_ecc_respond(smx_card_call *call)
{
    uint32_t algorithm = smx_take32(call);
    party initiator = take_party(call);
    smx_span id = smx_take_sm2_id(call);
    SMX_TRY(smx_card_admit(call));
    smx_sm2_exchange exchange;
    uint8_t key_len;
    SMX_TRY(start(call, &exchange, &key_len, algorithm, SMX_SM2_RESPONDER, id,
                  SMX_SW_NO_AGREEMENT_DATA));
    return finish(call, &exchange, key_len, &initiator, SMX_SW_NO_AGREEMENT_DATA);
}

smx_sw smx_crypto_ecc_conclude(smx_card_call *call)
{
    uint32_t handle = smx_take32(call);
    party responder = take_party(call);
    SMX_TRY(smx_card_admit(call));
    smx_agreement *agreement = smx_find_agreement(call, handle, SMX_CONTAINER_SM2);
    if (agreement == NULL)
        return SMX_SW_NO_AGREED_KEY;
    smx_sw sw = finish(call, &agreement->sm2, agreement->key_len, &responder, SMX_SW_NO_AGREED_KEY);
    SMX_WIPE(*agreement);
    return sw;
}
