/* BeginBackup and ReadBackup. */
#include "base/secret.h"
#include "token/backup/body.h"

#if SMX_CARD_BACKUP

enum {
    BLOCK = SMX_BACKUP_BLOCK_LEN
};

smx_sw smx_backup_begin(smx_card_call *call)
{
    smx_records *records = &call->card->records;
    smx_backup_state *state = &call->card->volatile_state.backup;
    smx_backup_header header;
    bool is_portable;
    size_t len;
    SMX_TRY(smx_card_admit(call));
    SMX_WIPE(*state);

    /* No backup may exist before its key does. */
    SMX_TRY(smx_backup_ensure_key(records, &is_portable));
    SMX_TRY(smx_records_commit(records));

    SMX_TRY(smx_body_open(records, &state->source, &len, call->owner.application));
    state->padding_len = (uint8_t)(BLOCK - len % BLOCK);
    memcpy(header.magic, SMX_BACKUP_MAGIC, sizeof header.magic);
    smx_store_be32(header.version, SMX_BACKUP_VERSION);
    smx_store_be32(header.len, (uint32_t)len + state->padding_len);
    SMX_TRY(smx_backup_start_sealing(records, state, &header));
    smx_declassify(&header, sizeof header); /* it is sent */
    smx_put8(call, is_portable);
    smx_put(call, &header, sizeof header);
    state->phase = SMX_BACKUP_SENDING;
    return SMX_SW_OK;
}

/* The plaintext passes through the reply, which a failure wipes. */
static smx_sw put_ciphertext(smx_card_call *call, smx_backup_state *state, size_t len)
{
    size_t padding_len = state->done + len == state->len ? state->padding_len : 0;
    uint8_t *out = smx_reserve(call, len);
    SMX_TRY(smx_body_read(&call->card->records, &state->source, out, len - padding_len));
    memset(out + len - padding_len, state->padding_len, padding_len);
    if (smx_sm4_cbc_encrypt(&state->cipher, out, state->chain, out, len) != SMX_OK)
        return SMX_SW_INTERNAL_ERROR;
    memcpy(state->chain, out + len - BLOCK, BLOCK);
    smx_hmac_sm3_update(&state->mac, out, len);
    state->done += (uint32_t)len;
    return SMX_SW_OK;
}

/* The tag comes with the last block, so that both belong to one state of the store. */
smx_sw smx_backup_read(smx_card_call *call)
{
    smx_backup_state *state = &call->card->volatile_state.backup;
    SMX_TRY(smx_card_admit(call));
    if (state->phase != SMX_BACKUP_SENDING || state->source.application != call->owner.application)
        return SMX_SW_NOT_ALLOWED;

    size_t room = smx_min(smx_reply_room(call), SMX_CARD_MAX_DATA_LEN);
    if (call->command->le != 0)
        room = smx_min(room, call->command->le);
    if (room < BLOCK + SMX_BACKUP_TAG_LEN)
        return SMX_SW_REPLY_TOO_LONG;
    room -= SMX_BACKUP_TAG_LEN + room % BLOCK;

    smx_sw sw = put_ciphertext(call, state, smx_min(room, state->len - state->done));
    if (sw == SMX_SW_OK && state->done < state->len)
        return SMX_SW_OK;
    if (sw == SMX_SW_OK)
        smx_hmac_sm3_final(&state->mac, smx_reserve(call, SMX_BACKUP_TAG_LEN));
    SMX_WIPE(*state);
    return sw;
}

#endif
