/* The framework: routing, lengths, records, memory and events. */
#include "token/card/fixtures.h"
#include "token/gp/rig.h"

#define SELECT_DEFAULT "00A40400 07 F0 'GM0017' 00"
#define GEN_RANDOM "80500000 000008"
#define OTHER "F000000003 01"

static smx_sw install(rig *bench, const char *aid, const char *parameters)
{
    uint8_t bytes[64];
    smx_aid name = aid_of(aid);
    return smx_applet_install(bench->card->card, &notebook.module, &name, bytes,
                              parse_data(bytes, parameters));
}

/* APP_1 is selected. */
static rig *with_two_notebooks(void)
{
    rig *bench = rig_bare(64);
    EXPECT_9000(install(bench, OTHER, "'other'"));
    EXPECT_9000(install(bench, APP_1, "'first'"));
    EXPECT_OK(try_select(bench, APP_1));
    notebook_events[0] = 0;
    return bench;
}

#define EXPECT_RAW(bench, command, reply) EXPECT_REPLY((bench)->card, raw(bench, command), reply)

TEST(the_default_application_has_the_commands_until_a_select)
{
    rig *bench = with_two_notebooks();
    EXPECT_SW(raw(bench, GEN_RANDOM), 0x6D00);
    EXPECT_RAW(bench, SELECT_DEFAULT, "6F0F 8407 F0'GM0017' A504 9F6501FF");
    EXPECT_RAW(bench, GEN_RANDOM, "0102030405060708");
    EXPECT_SW(raw(bench, "80500000 08"), 0x6700);
    EXPECT_SW(raw(bench, "00B00000"), 0x6E00);
    EXPECT_SW(raw(bench, "00880084 01 DD 00"), 0x6985);

    EXPECT_RAW(bench, "00A40400 05" APP_1, "6F0D 8405" APP_1 "A504 9F6501FF");
    EXPECT_SW(raw(bench, "00A40400 05 F000000099"), 0x6A82);
    EXPECT_SW(raw(bench, "00A40401 05" APP_1), 0x6A86);
    EXPECT_RAW(bench, "80040000", APP_1);
    smx_card_reset(bench->card->card);
    EXPECT_9000(raw(bench, GEN_RANDOM));

    /* With no issuer domain, that is what an empty name finds too. */
    EXPECT_OK(try_select(bench, APP_1));
    EXPECT_RAW(bench, "00A4040C 00", "");
    EXPECT_9000(raw(bench, GEN_RANDOM));
    rig_free(bench);
}

TEST(a_card_without_applets_knows_no_select)
{
    test_card *card = card_new(32, NULL, 0);
    EXPECT_SW(card_say(card, 0x00A40400, APP_1), 0x6E00);
    EXPECT_SW(smx_gp_create_issuer(card->card, NULL, key_set(0)), 0x6A81);
    card_free(card);
}

TEST(a_login_lasts_through_a_select_and_a_chain_does_not)
{
    rig *bench = rig_new(64);
    EXPECT_9000(raw(bench, SELECT_DEFAULT));
    test_card *card = card_provision(bench->card);
    EXPECT_9000(card_say(card, 0x90400000, "0001 'half'"));
    EXPECT_OK(try_select(bench, ISSUER));
    EXPECT_9000(raw(bench, SELECT_DEFAULT));
    card_create_container(card, 1, "whole");
    EXPECT_REPLY(card, card_say(card, 0x80460000, "0001"), "'con' 00 'whole' 00 00");
    rig_free(bench);
}

TEST(a_whole_aid_wins_and_a_part_finds_each_in_turn)
{
    rig *bench = with_two_notebooks();
    EXPECT_RAW(bench, "80040000", APP_1);
    EXPECT_9000(raw(bench, "00A40400 02 F000"));
    EXPECT_RAW(bench, "80040000", OTHER);
    EXPECT_9000(raw(bench, "00A40402 02 F000"));
    EXPECT_RAW(bench, "80040000", APP_1);
    EXPECT_SW(raw(bench, "00A40402 02 F000"), 0x6A82);
    EXPECT_SW(raw(bench, "00A40400 11" APP_1 "'':12"), 0x6A82);
    rig_free(bench);
}

