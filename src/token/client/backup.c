/* Carrying a backup out of a card and into one. The host never sees inside it. */
#include <stdlib.h>

#include "token/apdu/backup_format.h"
#include "token/client/client.h"

enum {
    HEADER_LEN = sizeof(smx_backup_header),
    MAX_ATTEMPTS = 4
};

smx_outcome smx_backup_measure(size_t *whole_len, const uint8_t *start, size_t len)
{
    smx_backup_header header = {0};
    uint32_t ciphertext_len;
    smx_copy(&header, start, smx_min(len, sizeof header));
    smx_sw verdict = smx_backup_read_header(&ciphertext_len, &header);
    if (len < sizeof header.magic || (len < sizeof header && verdict != SMX_SW_NOT_A_BACKUP))
        return SMX_OUTCOME_BACKUP_TRUNCATED;
    *whole_len = HEADER_LEN + (size_t)ciphertext_len + SMX_BACKUP_TAG_LEN;
    return verdict;
}

const char *smx_backup_problem(smx_outcome outcome)
{
    switch (outcome) {
    case SMX_SW_NOT_A_BACKUP:
        return "it is not a backup";
    case SMX_SW_BACKUP_VERSION:
        return "the backup has a format version that this release does not know";
    case SMX_SW_BACKUP_MALFORMED:
        return "the backup is malformed";
    case SMX_SW_BACKUP_ALTERED:
        return "the backup was altered";
    case SMX_SW_BACKUP_FOREIGN:
        return "the backup was made under another backup key, or its salt was altered";
    case SMX_OUTCOME_BACKUP_TRUNCATED:
        return "the backup is truncated";
    case SMX_OUTCOME_BACKUP_TOO_LONG:
        return "the backup has data after its end";
    default:
        return NULL;
    }
}

/* Le keeps the reply within what the link can carry. */
static smx_outcome ask(smx_client *client, uint8_t ins, uint16_t application)
{
    smx_client_begin(client, ins, 0, 0);
    smx_client_put16(client, application);
    client->command.le = client->max_data_len;
    return smx_client_transmit(client, &client->command);
}

static smx_outcome read_backup(smx_client *client, smx_backup *backup, uint16_t application)
{
    smx_outcome outcome = ask(client, SMX_INS_BEGIN_BACKUP, application);
    if (outcome != SMX_SW_OK)
        return outcome;
    backup->is_portable = smx_client_take8(client) != 0;
    const uint8_t *header = smx_client_take(client, HEADER_LEN);
    if (header == NULL || smx_backup_measure(&backup->len, header, HEADER_LEN) != SMX_SW_OK)
        return SMX_OUTCOME_BAD_REPLY;
    backup->bytes = malloc(backup->len);
    if (backup->bytes == NULL)
        return SMX_OUTCOME_NO_MEMORY;
    memcpy(backup->bytes, header, HEADER_LEN);

    for (size_t done = HEADER_LEN; done < backup->len; done += client->reply_len) {
        outcome = ask(client, SMX_INS_READ_BACKUP, application);
        if (outcome != SMX_SW_OK)
            return outcome;
        if (client->reply_len == 0 || client->reply_len > backup->len - done)
            return SMX_OUTCOME_BAD_REPLY;
        memcpy(backup->bytes + done, client->reply, client->reply_len);
    }
    return SMX_SW_OK;
}

smx_outcome smx_client_backup(smx_client *client, smx_backup *backup, uint16_t application)
{
    for (int attempt = 1;; attempt++) {
        *backup = (smx_backup){0};
        smx_outcome outcome = read_backup(client, backup, application);
        if (outcome == SMX_SW_OK)
            return outcome;
        free(backup->bytes);
        *backup = (smx_backup){0};
        if (outcome != SMX_SW_CONDITIONS_NOT_MET || attempt == MAX_ATTEMPTS)
            return outcome;
    }
}

