/* The shape of commands, chains, Le, and replies that do not fit. */
#include "token/card/fixtures.h"

static smx_sw transmit_hex(test_card *card, const char *text)
{
    uint8_t command[64];
    return card_transmit(card, command, parse_data(command, text));
}

TEST(only_extended_lengths_exist)
{
    static const char *const malformed[] = {
        "",
        "802200",
        "80220000 00",               /* a short Le */
        "80020000 01 41",            /* a short Lc */
        "80020000 02 4142",          /* the same, as long as an extended Le */
        "80020000 000002 41",        /* less data than Lc */
        "80020000 000001 41 00",     /* a short Le after the data */
        "80020000 000001 41 000000", /* a byte too many */
        "80220000 000000 0000",      /* an Lc of 0 */
        "00FF0000 00",               /* the shape comes before the class */
    };
    test_card *card = card_new(32, NULL, 0);
    for (size_t i = 0; i < SMX_COUNT(malformed); i++) {
        test_context("%s", malformed[i]);
        EXPECT(transmit_hex(card, malformed[i]) == 0x6700 && card->len == 0);
    }
    EXPECT_9000(transmit_hex(card, "80220000"));
    EXPECT_9000(transmit_hex(card, "80220000 000001"));
    EXPECT_9000(transmit_hex(card, "80020000 000001 41"));
    EXPECT_9000(transmit_hex(card, "80020000 000001 41 0007"));
    card_free(card);
}

TEST(a_chain_runs_as_one_command)
{
    test_card *card = provisioned();
    EXPECT_REPLY(card, card_say(card, 0x90400000, "00"), "");
    EXPECT_REPLY(card, card_say(card, 0x90400000, "01 'cha'"), "");
    EXPECT_REPLY(card, card_send(card, 0x90400000, NULL, 0), "");
    EXPECT_REPLY(card, card_say(card, 0x80400000, "'ined'"), "0002");
    EXPECT_REPLY(card, card_say(card, 0x80460000, "0001"), "'con' 00 'chained' 00 00");

    /* The last part's Le counts. */
    card->le = 4;
    EXPECT_REPLY(card, card_send(card, 0x90500000, NULL, 0), "");
    card->le = 9;
    EXPECT_9000(card_send(card, 0x80500000, NULL, 0));
    EXPECT(card->len == 9);

    /* The challenge lasts until the last part. */
    uint8_t challenge[SMX_CHALLENGE_LEN], data[22] = {0, 1};
    smx_sm4_key key = key_of_pin(USER_PIN);
    card_challenge(card, challenge);
    smx_bare_value(&key, data + 2, (const uint8_t *)"chained", 7);
    smx_command_mac(&key, data + 18, challenge, SMX_INS_CHANGE_PIN, SMX_ROLE_USER, data, 18);
    EXPECT_9000(card_send(card, 0x94160001, data, 9));
    EXPECT_9000(card_send(card, 0x84160001, data + 9, 13));
    EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_USER, "chained"));
    card_free(card);
}

TEST(another_header_drops_the_chain)
{
    static const uint32_t others[] = {0x80240000, 0x90240000, 0x80260100,
                                      0x80260001, 0x84260000, 0x00260000};
    test_card *card = provisioned();
    for (size_t i = 0; i < SMX_COUNT(others); i++) {
        EXPECT_9000(card_say(card, 0x90260000, "'ap'"));
        EXPECT_SW(card_say(card, others[i], "'p'"), 0x6985);
        EXPECT_SW(card_say(card, 0x80260000, "'p'"), 0x6A8B);
    }
    EXPECT_9000(card_say(card, 0x90260000, "'ap'"));
    EXPECT_SW(transmit_hex(card, "80"), 0x6700);
    EXPECT_SW(card_say(card, 0x80260000, "'p'"), 0x6A8B);

    EXPECT_9000(card_say(card, 0x90260000, "'ap'"));
    smx_card_reset(card->card);
    EXPECT_SW(card_say(card, 0x80260000, "'p'"), 0x6A8B);

    EXPECT_SW(card_say(card, 0x90FF0000, "00"), 0x6D00);
    EXPECT_SW(card_say(card, 0x90260100, "00"), 0x6A86);
    EXPECT_9000(card_say(card, 0x80260000, "'app'"));
    card_free(card);
}