TEST(every_case_of_length_is_read_and_written)
{
    static const struct {
        const char *body;
        size_t len, le;
    } cases[] = {{"", 0, 0},           {"00", 0, 256},         {"07", 0, 7},
                 {"01 41", 1, 0},      {"02 4142 00", 2, 256}, {"FF '':255 01", 255, 1},
                 {"000000", 0, 65536}, {"000001 41", 1, 0},    {"000100 '':256 0102", 256, 258}};
    static const char *const malformed[] = {"00 41", "02 41", "01 41 0000", "000001 41 00",
                                            "000000 41"};
    uint8_t bytes[300] = {1, 2, 3, 4}, again[300];
    smx_apdu apdu;
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        size_t len = 4 + parse_data(bytes + 4, cases[i].body);
        test_context("%s", cases[i].body);
        EXPECT(smx_apdu_parse(&apdu, bytes, len) && apdu.fields_len == cases[i].len &&
               apdu.le == cases[i].le);
        EXPECT(smx_apdu_write(again, len, &apdu) == len &&
               smx_apdu_write(again, len - 1, &apdu) == 0);
        EXPECT_BYTES(again, bytes, len);
    }
    apdu.form = SMX_APDU_SHORT;
    EXPECT(smx_apdu_write(again, sizeof again, &apdu) == 0);
    for (size_t i = 0; i < SMX_COUNT(malformed); i++) {
        test_context("%s", malformed[i]);
        EXPECT(!smx_apdu_parse(&apdu, bytes, 4 + parse_data(bytes + 4, malformed[i])));
        EXPECT(smx_apdu_write(again, sizeof again, &apdu) == 0);
    }
}

TEST(a_long_reply_comes_in_pieces)
{
    rig *bench = with_two_notebooks();
    test_card *card = bench->card;
    EXPECT(raw(bench, "80070258 00") == 0x6100 && card->len == 256);
    EXPECT(raw(bench, "00C00000 00") == 0x6158 && card->len == 256 && card->reply[0] == 256 % 251);
    EXPECT(raw(bench, "00C00000 08") == 0x6150 && card->len == 8);
    EXPECT(raw(bench, "00C00000 50") == 0x9000 && card->len == 0x50 &&
           card->reply[0x4F] == 599 % 251);
    EXPECT_SW(raw(bench, "00C00000 00"), 0x6D00);

    EXPECT(raw(bench, "80070258 000000") == 0x9000 && card->len == 600);
    EXPECT(say(bench, 0x80070258, " ") == 0x9000 && card->len == 600);

    /* Any other command drops the rest, and so does a reset. */
    EXPECT_SW(raw(bench, "80070258 00"), 0x6100);
    EXPECT_RAW(bench, "80040000", APP_1);
    EXPECT_SW(raw(bench, "00C00000 00"), 0x6D00);
    EXPECT_SW(raw(bench, "80070258 00"), 0x6100);
    smx_card_reset(card->card);
    EXPECT_SW(raw(bench, "00C00000"), 0x6E00);

    card->capacity = 3;
    EXPECT(raw(bench, "00A40400 05" APP_1) == 0x610C && card->len == 3);
    rig_free(bench);
}

TEST(what_is_too_long_is_refused_and_writes_nothing)
{
    static uint8_t data[32768];
    rig *bench = with_two_notebooks();
    test_card *card = bench->card;
    EXPECT(raw(bench, "80078000") == 0x6E01 && card->len == 0);
    EXPECT_SW(card_send(card, 0x80010001, data, SMX_APPLET_MAX_RECORD_LEN + 1), 0x6700);
    EXPECT_SW(card_send(card, 0x80040000, data, sizeof data), 0x6700);
    EXPECT_9000(card_send(card, 0x80040000, data, sizeof data - 1));
    EXPECT_SW(raw(bench, "80020001"), SMX_APPLET_NO_RECORD);
    EXPECT_9000(card_send(card, 0x80010001, data, SMX_APPLET_MAX_RECORD_LEN));
    EXPECT_SW(raw(bench, "80020000 01 04"), 0x6700);
    EXPECT(strcmp(notebook_events, "g") == 0);
    rig_free(bench);
}

