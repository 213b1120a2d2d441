/* The USIM and the ISIM as a terminal sees them. */
#include <smx/libcrypto.h>

#include "support/test.h"
#include "token/applets/applets.h"
#include "token/gba/rig.h"

static void expect_reply(vector_field expected)
{
    EXPECT(card->len == expected.len);
    EXPECT_BYTES(card->reply, expected.bytes, expected.len);
}

/* The whole of a file or a record: these bytes, and then FFs. */
static void expect_content(uint32_t header, const char *text)
{
    uint8_t expected[255];
    memset(expected, 0xFF, sizeof expected);
    parse_data(expected, text);
    EXPECT_9000(card_send(card, header, NULL, 0));
    expect_reply((vector_field){expected, sizeof expected});
}

static smx_sw challenge_with(const vector_record *record, const char *autn)
{
    uint8_t command[41] = {0x00, 0x88, 0x00, 0x84, 35, 0xDD, 16, [23] = 16};
    memcpy(command + 7, vector_bytes(record, "rand").bytes, 16);
    memcpy(command + 24, vector_bytes(record, autn).bytes, 16);
    return card_transmit(card, command, sizeof command);
}

static void check_exchanges(const vector_record *record)
{
    vector_field derivation = vector_bytes(record, "derivation");
    for (int is_isim = 0; is_isim < 2; is_isim++) {
        rig_enter(is_isim ? ISIM : USIM, is_isim ? "6FD5" : "6FD6");
        EXPECT_SW(challenge_with(record, "plain_autn"), 0x9862);
        expect_content(READ_BINARY, "");
        EXPECT_9000(challenge_with(record, "autn"));
        expect_reply(vector_bytes(record, "reply"));
        expect_content(READ_BINARY, "10" RAND "00 00");
        EXPECT_9000(card_say(card, UPDATE_BINARY + 17, "05 'b-tid' 04 'soon'"));

        card_restart(card);
        rig_enter(is_isim ? ISIM : USIM, is_isim ? "6FD5" : "6FD6");
        EXPECT_9000(challenge_with(record, "autn"));
        expect_reply(vector_bytes(record, "reply_to_replay"));
        expect_content(READ_BINARY, "10" RAND "05 'b-tid' 04 'soon'");

        EXPECT_9000(is_isim ? card_say(card, AUTHENTICATE, "DE 10" NAF)
                            : card_transmit(card, derivation.bytes, derivation.len));
        EXPECT(card->len == 34);
        EXPECT_BYTES(card->reply, "\xDB\x20", 2);
        EXPECT_BYTES(card->reply + 2, vector_bytes(record, "ks_ext_naf").bytes, 32);
        rig_enter(is_isim ? ISIM : USIM, is_isim ? "6FD7" : "6FDA");
        expect_content(READ_RECORD(1), "8010" NAF "8105 'b-tid'");
        expect_content(READ_RECORD(2), "");
    }
}

TEST(both_kinds_bootstrap_and_derive_the_known_keys)
{
    rig_new(smx_card_libcrypto());
    for_each_vector("gba", check_exchanges);
}

