/* One connection to a token. */
#ifndef SMX_TOKEN_CARD_CONNECTION_H
#define SMX_TOKEN_CARD_CONNECTION_H

#include <smx/sm3.h>

#include "base/bytes.h"
#include "token/backup/state.h"
#include "token/card/crypto/state.h"
#include "token/card/directory.h"
#include "token/card/handles.h"

_Static_assert(SMX_CARD_MAX_DATA_LEN >= SMX_DEV_INFO_LEN &&
                   SMX_CARD_MAX_CHAIN_LEN >= SMX_CARD_MAX_DATA_LEN &&
                   SMX_CARD_MAX_CHAIN_LEN <= SMX_APDU_MAX_DATA_LEN,
               "a chain holds at least one command, and at most 65535 bytes");
_Static_assert(SMX_CARD_OPEN_APPLICATIONS >= 1 && SMX_CARD_OPEN_APPLICATIONS <= 0x7FFF &&
                   SMX_CARD_OPEN_CONTAINERS >= 1 && SMX_CARD_OPEN_CONTAINERS <= 0x7FFF,
               "each slot needs two ids of 16 bits");

/* A firmware image on its way in. */
typedef struct {
    bool begun;
    uint8_t version[2], digest[32];
    uint32_t len, staged;
    smx_sm3_ctx hash;
} smx_firmware_update;

/* All that a reset forgets. It starts as zeros. */
typedef struct {
    bool device_right;
    bool routed; /* an applet has the commands */
    uint8_t challenge[16];
    size_t challenge_len; /* 0, 8 or 16 */

    uint16_t last_application_id, last_container_id;
    smx_handle applications[SMX_CARD_OPEN_APPLICATIONS];
    smx_handle containers[SMX_CARD_OPEN_CONTAINERS];

    smx_list_cursor list;
    smx_firmware_update firmware;
#if SMX_CARD_BACKUP
    smx_backup_state backup;
#endif
    smx_crypto_state crypto;

    /* The data of a chain; or else those fields of a command that could not stay where they lay,
     * each at its own offset. */
    bool chaining;
    uint8_t chain_header[4];
    size_t data_len;
    uint8_t data[SMX_CARD_MAX_CHAIN_LEN];
} smx_volatile_state;

struct smx_card {
    smx_records records;
    uint32_t options;
    /* `generation` moves whenever the store's does, and around each of the card's own writes. */
    uint64_t store_generation, generation;
    smx_volatile_state volatile_state;
};

/* How the core reaches the applets, so that a card without any links none of their code. A pointer
 * to this leads every registry. */
typedef struct {
    smx_status (*start)(smx_card *card, size_t memory_size);
    /* False leaves the command to the GM/T 0017 application. */
    bool (*route)(smx_card *card, smx_apdu_reply *reply, const smx_apdu *command);
    void (*reset)(smx_card *card);
} smx_applet_hooks;

static inline const smx_applet_hooks *smx_applet_hooks_of(const smx_card_platform *platform)
{
    const smx_applet_hooks *hooks = NULL;
    if (platform->applets != NULL)
        memcpy((void *)&hooks, platform->applets, sizeof(const void *));
    return hooks;
}

smx_handles smx_card_applications(smx_card *card);
smx_handles smx_card_containers(smx_card *card);

/* The handle of an admitted call's application. */
smx_handle *smx_card_application(const smx_card_call *call);

/* Whether the call meets a rights value, such as a file's. */
bool smx_card_rights_met(const smx_card_call *call, uint32_t rights);

/* Opens an application or a container, and ends the reply with its id. */
SMX_MUST_USE smx_sw smx_card_reply_with_id(smx_card_call *call, smx_handle **handle,
                                           smx_card_owner owner);

/* Each ends the use of an application or a container, and of all that is open inside it. */
void smx_card_close(smx_card *card, smx_card_owner owner);
void smx_card_forget_deleted(smx_card *card, smx_card_owner owner);

#endif
