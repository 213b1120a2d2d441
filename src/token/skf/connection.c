/* A connection to a device: opening and closing it, its lock, and raw commands. */
#include <stdlib.h>

#include "token/card/card.h"
#include "token/skf/call.h"

static smx_status exchange_over_link(void *link, smx_apdu_reply *reply, const smx_apdu *command)
{
    return smx_link_exchange(link, reply, command);
}

static smx_status exchange_with_card(void *card, smx_apdu_reply *reply, const smx_apdu *command)
{
    smx_card_execute(card, reply, command);
    return SMX_OK;
}

/* Ends a connection before it has a handle, or once it has none. */
static void end(smx_link *link, smx_card *card, skf_connection *connection)
{
    if (link != NULL)
        smx_link_close(link);
    else
        smx_card_reset(card);
    if (connection != NULL)
        SMX_WIPE(connection->device_key);
    free(connection);
}

static ULONG start(DEVHANDLE *handle, smx_link *link, smx_card *card)
{
    skf_connection *connection = malloc(sizeof *connection);
    skf_object *device = connection != NULL ? smx_skf_new_object(SKF_DEVICE, NULL) : NULL;
    if (device == NULL) {
        end(link, card, connection);
        return SAR_MEMORYERR;
    }
    memset(connection, 0, offsetof(skf_connection, client));
    connection->link = link;
    connection->card = card;
    if (link != NULL)
        smx_client_init(&connection->client, exchange_over_link, link, smx_link_max_data_len(link));
    else
        smx_client_init(&connection->client, exchange_with_card, card, SMX_APDU_MAX_DATA_LEN);
    device->as.connection = connection;
    DEVHANDLE opened = smx_skf_handle_of(device);
    pthread_mutex_unlock(&device->connection_lock);

    /* Connecting must not wait for another connection's lock, or SKF_LockDev could never time out.
     * The card then describes itself before the first command instead. */
    DEVINFO info;
    ULONG result =
        SKF_LockDev(opened, 0) != SAR_TIMEOUTERR ? SKF_GetDevInfo(opened, &info) : SAR_OK;
    SKF_UnlockDev(opened);
    if (result != SAR_OK) {
        SKF_DisConnectDev(opened);
        return result;
    }
    *handle = opened;
    return SAR_OK;
}

smx_status smx_skf_connect(DEVHANDLE *handle, const char *name, const smx_passphrase *passphrase)
{
    smx_link *link;
    smx_status status = smx_link_open(&link, name, passphrase);
    return status != SMX_OK || start(handle, link, NULL) == SAR_OK ? status : SMX_ERR_NO_DEVICE;
}

smx_status smx_skf_connect_card(DEVHANDLE *handle, smx_card *card)
{
    return start(handle, NULL, card) == SAR_OK ? SMX_OK : SMX_ERR_NO_DEVICE;
}

ULONG DEVAPI SKF_ConnectDev(LPSTR szName, DEVHANDLE *phDev)
{
    smx_link *link;
    if (szName == NULL || phDev == NULL)
        return SAR_INVALIDPARAMERR;
    smx_status status = smx_link_open(&link, (const char *)szName, NULL);
    return status == SMX_OK ? start(phDev, link, NULL) : smx_skf_result_of_status(status);
}

ULONG DEVAPI SKF_DisConnectDev(DEVHANDLE hDev)
{
    skf_call call;
    if (!smx_skf_enter_quietly(&call, hDev, SKF_DEVICE))
        return smx_skf_leave(&call);
    skf_connection *connection = call.connection;
    smx_skf_drop_children(&call);
    smx_skf_free_object(call.device);
    smx_skf_leave(&call);
    end(connection->link, connection->card, connection);
    return SAR_OK;
}

ULONG DEVAPI SKF_LockDev(DEVHANDLE hDev, ULONG ulTimeOut)
{
    skf_call call;
    if (smx_skf_enter_quietly(&call, hDev, SKF_DEVICE) && call.connection->link != NULL)
        call.connection->has_lock =
            skf_engine(&call, smx_link_lock(call.connection->link, ulTimeOut));
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_UnlockDev(DEVHANDLE hDev)
{
    skf_call call;
    if (smx_skf_enter_quietly(&call, hDev, SKF_DEVICE) && call.connection->link != NULL) {
        smx_link_unlock(call.connection->link);
        call.connection->has_lock = false;
    }
    return smx_skf_leave(&call);
}

static void transmit(skf_call *call, const smx_apdu *command, BYTE *out, ULONG *out_len)
{
    smx_client *client = call->client;
    smx_outcome outcome = smx_client_transmit(client, command);
    if (outcome > UINT16_MAX) {
        smx_skf_check(call, outcome);
    } else if (smx_skf_reserve(call, out, out_len, client->reply_len + 2)) {
        smx_copy(out, client->reply, client->reply_len);
        out[client->reply_len] = (BYTE)(outcome >> 8);
        out[client->reply_len + 1] = (BYTE)outcome;
    }
}

ULONG DEVAPI SKF_Transmit(DEVHANDLE hDev, BYTE *pbCommand, ULONG ulCommandLen, BYTE *pbData,
                          ULONG *pulDataLen)
{
    skf_call call;
    smx_apdu command;
    if (smx_skf_enter_quietly(&call, hDev, SKF_DEVICE) &&
        skf_valid(&call, pbCommand != NULL && pbData != NULL && pulDataLen != NULL &&
                             smx_apdu_parse(&command, pbCommand, ulCommandLen)))
        transmit(&call, &command, pbData, pulDataLen);
    return smx_skf_leave(&call);
}
