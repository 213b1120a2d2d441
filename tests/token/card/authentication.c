/* The device key, PINs, their counters and the challenge. */
#include "token/card/fixtures.h"

#define CHANGE_USER_PIN 0x84160001
#define UNBLOCK_PIN 0x841A0000
#define OTHER_KEY "another 16 bytes"

static smx_sw log_in_with(test_card *card, const char *pin)
{
    return card_verify_pin(card, 1, SMX_ROLE_USER, pin);
}

static bool is_user(test_card *card)
{
    return card_say(card, 0x80480000, "0001 'none'") == SMX_SW_UNKNOWN_CONTAINER_NAME;
}

TEST(a_pin_locks_and_is_unblocked)
{
    test_card *card = provisioned();
    EXPECT_REPLY(card, card_say(card, 0x80140001, "0001"), "0A 0A 01");
    EXPECT_SW(log_in_with(card, "wrong!"), 0x63C9);
    EXPECT(!is_user(card));
    EXPECT_9000(log_in_with(card, USER_PIN));
    for (smx_sw left = PIN_TRIES; left-- > 0;)
        EXPECT_SW(left % 2 ? log_in_with(card, "wrong!")
                           : card_new_pin(card, CHANGE_USER_PIN, 1, "wrong!", "new PIN"),
                  0x63C0 + left);
    card_restart(card);
    card_open_application(card, "app");
    EXPECT_SW(log_in_with(card, USER_PIN), 0x6983);
    EXPECT_SW(card_new_pin(card, CHANGE_USER_PIN, 1, USER_PIN, "new PIN"), 0x6983);

    EXPECT_SW(card_new_pin(card, UNBLOCK_PIN, 1, USER_PIN, "new PIN"), 0x63C9);
    EXPECT_REPLY(card, card_say(card, 0x80140001, "0001"), "0A 00 01");
    EXPECT_9000(card_new_pin(card, UNBLOCK_PIN, 1, ADMIN_PIN, "new PIN"));
    EXPECT_REPLY(card, card_say(card, 0x80140000, "0001"), "0A 0A 01");
    EXPECT_REPLY(card, card_say(card, 0x80140001, "0001"), "0A 0A 00");
    EXPECT(!is_user(card));
    EXPECT_SW(log_in_with(card, USER_PIN), 0x63C9);
    EXPECT_9000(log_in_with(card, "new PIN"));
    EXPECT(is_user(card));
    card_free(card);
}

TEST(a_mac_grants_no_right_and_a_bad_one_takes_it)
{
    test_card *card = provisioned();
    EXPECT_9000(card_new_pin(card, CHANGE_USER_PIN, 1, USER_PIN, "second"));
    EXPECT(is_user(card));
    EXPECT_SW(card_new_pin(card, CHANGE_USER_PIN, 1, USER_PIN, "third."), 0x63C9);
    EXPECT(!is_user(card));
    EXPECT_9000(card_new_pin(card, CHANGE_USER_PIN, 1, "second", "third."));
    EXPECT(!is_user(card) && tries_left(card, 1, SMX_ROLE_USER) == PIN_TRIES);

    EXPECT_SW(card_new_device_key(card, OTHER_KEY, OTHER_KEY), 0x63CE);
    EXPECT_9000(card_new_device_key(card, DEVICE_KEY, OTHER_KEY));
    EXPECT_SW(card_create_application(card, "new"), 0x6982);
    EXPECT_9000(card_dev_auth(card, OTHER_KEY));
    card_free(card);
}

TEST(the_device_key_has_fifteen_tries)
{
    test_card *card = card_new(32, NULL, 0);
    for (smx_sw left = 15; left-- > 0;)
        EXPECT_SW(card_dev_auth(card, OTHER_KEY), 0x63C0 + left);
    EXPECT_SW(card_dev_auth(card, DEVICE_KEY), 0x6983);
    EXPECT_SW(card_new_device_key(card, DEVICE_KEY, OTHER_KEY), 0x6983);
    card_free(card);
}

