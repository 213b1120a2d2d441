/* The host's commands on their way to the card, and the replies on theirs back. */
#include "token/gp/host.h"

enum {
    SW_LEN = 2,
    MAX_PROTECTED_LEN = SMX_GP_MAX_DATA_LEN + SMX_GP_MAX_PROTECTION_LEN,
    MAX_FRAME_LEN = 9, /* the header, and extended lengths */
    TAG_TEMPLATE = 0x6F,
    TAG_NAME = 0x84
};

SMX_ASSERT_FITS(smx_host, smx_gp_host);

void smx_gp_host_init(smx_gp_host *host, smx_gp_transmit *transmit, void *state, const smx_rng *rng)
{
    smx_gp_host_wipe(host);
    *smx_host_of(host) = (smx_host){.transmit = transmit, .state = state, .rng = rng};
}

void smx_gp_host_wipe(smx_gp_host *host)
{
    SMX_WIPE(*host);
}

uint16_t smx_gp_status_word(const smx_gp_host *host)
{
    return ((const smx_host *)host)->status_word;
}

smx_status smx_host_close(smx_gp_host *host, smx_status status)
{
    smx_host *self = smx_host_of(host);
    SMX_WIPE(self->channel);
    self->is_broken = status != SMX_OK;
    return status;
}

/* For a failure after which the two ends of a channel may differ. */
static smx_status lose_channel(smx_gp_host *host, smx_status status)
{
    return smx_host_of(host)->channel.protocol != SMX_NO_CHANNEL ? smx_host_close(host, status)
                                                                 : status;
}

smx_status smx_gp_wrap(smx_gp_host *host, uint8_t *out, size_t capacity, size_t *written,
                       const smx_applet_command *command)
{
    smx_host *self = smx_host_of(host);
    smx_channel *channel = &self->channel;
    *written = 0;
    if (self->is_broken)
        return SMX_ERR_STATE;
    if (command->len > SMX_GP_MAX_DATA_LEN || command->le > SMX_APDU_MAX_LE)
        return SMX_ERR_INPUT_TOO_LONG;

    uint8_t bytes[MAX_PROTECTED_LEN];
    smx_message data = {bytes, command->len};
    size_t len = smx_protected_len(channel, command->len);
    bool is_secured = len != command->len;
    bool is_short = len <= SMX_APDU_MAX_SHORT_DATA_LEN && command->le <= SMX_APDU_MAX_SHORT_LE;
    smx_apdu apdu = {.cla = is_secured ? command->cla | SMX_GP_SECURED_BIT : command->cla,
                     .ins = command->ins,
                     .p1 = command->p1,
                     .p2 = command->p2,
                     .fields = bytes,
                     .fields_len = len,
                     .le = command->le,
                     .form = is_short ? SMX_APDU_SHORT : SMX_APDU_EXTENDED};
    /* The channel moves on with each command, so the room is tried first. */
    memset(bytes, 0, len);
    if (smx_apdu_write(out, capacity, &apdu) == 0)
        return SMX_ERR_BUFFER_TOO_SMALL;

    const uint8_t header[] = {apdu.cla, apdu.ins, apdu.p1, apdu.p2};
    smx_copy(bytes, command->data, command->len);
    if (is_secured)
        (channel->protocol == SMX_SCP02 ? smx_scp02_protect : smx_scp11_protect)(channel, header,
                                                                                 &data);
    *written = smx_apdu_write(out, capacity, &apdu);
    smx_wipe(bytes, len);
    return SMX_OK;
}

/* `len` is that of the data alone. */
static smx_status open_reply(smx_gp_host *host, uint8_t *reply, size_t *len)
{
    smx_host *self = smx_host_of(host);
    smx_message data = {reply, *len};
    *len = 0;
    if (!smx_sw_completes(self->status_word)) {
        return self->status_word == SMX_SW_RIGHT_MISSING ? lose_channel(host, SMX_ERR_CARD_REFUSED)
                                                         : SMX_ERR_CARD_REFUSED;
    }
    if (self->channel.protocol == SMX_SCP11 &&
        !smx_scp11_open_reply(&self->channel, &data, self->status_word))
        return lose_channel(host, SMX_ERR_BAD_TAG);
    *len = data.len;
    return SMX_OK;
}

static smx_status take_status_word(smx_gp_host *host, const uint8_t *reply, size_t *len)
{
    if (*len < SW_LEN) {
        *len = 0;
        return lose_channel(host, SMX_ERR_BAD_REPLY);
    }
    *len -= SW_LEN;
    smx_host_of(host)->status_word = (smx_sw)(reply[*len] << 8 | reply[*len + 1]);
    return SMX_OK;
}

