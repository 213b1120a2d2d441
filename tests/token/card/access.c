/* Every command in every security state, and the order of its checks. */
#include "token/card/fixtures.h"
#include "token/card/stage.h"

typedef struct {
    const char *name;
    /* What the host does, a letter each: see `act`. */
    const char *steps;
    /* What it then has. */
    unsigned open_ids;
    bool device, admin, user;
} security_state;

static const security_state states[] = {
    {"nothing open", "", 0, false, false, false},
    {"device right alone", "d", 0, true, false, false},
    {"application open", "a", 1, false, false, false},
    {"container open", "ac", 2, false, false, false},
    {"device right", "dac", 2, true, false, false},
    {"administrator", "acA", 2, false, true, false},
    {"user", "acU", 2, false, false, true},
    {"user with no container open", "aU", 1, false, false, true},
    {"every right", "dacAU", 2, true, true, true},
    {"rights cleared", "dacAUx", 2, true, false, false},
    {"after a wrong user PIN", "acAUw", 2, false, true, false},
    {"after a wrong device key", "dkac", 2, false, false, false},
    {"application closed", "acAU-", 0, false, true, true},
    {"closed and opened again", "acU-a", 1, false, false, true},
    {"user of another application", "aco", 2, false, false, false},
    {"user on another connection", "ac2", 2, false, false, false},
    {"after a reset", "dacAUrac", 2, false, false, false},
};

static void act(test_card *card, char step)
{
    test_card *second;
    switch (step) {
    case 'd':
        EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
        break;
    case 'k':
        EXPECT_SW(card_dev_auth(card, "not the right key"), 0x63CE);
        break;
    case 'a':
        EXPECT(card_open_application(card, "app") == 1);
        break;
    case 'c':
        EXPECT(card_open_container(card, 1, "con") == 1);
        break;
    case 'A':
        EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_ADMIN, ADMIN_PIN));
        break;
    case 'U':
        card_log_in(card, "app");
        break;
    case 'w':
        EXPECT_SW(card_verify_pin(card, 1, SMX_ROLE_USER, ADMIN_PIN), 0x63C9);
        break;
    case 'x':
        EXPECT_9000(card_say(card, 0x801C0000, "0001"));
        break;
    case '-':
        EXPECT_9000(card_say(card, 0x80280000, "0001"));
        break;
    case 'o':
        card_log_in(card, "other");
        break;
    case '2':
        second = card_connect(&card->platform);
        card_log_in(second, "app");
        card_free(second);
        break;
    default:
        smx_card_reset(card->card);
    }
}

/* The status word that refuses the command, or 0 if it is let through. */
static smx_sw refusal(const sample *command, const security_state *state)
{
    const bool has[] = {[ANYONE] = true,
                        [DEVICE] = state->device,
                        [USER] = state->user,
                        [ADMIN] = state->admin,
                        [EITHER_PIN] = state->user || state->admin};
    uint8_t ins = instruction_of(command);
    if (command->ids > state->open_ids && state->open_ids == 1)
        return 0x6A94;
    if (command->ids > state->open_ids)
        return ins == 0x14 ? 0x6986 : ins <= 0x1C ? 0x698A : 0x6A88;
    return has[command->right] ? 0 : 0x6982;
}

static bool was_let_through(smx_sw sw)
{
    static const smx_sw refusals[] = {0x6581, 0x6700, 0x6982, 0x698A, 0x6A86,
                                      0x6A88, 0x6A94, 0x6D00, 0x6E00, 0x6F00};
    for (size_t i = 0; i < SMX_COUNT(refusals); i++) {
        if (sw == refusals[i])
            return false;
    }
    return true;
}

static smx_sw send_sample(test_card *card, const sample *command)
{
    card->le = instruction_of(command) == SMX_INS_GEN_RANDOM ? 8 : 0;
    return card_say(card, command->header, "%s", command->data);
}

static test_card *enter(const stage *token, const security_state *state)
{
    test_card *card = stage_restore(token);
    for (const char *step = state->steps; *step != '\0'; step++)
        act(card, *step);
    return card;
}

