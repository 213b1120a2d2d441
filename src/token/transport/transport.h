/* How commands reach a card: in this process, through PC/SC or over a stream. A device's name is
 * that of a software token or of a reader, or "unix:" and a socket's path. */
#ifndef SMX_TOKEN_TRANSPORT_TRANSPORT_H
#define SMX_TOKEN_TRANSPORT_TRANSPORT_H

#include <smx/key_file.h>

#include "token/apdu/apdu.h"

#define SMX_DEVICE_MAX_NAME_LEN 127
#define SMX_LINK_FOR_EVER UINT32_MAX

/* A connection to a card, which starts with no rights. It serves one thread at a time. */
typedef struct smx_link smx_link;

/* `passphrase` is as for smx_soft_token_open. SMX_ERR_NO_DEVICE if there is no such device.
 * A reader takes one link at a time: SMX_ERR_DEVICE_BUSY if it stays in use for two seconds. */
smx_status smx_link_open(smx_link **link, const char *name, const smx_passphrase *passphrase);

/* Drops the lock and every right. */
void smx_link_close(smx_link *link);

/* SMX_OK means that the card answered, whatever its status word. SMX_ERR_NO_DEVICE if the card has
 * gone, and SMX_ERR_BUFFER_TOO_SMALL if a reader's card sent more than `reply` holds. Waits while
 * another link has the lock. */
smx_status smx_link_exchange(smx_link *link, smx_apdu_reply *reply, const smx_apdu *command);

/* The most data that the link can carry in one command or reply. The card may take less. */
size_t smx_link_max_data_len(const smx_link *link);

/* Keeps every other link, in any process, from the card. The lock is a flag, not a count, and ends
 * with the process. SMX_ERR_TIMEOUT. */
smx_status smx_link_lock(smx_link *link, uint32_t timeout_ms);
void smx_link_unlock(smx_link *link);

/* Visits software tokens, then readers, until `visit` returns false. With `present_only`, leaves
 * out readers that hold no card. A missing pcscd is no error. */
smx_status smx_devices_list(bool present_only, bool (*visit)(void *state, const char *name),
                            void *state);

typedef struct {
    char name[SMX_DEVICE_MAX_NAME_LEN + 1];
    bool inserted; /* or else removed */
} smx_device_event;

/* Blocks until a device has come or gone. The first call notes what is present, and each later one
 * reports first how that has changed since. Returns
 * SMX_ERR_CANCELLED to every thread that waits when another calls smx_devices_cancel_wait. */
smx_status smx_devices_wait(smx_device_event *event);
void smx_devices_cancel_wait(void);

#endif