smx_status smx_gp_unwrap(smx_gp_host *host, uint8_t *reply, size_t *len)
{
    if (smx_host_of(host)->is_broken)
        return SMX_ERR_STATE;
    SMX_CHECK(take_status_word(host, reply, len));
    return open_reply(host, reply, len);
}

/* Sends a short command's worth, and appends the data of its reply. */
static smx_status exchange(smx_gp_host *host, uint8_t *out, size_t capacity, size_t *written,
                           smx_span command)
{
    smx_host *self = smx_host_of(host);
    uint8_t piece[SMX_GP_MAX_DATA_LEN + SW_LEN];
    size_t len = 0;
    smx_status status =
        self->transmit(self->state, piece, sizeof piece, &len, command.bytes, command.len);
    if (status != SMX_OK || len > sizeof piece)
        return lose_channel(host, status != SMX_OK ? status : SMX_ERR_BAD_REPLY);
    SMX_CHECK(take_status_word(host, piece, &len));
    if (len <= capacity - *written && len != 0)
        memcpy(out + *written, piece, len);
    smx_wipe(piece, len);
    if (len > capacity - *written)
        return SMX_ERR_BUFFER_TOO_SMALL;
    *written += len;
    return SMX_OK;
}

smx_status smx_gp_send(smx_gp_host *host, uint8_t *out, size_t capacity, size_t *written,
                       const smx_applet_command *command)
{
    smx_host *self = smx_host_of(host);
    uint8_t wrapped[MAX_PROTECTED_LEN + MAX_FRAME_LEN];
    size_t len, got = 0;
    smx_applet_command asked = *command;
    asked.le = smx_min(command->le, SMX_APDU_MAX_SHORT_LE); /* the rest is fetched */
    *written = 0;
    if (self->transmit == NULL)
        return SMX_ERR_STATE;
    SMX_CHECK(smx_gp_wrap(host, wrapped, sizeof wrapped, &len, &asked));
    smx_status status = exchange(host, out, capacity, &got, (smx_span){wrapped, len});
    smx_wipe(wrapped, len);

    while (status == SMX_OK && (self->status_word & 0xFF00) == SMX_SW_BYTES_LEFT) {
        const uint8_t fetch[] = {SMX_CLA_INTERINDUSTRY, SMX_INS_FETCH_REPLY, 0, 0,
                                 (uint8_t)self->status_word};
        size_t before = got;
        status = exchange(host, out, capacity, &got, (smx_span){fetch, sizeof fetch});
        if (status == SMX_OK && got == before && (self->status_word & 0xFF00) == SMX_SW_BYTES_LEFT)
            status = lose_channel(host, SMX_ERR_BAD_REPLY); /* it would promise more for ever */
    }
    SMX_CHECK(status);
    *written = got;
    return open_reply(host, out, written);
}

smx_status smx_host_command(smx_gp_host *host, smx_host_reply *reply, smx_gp_header header,
                            const uint8_t *data, size_t len)
{
    smx_host_reply unwanted, *answer = reply != NULL ? reply : &unwanted;
    smx_applet_command command = {SMX_CLA_PLAIN,
                                  header.ins,
                                  header.p1,
                                  header.p2,
                                  data,
                                  len,
                                  reply != NULL ? SMX_APDU_MAX_SHORT_LE : 0};
    smx_status status =
        smx_gp_send(host, answer->bytes, sizeof answer->bytes, &answer->len, &command);
    if (status == SMX_OK && smx_gp_status_word(host) != SMX_SW_OK)
        return SMX_ERR_CARD_REFUSED;
    return status == SMX_ERR_BUFFER_TOO_SMALL ? SMX_ERR_BAD_REPLY : status;
}

smx_status smx_gp_select(smx_gp_host *host, smx_aid *selected, const smx_aid *aid)
{
    smx_host_reply reply;
    smx_applet_command command = {SMX_CLA_INTERINDUSTRY, SMX_INS_SELECT, SMX_SELECT_BY_NAME,
                                  .le = SMX_APDU_MAX_SHORT_LE};
    if (aid != NULL) {
        if (!smx_aid_is_valid(aid))
            return SMX_ERR_ARGUMENT;
        command.data = aid->bytes;
        command.len = aid->len;
    }
    smx_host_close(host, SMX_OK);
    SMX_CHECK(smx_gp_send(host, reply.bytes, sizeof reply.bytes, &reply.len, &command));
    if (selected != NULL) {
        bool failed;
        smx_ber all = smx_ber_open(&failed, reply.bytes, reply.len);
        smx_ber template = smx_ber_get(&all, TAG_TEMPLATE);
        *selected = smx_ber_aid(smx_ber_get(&template, TAG_NAME));
    }
    return SMX_OK;
}
