/* The applet that is a security domain: its table of commands, and the channel around them. */
#include "token/gp/domain.h"

enum {
    OPENS = 0x01,       /* comes without a MAC, and ends the channel that was there */
    NEEDS_HOST = 0x02,  /* a channel that has proved the host */
    WHEN_LOCKED = 0x04, /* also while the card is locked */
    WHEN_TERMINATED = 0x08
};

typedef struct {
    uint8_t ins, flags;
    smx_domain_handler *handler;
} row;

static const row table[] = {
    {SMX_GP_INS_INITIALIZE_UPDATE, OPENS | WHEN_LOCKED, smx_domain_initialize_update},
    {SMX_GP_INS_SECURITY_OPERATION, OPENS | WHEN_LOCKED, smx_domain_security_operation},
    {SMX_GP_INS_AUTHENTICATE, OPENS | WHEN_LOCKED, smx_domain_mutual_authenticate},
    {SMX_GP_INS_INTERNAL_AUTHENTICATE, OPENS | WHEN_LOCKED, smx_domain_internal_authenticate},
    {SMX_GP_INS_GET_DATA, WHEN_LOCKED | WHEN_TERMINATED, smx_domain_get_data},
    {SMX_GP_INS_GET_STATUS, NEEDS_HOST | WHEN_LOCKED, smx_domain_get_status},
    {SMX_GP_INS_SET_STATUS, NEEDS_HOST | WHEN_LOCKED, smx_domain_set_status},
    {SMX_GP_INS_PUT_KEY, NEEDS_HOST, smx_domain_put_key},
    {SMX_GP_INS_STORE_DATA, NEEDS_HOST, smx_domain_store_data},
    {SMX_GP_INS_INSTALL, NEEDS_HOST, smx_domain_install},
    {SMX_GP_INS_LOAD, NEEDS_HOST, smx_domain_load},
    {SMX_GP_INS_DELETE, NEEDS_HOST, smx_domain_delete},
};

/* It shares its instruction with MUTUAL AUTHENTICATE, and has a P2 of 0. */
static const row external_authenticate = {SMX_GP_INS_AUTHENTICATE, WHEN_LOCKED,
                                          smx_domain_external_authenticate};

static const row *row_of(const smx_applet_command *command)
{
    if (command->ins == SMX_GP_INS_AUTHENTICATE && command->p2 == 0)
        return &external_authenticate;
    for (size_t i = 0; i < SMX_COUNT(table); i++) {
        if (table[i].ins == command->ins)
            return &table[i];
    }
    return NULL;
}

void smx_domain_end_channel(smx_domain_state *state)
{
    SMX_WIPE(*state);
}

smx_sw smx_domain_stage(smx_domain *domain, size_t limit)
{
    smx_domain_state *state = domain->state;
    if (!domain->continues)
        state->staged_len = 0;
    if (domain->data.len > limit - state->staged_len)
        return SMX_SW_NO_SPACE;
    smx_copy(domain->staged + state->staged_len, domain->data.bytes, domain->data.len);
    state->staged_len += domain->data.len;
    return SMX_SW_OK;
}

smx_sw smx_domain_of(smx_domain *domain, smx_entry *found, const smx_entry *entry)
{
    return smx_entry_by_serial(domain->call, found,
                               entry->domain != 0 ? entry->domain : domain->card.issuer);
}

smx_sw smx_domain_find(smx_domain *domain, smx_entry *found, const smx_aid *aid)
{
    SMX_TRY(smx_entry_by_aid(domain->call, found, aid));
    return smx_entry_has(found, SMX_GP_SECURITY_DOMAIN) ? SMX_SW_OK : SMX_SW_NO_SUCH_OBJECT;
}

/* Takes the protection off, or says that the command lacks what the channel asks for. */
static smx_sw open_command(smx_domain *domain, const smx_applet_command *command, const row *entry)
{
    smx_channel *channel = &domain->state->channel;
    const uint8_t header[] = {command->cla, command->ins, command->p1, command->p2};
    smx_message data = {smx_call_data(domain->call)->bytes, command->len};
    bool opens = entry != NULL && (entry->flags & OPENS);

    if (command->cla == SMX_CLA_MAC) {
        bool is_sound = false;
        if (channel->protocol != SMX_NO_CHANNEL && !opens)
            is_sound = channel->protocol == SMX_SCP02 ? smx_scp02_open(channel, header, &data)
                                                      : smx_scp11_open(channel, header, &data);
        domain->data = (smx_span){data.bytes, data.len};
        return is_sound ? SMX_SW_OK : SMX_SW_RIGHT_MISSING;
    }
    domain->data = (smx_span){data.bytes, data.len};
    if (opens && command->cla == SMX_CLA_PLAIN) {
        SMX_WIPE(*channel);
        domain->state->knows_host = false;
    }
    if (channel->protocol != SMX_NO_CHANNEL && channel->level != SMX_GP_PLAIN)
        return SMX_SW_RIGHT_MISSING;
    return command->cla == SMX_CLA_PLAIN ||
                   (command->cla == SMX_CLA_INTERINDUSTRY && command->ins == SMX_GP_INS_GET_DATA)
               ? SMX_SW_OK
               : SMX_SW_BAD_CLA;
}

