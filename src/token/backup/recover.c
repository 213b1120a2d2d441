/* CheckBackup and RecoverApplication. The card cannot hold a backup, yet must not decrypt any of it
 * before the tag is proved. So the host sends it twice. The first time, each piece earns a receipt
 * under a key that lasts for this recovery alone; the second time, only pieces with one count. */
#include "base/secret.h"
#include "sm4/padding.h"
#include "token/backup/body.h"

#if SMX_CARD_BACKUP

enum {
    BLOCK = SMX_BACKUP_BLOCK_LEN
};

static smx_span take_piece(smx_card_call *call)
{
    smx_span piece = smx_take_rest(call);
    smx_require_layout(call, piece.len != 0 && piece.len % BLOCK == 0);
    return piece;
}

/* A receipt binds the piece to its place. */
static void start_receipt(const smx_backup_state *state, smx_hmac_sm3_ctx *hmac, smx_span piece)
{
    uint8_t offset[4];
    smx_store_be32(offset, state->done);
    smx_hmac_sm3_init(hmac, &state->receipt_key);
    smx_hmac_sm3_update(hmac, offset, sizeof offset);
    smx_hmac_sm3_update(hmac, piece.bytes, piece.len);
}

static smx_sw check_header(smx_records *records, smx_backup_state *state, const uint8_t *bytes)
{
    smx_backup_header header;
    uint32_t len, capacity, unused;
    memcpy(&header, bytes, sizeof header);
    SMX_WIPE(*state);
    SMX_TRY(smx_backup_read_header(&len, &header));
    SMX_TRY(smx_records_usage(records, &capacity, &unused));
    if (len > capacity)
        return SMX_SW_NO_SPACE;
    SMX_TRY(smx_backup_start_opening(records, state, &header));

    uint8_t key[SMX_SM3_DIGEST_LEN];
    SMX_TRY(smx_records_random(records, key, sizeof key));
    smx_hmac_sm3_set_key(&state->receipt_key, key, sizeof key);
    SMX_WIPE(key);
    state->phase = SMX_BACKUP_CHECKING;
    return SMX_SW_OK;
}

static smx_sw check_piece(smx_card_call *call, smx_backup_state *state, smx_span piece)
{
    smx_hmac_sm3_ctx hmac;
    uint8_t receipt[SMX_SM3_DIGEST_LEN];
    if (state->phase != SMX_BACKUP_CHECKING || piece.len > state->len - state->done)
        return SMX_SW_NOT_ALLOWED;
    start_receipt(state, &hmac, piece);
    smx_hmac_sm3_final(&hmac, receipt);
    smx_hmac_sm3_update(&state->mac, piece.bytes, piece.len);
    state->done += (uint32_t)piece.len;
    smx_put(call, receipt, SMX_BACKUP_RECEIPT_LEN);
    return SMX_SW_OK;
}

static smx_sw check_tag(smx_backup_state *state, const uint8_t *tag)
{
    if (state->phase != SMX_BACKUP_CHECKING || state->done != state->len)
        return SMX_SW_NOT_ALLOWED;
    if (smx_hmac_sm3_verify_final(&state->mac, tag, SMX_BACKUP_TAG_LEN) != SMX_OK)
        return state->names_our_key ? SMX_SW_BACKUP_ALTERED : SMX_SW_BACKUP_FOREIGN;
    state->phase = SMX_BACKUP_PROVED;
    state->done = 0;
    return SMX_SW_OK;
}

smx_sw smx_backup_check(smx_card_call *call)
{
    smx_backup_state *state = &call->card->volatile_state.backup;
    uint8_t step = call->command->p1;
    smx_span data = step == SMX_CHECK_PIECE ? take_piece(call) : smx_take_rest(call);
    smx_require_layout(call, step != SMX_CHECK_HEADER || data.len == sizeof(smx_backup_header));
    smx_require_layout(call, step != SMX_CHECK_TAG || data.len == SMX_BACKUP_TAG_LEN);
    SMX_TRY(smx_card_admit(call));

    smx_sw sw = step == SMX_CHECK_HEADER  ? check_header(&call->card->records, state, data.bytes)
                : step == SMX_CHECK_PIECE ? check_piece(call, state, data)
                                          : check_tag(state, data.bytes);
    if (sw != SMX_SW_OK)
        SMX_WIPE(*state);
    return sw;
}

static smx_sw decrypt_and_store(smx_records *records, smx_backup_state *state, uint8_t *plain,
                                const uint8_t *in, size_t len)
{
    if (smx_sm4_cbc_decrypt(&state->cipher, plain, state->chain, in, len) != SMX_OK)
        return SMX_SW_INTERNAL_ERROR;
    memcpy(state->chain, in + len - BLOCK, BLOCK);
    state->done += (uint32_t)len;

    size_t last_len = BLOCK;
    if (state->done == state->len &&
        smx_unpad_block(&last_len, SMX_PADDING_PKCS7, plain + len - BLOCK) != SMX_OK)
        return SMX_SW_BACKUP_MALFORMED;
    return smx_body_write(records, &state->sink, plain, len - BLOCK + last_len);
}

static smx_sw recover_piece(smx_card_call *call, smx_backup_state *state, const uint8_t *receipt,
                            smx_span piece)
{
    smx_records *records = &call->card->records;
    smx_hmac_sm3_ctx hmac;
    start_receipt(state, &hmac, piece);
    if (smx_hmac_sm3_verify_final(&hmac, receipt, SMX_BACKUP_RECEIPT_LEN) != SMX_OK)
        return SMX_SW_BACKUP_ALTERED;

    uint8_t plain[32 * BLOCK];
    smx_sw sw = smx_body_resume(records, &state->sink);
    for (size_t at = 0; sw == SMX_SW_OK && at < piece.len; at += sizeof plain)
        sw = decrypt_and_store(records, state, plain, piece.bytes + at,
                               smx_min(piece.len - at, sizeof plain));
    SMX_WIPE(plain);
    SMX_TRY(sw);

    if (state->done == state->len) {
        const smx_head *application = &state->sink.application;
        if (smx_reply_room(call) < application->name_len)
            return SMX_SW_REPLY_TOO_LONG;
        SMX_TRY(smx_body_publish(records, &state->sink));
        smx_put(call, application->name, application->name_len);
    }
    return smx_records_commit(records);
}

/* Takes back what earlier pieces have committed. */
static smx_sw abandon(smx_records *records, const smx_body_sink *sink)
{
    smx_records_rollback(records);
    SMX_TRY(smx_records_begin_writing(records));
    SMX_TRY(smx_body_resume(records, sink));
    return smx_backup_sweep(records);
}

smx_sw smx_backup_recover(smx_card_call *call)
{
    smx_backup_state *state = &call->card->volatile_state.backup;
    const uint8_t *receipt = smx_take(call, SMX_BACKUP_RECEIPT_LEN);
    smx_span piece = take_piece(call);
    SMX_TRY(smx_card_admit(call));
    if (state->phase != SMX_BACKUP_PROVED)
        return SMX_SW_NOT_ALLOWED;

    bool is_first = state->done == 0;
    smx_sw sw = recover_piece(call, state, receipt, piece);
    if (sw != SMX_SW_OK && !is_first)
        (void)abandon(&call->card->records, &state->sink); /* or else a later sweep will */
    if (sw != SMX_SW_OK || state->done == state->len)
        SMX_WIPE(*state);
    return sw;
}

#endif