TEST(authenticate_names_each_fault)
{
    rig_new(smx_card_libcrypto());
    EXPECT_SW(rig_bootstrap(32), 0x6985); /* no ADF is selected */
    EXPECT_9000(card_say(card, SELECT_ADF, USIM));
    EXPECT_SW(rig_bootstrap(32), 0x6982);
    EXPECT_9000(card_say(card, VERIFY_ADM, ADM));
    EXPECT_SW(rig_bootstrap(32), 0x6982);
    rig_enter(USIM, "6F38");
    EXPECT_SW(rig_derive(NAF), 0x6985);

    static const struct {
        uint32_t header;
        smx_sw sw;
        const char *data;
    } rows[] = {
        {0x00880184, 0x6A86, "DD"},
        {0x00880004, 0x6A86, "DD"},
        {0x00880081, 0x9864, "DD"},
        {0x80880084, 0x6E00, "DD"},
        {0x00890084, 0x6D00, "DD"},
        {AUTHENTICATE, 0x6700, ""},
        {AUTHENTICATE, 0x6700, "DD"},
        {AUTHENTICATE, 0x6A80, "DF 00"},
        {AUTHENTICATE, 0x9862, "DD 10" RAND "10" RAND},
        {AUTHENTICATE, 0x6700, "DD 10" RAND "10" RAND "00"},
        {AUTHENTICATE, 0x6700, "DD 10" RAND "11" RAND "00"},
        {AUTHENTICATE, 0x6700, "DD 01 00 10" RAND},
        {AUTHENTICATE, 0x6700, "DE 10" NAF},
        {AUTHENTICATE, 0x6700, "DE 10" NAF "11" IMPI},
        {AUTHENTICATE, 0x6A80, "DE 00 10" IMPI},
        {AUTHENTICATE, 0x6A80, "DE 10" NAF "00"},
    };
    for (size_t i = 0; i < SMX_COUNT(rows); i++)
        EXPECT_SW(card_say(card, rows[i].header, "%s", rows[i].data), rows[i].sw);

    EXPECT_9000(rig_bootstrap(32));
    EXPECT_9000(rig_derive("'':250"));
    EXPECT_SW(rig_derive("'':251"), 0x6A84);
    EXPECT_9000(card_send(card, READ_BINARY, NULL, 0));
    EXPECT(reply_is(card, "0000000000000000 08"));
    EXPECT_9000(card_say(card, UPDATE_BINARY + 8, "F7"));
    EXPECT_SW(rig_bootstrap(64), 0x9864);
    EXPECT_SW(rig_derive(NAF), 0x9864);

    rig_enter(ISIM, "6F02");
    expect_content(READ_BINARY, "8010" IMPI);
    EXPECT_9000(rig_bootstrap(32));
    EXPECT_SW(rig_derive(NAF), 0x6700); /* an ISIM has its own IMPI */
    EXPECT_9000(card_say(card, UPDATE_BINARY, "FF"));
    EXPECT_SW(card_say(card, AUTHENTICATE, "DE 10" NAF), 0x6985);
    rig_enter(ISIM, "6F07");
    EXPECT_9000(card_say(card, UPDATE_BINARY, "FD"));
    EXPECT_SW(rig_bootstrap(64), 0x9864);
}

/* 0 if the card takes the number, and otherwise 1 more than the one in its AUTS. */
static uint64_t offer(uint64_t seq, unsigned ind)
{
    smx_milenage_key key = rig_subscriber();
    uint8_t rand[16], sqn[8] = {0};
    EXPECT_9000(rig_bootstrap(seq << 5 | ind));
    if (card->reply[0] == 0xDB)
        return 0;
    parse_data(rand, RAND);
    EXPECT_OK(smx_gba_resynchronize(smx_card_libcrypto(), &key, sqn + 2, rand, card->reply + 2));
    return smx_load_be64(sqn) + 1;
}

TEST(a_sequence_number_is_fresh_once_for_each_index)
{
    uint64_t seen[32] = {0}, highest = 0;
    rig_new(smx_card_libcrypto());
    rig_enter(USIM, NULL);
    EXPECT(offer(0, 7) == 1);
    for (uint64_t round = 0; round < 300; round++) {
        uint64_t seq = round / 20 + random_below(8);
        unsigned ind = (unsigned)random_below(32);
        EXPECT(offer(seq, ind) == (seq > seen[ind] ? 0 : highest + 1));
        if (seq > seen[ind] && (seq << 5 | ind) > highest)
            highest = seq << 5 | ind;
        seen[ind] = seq > seen[ind] ? seq : seen[ind];
    }
    EXPECT(offer((UINT64_C(1) << 43) - 1, 31) == 0);
    EXPECT(offer((UINT64_C(1) << 43) - 1, 31) == UINT64_C(1) << 48);
}

