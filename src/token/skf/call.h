/* One call of an SKF function. It enters through a handle, takes steps while they return true, and
 * leaves. A step that returns false has set the result, which after a size query is SAR_OK. */
#ifndef SMX_TOKEN_SKF_CALL_H
#define SMX_TOKEN_SKF_CALL_H

#include "token/skf/objects.h"

/* The result when a card's reply does not have the form that GM/T 0017 gives it. */
#define SKF_BAD_REPLY SAR_UNKNOWNERR

typedef struct {
    ULONG result;
    smx_outcome outcome; /* of the last command */
    skf_object *object, *device;
    skf_resource *resource; /* the object's */
    skf_connection *connection;
    smx_client *client;
} skf_call;

ULONG smx_skf_result_of(smx_outcome outcome, uint8_t ins, skf_kind kind);
ULONG smx_skf_result_of_status(smx_status status);

/* Checks the handle, and holds its connection until the call leaves. */
bool smx_skf_enter(skf_call *call, HANDLE handle, skf_kind kind);

/* The same without talking to the card, for calls that must work while another connection has the
 * lock or after the object was deleted. */
bool smx_skf_enter_quietly(skf_call *call, HANDLE handle, skf_kind kind);

/* Follows either, whatever it returned. */
ULONG smx_skf_leave(skf_call *call);

/* Checks of arguments */

SMX_INLINE bool skf_require(skf_call *call, bool condition, ULONG failure)
{
    if (!condition)
        call->result = failure;
    return condition;
}

SMX_INLINE bool skf_valid(skf_call *call, bool condition)
{
    return skf_require(call, condition, SAR_INVALIDPARAMERR);
}

/* Input may be NULL only when it is empty. */
SMX_INLINE bool skf_given(skf_call *call, const void *bytes, size_t len)
{
    return skf_valid(call, bytes != NULL || len == 0);
}

SMX_INLINE bool skf_is_digest(skf_call *call, const BYTE *bytes, size_t len)
{
    return skf_valid(call, bytes != NULL) &&
           skf_require(call, len == SMX_SM3_DIGEST_LEN, SAR_INDATALENERR);
}

SMX_INLINE bool skf_engine(skf_call *call, smx_status status)
{
    return status == SMX_OK || skf_require(call, false, smx_skf_result_of_status(status));
}

bool smx_skf_measure_name(skf_call *call, size_t *len, const CHAR *name, size_t max_len);
bool smx_skf_measure_pin(skf_call *call, smx_pin *pin, const CHAR *text);

/* Commands */

/* Starts a command with the ids of the call's application, container and key, as far as it has
 * them. */
void smx_skf_begin(skf_call *call, uint8_t ins, uint8_t p1, uint8_t p2);

/* Enters, and begins the call's one command. */
bool smx_skf_open_command(skf_call *call, HANDLE handle, skf_kind kind, uint8_t ins, uint8_t p1);

/* Begins a command whose data ends with a name. */
bool smx_skf_begin_named(skf_call *call, uint8_t ins, const CHAR *name, size_t max_len);

/* The most data, in whole blocks, that one command can take after the ids of a key. */
SMX_INLINE size_t skf_max_piece_len(const smx_client *client)
{
    return (client->max_data_len - 3 * sizeof(uint16_t)) / SMX_SM4_BLOCK_LEN * SMX_SM4_BLOCK_LEN;
}

/* Turns the outcome of a command into the call's result. */
bool smx_skf_check(skf_call *call, smx_outcome outcome);

bool smx_skf_run(skf_call *call, size_t reply_len);

/* Runs the command, and copies its reply of `len` bytes. Unlike smx_client_run_into, this lets
 * `out` overlap any input, and leaves it alone on failure. */
bool smx_skf_run_and_copy(skf_call *call, void *out, size_t len);

bool smx_skf_run_list(skf_call *call, CHAR *out, ULONG *size);

/* Whole calls: a command that takes a name, and one that gives a list. */
ULONG smx_skf_send_name(HANDLE handle, skf_kind kind, uint8_t ins, const CHAR *name,
                        size_t max_len);
ULONG smx_skf_list(HANDLE handle, skf_kind kind, uint8_t ins, CHAR *out, ULONG *size);

/* Takes a number from the reply that can have only one value. */
bool smx_skf_expect32(skf_call *call, size_t value);

/* Takes the rest of the reply, which is behind its 4-byte length. */
bool smx_skf_deliver_lv(skf_call *call, BYTE *out, ULONG *out_len);

/* Outputs. These use only `call->result`, so they serve calls that have no handle too. */

/* Reports the size, and says whether to go on and write that much. */
bool smx_skf_reserve(skf_call *call, const void *out, ULONG *out_len, size_t len);
bool smx_skf_deliver(skf_call *call, void *out, ULONG *out_len, const void *bytes, size_t len);
bool smx_skf_deliver_list(skf_call *call, CHAR *out, ULONG *size, const void *list, size_t len);

/* Copies text into a field of `size` bytes, cut so that it ends with NUL. */
void smx_skf_copy_text(CHAR *field, size_t size, const void *text, size_t max_len);

/* Handles (resources.c). Each sets `*handle` only on success. */

/* Another object on the call's resource. */
skf_object *smx_skf_add_object(skf_call *call, skf_kind kind, HANDLE *handle);

/* These take the id from the reply. The new resource lies inside the call's. */
bool smx_skf_adopt_named(skf_call *call, skf_kind kind, const CHAR *name, bool is_new,
                         HANDLE *handle);
bool smx_skf_adopt_key(skf_call *call, ULONG algorithm, HANDLE *handle);
bool smx_skf_adopt_agreement(skf_call *call, skf_kind kind, ULONG algorithm, HANDLE *handle);

/* Frees an object of the call's connection, and closes on the card what nothing needs any more. */
void smx_skf_close(skf_call *call, skf_object *object);

/* Frees all of the connection's objects but the device, without a word to the card. */
void smx_skf_drop_children(skf_call *call);

/* Others */

/* Runs GetDevInfo, keeps what later calls need, and leaves the reply unread. */
bool smx_skf_describe(skf_call *call);

typedef struct {
    smx_container_type type;
    uint32_t signing_bits;
} skf_container_info;

bool smx_skf_container_info(skf_call *call, skf_container_info *info);

#endif