TEST(records_are_the_instances_own_and_are_sealed)
{
    rig *bench = with_two_notebooks();
    EXPECT_9000(raw(bench, "8001FFFF 0D 'a plain value'"));
    EXPECT_9000(raw(bench, "80010007"));
    EXPECT(memmem(bench->card->flash->bytes, bench->card->flash->len, "plain", 5) == NULL);
    card_restart(bench->card);
    EXPECT_OK(try_select(bench, OTHER));
    EXPECT_RAW(bench, "80020000", "'other'");
    EXPECT_SW(raw(bench, "8002FFFF"), SMX_APPLET_NO_RECORD);
    EXPECT_9000(raw(bench, "8003FFFF"));
    EXPECT_OK(try_select(bench, APP_1));
    EXPECT_RAW(bench, "8002FFFF", "'a plain value'");
    EXPECT_RAW(bench, "80020007", "");

    /* Reading leaves the flash alone. */
    EXPECT_9000(raw(bench, "80030007"));
    size_t steps = bench->card->flash->steps;
    EXPECT_SW(raw(bench, "80020007"), SMX_APPLET_NO_RECORD);
    EXPECT_RAW(bench, "80020000", "'first'");
    EXPECT(bench->card->flash->steps == steps);
    rig_free(bench);
}

TEST(the_status_word_decides_whether_writes_stand)
{
    rig *bench = with_two_notebooks();
    EXPECT(raw(bench, "80066A80 01 01") == 0x6A80 && bench->card->len == 0);
    EXPECT_SW(raw(bench, "80020001"), SMX_APPLET_NO_RECORD);
    EXPECT(raw(bench, "800663C2 01 02") == 0x63C2 && reply_is(bench->card, "02"));
    EXPECT_RAW(bench, "80020001", "02");
    EXPECT_SW(raw(bench, "80080000"), 0x6985);
    EXPECT_RAW(bench, "80020001", "'kept'");
    EXPECT_SW(raw(bench, "80020002"), SMX_APPLET_NO_RECORD);

    /* A failure counts, though the applet ignores it. */
    bench->card_script.fails = true;
    EXPECT_SW(raw(bench, "80090000 01 03"), 0x6F00);
    EXPECT_STATUS(smx_card_failure(bench->card->card), SMX_ERR_RANDOM);
    bench->card_script.fails = false;
    ram_flash_cut(bench->card->flash, 0, TEAR_NOTHING_DONE);
    EXPECT_SW(raw(bench, "80090000 01 03"), 0x6581);
    card_restart(bench->card);
    EXPECT_OK(try_select(bench, APP_1));
    EXPECT_RAW(bench, "80020001", "'kept'");
    rig_free(bench);
}

TEST(the_session_ends_with_deselection_and_the_state_with_reset)
{
    rig *bench = with_two_notebooks(), *second = rig_beside(bench);
    EXPECT_RAW(bench, "80050000", "01 01");
    EXPECT_RAW(bench, "80050000", "02 02");
    EXPECT_OK(try_select(second, APP_1));
    EXPECT_RAW(second, "80050000", "01 01");
    EXPECT_OK(try_select(bench, OTHER));
    EXPECT_RAW(bench, "80050000", "01 01");
    EXPECT_OK(try_select(bench, APP_1));
    EXPECT_RAW(bench, "80050000", "01 03");
    smx_card_reset(bench->card->card);
    EXPECT(strcmp(notebook_events, "dddrr") == 0);
    EXPECT_OK(try_select(bench, APP_1));
    EXPECT_RAW(bench, "80050000", "01 01");
    smx_card_wipe(bench->card->card);
    EXPECT(strcmp(notebook_events, "dddrrdr") == 0);
    rig_free(second);
    rig_free(bench);
}

