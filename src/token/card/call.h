/* What a command's handler is written against. A handler takes its fields, asks to be admitted,
 * and then acts:
 *
 *     smx_sw smx_card_example(smx_card_call *call)
 *     {
 *         uint32_t bits = smx_take32(call);
 *         smx_span id = smx_take_lv32(call);
 *         SMX_TRY(smx_card_admit(call));
 *         ...
 *         smx_put32(call, bits);
 *         return SMX_SW_OK;
 *     }
 *
 * That gives every command one order of checks: layout, application, container, right, values. */
#ifndef SMX_TOKEN_CARD_CALL_H
#define SMX_TOKEN_CARD_CALL_H

#include "token/card/card.h"
#include "token/card/settings.h"

/* Returns any status word but success to the caller. */
#define SMX_TRY(step)         \
    do {                      \
        smx_sw sw_ = (step);  \
        if (sw_ != SMX_SW_OK) \
            return sw_;       \
    } while (0)

typedef struct {
    const uint8_t *bytes;
    size_t len;
} smx_span;

/* An application and a container by serial number, with 0 for none. Unlike the ids on the wire,
 * serial numbers hold for every connection and are never given twice. */
typedef struct {
    uint32_t application, container;
} smx_card_owner;

typedef struct {
    smx_card *card;
    struct smx_crypto_state *crypto;
    const smx_rng *rng;
    const smx_card_algorithms *algorithms; /* may be NULL */
    uint32_t options;                      /* of smx_card_format */
    const smx_apdu *command;               /* for its header and Le; the data is taken below */

    /* These three are set by smx_card_admit. */
    smx_card_owner owner;
    uint8_t rights; /* SMX_RIGHTS_ADMIN and SMX_RIGHTS_USER, in that application */
    /* Never 0. What was read under one value is current for as long as calls bring that value. */
    uint64_t generation;

    /* The rest is not for handlers. */
    const struct smx_card_command *row;
    smx_apdu_reply *reply;
    size_t taken;
    uint16_t application_id, container_id;
    bool malformed, overflowed, admitted;
} smx_card_call;

typedef smx_sw smx_card_handler(smx_card_call *call);

/* Taking the data apart
 *
 * The ids that the command's row names are already taken. A field that is not all there gives NULL,
 * 0 or an empty span, and makes smx_card_admit fail, so read through no pointer before that.
 * Fields last until the handler returns, and do not overlap the reply. */

const uint8_t *smx_take(smx_card_call *call, size_t len);
uint8_t smx_take8(smx_card_call *call);
uint16_t smx_take16(smx_card_call *call);
uint32_t smx_take32(smx_card_call *call);

/* Bytes behind their length. */
smx_span smx_take_lv16(smx_card_call *call);
smx_span smx_take_lv32(smx_card_call *call);

smx_span smx_take_rest(smx_card_call *call);

/* The rest, for a handler that works in place: it may lie exactly where the reply starts. */
smx_span smx_take_rest_in_place(smx_card_call *call);

size_t smx_untaken(const smx_card_call *call);

/* Makes smx_card_admit answer 6700 unless a rule of the layout holds. */
void smx_require_layout(smx_card_call *call, bool holds);

/* Checks that the data was taken exactly, that the ids are open, and that the connection has the
 * right that the command's row asks for. It starts the transaction of a command that writes. For
 * the others it leaves the store alone, unless that has changed since the ids were last used. */
SMX_MUST_USE smx_sw smx_card_admit(smx_card_call *call);

/* Writing the reply
 *
 * What does not fit turns success into 6E01. A command that fails has its reply wiped. */

/* Appends `len` bytes for the caller to fill, or returns NULL. */
uint8_t *smx_reserve(smx_card_call *call, size_t len);

/* Gives back the last `len` bytes. */
void smx_unreserve(smx_card_call *call, size_t len);

size_t smx_reply_room(const smx_card_call *call);
void smx_put(smx_card_call *call, const void *bytes, size_t len);
void smx_put8(smx_card_call *call, uint8_t value);
void smx_put16(smx_card_call *call, uint16_t value);
void smx_put32(smx_card_call *call, uint32_t value);

/* Stored keys
 *
 * These act on call->owner. The first read starts a transaction. What a handler has written is
 * committed if it succeeds, and rolled back if not. Any of them may fail with 6581 or 6A84. */

enum {
    SMX_CARD_MAX_KEY_LEN = 1280
};

typedef enum {
    SMX_SLOT_SIGNING = 0,
    SMX_SLOT_ENCRYPTION = 1
} smx_key_slot;

typedef struct {
    smx_container_type type;
    uint16_t bits[2];            /* by slot, and 0 if there is no key */
    uint16_t certificate_len[2]; /* likewise */
} smx_container_info;

SMX_MUST_USE smx_sw smx_card_container_info(smx_card_call *call, smx_container_info *info);

/* What smx_card_key_put stored, or 6A95. */
SMX_MUST_USE smx_sw smx_card_key_get(smx_card_call *call, uint8_t *out, size_t capacity,
                                     size_t *written, smx_key_slot slot);

/* Replaces the slot's key and removes its certificate. 6985 if the container has another type. */
SMX_MUST_USE smx_sw smx_card_key_put(smx_card_call *call, smx_key_slot slot,
                                     smx_container_type type, uint16_t bits, const uint8_t *key,
                                     size_t len);

/* Keys of the application itself. The numbers are stored. */
typedef enum {
    SMX_SM9_SIGNING_MASTER = 0,
    SMX_SM9_ENCRYPTION_MASTER = 1,
    SMX_SM9_TEMPORARY_MASTER = 2
} smx_application_key;

/* 6A95 if there is none. */
SMX_MUST_USE smx_sw smx_card_application_key_get(smx_card_call *call, uint8_t *out, size_t capacity,
                                                 size_t *written, smx_application_key which);
SMX_MUST_USE smx_sw smx_card_application_key_put(smx_card_call *call, smx_application_key which,
                                                 const uint8_t *key, size_t len);

#endif