TEST(a_chain_holds_65535_bytes)
{
    static uint8_t data[65535];
    uint8_t digest[32];
    test_card *card = card_new(32, NULL, 0);
    random_fill(data, sizeof data);
    smx_sm3(digest, data, sizeof data);

    EXPECT_9000(card_send(card, 0x80B40001, NULL, 0));
    EXPECT_9000(card_send(card, 0x90B60000, data, 65000));
    EXPECT_SW(card_send(card, 0x80B60000, data, 536), 0x6700);
    EXPECT_9000(card_send(card, 0x90B60000, data, 65000));
    EXPECT_9000(card_send(card, 0x80B60000, data + 65000, 535));
    EXPECT_BYTES(card->reply, digest, sizeof digest);
    card_free(card);
}

TEST(le_counts_for_three_commands)
{
    static const struct {
        uint32_t header;
        smx_sw sw;
        const char *data;
        size_t le, len;
    } cases[] = {
        {0x80500000, 0x6700, "", 0, 0},         {0x80500000, 0x9000, "", 1, 1},
        {0x80500000, 0x9000, "", 65535, 65535}, {0x80500000, 0x6700, "", 65536, 0},
        {0x80040000, 0x6C00, "", 287, 0},       {0x80040000, 0x9000, "", 288, 288},
        {0x80040000, 0x9000, "", 0, 288},       {0x80040000, 0x9000, "", 65536, 288},
        {0x80140000, 0x6C03, "0001", 2, 0},     {0x80140000, 0x9000, "0001", 3, 3},
        {0x80260000, 0x9000, "'app'", 1, 10},
    };
    test_card *card = provisioned();
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        test_context("case %zu", i);
        card->le = cases[i].le;
        EXPECT(card_say(card, cases[i].header, "%s", cases[i].data) == cases[i].sw);
        EXPECT(card->len == cases[i].len);
    }
    card_free(card);
}

TEST(a_reply_that_does_not_fit_has_no_effect)
{
    test_card *card = provisioned();
    card->capacity = 287;
    EXPECT(card_send(card, 0x80040000, NULL, 0) == 0x6E01 && card->len == 0);
    EXPECT_FILLED(card->reply + 2, 0, 285);
    card->capacity = 63;
    EXPECT_SW(generate_key(card, 1, 1), 0x6E01);
    card->capacity = 1;
    EXPECT_SW(card_say(card, 0x80400000, "0001 'new'"), 0x6E01);
    card->capacity = 4;
    EXPECT_SW(card_say(card, 0x80460000, "0001"), 0x6E01);
    card->capacity = 11;
    EXPECT_REPLY(card, card_say(card, 0x80460000, "0001"), "'con' 00 00");
    EXPECT_REPLY(card, card_say(card, 0x804A0000, "0001 'con'"), "'':11");
    card_free(card);
}

TEST(a_long_list_comes_in_parts)
{
    test_card *card = provisioned();
    card_create_container(card, 1, "second");
    card_create_container(card, 1, "third");
    card->capacity = 12;
    for (int round = 0; round < 2; round++) {
        EXPECT_SW(card_say(card, 0x80460000, "0001"), 0x6A9E);
        EXPECT(reply_is(card, "'con' 00 'second' 00"));
        EXPECT_REPLY(card, card_say(card, 0x80460000, "0001"), "'third' 00 00");
    }

    /* Any other command abandons the list. */
    EXPECT_SW(card_say(card, 0x80460000, "0001"), 0x6A9E);
    EXPECT_REPLY(card, card_send(card, 0x80340001, NULL, 0), "00 00");
    EXPECT_SW(card_say(card, 0x80460000, "0001"), 0x6A9E);

    /* If the rest is deleted meanwhile, only the list's end remains. */
    test_card *other = card_connect(&card->platform);
    EXPECT_9000(card_say(other, 0x80480000, "%04x 'third'", card_log_in(other, "app")));
    EXPECT_REPLY(card, card_say(card, 0x80460000, "0001"), "00");
    card_free(other);
    card_free(card);
}
