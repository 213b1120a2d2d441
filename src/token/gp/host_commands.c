/* The commands that manage a card, as the host makes them. */
#include "token/gp/host.h"

enum {
    /* The most data that stays a short command when it is encrypted. */
    BLOCK_LEN = 239,
    MAX_FILE_LEN = (1 << 24) - 1,
    MAX_PAGES = 4096,
    MAX_DAP_LEN = 6 + SMX_AID_MAX_LEN + SMX_SM2_SIGNATURE_LEN
};

/* Cuts what it is given into the numbered blocks of LOAD or STORE DATA. It keeps the first failure.
 */
typedef struct {
    smx_gp_host *host;
    smx_gp_header header;
    smx_host_reply *reply;
    smx_status status;
    size_t len;
    uint8_t block[BLOCK_LEN];
} sender;

static void send_block(sender *to)
{
    if (to->status == SMX_OK)
        to->status = smx_host_command(to->host, to->reply, to->header, to->block, to->len);
    to->header.p2++;
    to->len = 0;
}

static void send_bytes(sender *to, const uint8_t *bytes, size_t len)
{
    for (size_t at = 0; at < len && to->status == SMX_OK;) {
        if (to->len == BLOCK_LEN)
            send_block(to);
        size_t part = smx_min(len - at, BLOCK_LEN - to->len);
        memcpy(to->block + to->len, bytes + at, part);
        to->len += part;
        at += part;
    }
}

static smx_status send_last(sender *to, uint16_t tag, const uint8_t *value, size_t len)
{
    uint8_t header[SMX_BER_MAX_HEADER_LEN];
    smx_der_writer writer = SMX_DER_WRITER(header);
    if (len > MAX_FILE_LEN)
        return SMX_ERR_INPUT_TOO_LONG;
    smx_ber_put_header(&writer, tag, len);
    send_bytes(to, header, writer.len);
    send_bytes(to, value, len);
    to->header.p1 |= SMX_GP_LAST_BLOCK;
    send_block(to);
    return to->status;
}

static smx_status send_request(smx_gp_host *host, smx_host_reply *reply,
                               const smx_gp_request *request)
{
    uint8_t data[SMX_GP_MAX_DATA_LEN];
    smx_der_writer writer = SMX_DER_WRITER(data);
    smx_status status = smx_request_write(&writer, request);
    if (status == SMX_OK)
        status = smx_host_command(host, reply, smx_header_of(request->operation), data, writer.len);
    smx_wipe(data, writer.len); /* an applet's parameters may hold its keys */
    return status;
}

static smx_status take_receipt(smx_gp_receipt *receipt, const smx_host_reply *reply,
                               smx_status status)
{
    if (receipt == NULL)
        return status;
    *receipt = (smx_gp_receipt){0};
    SMX_CHECK(status);
    return smx_receipt_parse(receipt, (smx_span){reply->bytes, reply->len}) ? SMX_OK
                                                                            : SMX_ERR_BAD_REPLY;
}

smx_status smx_gp_manage(smx_gp_host *host, smx_gp_receipt *receipt, const smx_gp_request *request)
{
    smx_host_reply reply;
    return take_receipt(receipt, &reply,
                        request->operation == SMX_GP_LOAD ? SMX_ERR_ARGUMENT
                                                          : send_request(host, &reply, request));
}

static smx_status load(sender *to, const smx_gp_request *request, const smx_gp_dap *daps,
                       size_t dap_count, smx_span file)
{
    if (request->operation != SMX_GP_LOAD)
        return SMX_ERR_ARGUMENT;
    if (file.len == 0 || file.len > MAX_FILE_LEN)
        return file.len == 0 ? SMX_ERR_EMPTY : SMX_ERR_INPUT_TOO_LONG;
    for (size_t i = 0; i < dap_count; i++) {
        if (!smx_aid_is_valid(&daps[i].domain))
            return SMX_ERR_ARGUMENT;
    }
    SMX_CHECK(send_request(to->host, to->reply, request));
    for (const smx_gp_dap *dap = daps; dap_count-- > 0; dap++) {
        uint8_t block[MAX_DAP_LEN];
        smx_der_writer writer = SMX_DER_WRITER(block);
        smx_ber_put(&writer, SMX_TAG_AID, dap->domain.bytes, dap->domain.len);
        smx_ber_put(&writer, SMX_TAG_DAP_SIGNATURE, dap->signature, sizeof dap->signature);
        smx_der_wrap(&writer, SMX_TAG_DAP, 0);
        send_bytes(to, block, writer.len);
    }
    return send_last(to, SMX_TAG_LOAD_FILE, file.bytes, file.len);
}

