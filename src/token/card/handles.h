/* The ids that a connection gives to applications or to containers. An id stands for a serial
 * number, so nothing that hangs on it can pass to another object of the same name. */
#ifndef SMX_TOKEN_CARD_HANDLES_H
#define SMX_TOKEN_CARD_HANDLES_H

#include "token/card/call.h"

typedef enum {
    SMX_HANDLE_CLOSED,
    SMX_HANDLE_OPEN,
    SMX_HANDLE_ORPHANED /* deleted while open: its id stays out of use until it is closed */
} smx_handle_state;

typedef struct {
    uint64_t seen_at; /* the last generation in which the object was known to exist */
    smx_card_owner owner;
    uint32_t create_rights;
    uint16_t id;
    /* Ids that chain the slots by serial number: the first of the bucket that has this slot's
     * index, and the next in this slot's own bucket. */
    uint16_t bucket, next;
    uint8_t state; /* smx_handle_state */
    uint8_t rights;
} smx_handle;

/* A view of slots that start as zeros. An id has its place among them, so no lookup scans. */
typedef struct {
    smx_handle *slots;
    size_t count;
    uint16_t *last_id;
} smx_handles;

/* Either returns NULL if there is none. */
smx_handle *smx_handle_by_id(smx_handles handles, uint16_t id);
smx_handle *smx_handle_by_owner(smx_handles handles, smx_card_owner owner);

/* The id that the next new handle would get, or 0 if every slot is open. */
uint16_t smx_handles_next_id(smx_handles handles);

/* Opens the owner's handle, which is new unless it had one. NULL if every slot is open. */
smx_handle *smx_handle_open(smx_handles handles, smx_card_owner owner);

#endif