static smx_outcome check(smx_client *client, uint8_t step, const uint8_t *bytes, size_t len)
{
    smx_client_begin(client, SMX_INS_CHECK_BACKUP, step, 0);
    smx_client_put_bulk(client, bytes, len);
    return smx_client_run(client, step == SMX_CHECK_PIECE ? SMX_BACKUP_RECEIPT_LEN : 0);
}

smx_outcome smx_client_offer_backup(smx_client *client, size_t *whole_len, const uint8_t *start,
                                    size_t len)
{
    smx_outcome outcome = smx_backup_measure(whole_len, start, len);
    return outcome != SMX_SW_OK ? outcome : check(client, SMX_CHECK_HEADER, start, HEADER_LEN);
}

typedef struct {
    const uint8_t *ciphertext;
    size_t len, piece_len, count;
    uint8_t (*receipts)[SMX_BACKUP_RECEIPT_LEN];
} pieces;

static const uint8_t *piece_at(const pieces *all, size_t index, size_t *len)
{
    *len = smx_min(all->piece_len, all->len - index * all->piece_len);
    return all->ciphertext + index * all->piece_len;
}

static smx_outcome prove(smx_client *client, const pieces *all)
{
    for (size_t i = 0, len; i < all->count; i++) {
        const uint8_t *piece = piece_at(all, i, &len);
        smx_outcome outcome = check(client, SMX_CHECK_PIECE, piece, len);
        if (outcome != SMX_SW_OK)
            return outcome;
        memcpy(all->receipts[i], client->reply, SMX_BACKUP_RECEIPT_LEN);
    }
    return check(client, SMX_CHECK_TAG, all->ciphertext + all->len, SMX_BACKUP_TAG_LEN);
}

static smx_outcome deliver(smx_client *client, char *name, const pieces *all)
{
    for (size_t i = 0, len; i < all->count; i++) {
        const uint8_t *piece = piece_at(all, i, &len);
        smx_client_begin(client, SMX_INS_RECOVER_APPLICATION, 0, 0);
        smx_client_put(client, all->receipts[i], SMX_BACKUP_RECEIPT_LEN);
        smx_client_put_bulk(client, piece, len);
        smx_outcome outcome = smx_client_run(client, i + 1 < all->count ? 0 : SMX_ANY_LEN);
        if (outcome != SMX_SW_OK)
            return outcome;
    }
    if (client->reply_len == 0 || client->reply_len > SMX_APPLICATION_NAME_LEN)
        return SMX_OUTCOME_BAD_REPLY;
    memcpy(name, client->reply, client->reply_len);
    name[client->reply_len] = '\0';
    return SMX_SW_OK;
}

smx_outcome smx_client_recover(smx_client *client, char name[SMX_APPLICATION_NAME_LEN + 1],
                               const uint8_t *backup, size_t len)
{
    size_t whole_len;
    smx_outcome outcome = smx_backup_measure(&whole_len, backup, len);
    if (outcome == SMX_SW_OK && len != whole_len)
        outcome = len < whole_len ? SMX_OUTCOME_BACKUP_TRUNCATED : SMX_OUTCOME_BACKUP_TOO_LONG;
    if (outcome == SMX_SW_OK)
        outcome = check(client, SMX_CHECK_HEADER, backup, HEADER_LEN);
    if (outcome != SMX_SW_OK)
        return outcome;

    size_t room = client->max_data_len - SMX_BACKUP_RECEIPT_LEN;
    pieces all = {.ciphertext = backup + HEADER_LEN,
                  .len = len - HEADER_LEN - SMX_BACKUP_TAG_LEN,
                  .piece_len = room - room % SMX_BACKUP_BLOCK_LEN};
    all.count = (all.len - 1) / all.piece_len + 1;
    all.receipts = calloc(all.count, sizeof *all.receipts);
    if (all.receipts == NULL)
        return SMX_OUTCOME_NO_MEMORY;
    outcome = prove(client, &all);
    if (outcome == SMX_SW_OK)
        outcome = deliver(client, name, &all);
    free(all.receipts);
    return outcome;
}