static smx_sw admit(const smx_domain *domain, const row *entry)
{
    if (entry == NULL)
        return SMX_SW_UNKNOWN_INS;
    if (domain->card.life == SMX_GP_CARD_TERMINATED && !(entry->flags & WHEN_TERMINATED))
        return SMX_SW_NOT_SUPPORTED;
    if ((entry->flags & NEEDS_HOST) && !domain->state->knows_host)
        return SMX_SW_RIGHT_MISSING;
    if (domain->card.life == SMX_GP_CARD_LOCKED && !(entry->flags & WHEN_LOCKED))
        return SMX_SW_CONDITIONS_NOT_MET;
    return SMX_SW_OK;
}

static smx_sw run(smx_domain *domain, const smx_applet_command *command)
{
    smx_domain_state *state = domain->state;
    const row *entry = row_of(command);
    /* Nothing may come between INITIALIZE UPDATE and EXTERNAL AUTHENTICATE. */
    if (state->channel.protocol == SMX_SCP02 && !state->knows_host &&
        (entry != &external_authenticate || state->pending != command->ins))
        smx_domain_end_channel(state);
    domain->continues = state->pending == command->ins;
    state->pending = 0;

    SMX_TRY(open_command(domain, command, entry));
    SMX_TRY(smx_contents_get(domain->call, &domain->card));
    domain->is_issuer = domain->self->serial == domain->card.issuer;
    SMX_TRY(admit(domain, entry));
    return entry->handler(domain);
}

static uint16_t process(smx_applet_call *call, const smx_applet_command *command)
{
    smx_domain_session *session = smx_applet_session(call);
    smx_applet_buffer *reply = smx_call_reply(call);
    smx_domain domain = {
        .call = call,
        .state = &session->state,
        .staged = session->staged,
        .self = smx_running_entry(call),
        .cla = command->cla,
        .p1 = command->p1,
        .p2 = command->p2,
        .reply = {reply->bytes, sizeof reply->bytes - SMX_GP_MAX_PROTECTION_LEN, 0, SMX_OK}};

    smx_sw sw = run(&domain, command);
    if (smx_sw_completes(sw) && domain.reply.status != SMX_OK)
        sw = SMX_SW_REPLY_TOO_LONG;
    if (sw == SMX_SW_RIGHT_MISSING)
        smx_domain_end_channel(domain.state);

    smx_message answer = {reply->bytes, domain.reply.len};
    if (smx_sw_completes(sw) && command->cla == SMX_CLA_MAC &&
        session->state.channel.protocol == SMX_SCP11)
        smx_scp11_protect_reply(&session->state.channel, &answer, sw);
    reply->len = answer.len;
    return sw;
}

static uint16_t install(smx_applet_call *call, const uint8_t *parameters, size_t len)
{
    (void)parameters, (void)len;
    return smx_entry_has(smx_running_entry(call), SMX_GP_SECURITY_DOMAIN) ? SMX_SW_OK
                                                                          : SMX_SW_BAD_VALUE;
}

static void notify(smx_applet_call *call, smx_applet_event event)
{
    smx_domain_session *session = smx_applet_session(call);
    if (event == SMX_APPLET_GARBLED)
        smx_domain_end_channel(&session->state);
}

const smx_applet *smx_gp_applet(void)
{
    static const smx_applet applet = {.module = SMX_GP_DOMAIN_MODULE,
                                      .load_file = SMX_GP_DOMAIN_LOAD_FILE,
                                      .session_size = sizeof(smx_domain_session),
                                      .install = install,
                                      .process = process,
                                      .notify = notify};
    return &applet;
}

typedef struct {
    const smx_aid *aid;
    const smx_gp_key_set *keys;
} issuer_plan;

static smx_sw create_issuer(smx_applet_call *call, const void *argument)
{
    const issuer_plan *plan = argument;
    smx_entry issuer = {.life = SMX_GP_PERSONALIZED,
                        .privileges = SMX_GP_AUTHORIZED_MANAGEMENT | SMX_GP_TOKEN_VERIFICATION |
                                      SMX_GP_RECEIPT_GENERATION,
                        .aid = *plan->aid,
                        .module = SMX_GP_DOMAIN_MODULE};
    smx_contents card;
    SMX_TRY(smx_contents_get(call, &card));
    if (card.issuer != 0)
        return SMX_SW_CONDITIONS_NOT_MET;
    SMX_TRY(smx_entry_add(call, &issuer, NULL, 0));
    SMX_TRY(smx_key_set_create(call, issuer.serial, plan->keys));
    SMX_TRY(smx_contents_get(call, &card));
    card.issuer = issuer.serial;
    return smx_contents_put(call, &card);
}

uint16_t smx_gp_create_issuer(smx_card *card, const smx_aid *aid, const smx_gp_key_set *keys)
{
    static const smx_aid usual = SMX_GP_ISSUER_AID;
    return smx_as_platform(card, create_issuer, &(issuer_plan){aid != NULL ? aid : &usual, keys});
}
