#include "token/card/crypto/session_keys.h"

_Static_assert(SMX_CARD_SESSION_KEYS <= UINT16_MAX, "an id has 16 bits, and is never 0");

/* An id names its slot, and comes round again only after all the others. */
static smx_session_key *slot_of(smx_crypto_state *state, uint16_t id)
{
    return &state->keys[id % SMX_CARD_SESSION_KEYS];
}

smx_sw smx_add_session_key(smx_card_call *call, uint8_t id[2], smx_span bytes)
{
    uint16_t candidate = call->crypto->last_key_id;
    /* Twice round, since the ids may wrap on the way. */
    for (size_t tries = 0; tries <= (size_t)2 * SMX_CARD_SESSION_KEYS; tries++) {
        smx_session_key *key = slot_of(call->crypto, ++candidate);
        if (candidate == 0 || key->id != 0)
            continue;
        key->owner = call->owner;
        key->id = call->crypto->last_key_id = candidate;
        key->secret.len = (uint8_t)bytes.len;
        memcpy(key->secret.bytes, bytes.bytes, bytes.len);
#if SMX_CARD_PREPARES_SM4
        if (bytes.len == SMX_SM4_KEY_LEN)
            smx_sm4_set_key(&key->sm4, bytes.bytes);
#endif
        id[0] = (uint8_t)(candidate >> 8);
        id[1] = (uint8_t)candidate;
        return SMX_SW_OK;
    }
    return SMX_SW_NO_SPACE;
}

size_t smx_free_session_keys(const smx_card_call *call)
{
    size_t count = 0;
    for (size_t i = 0; i < SMX_CARD_SESSION_KEYS; i++)
        count += call->crypto->keys[i].id == 0;
    return count;
}

smx_sw smx_reply_session_key(smx_card_call *call, smx_secret *secret, smx_sw so_far)
{
    if (so_far == SMX_SW_OK) {
        uint8_t *id = smx_reserve(call, 2);
        so_far = id ? smx_add_session_key(call, id, smx_span_of(secret)) : SMX_SW_REPLY_TOO_LONG;
    }
    SMX_WIPE(*secret);
    return so_far;
}

smx_sw smx_draw_secret(const smx_card_call *call, smx_secret *secret, uint32_t algorithm)
{
    SMX_TRY(smx_new_key_len(call, &secret->len, algorithm));
    return smx_ok_or(smx_random(call->rng, secret->bytes, secret->len), SMX_SW_INTERNAL_ERROR);
}

smx_sw smx_admit_with_key(smx_card_call *call, smx_session_key **key, uint16_t id)
{
    SMX_TRY(smx_card_admit(call));
    *key = slot_of(call->crypto, id);
    return id != 0 && (*key)->id == id && smx_same_owner((*key)->owner, call->owner)
               ? SMX_SW_OK
               : SMX_SW_UNKNOWN_SESSION_KEY;
}

smx_sw smx_admit_to_mac(smx_card_call *call, smx_session_key **key, smx_span *data,
                        smx_operation operation)
{
    uint16_t id = smx_take16(call);
    *data = smx_take_rest(call);
    SMX_TRY(smx_admit_with_key(call, key, id));
    return (*key)->operation == operation ? SMX_SW_OK : SMX_SW_NOT_ALLOWED;
}

void smx_end_operation(smx_session_key *key)
{
    key->operation = SMX_IDLE;
    key->has_mac = false;
    SMX_WIPE(key->stream);
}

static smx_agreement *free_or_oldest(smx_crypto_state *state)
{
    smx_agreement *oldest = state->agreements;
    for (smx_agreement *slot = oldest; slot < state->agreements + SMX_CARD_AGREEMENTS; slot++) {
        if (slot->handle == 0)
            return slot;
        if (state->last_handle - slot->handle > state->last_handle - oldest->handle)
            oldest = slot;
    }
    return oldest;
}

smx_sw smx_reply_agreement(smx_card_call *call, smx_agreement *agreement, smx_sw so_far)
{
    smx_crypto_state *state = call->crypto;
    if (so_far == SMX_SW_OK)
        so_far = smx_require_room(call, sizeof agreement->handle);
    if (so_far == SMX_SW_OK) {
        smx_agreement *slot = free_or_oldest(state);
        *slot = *agreement;
        slot->owner = call->owner;
        slot->handle = state->last_handle = state->last_handle % UINT32_MAX + 1;
        smx_put32(call, slot->handle);
    }
    SMX_WIPE(*agreement);
    return so_far;
}

smx_agreement *smx_find_agreement(smx_card_call *call, uint32_t handle, smx_container_type type)
{
    for (size_t i = 0; i < SMX_CARD_AGREEMENTS; i++) {
        smx_agreement *slot = &call->crypto->agreements[i];
        if (slot->handle == handle && slot->type == type &&
            smx_same_owner(slot->owner, call->owner))
            return slot;
    }
    return NULL;
}
