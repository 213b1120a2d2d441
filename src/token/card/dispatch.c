/* From a command to its handler: the checks of the header, chaining, and the transaction's end. */
#include "base/secret.h"
#include "token/card/commands.h"
#include "token/card/connection.h"

static bool allows(uint8_t values, uint8_t value)
{
    if (values == SMX_ANY_VALUE)
        return true;
    return values == 0 ? value == 0 : value < 7 && (values >> value & 1);
}

static smx_sw check_header(const smx_apdu *command, const smx_card_command *row)
{
    bool has_mac = row != NULL && (row->flags & SMX_COMMAND_HAS_MAC);
    if ((command->cla & ~SMX_CLA_CHAINING_BIT) != (has_mac ? SMX_CLA_MAC : SMX_CLA_PLAIN))
        return SMX_SW_BAD_CLA;
    if (row == NULL)
        return SMX_SW_UNKNOWN_INS;
    if (row->ids != SMX_IDS_APPLICATION_IN_P1_P2 &&
        !(allows(row->p1, command->p1) && allows(row->p2, command->p2)))
        return SMX_SW_BAD_P1_P2;
    return SMX_SW_OK;
}

static void take_ids(smx_card_call *call)
{
    smx_card_ids ids = call->row->ids;
    if (ids == SMX_IDS_APPLICATION_IN_P1_P2)
        call->application_id = (uint16_t)(call->command->p1 << 8 | call->command->p2);
    else if (ids != SMX_IDS_NONE)
        call->application_id = smx_take16(call);
    if (ids == SMX_IDS_CONTAINER || ids == SMX_IDS_KEY_OWNER)
        call->container_id = smx_take16(call);
}

static bool carries_data(smx_sw sw)
{
    return sw == SMX_SW_OK || sw == SMX_SW_MORE_DATA;
}

static smx_sw run(smx_card *card, smx_apdu_reply *reply, const smx_apdu *command,
                  const smx_card_command *row)
{
    smx_card_call call = {.card = card,
                          .crypto = &card->volatile_state.crypto,
                          .rng = card->records.platform.rng,
                          .algorithms = card->records.platform.algorithms,
                          .options = card->options,
                          .command = command,
                          .row = row,
                          .reply = reply};
    take_ids(&call);
    smx_sw sw = row->handler(&call);
    if (carries_data(sw) && !call.admitted)
        sw = SMX_SW_INTERNAL_ERROR;
    if (carries_data(sw) && call.overflowed)
        sw = SMX_SW_REPLY_TOO_LONG;

    if (row->flags & SMX_COMMAND_WRITES) {
        if (sw == SMX_SW_OK)
            sw = smx_records_commit(&card->records);
        /* What the handler cached may have been rolled back. */
        card->generation++;
    }
    smx_records_rollback(&card->records);
    return sw;
}

static smx_sw add_to_chain(smx_volatile_state *state, const smx_apdu *part)
{
    if (part->fields_len + part->bulk_len > sizeof state->data - state->data_len)
        return SMX_SW_WRONG_LENGTH;
    smx_copy(state->data + state->data_len, part->fields, part->fields_len);
    state->data_len += part->fields_len;
    smx_copy(state->data + state->data_len, part->bulk, part->bulk_len);
    state->data_len += part->bulk_len;
    return SMX_SW_OK;
}

static smx_sw receive(smx_card *card, smx_apdu_reply *reply, const smx_apdu *command,
                      const smx_card_command *row)
{
    smx_volatile_state *state = &card->volatile_state;
    uint8_t header[] = {command->cla | SMX_CLA_CHAINING_BIT, command->ins, command->p1,
                        command->p2};
    bool continues = state->chaining, more_follows = command->cla & SMX_CLA_CHAINING_BIT;
    state->chaining = false;

    if (command->form != SMX_APDU_EXTENDED || command->fields_len > SMX_CARD_MAX_DATA_LEN ||
        command->bulk_len > SMX_CARD_MAX_DATA_LEN - command->fields_len)
        return SMX_SW_WRONG_LENGTH;
    if (continues && memcmp(header, state->chain_header, sizeof header) != 0)
        return SMX_SW_CONDITIONS_NOT_MET;
    SMX_TRY(check_header(command, row));
    if (!continues && !more_follows)
        return run(card, reply, command, row);

    SMX_TRY(add_to_chain(state, command));
    if (more_follows) {
        state->chaining = true;
        memcpy(state->chain_header, header, sizeof header);
        return SMX_SW_OK;
    }
    smx_apdu whole = *command;
    whole.fields = state->data;
    whole.fields_len = state->data_len;
    whole.bulk_len = 0;
    return run(card, reply, &whole, row);
}

static void finish(smx_volatile_state *state, smx_sw sw)
{
    if (sw != SMX_SW_MORE_DATA)
        state->list = (smx_list_cursor){0};
    if (!state->chaining && state->data_len != 0) {
        smx_wipe(state->data, state->data_len);
        state->data_len = 0;
    }
}

static bool route_to_applets(smx_card *card, smx_apdu_reply *reply, const smx_apdu *command)
{
    if (!card->volatile_state.routed && command->cla != SMX_CLA_INTERINDUSTRY)
        return false;
    const smx_applet_hooks *applets = smx_applet_hooks_of(&card->records.platform);
    return applets != NULL && applets->route(card, reply, command);
}

void smx_card_execute(smx_card *card, smx_apdu_reply *reply, const smx_apdu *command)
{
    smx_volatile_state *state = &card->volatile_state;
    card->records.failure = SMX_OK;
    reply->len = 0;
    if (route_to_applets(card, reply, command)) {
        state->chaining = false;
        finish(state, SMX_SW_OK);
        return;
    }

    const smx_card_command *row =
        command->form == SMX_APDU_EXTENDED ? smx_card_command_of(command) : NULL;
    reply->status_word = receive(card, reply, command, row);
    if (!carries_data(reply->status_word) && reply->len != 0) {
        smx_wipe(reply->data, reply->len);
        reply->len = 0;
    }
    finish(state, reply->status_word);
    if (row != NULL && (row->flags & SMX_COMMAND_CHALLENGED) && !state->chaining)
        state->challenge_len = 0;
}

size_t smx_card_transmit(smx_card *card, uint8_t *reply, size_t capacity, const uint8_t *command,
                         size_t len)
{
    if (capacity < 2)
        return 0;

    smx_apdu parsed;
    smx_apdu_reply answer = {.data = reply, .capacity = capacity - 2};
    (void)smx_apdu_parse(&parsed, command, len); /* the card answers a malformed one too */
    smx_card_execute(card, &answer, &parsed);
    reply[answer.len] = (uint8_t)(answer.status_word >> 8);
    reply[answer.len + 1] = (uint8_t)answer.status_word;
    return answer.len + 2;
}
