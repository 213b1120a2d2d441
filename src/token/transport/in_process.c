/* The link to a software token, whose card runs in the caller's thread. */
#include <stdlib.h>

#include "token/card/card.h"
#include "token/host/host.h"
#include "token/store/patience.h"
#include "token/transport/link.h"

_Static_assert(SMX_LINK_FOR_EVER == SMX_FOR_EVER, "time limits pass straight to the store");

typedef struct {
    smx_link link;
    smx_soft_token *token;
    smx_sqlite_store *store;
    smx_card *card;
} token_link;

typedef struct {
    smx_device_visitor *visit;
    void *state;
} token_listing;

static bool list_token(void *state, const char *name)
{
    const token_listing *list = state;
    uint64_t stamp = 0;
    return !smx_soft_token_stamp(&stamp, name) || list->visit(list->state, name, true, stamp);
}

static smx_status list_tokens(smx_device_visitor *visit, void *state)
{
    return smx_soft_token_list(list_token, &(token_listing){visit, state});
}

static smx_status open_token(smx_link **link, const char *name, const smx_passphrase *passphrase)
{
    smx_soft_token *token = NULL;
    smx_status status = smx_soft_token_open(&token, name, passphrase);
    if (status != SMX_OK)
        return status == SMX_ERR_TOKEN_NAME ? SMX_ERR_NO_DEVICE : status;
    token_link *opened = malloc(sizeof *opened);
    if (opened == NULL) {
        smx_soft_token_close(token);
        return SMX_ERR_NO_MEMORY;
    }
    *opened = (token_link){
        {&smx_in_process_links}, token, smx_soft_token_store(token), smx_soft_token_card(token)};
    *link = &opened->link;
    return SMX_OK;
}

static void close_token(smx_link *link)
{
    smx_soft_token_close(((token_link *)link)->token);
    free(link);
}

static smx_status lock_token(smx_link *link, uint32_t timeout_ms)
{
    return smx_sqlite_store_lock(((token_link *)link)->store, timeout_ms);
}

static void unlock_token(smx_link *link)
{
    smx_sqlite_store_unlock(((token_link *)link)->store);
}

/* A command that had to wait holds the lock while it runs, or it might never get its turn. */
static smx_status start_command(token_link *link, bool *borrowed_lock)
{
    *borrowed_lock = smx_sqlite_store_is_locked_out(link->store);
    if (*borrowed_lock)
        return lock_token(&link->link, SMX_LINK_FOR_EVER);
    return smx_sqlite_store_is_gone(link->store) ? SMX_ERR_NO_DEVICE : SMX_OK;
}

static smx_status end_command(token_link *link, bool borrowed_lock)
{
    if (borrowed_lock)
        unlock_token(&link->link);
    return smx_card_failure(link->card) == SMX_ERR_NO_DEVICE ? SMX_ERR_NO_DEVICE : SMX_OK;
}

static smx_status exchange(smx_link *link, smx_apdu_reply *reply, const smx_apdu *command)
{
    token_link *self = (token_link *)link;
    bool borrowed_lock = false;
    smx_status status = start_command(self, &borrowed_lock);
    if (status != SMX_OK)
        return status;
    smx_card_execute(self->card, reply, command);
    return end_command(self, borrowed_lock);
}

smx_status smx_in_process_transmit(smx_link *link, uint8_t *reply, size_t capacity, size_t *written,
                                   const uint8_t *command, size_t len)
{
    token_link *self = (token_link *)link;
    bool borrowed_lock = false;
    smx_status status = start_command(self, &borrowed_lock);
    if (status != SMX_OK)
        return status;
    *written = smx_card_transmit(self->card, reply, capacity, command, len);
    return end_command(self, borrowed_lock);
}

void smx_in_process_reset(smx_link *link)
{
    smx_card_reset(((token_link *)link)->card);
}

bool smx_in_process_is_gone(smx_link *link)
{
    return smx_sqlite_store_is_gone(((token_link *)link)->store);
}

const smx_link_kind smx_in_process_links = {.list = list_tokens,
                                            .open = open_token,
                                            .close = close_token,
                                            .exchange = exchange,
                                            .lock = lock_token,
                                            .unlock = unlock_token,
                                            .max_data_len = SMX_APDU_MAX_DATA_LEN};