TEST(no_reply_and_no_command_stays_in_memory)
{
    rig *bench = rig_bare(64);
    test_card *card = bench->card;
    size_t size = card_memory_size(&card->platform);
    memset(card->memory, 0, size);
    card_restart(card);
    EXPECT_9000(install(bench, APP_1, ""));
    EXPECT_OK(try_select(bench, APP_1));
    EXPECT_RAW(bench, "80069000 08 'a secret'", "'a secret'");
    EXPECT_SW(raw(bench, "80066A80 08 'a secret'"), 0x6A80);
    EXPECT(memmem(card->memory, size, "a secret", 8) == NULL);
    rig_free(bench);
}

TEST(the_device_right_creates_and_deletes_what_allows_it)
{
    rig *bench = rig_new(64), *second = rig_beside(bench);
    test_card *card = bench->card;
    EXPECT_9000(raw(bench, SELECT_DEFAULT));
    size_t records = count_records(&card->platform.store);
    EXPECT_SW(card_say(card, 0x00E00000, "05" NOTEBOOK "05" APP_1), 0x6982);
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    EXPECT_SW(card_say(card, 0x00E00000, "08 A000000151535041 05" APP_1), 0x6982);
    EXPECT_SW(card_say(card, 0x00E00000, "05" APP_1 "05" APP_1), 0x6A88);
    EXPECT_SW(card_say(card, 0x00E00000, "05" NOTEBOOK "06" APP_1), 0x6A80);
    EXPECT_SW(card_say(card, 0x00E00000, "05" NOTEBOOK "07 F0'GM0017'"), 0x6985);
    EXPECT_SW(card_say(card, 0x00E00000, "05" NOTEBOOK "05" APP_1 "6A81"), 0x6A81);
    EXPECT_SW(card_say(card, 0x00E00000, "05" NOTEBOOK "05" APP_1 "6300"), 0x6985);
    EXPECT(count_records(&card->platform.store) == records);
    EXPECT_REPLY(card, card_say(card, 0x00E00000, "05" NOTEBOOK "05" APP_1 "'old'"), "");
    EXPECT_SW(card_say(card, 0x00E00000, "05" NOTEBOOK "05" APP_1), 0x6985);
    EXPECT_SW(card_say(card, 0x00E40400, ISSUER), 0x6982);

    EXPECT_9000(raw(second, SELECT_DEFAULT));
    EXPECT_SW(card_say(second->card, 0x00E40400, APP_1), 0x6982);

    /* Its commands go neither to its successor nor to the default application. */
    EXPECT_OK(try_select(second, APP_1));
    EXPECT_RAW(second, "80050000", "01 01");
    EXPECT_9000(card_say(card, 0x00E40400, APP_1));
    EXPECT(count_records(&card->platform.store) == records);
    EXPECT_9000(card_say(card, 0x00E00000, "05" NOTEBOOK "05" APP_1 "'new'"));
    EXPECT_SW(raw(second, "80020000"), 0x6A82);
    EXPECT_SW(raw(second, GEN_RANDOM), 0x6A82);
    EXPECT_OK(try_select(second, APP_1));
    EXPECT_RAW(second, "80050000", "01 01");
    rig_free(second);
    rig_free(bench);
}

static uint16_t install_from_inside(smx_applet_call *call, const smx_applet_command *command)
{
    (void)command;
    return smx_applet_install(smx_applet_context(call), &notebook.module, &notebook.module, NULL,
                              0);
}

