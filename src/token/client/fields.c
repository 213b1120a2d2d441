/* The fields of commands and replies. Integers are big-endian. */
#include "token/client/client.h"

void smx_client_wipe(smx_client *client)
{
    if (client->command.fields_len != 0)
        smx_wipe(client->fields, client->command.fields_len);
    if (client->reply_len != 0)
        smx_wipe(client->reply, client->reply_len);
    client->command.fields_len = client->reply_len = client->reply_taken = 0;
}

void smx_client_begin(smx_client *client, uint8_t ins, uint8_t p1, uint8_t p2)
{
    smx_client_wipe(client);
    client->command =
        (smx_apdu){.cla = SMX_CLA_PLAIN, .ins = ins, .p1 = p1, .p2 = p2, .fields = client->fields};
    client->too_long = false;
}

static bool has_room(smx_client *client, size_t len)
{
    client->too_long |= len > sizeof client->fields - client->command.fields_len;
    return !client->too_long;
}

/* NULL if the command has no room. */
static uint8_t *add_field(smx_client *client, size_t len)
{
    if (!has_room(client, len))
        return NULL;
    client->command.fields_len += len;
    return client->fields + client->command.fields_len - len;
}

SMX_INLINE void put_bytes(smx_client *client, const void *bytes, size_t len)
{
    uint8_t *field = add_field(client, len);
    if (field != NULL)
        smx_copy(field, bytes, len);
}

void smx_client_put(smx_client *client, const void *bytes, size_t len)
{
    put_bytes(client, bytes, len);
}

void smx_client_put_filled(smx_client *client, const void *bytes, size_t len, size_t field_len)
{
    uint8_t *field = add_field(client, field_len);
    if (field != NULL)
        smx_copy(memset(field, 0, field_len), bytes, len);
}

void smx_client_put8(smx_client *client, uint8_t value)
{
    put_bytes(client, &value, 1);
}

void smx_client_put16(smx_client *client, uint16_t value)
{
    put_bytes(client, (uint8_t[]){(uint8_t)(value >> 8), (uint8_t)value}, 2);
}

void smx_client_put32(smx_client *client, uint32_t value)
{
    uint8_t bytes[4];
    smx_store_be32(bytes, value);
    put_bytes(client, bytes, sizeof bytes);
}

void smx_client_put_lv16(smx_client *client, const void *bytes, size_t len)
{
    smx_client_put16(client, (uint16_t)len);
    smx_client_put(client, bytes, len);
}

void smx_client_put_lv32(smx_client *client, const void *bytes, size_t len)
{
    smx_client_put32(client, (uint32_t)len);
    smx_client_put(client, bytes, len);
}

void smx_client_put_bulk(smx_client *client, const void *bytes, size_t len)
{
    if (has_room(client, len)) {
        client->command.bulk = bytes;
        client->command.bulk_len = len;
    }
}

size_t smx_client_left(const smx_client *client)
{
    return client->reply_len - client->reply_taken;
}

const uint8_t *smx_client_take(smx_client *client, size_t len)
{
    if (len > smx_client_left(client))
        return NULL;
    client->reply_taken += len;
    return client->reply + client->reply_taken - len;
}

uint8_t smx_client_take8(smx_client *client)
{
    const uint8_t *byte = smx_client_take(client, 1);
    return byte != NULL ? *byte : 0;
}

uint16_t smx_client_take16(smx_client *client)
{
    const uint8_t *bytes = smx_client_take(client, 2);
    return (uint16_t)(bytes != NULL ? bytes[0] << 8 | bytes[1] : 0);
}

uint32_t smx_client_take32(smx_client *client)
{
    const uint8_t *bytes = smx_client_take(client, 4);
    return bytes != NULL ? smx_load_be32(bytes) : 0;
}