smx_status smx_gp_load(smx_gp_host *host, smx_gp_receipt *receipt, const smx_gp_request *request,
                       const smx_gp_dap *daps, size_t dap_count, const uint8_t *file, size_t len)
{
    smx_host_reply reply;
    sender to = {.host = host, .header.ins = SMX_GP_INS_LOAD, .reply = &reply};
    return take_receipt(receipt, &reply,
                        load(&to, request, daps, dap_count, (smx_span){file, len}));
}

static smx_gp_entry parse_entry(smx_ber fields)
{
    smx_gp_entry entry = {0};
    while (smx_ber_more(&fields)) {
        uint16_t tag = smx_ber_peek(&fields);
        smx_ber value = smx_ber_get(&fields, tag);
        if (tag == SMX_TAG_AID)
            entry.aid = smx_ber_aid(value);
        else if (tag == SMX_TAG_LOAD_FILE)
            entry.load_file = smx_ber_aid(value);
        else if (tag == SMX_TAG_DOMAIN)
            entry.domain = smx_ber_aid(value);
        else if (tag == SMX_TAG_LIFE)
            entry.life = (uint8_t)smx_ber_number(&value, 1);
        else if (tag == SMX_TAG_PRIVILEGES)
            entry.privileges = smx_ber_privileges(value);
    }
    smx_ber_require(&fields, entry.aid.len != 0);
    return entry;
}

smx_status smx_gp_list(smx_gp_host *host, smx_gp_listing which,
                       void (*visit)(void *state, const smx_gp_entry *entry), void *state)
{
    static const uint8_t every_aid[] = {SMX_TAG_AID, 0};
    smx_gp_header header = {SMX_GP_INS_GET_STATUS, (uint8_t)which, SMX_GP_FIRST_ENTRIES};
    for (size_t page = 0; page < MAX_PAGES; page++, header.p2 = SMX_GP_NEXT_ENTRIES) {
        smx_host_reply reply;
        smx_status status = smx_host_command(host, &reply, header, every_aid, sizeof every_aid);
        smx_sw refusal = status == SMX_ERR_CARD_REFUSED ? smx_gp_status_word(host) : 0;
        if (refusal != SMX_SW_MORE_ENTRIES && status != SMX_OK)
            return refusal == SMX_SW_NO_SUCH_OBJECT ? SMX_OK : status;

        bool failed;
        smx_ber entries = smx_ber_open(&failed, reply.bytes, reply.len);
        while (smx_ber_more(&entries)) {
            smx_gp_entry entry = parse_entry(smx_ber_get(&entries, SMX_TAG_ENTRY));
            if (failed)
                return SMX_ERR_BAD_REPLY;
            visit(state, &entry);
        }
        if (status == SMX_OK)
            return SMX_OK;
    }
    return SMX_ERR_BAD_REPLY;
}

smx_status smx_gp_set_status(smx_gp_host *host, const smx_aid *aid, uint8_t life)
{
    smx_gp_header header = {SMX_GP_INS_SET_STATUS, SMX_GP_THE_ISSUER, life};
    if (aid == NULL)
        return smx_host_command(host, NULL, header, NULL, 0);
    header.p1 = SMX_GP_APPLICATIONS;
    return smx_aid_is_valid(aid) ? smx_host_command(host, NULL, header, aid->bytes, aid->len)
                                 : SMX_ERR_ARGUMENT;
}

/* `checks` gets what the card must say in return. */
static smx_status put_key_field(smx_der_writer *data, smx_der_writer *checks,
                                const smx_channel *channel, const smx_gp_key *key)
{
    uint8_t value[SMX_SM2_POINT_UNCOMPRESSED], check[SMX_KEY_CHECK_LEN];
    if ((key->sm4 != NULL) + (key->public_key != NULL) + (key->private_key != NULL) != 1)
        return SMX_ERR_ARGUMENT;
    if (key->sm4 != NULL) {
        smx_channel_seal_key(channel, value, key->sm4, SMX_SM4_KEY_LEN);
        smx_key_check_value(key->sm4, check, 0);
        /* The protocol sends it in clear. */
        smx_declassify(check, sizeof check);
        smx_ber_put(data, SMX_KEY_TYPE_SM4, value, SMX_SM4_KEY_LEN);
        smx_ber_put_lv(data, check, sizeof check);
        smx_der_put_raw(checks, check, sizeof check);
        return SMX_OK;
    }
    if (key->public_key != NULL) {
        SMX_CHECK(smx_sm2_public_key_to_bytes(key->public_key, value, SMX_SM2_POINT_UNCOMPRESSED));
        smx_ber_put(data, SMX_KEY_TYPE_SM2_PUBLIC, value, sizeof value);
    } else {
        SMX_CHECK(smx_sm2_private_key_to_bytes(key->private_key, value));
        smx_channel_seal_key(channel, value, value, SMX_SM2_PRIVATE_KEY_LEN);
        smx_ber_put(data, SMX_KEY_TYPE_SM2_PRIVATE, value, SMX_SM2_PRIVATE_KEY_LEN);
    }
    smx_der_put_raw(data, SMX_SM2_KEY_TRAILER, sizeof SMX_SM2_KEY_TRAILER);
    return SMX_OK;
}

