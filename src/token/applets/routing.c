/* From a command to the applet that gets it, and its reply back in as many pieces as it takes. */
#include "base/secret.h"
#include "token/applets/runtime.h"

enum {
    INS_AUTHENTICATE = 0x88
};

typedef smx_sw handler(smx_applet_call *call, const smx_applet_command *command);

static smx_sw process(smx_applet_call *call, const smx_applet_command *command)
{
    if (call->selected.applet == NULL)
        return SMX_SW_NO_SUCH_APPLICATION;
    /* Which commands write is not known beforehand, and a reader cannot become a writer. */
    SMX_TRY(smx_records_begin_writing(&call->card->records));
    SMX_TRY(smx_refresh_selected(call));
    call->running = &call->selected;
    smx_sw sw = call->selected.applet->process(call, command);
    call->running = NULL;
    return sw;
}

/* 3GPP TS 31.102 has this word for AUTHENTICATE before an application is selected. */
static smx_sw ask_for_selection(smx_applet_call *call, const smx_applet_command *command)
{
    (void)call, (void)command;
    return SMX_SW_CONDITIONS_NOT_MET;
}

/* NULL for the default application's own commands. */
static handler *handler_of(const smx_apdu *apdu, bool is_default)
{
    bool is_iso = apdu->form != SMX_APDU_MALFORMED && apdu->cla == SMX_CLA_INTERINDUSTRY;
    if (is_iso && apdu->ins == SMX_INS_SELECT && apdu->p1 == SMX_SELECT_BY_NAME)
        return smx_select;
    if (!is_default)
        return process;
    if (is_iso && apdu->ins == INS_AUTHENTICATE)
        return ask_for_selection;
    if (is_iso && apdu->ins == SMX_INS_CREATE_INSTANCE)
        return smx_create_instance;
    return is_iso && apdu->ins == SMX_INS_DELETE_INSTANCE ? smx_delete_instance : NULL;
}

static smx_sw run(smx_applet_call *call, handler *handle, const smx_apdu *apdu)
{
    smx_applet_buffer *data = &call->data;
    if (apdu->form == SMX_APDU_MALFORMED || apdu->fields_len > sizeof data->bytes ||
        apdu->bulk_len > sizeof data->bytes - apdu->fields_len) {
        smx_call_notify(call, &call->selected, SMX_APPLET_GARBLED);
        return SMX_SW_WRONG_LENGTH;
    }
    smx_copy(data->bytes, apdu->fields, apdu->fields_len);
    smx_copy(data->bytes + apdu->fields_len, apdu->bulk, apdu->bulk_len);
    data->len = apdu->fields_len + apdu->bulk_len;
    smx_applet_command command = {apdu->cla,   apdu->ins, apdu->p1, apdu->p2,
                                  data->bytes, data->len, apdu->le};
    smx_sw sw = smx_call_end_transaction(call, handle(call, &command));
    smx_buffer_clear(data);
    return sw;
}

/* ISO 7816-4: 61XX says how much is left, up to 256. */
static void send_piece(smx_applet_call *call, smx_apdu_reply *reply, size_t limit)
{
    size_t left = call->reply.len - call->sent;
    reply->len = smx_min(left, smx_min(limit, reply->capacity));
    smx_copy(reply->data, call->reply.bytes + call->sent, reply->len);
    call->sent += reply->len;
    left -= reply->len;
    reply->status_word =
        left == 0 ? call->final_sw : (smx_sw)(SMX_SW_BYTES_LEFT | (left > 0xFF ? 0 : left));
    if (left == 0)
        smx_drop_reply(call);
}

static bool asks_for_more(const smx_applet_call *call, const smx_apdu *apdu)
{
    return call->reply.len != 0 && apdu->form != SMX_APDU_MALFORMED &&
           apdu->ins == SMX_INS_FETCH_REPLY && (apdu->cla & 0x7F) == 0 && apdu->p1 == 0 &&
           apdu->p2 == 0 && apdu->fields_len + apdu->bulk_len == 0;
}

bool smx_route(smx_card *card, smx_apdu_reply *reply, const smx_apdu *command)
{
    smx_applet_call *call = smx_call_of(card);
    size_t limit = command->form == SMX_APDU_SHORT ? SMX_APDU_MAX_SHORT_LE : SMX_APDU_MAX_LE;
    if (asks_for_more(call, command)) {
        send_piece(call, reply, command->le != 0 ? command->le : limit);
        return true;
    }
    smx_drop_reply(call);
    handler *handle = handler_of(command, !card->volatile_state.routed);
    if (handle == NULL)
        return false;

    call->final_sw = run(call, handle, command);
    if (!smx_sw_completes(call->final_sw))
        smx_drop_reply(call);
    send_piece(call, reply, limit);
    return true;
}
