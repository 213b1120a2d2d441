/* A connection's applets, whose memory follows the card's. */
#ifndef SMX_TOKEN_APPLETS_RUNTIME_H
#define SMX_TOKEN_APPLETS_RUNTIME_H

#include "token/applets/applets.h"
#include "token/card/connection.h"

_Static_assert(SMX_CARD_APPLET_DATA_LEN >= 512 && SMX_CARD_APPLET_DATA_LEN <= SMX_APDU_MAX_DATA_LEN,
               "a reply holds a certificate, and a command at most 65535 bytes");
_Static_assert(SMX_APPLET_MAX_RECORD_LEN <= SMX_RECORD_MAX_CONTENT_LEN, "a record fits the store");

typedef struct {
    const smx_applet_hooks *hooks; /* first, where the card core looks */
    const smx_applet *const *applets;
    size_t count;
    size_t session_size, state_size; /* the largest, rounded up to keep alignment */
    uint32_t (*today)(void *state);
    void *clock_state;
} smx_registry;

/* An instance as one connection knows it. All zeros for none. */
typedef struct {
    smx_entry entry;
    const smx_applet *applet;
    void *session, *state;
} smx_instance;

struct smx_applet_call {
    smx_card *card;
    const smx_registry *registry;
    const smx_instance *running;
    bool installing, notifying, overflowed;

    smx_instance selected;
    smx_instance with_state[SMX_CARD_APPLET_STATES];

    /* What GET RESPONSE has yet to fetch is the reply from `sent` on, and then `final_sw`. */
    size_t sent;
    smx_sw final_sw;
    smx_applet_buffer data, reply;

    max_align_t memory[]; /* the session, and then the states */
};

static inline size_t smx_aligned(size_t size)
{
    return (size + sizeof(max_align_t) - 1) / sizeof(max_align_t) * sizeof(max_align_t);
}

static inline smx_applet_call *smx_call_of(smx_card *card)
{
    return (smx_applet_call *)((uint8_t *)card + smx_aligned(sizeof *card));
}

static inline void smx_buffer_clear(smx_applet_buffer *buffer)
{
    smx_wipe(buffer->bytes, buffer->len);
    buffer->len = 0;
}

static inline void smx_drop_reply(smx_applet_call *call)
{
    smx_buffer_clear(&call->reply);
    call->sent = 0;
}

/* call.c */

/* Commits or rolls back, and returns the word that stands. */
smx_sw smx_call_end_transaction(smx_applet_call *call, smx_sw sw);
void smx_call_notify(smx_applet_call *call, const smx_instance *instance, smx_applet_event event);

/* selection.c */

smx_sw smx_select(smx_applet_call *call, const smx_applet_command *command);
void smx_deselect(smx_applet_call *call);
void smx_drop_state(smx_applet_call *call, smx_instance *instance);

/* 6A82 if the selected instance has been deleted or locked since, by whichever connection. */
SMX_MUST_USE smx_sw smx_refresh_selected(smx_applet_call *call);

/* management.c */

smx_sw smx_create_instance(smx_applet_call *call, const smx_applet_command *command);
smx_sw smx_delete_instance(smx_applet_call *call, const smx_applet_command *command);

/* routing.c */

bool smx_route(smx_card *card, smx_apdu_reply *reply, const smx_apdu *command);

#endif