TEST(every_command_in_every_security_state)
{
    stage token = stage_new(card_new(32, &smx_libcrypto_algorithms, 0));
    EXPECT_9000(card_create_application(token.card, "other"));
    stage_save(&token);

    for (const security_state *state = states; state < states + SMX_COUNT(states); state++) {
        /* A refusal changes nothing, so the state serves until a command gets through. */
        test_card *card = enter(&token, state);
        for (const sample *command = samples; command < samples + SMX_COUNT(samples); command++) {
            size_t steps = card->flash->steps;
            smx_sw expected = refusal(command, state), sw = send_sample(card, command);
            test_context("%08X, %s: %04X", command->header, state->name, sw);
            if (expected != 0) {
                EXPECT(sw == expected && card->len == 0 && card->flash->steps == steps);
            } else {
                EXPECT(was_let_through(sw));
                enter(&token, state);
            }
        }
    }
    stage_free(&token);
}

TEST(no_command_lacks_a_sample)
{
    test_card *card = card_new(32, NULL, 0);
    bool listed[256] = {false};
    size_t count = 0;
    for (size_t i = 0; i < SMX_COUNT(samples); i++)
        listed[instruction_of(&samples[i])] = true;
    for (uint32_t ins = 0; ins < 256; ins++) {
        test_context("INS %02X", ins);
        EXPECT((card_send(card, 0x80000000 | ins << 16, NULL, 0) != 0x6D00) == listed[ins]);
        count += listed[ins];
    }
    EXPECT(count == 93 + 13);
    card_free(card);
}

/* With nothing open and no right, so every later check would fail too. */
TEST(class_then_parameters_then_layout_come_before_access)
{
    test_card *card = card_new(32, &smx_libcrypto_algorithms, 0);
    for (const sample *command = samples; command < samples + SMX_COUNT(samples); command++) {
        uint8_t data[2048] = {0}, ins = instruction_of(command);
        size_t len = parse_data(data, command->data);
        uint32_t header = command->header;
        test_context("%08X", header);
        EXPECT(card_send(card, (header | 0x7F00) ^ 0x04000000, data, len + 1) == 0x6E00 ||
               header == 0x80120100);
        EXPECT(card_send(card, header & 0x7FFFFFFF, data, len + 1) == 0x6E00);
        if ((ins < SMX_INS_CREATE_FILE || ins > SMX_INS_GET_FILE_INFO) && header != 0x80120100)
            EXPECT(card_send(card, header | 0x7F00, data, len + 1) == 0x6A86);
        if (command->open_ended)
            continue;
        EXPECT(card_send(card, header, data, len + 1) == 0x6700);
        if (len != 0)
            EXPECT(card_send(card, header, data, len - 1) == 0x6700);
    }
    EXPECT_SW(card_send(card, 0x00FF7F00, NULL, 0), 0x6E00);
    EXPECT_SW(card_send(card, 0x80FF7F00, NULL, 0), 0x6D00);
    EXPECT_SW(card_say(card, 0x84120100, BLOCK "00000000"), 0x6A86);
    EXPECT_SW(card_say(card, 0x80120101, BLOCK), 0x6A86);
    card_free(card);
}

/* In process the data comes in two pieces, and the reply may be written over the second. */
TEST(the_split_of_the_data_changes_nothing)
{
    stage token = stage_new(with_fixed_randomness(card_new(32, NULL, 0)));
    for (const sample *command = samples; command < samples + SMX_COUNT(samples); command++) {
        uint8_t data[2048], expected[2048], shared[2048];
        size_t len = parse_data(data, command->data);
        test_card *card = stage_resume(&token);
        smx_sw sw = card_send(card, command->header, data, len);
        size_t expected_len = card->len;
        memcpy(expected, card->reply, expected_len);

        const size_t splits[] = {0, smx_min(3, len), len / 2, len - smx_min(1, len)};
        for (size_t i = 0; i < SMX_COUNT(splits); i++) {
            uint32_t header = command->header;
            size_t split = splits[i];
            smx_apdu apdu = {(uint8_t)(header >> 24),
                             (uint8_t)(header >> 16),
                             (uint8_t)(header >> 8),
                             (uint8_t)header,
                             data,
                             split,
                             shared,
                             len - split,
                             .le = 0};
            smx_apdu_reply reply = {i % 2 ? card->reply : shared, sizeof shared, 0, 0};
            memcpy(shared, data + split, len - split);
            stage_resume(&token);
            smx_card_execute(card->card, &reply, &apdu);
            test_context("%08X, split at %zu", header, split);
            EXPECT(reply.status_word == sw && reply.len == expected_len);
            EXPECT_BYTES(reply.data, expected, expected_len);
        }
    }
    stage_free(&token);
}
