/* The host's side of GM/T 0017, for any interface above it: builds a command, splits it to fit the
 * card, and reads the reply. A client serves one thread at a time. */
#ifndef SMX_TOKEN_CLIENT_CLIENT_H
#define SMX_TOKEN_CLIENT_CLIENT_H

#include "base/base.h"
#include "token/apdu/apdu.h"
#include "token/apdu/constants.h"

#define SMX_ANY_LEN SIZE_MAX

enum {
    SMX_CLIENT_MIN_DATA_LEN = 128,     /* a card that takes less is refused */
    SMX_CLIENT_MAX_LIST_LEN = 16 << 20 /* a card that sends more is taken to be broken */
};

/* The card's status word, or one of these. */
typedef uint32_t smx_outcome;
enum {
    SMX_OUTCOME_NO_DEVICE = 0x10000,
    SMX_OUTCOME_LINK_FAILED,
    SMX_OUTCOME_BAD_REPLY,
    SMX_OUTCOME_NO_MEMORY,
    SMX_OUTCOME_BACKUP_TRUNCATED,
    SMX_OUTCOME_BACKUP_TOO_LONG
};

/* As smx_link_exchange. */
typedef smx_status smx_client_exchange(void *state, smx_apdu_reply *reply, const smx_apdu *command);

typedef struct {
    smx_client_exchange *exchange;
    void *state;
    size_t max_data_len; /* in one command or reply */

    smx_apdu command;
    bool too_long;
    size_t reply_len, reply_taken;
    uint8_t fields[SMX_APDU_MAX_DATA_LEN];
    uint8_t reply[SMX_APDU_MAX_LE];
} smx_client;

void smx_client_init(smx_client *client, smx_client_exchange *exchange, void *state,
                     size_t max_data_len);

/* Wipes the last command and its reply. */
void smx_client_wipe(smx_client *client);

/* Building a command. Data that outgrows a command makes running it give SMX_SW_WRONG_LENGTH. */

void smx_client_begin(smx_client *client, uint8_t ins, uint8_t p1, uint8_t p2);
void smx_client_put(smx_client *client, const void *bytes, size_t len);
void smx_client_put8(smx_client *client, uint8_t value);
void smx_client_put16(smx_client *client, uint16_t value);
void smx_client_put32(smx_client *client, uint32_t value);
/* Behind their length, in 2 or 4 bytes. */
void smx_client_put_lv16(smx_client *client, const void *bytes, size_t len);
void smx_client_put_lv32(smx_client *client, const void *bytes, size_t len);
/* Filled up with zeros to `field_len` bytes, which is at least `len`. */
void smx_client_put_filled(smx_client *client, const void *bytes, size_t len, size_t field_len);
/* The end of the data, by reference. */
void smx_client_put_bulk(smx_client *client, const void *bytes, size_t len);

/* Running it, as a chain if it is long. A reply that succeeds with any length but `reply_len` gives
 * SMX_OUTCOME_BAD_REPLY. */

/* `reply_len` may be SMX_ANY_LEN. */
smx_outcome smx_client_run(smx_client *client, size_t reply_len);

/* For a command that fits in one piece. `out` may equal the bulk data. */
smx_outcome smx_client_run_into(smx_client *client, uint8_t *out, size_t reply_len);

/* Repeats the command while more remains. The caller frees `*list`, which holds names that each end
 * with NUL, and then one more NUL; `*len` counts them all. */
smx_outcome smx_client_run_list(smx_client *client, uint8_t **list, size_t *len);

/* Sends a command as it stands. The reply's data is there whatever its status word. */
smx_outcome smx_client_transmit(smx_client *client, const smx_apdu *command);

/* Reading the reply. Past its end, bytes are NULL and numbers 0. */

const uint8_t *smx_client_take(smx_client *client, size_t len);
uint8_t smx_client_take8(smx_client *client);
uint16_t smx_client_take16(smx_client *client);
uint32_t smx_client_take32(smx_client *client);
size_t smx_client_left(const smx_client *client);

/* Whole exchanges */

/* Runs GetDevInfo, and from then on keeps to the card's limit on data. The reply that it leaves has
 * every field of cosDEVINFO up to MaxApduDataLen. */
smx_outcome smx_client_describe(smx_client *client);

/* The card keeps the start of the output as its challenge. */
smx_outcome smx_client_random(smx_client *client, uint8_t *out, size_t len);

/* Secure messaging (Annex B). Each draws its own challenge. A PIN has at most 16 bytes. */

typedef struct {
    const uint8_t *bytes;
    size_t len;
} smx_pin;

smx_outcome smx_client_verify_pin(smx_client *client, uint16_t application, smx_role role,
                                  smx_pin pin);
smx_outcome smx_client_change_pin(smx_client *client, uint16_t application, smx_role role,
                                  smx_pin old_pin, smx_pin new_pin);
smx_outcome smx_client_unblock_pin(smx_client *client, uint16_t application, smx_pin admin_pin,
                                   smx_pin new_user_pin);

/* With a NULL `old_key`, sends the new one in clear, which takes the device right. */
smx_outcome smx_client_change_device_key(smx_client *client, const uint8_t *old_key,
                                         const uint8_t new_key[16]);

/* Backup and recovery (docs/backup.md) */

typedef struct {
    uint8_t *bytes; /* which the caller frees */
    size_t len;
    bool is_portable; /* false if its key was drawn by the card, and so dies with it */
} smx_backup;

/* Starts over if another connection writes meanwhile, but only a few times: hold the lock. */
smx_outcome smx_client_backup(smx_client *client, smx_backup *backup, uint16_t application);

/* Gives the length of a backup from its first `len` bytes, which need only cover the header. */
smx_outcome smx_backup_measure(size_t *whole_len, const uint8_t *start, size_t len);

/* The same, if the card would go on to read it. */
smx_outcome smx_client_offer_backup(smx_client *client, size_t *whole_len, const uint8_t *start,
                                    size_t len);

smx_outcome smx_client_recover(smx_client *client, char name[SMX_APPLICATION_NAME_LEN + 1],
                               const uint8_t *backup, size_t len);

/* What an outcome of those three says is wrong with the backup itself, or NULL. */
const char *smx_backup_problem(smx_outcome outcome);

#endif