TEST(a_running_applet_cannot_act_as_the_platform)
{
    rig *bench = rig_new(64);
    smx_aid aid = aid_of(APP_1);
    smx_applet climber = {
        .module = aid, .context = bench->card->card, .process = install_from_inside};
    EXPECT_OK(
        smx_applet_registry_init(&bench->registry, (const smx_applet *[]){&climber, &notebook}, 2));
    EXPECT_9000(smx_applet_install(bench->card->card, &aid, &aid, NULL, 0));
    EXPECT_OK(try_select(bench, APP_1));
    EXPECT_SW(raw(bench, "80010000"), 0x6985);
    REFUSED(bench, try_select(bench, NOTEBOOK), 0x6A82);
    rig_free(bench);
}

TEST(states_are_limited_and_those_of_deleted_instances_are_reused)
{
    rig *bench = rig_bare(64);
    char aid[16];
    for (unsigned i = 0; i <= 32; i++) {
        (void)snprintf(aid, sizeof aid, "F0000001%02X", i);
        EXPECT_9000(install(bench, aid, ""));
        EXPECT_STATUS(try_select(bench, aid), i < 32 ? SMX_OK : SMX_ERR_CARD_REFUSED);
    }
    EXPECT_SW(smx_gp_status_word(&bench->host), 0x6A84);
    EXPECT_RAW(bench, "80040000", "F00000011F");
    EXPECT_9000(raw(bench, SELECT_DEFAULT));
    EXPECT_9000(card_dev_auth(bench->card, DEVICE_KEY));
    EXPECT_9000(card_say(bench->card, 0x00E40400, "F000000105"));
    EXPECT_OK(try_select(bench, aid));
    rig_free(bench);
}

static uint16_t refuse(smx_applet_call *call, const smx_applet_command *command)
{
    (void)command;
    return smx_applet_write(call, 9, "x", 1) == SMX_APPLET_OK ? 0x6999 : 0x6F01;
}

TEST(an_applet_may_refuse_selection_and_one_without_code_is_not_found)
{
    rig *bench = with_two_notebooks();
    smx_applet shy = notebook;
    shy.select = refuse;
    contents before = contents_of(bench->card);
    EXPECT_OK(smx_applet_registry_init(&bench->registry, (const smx_applet *[]){&shy}, 1));
    card_restart(bench->card);
    EXPECT_SW(raw(bench, "00A40400 05" APP_1), 0x6999);
    EXPECT(same(before, contents_of(bench->card)));
    EXPECT_9000(raw(bench, GEN_RANDOM));

    EXPECT_OK(smx_applet_registry_init(&bench->registry, NULL, 0));
    card_restart(bench->card);
    EXPECT_SW(raw(bench, "00A40400 05" APP_1), 0x6A82);
    rig_free(bench);
}

TEST(a_registry_checks_its_applets_and_a_card_its_memory)
{
    smx_applet_registry registry;
    smx_applet wrong[6];
    for (size_t i = 0; i < SMX_COUNT(wrong); i++)
        wrong[i] = notebook;
    wrong[0].module.len = 4;
    wrong[1].load_file.len = 17;
    wrong[2].flags = 2;
    wrong[3].process = NULL;
    wrong[4].state_size = (1 << 20) + 1;
    wrong[5].reserved[3] = wrong;
    for (size_t i = 0; i < SMX_COUNT(wrong); i++)
        EXPECT_STATUS(smx_applet_registry_init(&registry, (const smx_applet *[]){&wrong[i]}, 1),
                      SMX_ERR_ARGUMENT);
    EXPECT_STATUS(
        smx_applet_registry_init(&registry, (const smx_applet *[]){&notebook, &notebook}, 2),
        SMX_ERR_ARGUMENT);

    rig *bench = rig_bare(32);
    smx_card_platform platform = bench->card->platform;
    smx_card *card;
    size_t size = card_memory_size(&platform);
    EXPECT_STATUS(smx_card_open(&card, bench->card->memory, size - 1, &platform),
                  SMX_ERR_BUFFER_TOO_SMALL);
    platform.applets = &registry;
    EXPECT_STATUS(smx_card_open(&card, bench->card->memory, size, &platform), SMX_ERR_ARGUMENT);
    rig_free(bench);
}
