#include "token/gp/rig.h"

char notebook_events[64];

static uint16_t note_install(smx_applet_call *call, const uint8_t *parameters, size_t len)
{
    uint16_t sw = smx_applet_write(call, 0, parameters, len);
    smx_applet_reply(call, "unheard", 7);
    ram_flash_require(smx_applet_checkpoint(call) != SMX_APPLET_OK &&
                      smx_applet_state(call) == NULL);
    /* Two bytes are the word to end with. */
    return sw == SMX_APPLET_OK && len == 2 ? (uint16_t)(parameters[0] << 8 | parameters[1]) : sw;
}

static uint16_t note_process(smx_applet_call *call, const smx_applet_command *command)
{
    uint16_t number = (uint16_t)(command->p1 << 8 | command->p2), sw = SMX_APPLET_OK;
    uint8_t record[SMX_APPLET_MAX_RECORD_LEN];
    size_t len;
    switch (command->ins) {
    case NOTE_WRITE:
        return smx_applet_write(call, number, command->data, command->len);
    case NOTE_READ:
        sw = smx_applet_read(call, record, command->len != 0 ? command->data[0] : sizeof record,
                             &len, number);
        smx_applet_reply(call, record, len);
        return sw;
    case NOTE_REMOVE:
        return smx_applet_remove(call, number);
    case NOTE_WHO:
        smx_applet_reply(call, smx_applet_aid(call)->bytes, smx_applet_aid(call)->len);
        return sw;
    case NOTE_COUNT:
        record[0] = ++*(uint8_t *)smx_applet_session(call);
        record[1] = ++*(uint8_t *)smx_applet_state(call);
        smx_applet_reply(call, record, 2);
        return sw;
    case NOTE_END_WITH:
        smx_applet_reply(call, command->data, command->len);
        return smx_applet_write(call, 1, command->data, command->len) == sw ? number : 0x6F01;
    case NOTE_FILL:
        for (unsigned i = 0; i < number; i++)
            smx_applet_reply(call, &(uint8_t){(uint8_t)(i % 251)}, 1);
        return smx_applet_write(call, 1, "filled", 6);
    case NOTE_CHECKPOINT:
        if (smx_applet_write(call, 1, "kept", 4) == sw && smx_applet_checkpoint(call) == sw)
            sw = smx_applet_write(call, 2, "lost", 4);
        return sw == SMX_APPLET_OK ? 0x6985 : sw;
    case NOTE_CARELESS:
        for (uint16_t i = 1; i <= 2; i++) {
            uint16_t ignored = smx_applet_write(call, i, command->data, command->len);
            (void)ignored;
        }
        return SMX_APPLET_OK;
    default:
        return SMX_SW_UNKNOWN_INS;
    }
}

static void note_event(smx_applet_call *call, smx_applet_event event)
{
    char *events = smx_applet_context(call);
    size_t len = strlen(events);
    ram_flash_require(smx_applet_remove(call, 0) == 0x6985 && smx_applet_state(call) != NULL);
    if (len + 1 < sizeof notebook_events)
        memcpy(events + len, (char[]){"?drg"[event], 0}, 2);
}

const smx_applet notebook = {.module = SMX_AID(0xF0, 0, 0, 0, 0xFF),
                             .flags = SMX_APPLET_DEVICE_MANAGED,
                             .session_size = 1,
                             .state_size = 1,
                             .context = notebook_events,
                             .install = note_install,
                             .process = note_process,
                             .notify = note_event};

void must_be(const char *file, int line, smx_status actual, smx_status expected)
{
    if (actual != expected) {
        (void)fprintf(stderr, "%s:%d: \"%s\", not \"%s\"\n", file, line, smx_status_string(actual),
                      smx_status_string(expected));
        abort();
    }
}

static smx_status follow_script(void *state, uint8_t *out, size_t len)
{
    scripted_rng *script = state;
    if (script->fails)
        return SMX_ERR_RANDOM;
    if (len == script->len) {
        memcpy(out, script->next, len);
        script->len = 0;
    } else if (script->varies) {
        random_fill(out, len);
    } else {
        return count_up(NULL, out, len);
    }
    return SMX_OK;
}

static smx_status transmit(void *state, uint8_t *reply, size_t capacity, size_t *written,
                           const uint8_t *command, size_t len)
{
    rig *bench = state;
    if (bench->exchanges++ == bench->cut_after)
        return SMX_ERR_LINK;
    memcpy(bench->sent, command, bench->sent_len = len);
    *written = smx_card_transmit(bench->card->card, reply, capacity, command, len);
    return SMX_OK;
}

