#include "token/card/handles.h"

static smx_handle *slot_of(smx_handles handles, uint16_t id)
{
    return &handles.slots[id % handles.count];
}

/* The link that leads to the owner's id, or else the one that ends its bucket. */
static uint16_t *link_to(smx_handles handles, smx_card_owner owner)
{
    uint32_t serial = owner.container != 0 ? owner.container : owner.application;
    uint16_t *link = &handles.slots[serial % handles.count].bucket;
    while (*link != 0) {
        smx_handle *slot = slot_of(handles, *link);
        if (slot->owner.application == owner.application &&
            slot->owner.container == owner.container)
            break;
        link = &slot->next;
    }
    return link;
}

smx_handle *smx_handle_by_id(smx_handles handles, uint16_t id)
{
    smx_handle *slot = slot_of(handles, id);
    return id != 0 && slot->id == id ? slot : NULL;
}

smx_handle *smx_handle_by_owner(smx_handles handles, smx_card_owner owner)
{
    return smx_handle_by_id(handles, *link_to(handles, owner));
}

/* Ids rise, so that one comes back as late as possible. A slot that still keeps a login or an
 * orphan's id is taken only when there is no other. */
uint16_t smx_handles_next_id(smx_handles handles)
{
    uint16_t id = *handles.last_id, last_resort = 0;
    /* Twice round, since the wrap from 65535 to 1 may skip slots. */
    for (size_t i = 0; i < 2 * handles.count; i++) {
        id = id == UINT16_MAX ? 1 : (uint16_t)(id + 1);
        const smx_handle *slot = slot_of(handles, id);
        if (slot->state == SMX_HANDLE_CLOSED && slot->rights == 0)
            return id;
        if (slot->state != SMX_HANDLE_OPEN && last_resort == 0 && slot->id != id)
            last_resort = id;
    }
    return last_resort;
}

smx_handle *smx_handle_open(smx_handles handles, smx_card_owner owner)
{
    smx_handle *slot = smx_handle_by_owner(handles, owner);
    if (slot == NULL) {
        uint16_t id = smx_handles_next_id(handles);
        if (id == 0)
            return NULL;
        slot = slot_of(handles, id);
        if (slot->id != 0)
            *link_to(handles, slot->owner) = slot->next;
        *slot = (smx_handle){.owner = owner, .id = id, .bucket = slot->bucket};
        *link_to(handles, owner) = *handles.last_id = id;
    }
    slot->state = SMX_HANDLE_OPEN;
    return slot;
}
