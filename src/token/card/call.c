/* A command's fields, and its reply. */
#include "token/card/call.h"

#include "base/bytes.h"
#include "token/card/connection.h"

size_t smx_untaken(const smx_card_call *call)
{
    return call->command->fields_len + call->command->bulk_len - call->taken;
}

void smx_require_layout(smx_card_call *call, bool holds)
{
    call->malformed |= !holds;
}

/* Copies a field that spans the split, or that the reply could overwrite. */
static const uint8_t *gather(smx_card_call *call, size_t at, size_t len)
{
    const smx_apdu *command = call->command;
    smx_volatile_state *state = &call->card->volatile_state;
    size_t first_len = at < command->fields_len ? command->fields_len - at : 0;
    if (first_len != 0)
        memcpy(state->data + at, command->fields + at, first_len);
    memcpy(state->data + at + first_len, command->bulk + (at + first_len - command->fields_len),
           len - first_len);
    state->data_len = at + len;
    return state->data + at;
}

static const uint8_t *take(smx_card_call *call, size_t len, bool in_place)
{
    const smx_apdu *command = call->command;
    size_t at = call->taken, split = command->fields_len;
    smx_require_layout(call, len <= smx_untaken(call));
    if (call->malformed)
        return NULL;
    call->taken += len;

    if (len == 0)
        return call->card->volatile_state.data;
    if (at + len <= split)
        return command->fields + at;
    if (at >= split && (command->bulk != call->reply->data || (in_place && at == split)))
        return command->bulk + (at - split);
    return gather(call, at, len);
}

static smx_span take_span(smx_card_call *call, size_t len, bool in_place)
{
    const uint8_t *bytes = take(call, len, in_place);
    return (smx_span){bytes, bytes != NULL ? len : 0};
}

static uint32_t take_number(smx_card_call *call, size_t len)
{
    smx_span field = take_span(call, len, false);
    uint32_t number = 0;
    for (size_t i = 0; i < field.len; i++)
        number = number << 8 | field.bytes[i];
    return number;
}

const uint8_t *smx_take(smx_card_call *call, size_t len)
{
    return take(call, len, false);
}

uint8_t smx_take8(smx_card_call *call)
{
    return (uint8_t)take_number(call, 1);
}

uint16_t smx_take16(smx_card_call *call)
{
    return (uint16_t)take_number(call, 2);
}

uint32_t smx_take32(smx_card_call *call)
{
    return take_number(call, 4);
}

smx_span smx_take_lv16(smx_card_call *call)
{
    return take_span(call, smx_take16(call), false);
}

smx_span smx_take_lv32(smx_card_call *call)
{
    return take_span(call, smx_take32(call), false);
}

smx_span smx_take_rest(smx_card_call *call)
{
    return take_span(call, smx_untaken(call), false);
}

smx_span smx_take_rest_in_place(smx_card_call *call)
{
    return take_span(call, smx_untaken(call), true);
}

size_t smx_reply_room(const smx_card_call *call)
{
    return smx_min(call->reply->capacity, SMX_APDU_MAX_LE) - call->reply->len;
}

uint8_t *smx_reserve(smx_card_call *call, size_t len)
{
    smx_apdu_reply *reply = call->reply;
    call->overflowed |= len > smx_reply_room(call);
    if (call->overflowed)
        return NULL;
    if (len == 0) /* a reply with no room may have no buffer either */
        return call->card->volatile_state.data;
    reply->len += len;
    return reply->data + (reply->len - len);
}

void smx_unreserve(smx_card_call *call, size_t len)
{
    call->reply->len -= smx_min(len, call->reply->len);
}

void smx_put(smx_card_call *call, const void *bytes, size_t len)
{
    uint8_t *out = smx_reserve(call, len);
    if (out != NULL)
        smx_copy(out, bytes, len);
}

void smx_put8(smx_card_call *call, uint8_t value)
{
    smx_put(call, &value, 1);
}

void smx_put16(smx_card_call *call, uint16_t value)
{
    smx_put8(call, (uint8_t)(value >> 8));
    smx_put8(call, (uint8_t)value);
}

void smx_put32(smx_card_call *call, uint32_t value)
{
    uint8_t bytes[4];
    smx_store_be32(bytes, value);
    smx_put(call, bytes, sizeof bytes);
}