TEST(the_status_word_counts_up_to_fifteen)
{
    test_card *card = card_new(32, NULL, 0);
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    EXPECT_9000(
        card_say(card, 0x80200000, "'a':32 '123456':16 00000001 '123456':16 000000FF '':8"));
    card_open_application(card, "a");
    EXPECT_SW(log_in_with(card, "wrong!"), 0x63CF);
    EXPECT(tries_left(card, 1, SMX_ROLE_USER) == 254);
    /* A single try, though lent during the check, comes back. */
    for (int i = 0; i < 2; i++)
        EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_ADMIN, "123456"));
    card_free(card);
}

TEST(a_challenge_serves_once)
{
    test_card *card = card_provision(with_fixed_randomness(card_new(64, NULL, 0)));
    uint8_t challenge[SMX_CHALLENGE_LEN], proof[2 + SMX_MAX_WRAPPED_LEN] = {0, 1};
    smx_sm4_key key = key_of_pin(USER_PIN);
    card_challenge(card, challenge);
    smx_wrap_value(&key, proof + 2, challenge, sizeof challenge);

    /* Other commands leave it alone, the clear change of the device key among them. */
    EXPECT_9000(card_say(card, 0x80120100, "'" DEVICE_KEY "'"));
    EXPECT_9000(card_say(card, 0x80140000, "0001"));
    EXPECT_9000(card_send(card, 0x80180001, proof, 18));
    EXPECT_SW(card_send(card, 0x80180001, proof, 18), 0x6984);

    static const uint32_t consumers[] = {0x80100000, 0x84120000, 0x84160001,
                                         0x80180001, 0x841A0000, 0x80180002};
    for (size_t i = 0; i < SMX_COUNT(consumers); i++) {
        card_challenge(card, challenge);
        EXPECT(card_say(card, consumers[i], "00") != SMX_SW_OK);
        EXPECT_SW(card_send(card, 0x80180001, proof, 18), 0x6984);
    }

    /* Only the latest draw counts, and only if it is long enough. */
    for (size_t drawn = 1; drawn <= 33; drawn++) {
        card_challenge(card, challenge);
        card->le = drawn;
        EXPECT_9000(card_send(card, 0x80500000, NULL, 0));
        EXPECT_SW(card_send(card, 0x80180001, proof, 18), drawn < 8 ? 0x6984 : 0x9000);
        EXPECT(tries_left(card, 1, SMX_ROLE_USER) == PIN_TRIES && is_user(card));
    }
    card_challenge(card, challenge);
    smx_card_reset(card->card);
    card_open_application(card, "app");
    EXPECT_SW(card_send(card, 0x80180001, proof, 18), 0x6984);
    card_free(card);
}

TEST(a_recorded_login_does_not_replay)
{
    test_card *card = provisioned();
    uint8_t challenge[SMX_CHALLENGE_LEN], proof[2 + SMX_MAX_WRAPPED_LEN] = {0, 1};
    smx_sm4_key key = key_of_pin(USER_PIN);
    card_challenge(card, challenge);
    smx_wrap_value(&key, proof + 2, challenge, sizeof challenge);
    card_challenge(card, challenge);
    EXPECT_SW(card_send(card, 0x80180001, proof, 18), 0x63C9);
    card_free(card);
}

TEST(sm1_and_ssf33_are_refused)
{
    test_card *card = card_new(32, NULL, 0);
    for (uint32_t cipher = 1; cipher <= 2; cipher++) {
        EXPECT_SW(card_say(card, 0x80100000 | cipher, "'':16"), 0x6A86);
        EXPECT_SW(card_say(card, 0x84120000 | cipher, "'':20"), 0x6A86);
    }
    card_free(card);
}

static smx_sw send_plaintext(test_card *card, uint32_t header, const smx_sm4_key *key,
                             uint16_t application, const char *text)
{
    uint8_t blocks[SMX_MAX_WRAPPED_LEN];
    size_t len = parse_data(blocks, text);
    EXPECT_OK(smx_sm4_ecb_encrypt(key, blocks, blocks, len));
    return card_send_with_mac(card, header, key, application, blocks, len);
}