TEST(a_profile_is_checked_and_can_limit_jumps)
{
    smx_usim_profile profile = {rig_subscriber(), "1234\xFF\xFF\xFF\xFF", "87654321", 0, 1,
                                .max_jump = 0x102};
    uint8_t bytes[SMX_USIM_MAX_PARAMETERS_LEN], expected[64];
    size_t len;
    rig_new(smx_card_libcrypto());
    EXPECT_STATUS(smx_usim_parameters(bytes, 57, &len, &profile), SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT_OK(smx_usim_parameters(bytes, sizeof bytes, &len, &profile));
    EXPECT(len == parse_data(expected, "01" SUBSCRIBER PIN ADM "00 01 000000000102 00"));
    EXPECT_BYTES(bytes, expected, len);

    EXPECT_SW(rig_install("A0000000871003", bytes, len), 0x6A80);
    EXPECT_SW(rig_install("A00000008710", bytes, len), 0x6A80);
    EXPECT_SW(rig_install("A0000000871004", bytes, len), 0x6A80); /* an ISIM needs an IMPI */
    EXPECT_SW(rig_install("A0000000871002", bytes, len - 1), 0x6A80);
    EXPECT_SW(rig_install("A0000000871002", bytes, len + 1), 0x6A80);
    static const uint8_t faults[][2] = {{0, 2}, {49, 255}, {50, 0}, {50, 255}, {51, 8}, {57, 1}};
    for (size_t i = 0; i < SMX_COUNT(faults); i++) {
        bytes[faults[i][0]] = faults[i][1];
        EXPECT_SW(rig_install("A0000000871002", bytes, len + bytes[57]), 0x6A80);
        memcpy(bytes, expected, len);
    }
    EXPECT_9000(rig_install("A0000000871002", bytes, len));
    rig_enter("A0000000871002", NULL);
    EXPECT_SW(card_say(card, SELECT_FILE, "6F0A"), 0x6A82);
    EXPECT(offer(0x103, 0) == 1 && offer(0x102, 0) == 0);
    EXPECT(offer(0x205, 1) == (0x102 << 5) + 1 && offer(0x204, 1) == 0);

    card->platform.algorithms = NULL;
    card_restart(card);
    EXPECT_SW(rig_install("A000000087100201", bytes, len), 0x6A81);
    rig_enter(USIM, NULL);
    EXPECT_SW(card_say(card, AUTHENTICATE, "DD 10" RAND "10" RAND), 0x6F00);

    profile.impi_len = SMX_USIM_MAX_IMPI_LEN + 1;
    EXPECT_STATUS(smx_usim_parameters(bytes, sizeof bytes, &len, &profile), SMX_ERR_INPUT_TOO_LONG);
    profile.naf_count = 0;
    EXPECT_STATUS(smx_usim_parameters(bytes, sizeof bytes, &len, &profile), SMX_ERR_ARGUMENT);
}

TEST(wrong_tries_block_the_pin_until_the_administrator_sets_another)
{
    rig_new(smx_card_libcrypto());
    rig_enter(USIM, "6F38");
    EXPECT_SW(card_say(card, VERIFY_PIN, "'1234'"), 0x6700);
    EXPECT_SW(card_say(card, 0x00200002, PIN), 0x6A88);
    EXPECT_SW(card_say(card, 0x00200101, PIN), 0x6A86);
    EXPECT_SW(card_say(card, VERIFY_PIN, ADM), 0x63C2);
    EXPECT_SW(card_send(card, READ_BINARY, NULL, 0), 0x6982);
    EXPECT_9000(card_say(card, VERIFY_PIN, PIN));
    for (smx_sw sw = 0x63C3; sw > 0x63C0; sw--) {
        card_restart(card);
        EXPECT_9000(card_say(card, SELECT_ADF, USIM));
        EXPECT_SW(card_send(card, VERIFY_PIN, NULL, 0), sw);
        EXPECT_SW(card_say(card, VERIFY_PIN, ADM), sw - 1);
    }
    EXPECT_SW(card_say(card, VERIFY_PIN, PIN), 0x6983);
    EXPECT_SW(card_say(card, NEW_PIN, "'11112222'"), 0x6982);
    EXPECT_9000(card_say(card, VERIFY_ADM, ADM));
    EXPECT_SW(card_say(card, NEW_PIN, "'1111'"), 0x6700);
    EXPECT_9000(card_say(card, NEW_PIN, "'11112222'"));
    EXPECT_9000(card_say(card, VERIFY_PIN, "'11112222'"));

    EXPECT_9000(card_say(card, SELECT_ADF, ISIM)); /* which has rights of its own */
    EXPECT_SW(card_send(card, VERIFY_PIN, NULL, 0), 0x63C3);
    for (smx_sw sw = 0x63C9; sw >= 0x63C0; sw--)
        EXPECT_SW(card_say(card, VERIFY_ADM, PIN), sw);
    EXPECT_SW(card_say(card, VERIFY_ADM, ADM), 0x6983);
    EXPECT_9000(card_say(card, SELECT_ADF, USIM));
    EXPECT_9000(card_send(card, VERIFY_PIN, NULL, 0));
    smx_card_reset(card->card);
    EXPECT_9000(card_say(card, SELECT_ADF, USIM));
    EXPECT_SW(card_send(card, VERIFY_PIN, NULL, 0), 0x63C3);
}

TEST(each_file_asks_for_its_own_right)
{
    static const struct {
        const char *adf, *id;
        bool has_records;
        uint32_t to_read, to_update;
    } files[] = {
        {USIM, "6F38", false, VERIFY_PIN, VERIFY_ADM},
        {ISIM, "6F07", false, VERIFY_PIN, VERIFY_ADM},
        {USIM, "6FD6", false, VERIFY_PIN, VERIFY_PIN},
        {ISIM, "6FD5", false, VERIFY_PIN, VERIFY_PIN},
        {USIM, "6FDA", true, VERIFY_PIN, VERIFY_ADM},
        {ISIM, "6FD7", true, VERIFY_PIN, VERIFY_ADM},
        {USIM, "6F0A", true, VERIFY_ADM, VERIFY_ADM},
        {ISIM, "6F0A", true, VERIFY_ADM, VERIFY_ADM},
        {ISIM, "6F02", false, VERIFY_PIN, VERIFY_ADM},
    };
    static const uint32_t logins[] = {0, VERIFY_PIN, VERIFY_ADM};
    rig_new(smx_card_libcrypto());
    for (size_t i = 0; i < 3 * SMX_COUNT(files); i++) {
        uint32_t login = logins[i % 3];
        bool has_records = files[i / 3].has_records, is_grants = files[i / 3].to_read == VERIFY_ADM;
        card_restart(card);
        EXPECT_9000(card_say(card, SELECT_ADF, "%s", files[i / 3].adf));
        EXPECT_SW(card_send(card, READ_BINARY, NULL, 0), 0x6986);
        EXPECT_9000(card_say(card, SELECT_FILE, "%s", files[i / 3].id));
        if (login != 0)
            EXPECT_9000(card_say(card, login, login == VERIFY_PIN ? PIN : ADM));
        EXPECT_SW(card_send(card, has_records ? READ_BINARY : READ_RECORD(1), NULL, 0), 0x6981);
        EXPECT_SW(card_send(card, has_records ? READ_RECORD(1) : READ_BINARY, NULL, 0),
                  login == files[i / 3].to_read ? 0x9000 : 0x6982);
        EXPECT_SW(card_say(card, has_records ? UPDATE_RECORD(1) : UPDATE_BINARY, "01"),
                  login == files[i / 3].to_update ? 0x9000 : 0x6982);
        smx_sw activation = login != VERIFY_ADM ? 0x6982 : is_grants ? 0x9000 : 0x6985;
        EXPECT_SW(card_send(card, DEACTIVATE, NULL, 0), activation);
        EXPECT_SW(card_send(card, ACTIVATE, NULL, 0), activation);
    }
}

TEST(files_describe_themselves_and_keep_to_their_bounds)
{
    rig_new(smx_card_libcrypto());
    EXPECT_9000(card_say(card, SELECT_ADF, "A0000000871002"));
    EXPECT(reply_is(card, "621A 82027821 8409" USIM "8A0105 C606 900180 830101"));
    rig_enter(USIM, NULL);
    EXPECT_SW(card_say(card, SELECT_FILE, "6F02"), 0x6A82);
    EXPECT_SW(card_say(card, SELECT_FILE, "0000"), 0x6A82);
    EXPECT_SW(card_say(card, SELECT_FILE, "6F"), 0x6700);
    EXPECT_SW(card_say(card, 0x00A40804, "6FD6"), 0x6A86);
    EXPECT_9000(card_say(card, 0x00A40004, "6FD6"));
    EXPECT(reply_is(card, "6211 82024121 83026FD6 8A0105 800200FF 8800"));
    EXPECT_9000(card_say(card, UPDATE_BINARY + 253, "0102"));
    EXPECT_SW(card_say(card, UPDATE_BINARY + 254, "0304"), 0x6700);
    EXPECT_SW(card_send(card, READ_BINARY + 255, NULL, 0), 0x6B00);
    EXPECT_SW(card_send(card, READ_BINARY + 256, NULL, 0), 0x6B00);
    EXPECT_SW(card_send(card, READ_BINARY + 0x8100, NULL, 0), 0x6A86);
    for (size_t le = 2; le <= 4; le++) {
        card->le = le;
        EXPECT_SW(card_send(card, READ_BINARY + 252, NULL, 0), le == 4 ? 0x6282 : 0x9000);
        EXPECT(reply_is(card, le == 2 ? "FF01" : "FF0102"));
    }

    EXPECT_9000(card_say(card, DEACTIVATE, "6F0A"));
    EXPECT_SW(card_say(card, 0x00A40004, "6F0A"), 0x6283);
    EXPECT(reply_is(card, "6214 8205422100FF03 83026F0A 8A0104 800202FD 8800"));
    EXPECT_SW(card_send(card, READ_RECORD(1), NULL, 0), 0x6984);
    EXPECT_9000(card_send(card, ACTIVATE, NULL, 0));
    EXPECT_SW(card_send(card, READ_RECORD(0), NULL, 0), 0x6A83);
    EXPECT_SW(card_say(card, UPDATE_RECORD(4), "00"), 0x6A83);
    EXPECT_SW(card_send(card, READ_RECORD(1) - 2, NULL, 0), 0x6A86);
    EXPECT_SW(card_say(card, UPDATE_RECORD(3), "'':256"), 0x6700);
    EXPECT_9000(card_say(card, UPDATE_RECORD(3), "'':255"));
    EXPECT_9000(card_say(card, UPDATE_RECORD(3), "0102"));
    expect_content(READ_RECORD(3), "0102");
    EXPECT_9000(card_say(card, SELECT_FILE, "7FFF"));
    EXPECT_SW(card_send(card, READ_RECORD(3), NULL, 0), 0x6986);
}

static void check_grant(const vector_record *record)
{
    vector_field known = vector_bytes(record, "grant"), naf = vector_bytes(record, "naf_id");
    smx_usim_grant grant = {SMX_AID(0xF0, 0, 0, 0, 1, 1), naf.bytes, naf.len};
    uint8_t content[SMX_USIM_RECORD_LEN];
    EXPECT_OK(smx_usim_grant_write(content, &grant));
    EXPECT_BYTES(content, known.bytes, known.len);
    EXPECT_FILLED(content + known.len, 0xFF, sizeof content - known.len);
}

TEST(grants_of_every_length_are_read_back)
{
    uint8_t content[SMX_USIM_RECORD_LEN], name[300];
    smx_usim_grant grant = {{16, "an AID of length"}, name, 0}, found;
    for_each_vector("gba", check_grant);
    random_fill(name, sizeof name);
    EXPECT_STATUS(smx_usim_grant_write(content, &grant), SMX_ERR_ARGUMENT);
    for (grant.naf_id_len = 1; grant.naf_id_len <= 233; grant.naf_id_len++) {
        EXPECT_OK(smx_usim_grant_write(content, &grant));
        EXPECT_OK(smx_usim_grant_read(&found, content, sizeof content));
        EXPECT(smx_applet_aid_equal(&found.applet, &grant.applet) &&
               found.naf_id_len == grant.naf_id_len);
        EXPECT_BYTES(found.naf_id, name, found.naf_id_len);
    }
    EXPECT_STATUS(smx_usim_grant_write(content, &grant), SMX_ERR_INPUT_TOO_LONG);
}

/* Version 1 of the stored format, which every later release must read. */
static const struct {
    uint16_t number;
    const char *content;
} version_1[] = {
    {0x000, "01 00 03 02 00 000000000000 0000000000000001"},
    {0x001, SUBSCRIBER},
    {0x002, "'':42 FF9BB4D0B607 '':144"},
    {0x003, "B40BA9A3C58B2A05BBF0D987B21BF8CB F769BCD751044604127672711C6D3441" RAND},
    {0x004, PIN "03"},
    {0x005, ADM "0A"},
    {0x010, "0000000000000000 08"},
    {0x011, "10" RAND "00 00"},
    {0x102, GRANT(FRIEND, NAF)},
    {0x201, "8010" NAF "8100"},
    {0x301, "086FF35DAE4E2C0BBC2CA1C6DD86191FBB82EEC7C60DFC64FF0C129F0D0D75E3"
            "0000000000000001 0000000000000001"},
};

static void compare_records(smx_applet_call *call)
{
    uint16_t number = 0;
    for (size_t i = 0; i < SMX_COUNT(version_1); i++, number++) {
        uint8_t stored[256], expected[256];
        size_t len;
        EXPECT_9000(smx_entry_seek(call, 1, &number));
        EXPECT_9000(smx_entry_load(call, 1, stored, sizeof stored, &len, number));
        EXPECT(number == version_1[i].number && len == parse_data(expected, version_1[i].content));
        EXPECT_BYTES(stored, expected, len);
    }
    EXPECT_SW(smx_entry_seek(call, 1, &number), SMX_APPLET_NO_RECORD);
    EXPECT_9000(smx_entry_write(call, 1, 0, (uint8_t[19]){2}, 19));
}

TEST(the_records_are_those_of_version_1_and_a_newer_adf_is_refused)
{
    rig_new(smx_card_libcrypto());
    rig_prepare();
    EXPECT_9000(rig_run(FRIEND, compare_records));
    EXPECT_9000(card_say(card, SELECT_ADF, USIM));
    EXPECT_SW(rig_derive(NAF), 0x6581);
    EXPECT_STATUS(smx_card_failure(card->card), SMX_ERR_STORE_NEWER);
}
