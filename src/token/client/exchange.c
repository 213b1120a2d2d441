/* Getting a command to the card and its reply back, in as many pieces as that takes. */
#include <stdlib.h>

#include "token/client/client.h"

enum {
    MAX_DATA_LEN_OFFSET = 224 /* in cosDEVINFO */
};

void smx_client_init(smx_client *client, smx_client_exchange *exchange, void *state,
                     size_t max_data_len)
{
    memset(client, 0, offsetof(smx_client, fields));
    client->exchange = exchange;
    client->state = state;
    client->max_data_len = smx_min(max_data_len, SMX_APDU_MAX_DATA_LEN);
}

/* After a failure `reply->len` covers whatever may have been written, so that it gets wiped. */
static smx_outcome exchange(smx_client *client, smx_apdu_reply *reply, const smx_apdu *command)
{
    smx_status status = client->exchange(client->state, reply, command);
    if (status == SMX_OK && reply->len <= reply->capacity)
        return reply->status_word;
    reply->len = reply->capacity;
    if (status == SMX_OK || status == SMX_ERR_BUFFER_TOO_SMALL)
        return SMX_OUTCOME_BAD_REPLY;
    return status == SMX_ERR_NO_DEVICE ? SMX_OUTCOME_NO_DEVICE : SMX_OUTCOME_LINK_FAILED;
}

smx_outcome smx_client_transmit(smx_client *client, const smx_apdu *command)
{
    smx_apdu_reply reply = {.data = client->reply, .capacity = sizeof client->reply};
    smx_wipe(client->reply, client->reply_len);
    smx_outcome outcome = exchange(client, &reply, command);
    client->reply_len = reply.len;
    client->reply_taken = 0;
    return outcome;
}

static smx_outcome run_chain(smx_client *client)
{
    smx_apdu *command = &client->command;
    smx_client_put(client, command->bulk, command->bulk_len);
    command->bulk_len = 0;

    smx_apdu rest = *command, part = *command;
    part.cla |= SMX_CLA_CHAINING_BIT;
    part.fields_len = client->max_data_len;
    part.le = 0;
    while (rest.fields_len > part.fields_len) {
        smx_outcome outcome = smx_client_transmit(client, &part);
        if (outcome != SMX_SW_OK)
            return outcome;
        part.fields = rest.fields += part.fields_len;
        rest.fields_len -= part.fields_len;
    }
    return smx_client_transmit(client, &rest);
}

static smx_outcome check_length(smx_outcome outcome, size_t len, size_t expected)
{
    bool wrong = outcome == SMX_SW_OK && expected != SMX_ANY_LEN && len != expected;
    return wrong ? SMX_OUTCOME_BAD_REPLY : outcome;
}

smx_outcome smx_client_run(smx_client *client, size_t reply_len)
{
    smx_apdu *command = &client->command;
    if (client->too_long)
        return SMX_SW_WRONG_LENGTH;
    command->le = smx_min(reply_len, SMX_APDU_MAX_LE);
    smx_outcome outcome = command->fields_len + command->bulk_len <= client->max_data_len
                              ? smx_client_transmit(client, command)
                              : run_chain(client);
    return check_length(outcome, client->reply_len, reply_len);
}

smx_outcome smx_client_run_into(smx_client *client, uint8_t *out, size_t reply_len)
{
    smx_apdu_reply reply = {.data = out, .capacity = reply_len};
    if (client->too_long)
        return SMX_SW_WRONG_LENGTH;
    client->command.le = reply_len;
    smx_outcome outcome = exchange(client, &reply, &client->command);
    return check_length(outcome, reply.len, reply_len);
}

/* The length of the list that the bytes hold, or 0 if they hold none. Cards spell the empty list as
 * no NUL, one or two. `bytes` has two NULs after its end. */
static size_t measure_list(const uint8_t *bytes, size_t len)
{
    size_t end = 0;
    if (len <= 2 && bytes[0] == 0 && bytes[1] == 0)
        return 1;
    while (end < len && bytes[end] != 0)
        end += strlen((const char *)bytes + end) + 1;
    return end + 1 == len ? len : 0;
}

static smx_outcome join_parts(smx_client *client, uint8_t **joined, size_t *len)
{
    smx_outcome outcome;
    do {
        outcome = smx_client_run(client, SMX_ANY_LEN);
        if (outcome != SMX_SW_OK && outcome != SMX_SW_MORE_DATA)
            return outcome;
        bool stuck = outcome == SMX_SW_MORE_DATA && client->reply_len == 0;
        if (stuck || *len + client->reply_len > SMX_CLIENT_MAX_LIST_LEN)
            return SMX_OUTCOME_BAD_REPLY;
        uint8_t *longer = realloc(*joined, *len + client->reply_len + 2);
        if (longer == NULL)
            return SMX_OUTCOME_NO_MEMORY;
        *joined = longer;
        memcpy(longer + *len, client->reply, client->reply_len);
        *len += client->reply_len;
        memset(longer + *len, 0, 2);
    } while (outcome == SMX_SW_MORE_DATA);
    return outcome;
}

smx_outcome smx_client_run_list(smx_client *client, uint8_t **list, size_t *len)
{
    *list = NULL;
    *len = 0;
    smx_outcome outcome = join_parts(client, list, len);
    if (outcome != SMX_SW_OK)
        return outcome;
    *len = measure_list(*list, *len);
    return *len != 0 ? SMX_SW_OK : SMX_OUTCOME_BAD_REPLY;
}

smx_outcome smx_client_describe(smx_client *client)
{
    smx_client_begin(client, SMX_INS_GET_DEV_INFO, 0, 0);
    smx_outcome outcome = smx_client_run(client, SMX_ANY_LEN);
    if (outcome != SMX_SW_OK)
        return outcome;
    size_t limit =
        smx_client_take(client, MAX_DATA_LEN_OFFSET) != NULL ? smx_client_take16(client) : 0;
    if (limit < SMX_CLIENT_MIN_DATA_LEN)
        return SMX_OUTCOME_BAD_REPLY;
    client->max_data_len = smx_min(client->max_data_len, limit);
    client->reply_taken = 0;
    return SMX_SW_OK;
}

/* The pieces go from last to first, so that the latest is the start of the output. */
smx_outcome smx_client_random(smx_client *client, uint8_t *out, size_t len)
{
    smx_outcome outcome = SMX_SW_OK;
    while (len != 0 && outcome == SMX_SW_OK) {
        size_t piece_len = (len - 1) % client->max_data_len + 1;
        len -= piece_len;
        smx_client_begin(client, SMX_INS_GEN_RANDOM, 0, 0);
        outcome = smx_client_run_into(client, out + len, piece_len);
    }
    return outcome;
}