static uint32_t today(void *bench)
{
    return ((const rig *)bench)->today;
}

static rig *rig_around(test_card *card)
{
    static const smx_applet *applets[] = {&notebook, NULL};
    rig *bench = calloc(1, sizeof *bench);
    ram_flash_require(bench != NULL);
    applets[1] = smx_gp_applet();
    MUST(smx_applet_registry_init(&bench->registry, applets, SMX_COUNT(applets)));
    smx_applet_registry_set_clock(&bench->registry, today, bench);
    bench->card_rng = (smx_rng){follow_script, &bench->card_script};
    bench->host_rng = (smx_rng){follow_script, &bench->host_script};
    bench->cut_after = SIZE_MAX;
    card->platform.rng = &bench->card_rng;
    bench->card = with_applets(card, &bench->registry);
    smx_gp_host_init(&bench->host, transmit, bench, &bench->host_rng);
    return bench;
}

rig *rig_bare(uint32_t kib)
{
    return rig_around(card_new(kib, NULL, 0));
}

rig *rig_new(uint32_t kib)
{
    rig *bench = rig_bare(kib);
    EXPECT_9000(smx_gp_create_issuer(bench->card->card, NULL, key_set(0)));
    MUST(try_select(bench, ISSUER));
    return bench;
}

rig *rig_beside(const rig *first)
{
    return rig_around(card_connect(&first->card->platform));
}

void rig_free(rig *bench)
{
    card_free(bench->card);
    free(bench);
}

smx_aid aid_of(const char *text)
{
    uint8_t bytes[32];
    smx_aid aid = {0};
    if (text != NULL)
        MUST(smx_applet_aid_from_bytes(&aid, bytes, parse_data(bytes, text)));
    return aid;
}

const smx_gp_key_set *key_set(unsigned which)
{
    static smx_gp_key_set sets[8];
    smx_gp_key_set *set = &sets[which];
    set->version = 0x20;
    memset(set->enc, (int)(0x10 + which), sizeof set->enc);
    memset(set->mac, (int)(0x20 + which), sizeof set->mac);
    memset(set->dek, (int)(0x30 + which), sizeof set->dek);
    return set;
}

const smx_sm2_private_key *private_key(unsigned which)
{
    static smx_sm2_private_key keys[16];
    static bool made[16];
    uint8_t d[32];
    memset(d, (int)(0x40 + which), sizeof d);
    if (!made[which])
        MUST(smx_sm2_private_key_from_bytes(&keys[which], d));
    made[which] = true;
    return &keys[which];
}

const smx_sm2_public_key *public_key(unsigned which)
{
    return smx_sm2_public_key_of(private_key(which));
}

smx_sw raw(rig *bench, const char *text)
{
    uint8_t command[1024];
    return card_transmit(bench->card, command, parse_data(command, text));
}

smx_sw say(rig *bench, uint32_t header, const char *format, ...)
{
    char text[4096];
    uint8_t data[sizeof text];
    va_list arguments;
    va_start(arguments, format);
    ram_flash_require(vsnprintf(text, sizeof text, format, arguments) < (int)sizeof text);
    va_end(arguments);
    smx_applet_command command = {(uint8_t)(header >> 24),
                                  (uint8_t)(header >> 16),
                                  (uint8_t)(header >> 8),
                                  (uint8_t)header,
                                  data,
                                  parse_data(data, text),
                                  256};
    smx_status status =
        smx_gp_send(&bench->host, bench->card->reply, 4096, &bench->card->len, &command);
    MUST(status == SMX_ERR_CARD_REFUSED ? SMX_OK : status);
    return smx_gp_status_word(&bench->host);
}

smx_status try_select(rig *bench, const char *aid)
{
    smx_aid name = aid_of(aid);
    return smx_gp_select(&bench->host, NULL, &name);
}

void enter(rig *bench, const char *domain, unsigned keys)
{
    MUST(try_select(bench, domain));
    MUST(
        smx_gp_scp02_open(&bench->host, key_set(keys), SMX_GP_MAC_AND_ENCRYPTION, SMX_GP_SCP02_15));
}

const char *hex_of(char *out, const uint8_t *bytes, size_t len)
{
    for (size_t i = 0; i < len; i++)
        (void)snprintf(out + 2 * i, 3, "%02X", bytes[i]);
    return out;
}

