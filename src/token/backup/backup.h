/* The card's side of backup and recovery. An application may be of any size, so it leaves and
 * arrives in pieces, and only ever sealed. */
#ifndef SMX_TOKEN_BACKUP_BACKUP_H
#define SMX_TOKEN_BACKUP_BACKUP_H

#include "token/card/connection.h"

/* The device's records that belong to backups. The numbers are stored. */
enum {
    SMX_PART_BACKUP_KEY = 0x60,
    SMX_PART_UNFINISHED = 0x61 /* the serial number under which a recovery is writing */
};

smx_card_handler smx_backup_set_key, smx_backup_begin, smx_backup_read, smx_backup_check,
    smx_backup_recover;

/* Removes for good whatever an unfinished recovery has written. For the start of a transaction. */
#if SMX_CARD_BACKUP
SMX_MUST_USE smx_sw smx_backup_sweep(smx_records *records);
#else
#define smx_backup_sweep(records) SMX_SW_OK
#endif

/* The backup key (key.c) */

/* Draws one if the token has none. `is_portable` says whether it was set instead. */
SMX_MUST_USE smx_sw smx_backup_ensure_key(smx_records *records, bool *is_portable);

/* Either readies `state` for the ciphertext that follows the header. The first fills in the salt
 * and the IV, and the second gives SMX_SW_BACKUP_FOREIGN if the token has no key. */
SMX_MUST_USE smx_sw smx_backup_start_sealing(smx_records *records, smx_backup_state *state,
                                             smx_backup_header *header);
SMX_MUST_USE smx_sw smx_backup_start_opening(smx_records *records, smx_backup_state *state,
                                             const smx_backup_header *header);

#endif
