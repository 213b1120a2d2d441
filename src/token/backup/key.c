/* The token's backup key, and the keys that one backup derives from it. */
#include "base/secret.h"
#include "token/backup/backup.h"

#if SMX_CARD_BACKUP

enum {
    CIPHER_LABEL = 1,
    MAC_LABEL = 2,
    HINT_LABEL = 3,
    /* The salt ends in a MAC of its start. That protects nothing, but once the tag has failed it
     * tells a damaged backup from one that belongs to another key. */
    HINT_AT = 12,
    HINT_LEN = 4
};

typedef struct {
    uint8_t bytes[SMX_BACKUP_KEY_LEN];
    uint8_t was_set;
} key_record;

static smx_record_id key_id(void)
{
    return smx_record_id_of(SMX_THE_DEVICE, SMX_PART_BACKUP_KEY, 0);
}

static smx_sw load(smx_records *records, key_record *key)
{
    SMX_TRY(smx_record_get(records, key, sizeof *key, key_id(), SMX_SW_BACKUP_FOREIGN));
    smx_declassify(&key->was_set, 1); /* BeginBackup reports it */
    return SMX_SW_OK;
}

smx_sw smx_backup_ensure_key(smx_records *records, bool *is_portable)
{
    key_record key = {0};
    smx_sw sw = load(records, &key);
    if (sw == SMX_SW_BACKUP_FOREIGN) {
        sw = smx_records_random(records, key.bytes, sizeof key.bytes);
        if (sw == SMX_SW_OK)
            sw = smx_record_put(records, key_id(), &key, sizeof key);
    }
    *is_portable = key.was_set != 0;
    SMX_WIPE(key);
    return sw;
}

static smx_sw replace(smx_records *records, key_record *key, const uint8_t *bytes, bool may_replace)
{
    smx_sw sw = load(records, key);
    if (sw != SMX_SW_BACKUP_FOREIGN && !may_replace) {
        SMX_TRY(sw);
        /* Any backup would let a guess be checked just as well. */
        if (!smx_declassify_mask(smx_mask_equal(key->bytes, bytes, sizeof key->bytes)))
            return SMX_SW_NOT_ALLOWED;
    }
    memcpy(key->bytes, bytes, sizeof key->bytes);
    key->was_set = 1;
    return smx_record_put(records, key_id(), key, sizeof *key);
}

/* Whoever knows the key can read a backup. So it cannot be set over keys that were entrusted to the
 * token under another. */
smx_sw smx_backup_set_key(smx_card_call *call)
{
    smx_records *records = &call->card->records;
    const uint8_t *bytes = smx_take(call, SMX_BACKUP_KEY_LEN);
    SMX_TRY(smx_card_admit(call));

    bool is_in_use;
    smx_record_id first = smx_record_id_of((smx_object){0, SMX_KIND_APPLICATION, 0}, 0, 0);
    SMX_TRY(smx_records_seek(records, &is_in_use, &first, SMX_PREFIX_KIND));
    if (is_in_use)
        return SMX_SW_CONDITIONS_NOT_MET;
    SMX_TRY(smx_backup_sweep(records));

    key_record key;
    smx_sw sw = replace(records, &key, bytes, call->command->p1 == 1);
    SMX_WIPE(key);
    return sw;
}

/* All that must be wiped after deriving. */
typedef struct {
    key_record stored;
    smx_hmac_sm3_key master, mac;
    uint8_t derived[SMX_SM3_DIGEST_LEN];
} derivation;

static smx_sw prepare(smx_records *records, derivation *keys)
{
    SMX_TRY(load(records, &keys->stored));
    smx_hmac_sm3_set_key(&keys->master, keys->stored.bytes, SMX_BACKUP_KEY_LEN);
    return SMX_SW_OK;
}

static const uint8_t *derive(derivation *keys, uint8_t label, const uint8_t *salt, size_t len)
{
    smx_hmac_sm3_ctx hmac;
    smx_hmac_sm3_init(&hmac, &keys->master);
    smx_hmac_sm3_update(&hmac, &label, 1);
    smx_hmac_sm3_update(&hmac, salt, len);
    smx_hmac_sm3_final(&hmac, keys->derived);
    return keys->derived;
}

static void start(smx_backup_state *state, derivation *keys, const smx_backup_header *header)
{
    smx_sm4_set_key(&state->cipher, derive(keys, CIPHER_LABEL, header->salt, sizeof header->salt));
    smx_hmac_sm3_set_key(&keys->mac, derive(keys, MAC_LABEL, header->salt, sizeof header->salt),
                         SMX_SM3_DIGEST_LEN);
    smx_hmac_sm3_init(&state->mac, &keys->mac);
    smx_hmac_sm3_update(&state->mac, header, sizeof *header);
    memcpy(state->chain, header->iv, sizeof state->chain);
    state->len = smx_load_be32(header->len);
    state->done = 0;
}

smx_sw smx_backup_start_sealing(smx_records *records, smx_backup_state *state,
                                smx_backup_header *header)
{
    SMX_TRY(smx_records_random(records, header->salt, HINT_AT));
    SMX_TRY(smx_records_random(records, header->iv, sizeof header->iv));
    derivation keys;
    smx_sw sw = prepare(records, &keys);
    if (sw == SMX_SW_OK) {
        memcpy(header->salt + HINT_AT, derive(&keys, HINT_LABEL, header->salt, HINT_AT), HINT_LEN);
        start(state, &keys, header);
    }
    SMX_WIPE(keys);
    return sw;
}

smx_sw smx_backup_start_opening(smx_records *records, smx_backup_state *state,
                                const smx_backup_header *header)
{
    derivation keys;
    smx_sw sw = prepare(records, &keys);
    if (sw == SMX_SW_OK) {
        state->names_our_key = smx_check_tag(derive(&keys, HINT_LABEL, header->salt, HINT_AT),
                                             header->salt + HINT_AT, HINT_LEN) == SMX_OK;
        start(state, &keys, header);
    }
    SMX_WIPE(keys);
    return sw;
}

#endif