smx_gp_request loading(const char *load_file, const char *domain)
{
    static uint8_t hash[32];
    smx_sm3(hash, "abc", 3);
    return (smx_gp_request){SMX_GP_LOAD, aid_of(load_file), .domain = aid_of(domain), .hash = hash};
}

smx_gp_request installing(const char *load_file, const char *aid)
{
    return (smx_gp_request){SMX_GP_INSTALL, aid_of(load_file), notebook.module, .aid = aid_of(aid)};
}

smx_gp_request naming(smx_gp_operation operation, const char *aid)
{
    return (smx_gp_request){operation, .aid = aid_of(aid)};
}

smx_status manage(rig *bench, smx_gp_request request)
{
    return smx_gp_manage(&bench->host, NULL, &request);
}

smx_status load_abc(rig *bench, smx_gp_request request)
{
    return smx_gp_load(&bench->host, NULL, &request, NULL, 0, (const uint8_t *)"abc", 3);
}

smx_status add_domain(rig *bench, const char *aid, uint32_t privileges)
{
    return manage(bench,
                  (smx_gp_request){SMX_GP_INSTALL, SMX_GP_DOMAIN_LOAD_FILE, SMX_GP_DOMAIN_MODULE,
                                   aid_of(aid), .privileges = privileges});
}

static const smx_rng same_each_time = {count_up, NULL};

smx_gp_request with_token(smx_gp_request request, unsigned key)
{
    static uint8_t token[64];
    MUST(smx_gp_token_sign(private_key(key), token, &request, &same_each_time));
    request.token = token;
    return request;
}

smx_status put_public(rig *bench, uint8_t version, uint8_t id, unsigned key)
{
    return smx_gp_put_key(&bench->host, &(smx_gp_key){version, id, .public_key = public_key(key)},
                          0);
}

size_t certify(uint8_t *out, unsigned issuer, unsigned subject, uint32_t expiry, int agreement_only)
{
    /* The longest names, so that it takes two commands. */
    smx_gp_certificate fields = {{16, {1}}, {16, {(uint8_t)issuer}}, {16, {(uint8_t)subject}},
                                 expiry,    agreement_only,          *public_key(subject)};
    size_t len;
    MUST(smx_gp_certificate_write(private_key(issuer), out, SMX_GP_MAX_CERTIFICATE_LEN, &len,
                                  &fields, &same_each_time));
    return len;
}

void provision_scp11(rig *bench)
{
    smx_gp_key own = {1, SMX_GP_SCP11A_KEY_ID, .private_key = private_key(CARD_KEY)};
    MUST(put_public(bench, 1, SMX_GP_CA_KEY_ID, CA_KEY));
    MUST(smx_gp_put_key(&bench->host, &own, 0));
    own.id = SMX_GP_SCP11B_KEY_ID;
    MUST(smx_gp_put_key(&bench->host, &own, 0));
}

smx_gp_scp11 scp11_of_host(smx_gp_level level)
{
    static uint8_t der[SMX_GP_MAX_CERTIFICATE_LEN];
    static size_t len;
    if (len == 0)
        len = certify(der, CA_KEY, HOST_KEY, 20991231, 0);
    return (smx_gp_scp11){level, 1,   public_key(CARD_KEY), private_key(HOST_KEY),
                          der,   len, .ca_version = 1};
}

rig *rig_furnished(uint32_t kib)
{
    rig *bench = rig_new(kib);
    enter(bench, ISSUER, 0);
    provision_scp11(bench);
    MUST(put_public(bench, SMX_GP_TOKEN_KEY_VERSION, 1, TOKEN_KEY));
    MUST(smx_gp_put_key(&bench->host,
                        &(smx_gp_key){SMX_GP_RECEIPT_KEY_VERSION, 1, .sm4 = RECEIPT_KEY}, 0));
    MUST(load_abc(bench, loading(FILE_1, NULL)));
    MUST(manage(bench, installing(FILE_1, APP_1)));
    MUST(add_domain(bench, DOMAIN_1, SMX_GP_DELEGATED_MANAGEMENT | SMX_GP_DAP_VERIFICATION));
    enter(bench, DOMAIN_1, 0);
    MUST(smx_gp_put_key_set(&bench->host, key_set(1), 0));
    MUST(put_public(bench, SMX_GP_DAP_KEY_VERSION, 1, DAP_KEY));
    enter(bench, ISSUER, 0);
    return bench;
}