static smx_status put_keys(smx_gp_host *host, const smx_gp_key *keys, size_t count,
                           uint8_t replaced)
{
    const smx_channel *channel = &smx_host_of(host)->channel;
    uint8_t data[BLOCK_LEN], expected[1 + 3 * SMX_KEY_CHECK_LEN];
    smx_der_writer fields = SMX_DER_WRITER(data), checks = SMX_DER_WRITER(expected);
    smx_host_reply reply;
    /* Without a channel the DEK would be zeros. */
    if (channel->protocol == SMX_NO_CHANNEL)
        return SMX_ERR_STATE;
    if (replaced > INT8_MAX || keys->id > INT8_MAX)
        return SMX_ERR_ARGUMENT;
    smx_ber_put8(&fields, keys->version);
    smx_ber_put8(&checks, keys->version);
    for (size_t i = 0; i < count; i++)
        SMX_CHECK(put_key_field(&fields, &checks, channel, &keys[i]));
    smx_gp_header header = {SMX_GP_INS_PUT_KEY, replaced,
                            count > 1 ? keys->id | SMX_GP_MORE : keys->id};
    SMX_CHECK(smx_host_command(host, &reply, header, data, fields.len));
    return reply.len == checks.len && memcmp(reply.bytes, expected, checks.len) == 0
               ? SMX_OK
               : SMX_ERR_BAD_REPLY;
}

smx_status smx_gp_put_key(smx_gp_host *host, const smx_gp_key *key, uint8_t replaced)
{
    return put_keys(host, key, 1, replaced);
}

smx_status smx_gp_put_key_set(smx_gp_host *host, const smx_gp_key_set *keys, uint8_t replaced)
{
    const smx_gp_key each[] = {{keys->version, 1, .sm4 = keys->enc},
                               {keys->version, 2, .sm4 = keys->mac},
                               {keys->version, 3, .sm4 = keys->dek}};
    return put_keys(host, each, SMX_COUNT(each), replaced);
}

static smx_status get_data(smx_gp_host *host, uint8_t *out, size_t capacity, size_t *written,
                           uint16_t tag, smx_span data)
{
    smx_applet_command command = {SMX_CLA_PLAIN,        SMX_GP_INS_GET_DATA, (uint8_t)(tag >> 8),
                                  (uint8_t)tag,         data.bytes,          data.len,
                                  SMX_APDU_MAX_SHORT_LE};
    bool failed;
    size_t len;
    *written = 0;
    SMX_CHECK(smx_gp_send(host, out, capacity, &len, &command));
    if (smx_gp_status_word(host) != SMX_SW_OK)
        return SMX_ERR_CARD_REFUSED;
    smx_ber all = smx_ber_open(&failed, out, len), value = smx_ber_get(&all, tag);
    if (!smx_ber_end(&all))
        return SMX_ERR_BAD_REPLY;
    memmove(out, value.bytes, value.len);
    *written = value.len;
    return SMX_OK;
}

smx_status smx_gp_get_data(smx_gp_host *host, uint8_t *out, size_t capacity, size_t *written,
                           uint16_t tag)
{
    return get_data(host, out, capacity, written, tag, (smx_span){NULL, 0});
}

#define KEY_REFERENCE(id, version)                                \
    {                                                             \
        SMX_TAG_CONTROL, 4, SMX_TAG_KEY_REFERENCE, 2, id, version \
    }

smx_status smx_gp_get_certificates(smx_gp_host *host, uint8_t *out, size_t capacity,
                                   size_t *written, uint8_t id, uint8_t version)
{
    const uint8_t reference[] = KEY_REFERENCE(id, version);
    return get_data(host, out, capacity, written, SMX_TAG_CERTIFICATES,
                    (smx_span){reference, sizeof reference});
}

smx_status smx_gp_store_data(smx_gp_host *host, uint16_t tag, const uint8_t *value, size_t len)
{
    sender to = {.host = host, .header = {SMX_GP_INS_STORE_DATA, SMX_GP_DATA_OBJECTS, 0}};
    return send_last(&to, tag, value, len);
}

smx_status smx_gp_store_certificates(smx_gp_host *host, uint8_t id, uint8_t version,
                                     const uint8_t *der, size_t len)
{
    const uint8_t reference[] = KEY_REFERENCE(id, version);
    sender to = {.host = host, .header = {SMX_GP_INS_STORE_DATA, SMX_GP_DATA_OBJECTS, 0}};
    send_bytes(&to, reference, sizeof reference);
    return send_last(&to, SMX_TAG_CERTIFICATES, der, len);
}