TEST(new_pins_of_every_length_in_both_forms)
{
    test_card *card = provisioned();
    for (int len = 0; len <= SMX_MAX_PIN_LEN; len++) {
        char pin[17] = "", bare[32];
        memcpy(pin, "0123456789ABCDEF", (size_t)len);
        (void)snprintf(bare, sizeof bare, "'%s':16", pin);
        smx_sm4_key key = key_of_pin(ADMIN_PIN);
        smx_sw expected = len < SMX_MIN_PIN_LEN ? 0x6A80 : 0x9000;
        for (int wrapped = 0; wrapped < 2; wrapped++) {
            EXPECT_9000(card_new_pin(card, UNBLOCK_PIN, 1, ADMIN_PIN, USER_PIN));
            EXPECT_SW(wrapped ? card_new_pin(card, UNBLOCK_PIN, 1, ADMIN_PIN, pin)
                              : send_plaintext(card, UNBLOCK_PIN, &key, 1, bare),
                      expected);
            EXPECT_9000(log_in_with(card, expected == 0x9000 ? pin : USER_PIN));
        }
    }
    card_free(card);
}

TEST(a_malformed_new_value_changes_nothing_and_costs_no_try)
{
    static const char *const pins[] = {
        "'abcdef' 00 'g':9",                 /* a zero inside */
        "0800 'abcdef' 00 'g' 80 '':5",      /* the same, wrapped */
        "0600 'abcdef' 00 '':7",             /* no padding */
        "0600 'abcdef' 80 '':6 01",          /* dirt after it */
        "0600 'abcdef' 80 '':23",            /* a block too many */
        "0E00 'abcdefghijklmn'",             /* a block too few */
        "1100 'abcdefghijklmnopq' 80 '':12", /* too long */
        "1001 'abcdefghijklmnop' 80 '':13",
        "FF00 'abcdefghijklmn'",
        "'abcdefgh':32",
    };
    static const char *const keys[] = {"0F00 'abcdefghijklmno' 80 '':14",
                                       "1000 'abcdefghijklmnop' 81 '':13", "'abcdefghijklmnop':32"};
    test_card *card = provisioned();
    smx_sm4_key key = key_of_pin(USER_PIN);
    for (size_t i = 0; i < SMX_COUNT(pins); i++) {
        test_context("%s", pins[i]);
        EXPECT(send_plaintext(card, CHANGE_USER_PIN, &key, 1, pins[i]) == 0x6A80);
        EXPECT_REPLY(card, card_say(card, 0x80140001, "0001"), "0A 0A 01");
    }
    EXPECT_9000(send_plaintext(card, CHANGE_USER_PIN, &key, 1, "1000 'padded':16 80 '':13"));
    EXPECT_9000(log_in_with(card, "padded"));

    smx_sm4_set_key(&key, (const uint8_t *)DEVICE_KEY);
    for (size_t i = 0; i < SMX_COUNT(keys); i++)
        EXPECT_SW(send_plaintext(card, 0x84120000, &key, 0, keys[i]), 0x6A80);
    EXPECT_SW(card_dev_auth(card, OTHER_KEY), 0x63CE);
    /* A key is told from a wrapped one by its length alone. */
    EXPECT_9000(send_plaintext(card, 0x84120000, &key, 0, "0600 'abcdef' 80 '':7"));
    EXPECT_9000(card_dev_auth(card, (const char[16]){6, 0, 'a', 'b', 'c', 'd', 'e', 'f', '\x80'}));
    card_free(card);
}

TEST(connections_share_the_tries)
{
    test_card *first = provisioned(), *second = card_connect(&first->platform);
    card_open_application(second, "app");
    for (smx_sw left = PIN_TRIES; left-- > 0;)
        EXPECT_SW(log_in_with(left % 2 ? first : second, "wrong!"), 0x63C0 + left);
    EXPECT_SW(log_in_with(first, USER_PIN), 0x6983);
    EXPECT_SW(log_in_with(second, USER_PIN), 0x6983);
    card_free(second);
    card_free(first);
}
