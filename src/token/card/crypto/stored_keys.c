#include "token/card/crypto/stored_keys.h"

#include "token/card/crypto/commands.h"
#include "token/card/crypto/sm9.h"

_Static_assert((int)SMX_MAX_KEY_RECORD_LEN <= SMX_CARD_MAX_KEY_LEN, "the store takes any key");
_Static_assert((int)SMX_SLOT_SIGNING == SMX_SM9_SIGNING_MASTER &&
                   (int)SMX_SLOT_ENCRYPTION == SMX_SM9_ENCRYPTION_MASTER,
               "a slot also names a master key");

typedef struct {
    smx_container_type type;
    size_t len, public_len;
    uint8_t bytes[SMX_MAX_KEY_RECORD_LEN];
} key_record;

/* Finds where the public part ends. False if the lengths are not those of the type. */
static bool measure(key_record *record)
{
    uint32_t first = record->len >= 4 ? smx_load_be32(record->bytes) : 0;
    smx_declassify(&first, sizeof first); /* the bits, or the ID's length */
    size_t k = first / 8;
    switch (record->type) {
    case SMX_CONTAINER_RSA:
        record->public_len = 4 + SMX_CARD_RSA_PUBLIC_KEY_LEN(k);
        return k <= SMX_MAX_RSA_MODULUS_LEN && record->len == 4 + SMX_CARD_RSA_PRIVATE_KEY_LEN(k);
    case SMX_CONTAINER_SM2:
        record->public_len = SMX_PUB_LEN;
        return record->len == SMX_PUB_LEN + SMX_SM2_PRIVATE_KEY_LEN;
    case SMX_CONTAINER_SM9:
        record->public_len = 4 + (size_t)first;
        return first <= SMX_MAX_SM9_ID_LEN &&
               record->len == record->public_len + SMX_POINT_LEN + SMX_G2_POINT_LEN;
    default:
        return false;
    }
}

static smx_sw read_record(smx_card_call *call, key_record *record, smx_key_slot slot)
{
    smx_container_info info;
    SMX_TRY(smx_card_container_info(call, &info));
    SMX_TRY(smx_card_key_get(call, record->bytes, sizeof record->bytes, &record->len, slot));
    record->type = info.type;
    if (!measure(record))
        return SMX_SW_STORAGE_FAILED;
    smx_declassify(record->bytes, record->public_len); /* anyone may ask for it */
    return SMX_SW_OK;
}

static smx_status set_up(smx_cached_key *key, const key_record *record, smx_key_slot slot)
{
    const uint8_t *rest = record->bytes + record->public_len;
    key->type = (uint8_t)record->type;
    if (record->type == SMX_CONTAINER_SM2)
        return smx_sm2_private_key_from_bytes(&key->sm2, rest);
    if (record->type == SMX_CONTAINER_SM9)
        return smx_set_up_sm9_key(key, slot, (smx_span){record->bytes + 4, record->public_len - 4},
                                  rest);
    key->rsa.k = (uint16_t)(smx_load_be32(record->bytes) / 8);
    memcpy(key->rsa.numbers, record->bytes + 4, record->len - 4);
    return SMX_OK;
}

void smx_evict_key(smx_crypto_state *state, smx_cached_key *key)
{
    smx_drop_sm9_tables(state, key);
    SMX_WIPE(*key);
}

static smx_cached_key *make_room(smx_crypto_state *state)
{
    for (size_t i = 0; i < SMX_CARD_CACHED_KEYS; i++)
        if (state->cache[i].type == SMX_CONTAINER_EMPTY)
            return &state->cache[i];
    state->next_eviction = (uint16_t)((state->next_eviction + 1) % SMX_CARD_CACHED_KEYS);
    smx_evict_key(state, &state->cache[state->next_eviction]);
    return &state->cache[state->next_eviction];
}

/* Out of line, so that a key found in the cache costs no stack for its record. */
static SMX_NOINLINE smx_sw load(smx_card_call *call, smx_cached_key **key, smx_key_slot slot)
{
    key_record record;
    bool is_master = call->owner.container == 0;
    smx_sw sw = is_master ? smx_card_application_key_get(call, record.bytes, sizeof record.bytes,
                                                         &record.len, (smx_application_key)slot)
                          : read_record(call, &record, slot);
    if (sw == SMX_SW_OK) {
        *key = make_room(call->crypto);
        (*key)->owner = call->owner;
        (*key)->slot = (uint8_t)slot;
        smx_status status =
            is_master ? smx_set_up_sm9_master(*key, slot, (smx_span){record.bytes, record.len})
                      : set_up(*key, &record, slot);
        if (status != SMX_OK) {
            SMX_WIPE(**key);
            sw = SMX_SW_STORAGE_FAILED;
        }
    }
    SMX_WIPE(record);
    return sw;
}

smx_sw smx_any_key_in(smx_card_call *call, smx_cached_key **key, smx_key_slot slot)
{
    smx_crypto_state *state = call->crypto;
    bool stale = state->cache_generation != call->generation;
    state->cache_generation = call->generation;
    for (size_t i = 0; i < SMX_CARD_CACHED_KEYS; i++) {
        *key = &state->cache[i];
        if ((*key)->type == SMX_CONTAINER_EMPTY)
            continue;
        if (stale)
            smx_evict_key(state, *key);
        else if ((*key)->slot == slot && smx_same_owner((*key)->owner, call->owner))
            return SMX_SW_OK;
    }
    return load(call, key, slot);
}

smx_sw smx_key_in(smx_card_call *call, smx_cached_key **key, smx_key_slot slot,
                  smx_container_type type)
{
    SMX_TRY(smx_any_key_in(call, key, slot));
    return (*key)->type == type ? SMX_SW_OK : SMX_SW_NO_KEY_PAIR;
}

smx_sw smx_require_container_for(smx_card_call *call, smx_container_type type)
{
    smx_container_info info;
    SMX_TRY(smx_card_container_info(call, &info));
    return info.type == SMX_CONTAINER_EMPTY || info.type == type ? SMX_SW_OK
                                                                 : SMX_SW_CONDITIONS_NOT_MET;
}

/* This needs no PIN, so it neither computes with the private key nor keeps it. */
smx_sw smx_crypto_export_public_key(smx_card_call *call)
{
    SMX_TRY(smx_card_admit(call));
    key_record record;
    smx_sw sw = read_record(call, &record, (smx_key_slot)call->command->p1);
    if (sw == SMX_SW_OK)
        smx_put(call, record.bytes, record.public_len);
    SMX_WIPE(record);
    return sw;
}
