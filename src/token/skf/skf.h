/* What the smx command and the Java API need of SKF beyond <smx/skf.h>. */
#ifndef SMX_TOKEN_SKF_SKF_H
#define SMX_TOKEN_SKF_SKF_H

#include <smx/card.h>
#include <smx/key_file.h>
#include <smx/skf.h>

#include "token/client/client.h"

/* SKF_ConnectDev with the passphrase and the statuses of smx_link_open. A card that does not
 * describe itself as GM/T 0017 has it gives SMX_ERR_NO_DEVICE. */
smx_status smx_skf_connect(DEVHANDLE *handle, const char *name, const smx_passphrase *passphrase);

/* The same for a card that is open, and that the caller keeps open until it disconnects. */
smx_status smx_skf_connect_card(DEVHANDLE *handle, smx_card *card);

/* A phrase that names the cause, such as "the PIN is wrong". Never NULL. */
const char *smx_skf_result_string(ULONG result);

/* After a call has failed on this thread: the outcome of the command behind that, which says more
 * than SKF's result can. 0 if no command failed, and until the next failure. */
smx_outcome smx_skf_take_refusal(void);

/* GM/T 0127's way to change the device key: the new one under the old, and a MAC of that. */
ULONG smx_skf_change_module_key(DEVHANDLE device, const BYTE *sealed, size_t len, const BYTE *mac,
                                size_t mac_len);

/* Backup and recovery, as in the client. Each keeps other connections waiting while it runs. */

ULONG smx_skf_backup(HAPPLICATION application, smx_backup *backup);
ULONG smx_skf_offer_backup(DEVHANDLE device, size_t *whole_len, const BYTE *start, size_t len);
ULONG smx_skf_recover(DEVHANDLE device, char name[SMX_APPLICATION_NAME_LEN + 1], const BYTE *backup,
                      size_t len);

/* Refused with 6985 once there is an application, and with 6986 if it would replace another key
 * unasked. */
ULONG smx_skf_set_backup_key(DEVHANDLE device, const BYTE key[32], bool may_replace);

#endif
