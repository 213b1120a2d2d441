#include "token/gba/rig.h"

test_card *card;

static smx_applet_registry registry;
static void (*next_body)(smx_applet_call *call);

static uint16_t run_body(smx_applet_call *call, const smx_applet_command *command)
{
    (void)command;
    if (next_body != NULL)
        next_body(call);
    return SMX_APPLET_OK;
}

static const smx_applet probe = {.module = SMX_AID(0xF0, 0, 0, 0, 1), .process = run_body};

static smx_aid aid_of(const char *text)
{
    smx_aid aid = {0};
    aid.len = (uint8_t)parse_data(aid.bytes, text);
    return aid;
}

smx_sw rig_install(const char *aid, const uint8_t *parameters, size_t len)
{
    smx_aid name = aid_of(aid);
    return smx_applet_install(card->card,
                              aid[0] == 'A' ? &smx_usim_applet()->module : &probe.module, &name,
                              parameters, len);
}

smx_milenage_key rig_subscriber(void)
{
    smx_milenage_key key;
    parse_data((uint8_t *)&key, SUBSCRIBER);
    return key;
}

void rig_new(const smx_card_algorithms *algorithms)
{
    static const smx_applet *applets[] = {NULL, &probe};
    applets[0] = smx_usim_applet();
    ram_flash_require(smx_applet_registry_init(&registry, applets, 2) == SMX_OK);
    if (card != NULL)
        card_free(card);
    card = with_applets(card_new(32, algorithms, 0), &registry);

    uint8_t parameters[SMX_USIM_MAX_PARAMETERS_LEN];
    EXPECT_9000(rig_install(
        USIM, parameters, parse_data(parameters, "01" SUBSCRIBER PIN ADM "03 02 000000000000 00")));
    EXPECT_9000(
        rig_install(ISIM, parameters,
                    parse_data(parameters, "01" SUBSCRIBER PIN ADM "03 02 000000000000 10" IMPI)));
    EXPECT_9000(rig_install(FRIEND, NULL, 0));
    EXPECT_9000(rig_install(STRANGER, NULL, 0));
}

void rig_enter(const char *adf, const char *file)
{
    EXPECT_9000(card_say(card, SELECT_ADF, "%s", adf));
    if (card_send(card, VERIFY_PIN, NULL, 0) != SMX_SW_OK)
        EXPECT_9000(card_say(card, VERIFY_PIN, PIN));
    if (card_send(card, VERIFY_ADM, NULL, 0) != SMX_SW_OK)
        EXPECT_9000(card_say(card, VERIFY_ADM, ADM));
    if (file != NULL)
        EXPECT_9000(card_say(card, SELECT_FILE, "%s", file));
}

smx_sw rig_bootstrap(uint64_t sqn)
{
    smx_milenage_key key = rig_subscriber();
    smx_gba_vector vector;
    uint8_t data[35], number[8];
    parse_data(data, "DD 10" RAND "10");
    smx_store_be64(number, sqn);
    ram_flash_require(smx_gba_make_vector(card->platform.algorithms, &key, &vector, data + 2,
                                          number + 2, (const uint8_t *)"\xB9\xB9") == SMX_OK);
    memcpy(data + 19, vector.autn, 16);
    return card_send(card, AUTHENTICATE, data, sizeof data);
}

smx_sw rig_derive(const char *naf_id)
{
    uint8_t bytes[256];
    return card_say(card, AUTHENTICATE, "DE %02zx %s 10" IMPI, parse_data(bytes, naf_id), naf_id);
}

void rig_prepare(void)
{
    rig_enter(USIM, "6F0A");
    EXPECT_9000(card_say(card, UPDATE_RECORD(2), GRANT(FRIEND, NAF)));
    EXPECT_9000(rig_bootstrap(0xFF9BB4D0B607));
    EXPECT_9000(rig_derive(NAF));
}

smx_sw rig_run(const char *applet, void (*body)(smx_applet_call *call))
{
    smx_sw sw = card_say(card, SELECT_ADF, "%s", applet);
    next_body = body;
    if (sw == SMX_SW_OK)
        sw = card_send(card, 0x80000000, NULL, 0);
    next_body = NULL;
    return sw;
}

const smx_gba_key_name *rig_name(const char *adf, const char *naf_id)
{
    static uint8_t aid[32], naf[512];
    static smx_gba_key_name name;
    name = (smx_gba_key_name){aid, parse_data(aid, adf), naf, parse_data(naf, naf_id)};
    return &name;
}
