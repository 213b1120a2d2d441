/* What the smx command needs of SKF beyond <smx/skf.h>. SKF_DisConnectDev ends these connections.
 */
#ifndef SMX_TOKEN_SKF_SKF_H
#define SMX_TOKEN_SKF_SKF_H

#include <smx/card.h>
#include <smx/key_file.h>
#include <smx/skf.h>

/* SKF_ConnectDev with the passphrase and the statuses of smx_link_open. A card that does not
 * describe itself as GM/T 0017 has it gives SMX_ERR_NO_DEVICE. */
smx_status smx_skf_connect(DEVHANDLE *handle, const char *name, const smx_passphrase *passphrase);

/* The same for a card that is open, and that the caller keeps open until it disconnects. */
smx_status smx_skf_connect_card(DEVHANDLE *handle, smx_card *card);

/* A phrase that names the cause, such as "the PIN is wrong". Never NULL. */
const char *smx_skf_result_string(ULONG result);

#endif
