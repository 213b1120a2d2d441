/* Which ids are open, and what the connection may do with them. */
#include "token/card/connection.h"

#include "token/card/commands.h"

smx_handles smx_card_applications(smx_card *card)
{
    smx_volatile_state *state = &card->volatile_state;
    return (smx_handles){state->applications, SMX_CARD_OPEN_APPLICATIONS,
                         &state->last_application_id};
}

smx_handles smx_card_containers(smx_card *card)
{
    smx_volatile_state *state = &card->volatile_state;
    return (smx_handles){state->containers, SMX_CARD_OPEN_CONTAINERS, &state->last_container_id};
}

smx_handle *smx_card_application(const smx_card_call *call)
{
    return smx_handle_by_id(smx_card_applications(call->card), call->application_id);
}

static smx_handles handles_for(smx_card *card, smx_card_owner owner)
{
    return owner.container != 0 ? smx_card_containers(card) : smx_card_applications(card);
}

smx_sw smx_card_reply_with_id(smx_card_call *call, smx_handle **handle, smx_card_owner owner)
{
    if (call->overflowed || smx_reply_room(call) < 2)
        return SMX_SW_REPLY_TOO_LONG;
    *handle = smx_handle_open(handles_for(call->card, owner), owner);
    if (*handle == NULL)
        return SMX_SW_NO_SPACE;
    (*handle)->seen_at = call->generation;
    smx_put16(call, (*handle)->id);
    return SMX_SW_OK;
}

void smx_card_close(smx_card *card, smx_card_owner owner)
{
    smx_volatile_state *state = &card->volatile_state;
    smx_handle *handle = smx_handle_by_owner(handles_for(card, owner), owner);
    if (handle == NULL)
        return;
    handle->state = SMX_HANDLE_CLOSED;
    for (size_t i = 0; owner.container == 0 && i < SMX_CARD_OPEN_CONTAINERS; i++) {
        if (state->containers[i].owner.application == owner.application)
            state->containers[i].state = SMX_HANDLE_CLOSED;
    }
    smx_crypto_forget(&state->crypto, owner);
}

void smx_card_forget_deleted(smx_card *card, smx_card_owner owner)
{
    smx_handle *handle = smx_handle_by_owner(handles_for(card, owner), owner);
    if (handle == NULL)
        return;
    handle->rights = 0;
    if (handle->state == SMX_HANDLE_OPEN) {
        smx_card_close(card, owner);
        handle->state = SMX_HANDLE_ORPHANED;
    }
}

bool smx_card_rights_met(const smx_card_call *call, uint32_t rights)
{
    return rights == SMX_RIGHTS_ANYONE || (rights & call->rights) != 0;
}

/* Looks in the store only if the object was last seen in another generation. */
static smx_sw notice_deletion(smx_card *card, smx_handle *handle)
{
    if (handle->state != SMX_HANDLE_OPEN || handle->seen_at == card->generation)
        return SMX_SW_OK;

    bool exists;
    smx_card_owner owner = handle->owner;
    smx_object object = owner.container != 0 ? smx_container_of(owner) : smx_application_of(owner);
    smx_record_id id = smx_record_id_of(object, SMX_PART_HEAD, 0);
    SMX_TRY(smx_records_seek(&card->records, &exists, &id, SMX_STORE_ID_LEN));
    if (exists)
        handle->seen_at = card->generation;
    else
        smx_card_forget_deleted(card, owner);
    return SMX_SW_OK;
}

typedef enum {
    FROM_MEMORY,
    AGAINST_STORE
} check_depth;

static smx_sw check_open(smx_card_call *call, smx_handle *handle, check_depth depth, bool last_id,
                         smx_sw if_not)
{
    if (handle == NULL)
        return if_not;
    if (depth == AGAINST_STORE)
        SMX_TRY(notice_deletion(call->card, handle));
    if (handle->state == SMX_HANDLE_OPEN) {
        call->owner = handle->owner;
        return SMX_SW_OK;
    }
    if (last_id && (call->row->flags & SMX_COMMAND_CLOSES))
        handle->state = SMX_HANDLE_CLOSED;
    return if_not;
}

static smx_sw application_not_open(uint8_t ins)
{
    if (ins == SMX_INS_GET_PIN_INFO)
        return SMX_SW_NOT_ALLOWED;
    return ins >= SMX_INS_CHANGE_PIN && ins <= SMX_INS_CLEAR_SECURE_STATE
               ? SMX_SW_APPLICATION_NOT_OPEN
               : SMX_SW_UNKNOWN_APPLICATION_ID;
}

static smx_sw check_ids(smx_card_call *call, check_depth depth)
{
    smx_card_ids ids = call->row->ids;
    bool has_container = ids == SMX_IDS_CONTAINER || call->container_id != 0;
    if (ids == SMX_IDS_NONE ||
        (ids == SMX_IDS_KEY_OWNER && call->application_id == 0 && !has_container))
        return SMX_SW_OK;

    smx_handle *application = smx_card_application(call);
    SMX_TRY(check_open(call, application, depth, !has_container,
                       application_not_open(call->command->ins)));
    call->rights = application->rights;
    if (!has_container)
        return SMX_SW_OK;

    smx_handle *container = smx_handle_by_id(smx_card_containers(call->card), call->container_id);
    if (container != NULL && container->owner.application != call->owner.application)
        container = NULL;
    return check_open(call, container, depth, true, SMX_SW_UNKNOWN_CONTAINER_ID);
}

static bool has_right(const smx_card_call *call)
{
    switch ((smx_card_needs)call->row->needs) {
    case SMX_NEEDS_NOTHING:
        return true;
    case SMX_NEEDS_DEVICE:
        return call->card->volatile_state.device_right;
    case SMX_NEEDS_USER:
        return smx_card_rights_met(call, SMX_RIGHTS_USER);
    case SMX_NEEDS_EITHER_PIN:
        return smx_card_rights_met(call, SMX_RIGHTS_USER | SMX_RIGHTS_ADMIN);
    case SMX_NEEDS_CREATE_RIGHT:
        return smx_card_rights_met(call, smx_card_application(call)->create_rights);
    }
    return false;
}

static smx_sw check_access(smx_card_call *call, check_depth depth)
{
    SMX_TRY(check_ids(call, depth));
    return has_right(call) ? SMX_SW_OK : SMX_SW_RIGHT_MISSING;
}

smx_sw smx_card_admit(smx_card_call *call)
{
    smx_card *card = call->card;
    const smx_store *store = &card->records.platform.store;
    if (call->malformed || smx_untaken(call) != 0)
        return SMX_SW_WRONG_LENGTH;

    /* A command that is bound to be refused does not keep other writers waiting. */
    bool writes =
        (call->row->flags & SMX_COMMAND_WRITES) && check_access(call, FROM_MEMORY) == SMX_SW_OK;
    if (writes)
        SMX_TRY(smx_records_begin_writing(&card->records));

    uint64_t store_generation = store->functions->generation(store->state);
    if (writes || store_generation != card->store_generation)
        card->generation++;
    card->store_generation = store_generation;
    call->generation = card->generation;

    SMX_TRY(check_access(call, AGAINST_STORE));
    call->admitted = true;
    return SMX_SW_OK;
}
