/* A token's keys and PIN counters, against kills, a full disk and other processes. */
#include "token/host/tokens.h"
#include "token/store/disk_faults.h"

typedef smx_sw token_action(test_card *card);

/* Runs the action in a child, with a fault at `step`. True if it ran to its end with `expected`. */
static bool survives(token_action *action, smx_sw expected, size_t step, disk_fault fault)
{
    test_context("fault %d at step %zu", fault, step);
    pid_t child = fork();
    if (child == 0) {
        token_user user = use_token("t", NULL);
        expect_known_key(user.card);
        disk_fail_after(step, fault);
        smx_sw sw = action(user.card);
        EXPECT_SW(sw, disk.has_struck ? SMX_SW_NO_SPACE : expected);
        _exit(disk.has_struck);
    }
    int outcome = outcome_of(child);
    EXPECT(outcome == 0 || outcome == (fault == FAULT_KILL ? -SIGKILL : 1));
    return outcome == 0;
}

/* `has_happened` checks the token, and tells the new state from the old. Once a fault comes too
 * late to stop the action, no later one may undo it. */
static void sweep(token_action *action, smx_sw expected, bool (*has_happened)(test_card *card))
{
    enter_scratch_folder();
    create_token("t");
    copy_file("backup", "t.token");
    for (disk_fault fault = 0; fault < FAULTS; fault++) {
        bool finished = false, happened = false;
        for (size_t step = 0; !finished; step++) {
            unlink("t.token-journal");
            copy_file("t.token", "backup");
            finished = survives(action, expected, step, fault);
            token_user user = use_token("t", NULL);
            bool happened_before = happened;
            happened = has_happened(user.card);
            EXPECT(happened >= happened_before && happened >= finished && (step != 0 || !happened));
            leave_token(user);
        }
    }
}

static smx_sw guess_wrong(test_card *card)
{
    return card_verify_pin(card, 1, SMX_ROLE_USER, "wrongPin");
}

static bool has_paid(test_card *card)
{
    unsigned left = tries_left(card, 1, SMX_ROLE_USER);
    EXPECT(left == PIN_TRIES || left == PIN_TRIES - 1);
    expect_known_key(card);
    return left != PIN_TRIES;
}

TEST(a_wrong_pin_is_never_refunded)
{
    sweep(guess_wrong, SMX_SW_TRIES_LEFT + PIN_TRIES - 1, has_paid);
}

static smx_sw change_pin(test_card *card)
{
    return card_new_pin(card, 0x84160001, 1, USER_PIN, "changedPin");
}

static bool has_new_pin(test_card *card)
{
    bool is_new = card_verify_pin(card, 1, SMX_ROLE_USER, "changedPin") == SMX_SW_OK;
    if (!is_new)
        EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_USER, USER_PIN));
    EXPECT(signs_with_known_key(card, card_open_container(card, 1, "con")));
    return is_new;
}

TEST(a_pin_change_leaves_one_pin_that_works)
{
    sweep(change_pin, SMX_SW_OK, has_new_pin);
}

static smx_sw replace_key(test_card *card)
{
    return generate_key(card, 1, 1);
}

static bool has_new_key(test_card *card)
{
    EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_USER, USER_PIN));
    return !signs_with_known_key(card, card_open_container(card, 1, "con"));
}

TEST(a_new_key_leaves_one_key_that_signs)
{
    sweep(replace_key, SMX_SW_OK, has_new_key);
}

enum {
    RIVALS = 4
};

/* Starts the children together, and adds up their exit statuses. */
static int race(int (*run)(test_card *card))
{
    pid_t children[RIVALS];
    int gate[2], sum = 0;
    EXPECT(pipe(gate) == 0);
    for (size_t i = 0; i < RIVALS; i++) {
        if ((children[i] = fork()) == 0) {
            token_user user = use_token("t", NULL);
            REQUIRE(close(gate[1]) == 0 && read(gate[0], &(char){0}, 1) == 0);
            _exit(run(user.card));
        }
    }
    close(gate[1]);
    for (size_t i = 0; i < RIVALS; i++) {
        int outcome = outcome_of(children[i]);
        EXPECT(outcome >= 0);
        sum += outcome;
    }
    return sum;
}

static int guess_until_locked(test_card *card)
{
    int verdicts = 0;
    for (smx_sw sw; (sw = guess_wrong(card)) != SMX_SW_LOCKED; verdicts++)
        EXPECT_SW(sw & 0xfff0, SMX_SW_TRIES_LEFT);
    return verdicts;
}

TEST(processes_that_guess_at_once_get_no_extra_try)
{
    enter_scratch_folder();
    for (int round = 0; round < 5; round++) {
        create_token("t");
        EXPECT(race(guess_until_locked) == PIN_TRIES && unlink("t.token") == 0);
    }
}

static int log_in_often(test_card *card)
{
    for (int i = 0; i < 20; i++)
        EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_USER, USER_PIN));
    return 0;
}

TEST(logins_at_once_share_the_last_try)
{
    enter_scratch_folder();
    create_token("t");
    token_user user = use_token("t", NULL);
    while (tries_left(user.card, 1, SMX_ROLE_USER) > 1)
        guess_wrong(user.card);
    EXPECT(race(log_in_often) == 0 && tries_left(user.card, 1, SMX_ROLE_USER) == PIN_TRIES);
    leave_token(user);
}

TEST(a_cached_key_follows_other_processes_and_restores)
{
    enter_scratch_folder();
    create_token("t");
    copy_file("backup", "t.token");
    token_user user = use_token("t", NULL);
    expect_known_key(user.card);
    EXPECT(survives(replace_key, SMX_SW_OK, SIZE_MAX, FAULT_KILL));
    EXPECT(!signs_with_known_key(user.card, 1));
    copy_file("t.token", "backup");
    EXPECT(signs_with_known_key(user.card, 1));
    leave_token(user);
}

static size_t reads;

static ssize_t counted_read(int file, void *out, size_t len, off_t at)
{
    reads++;
    return pread(file, out, len, at);
}

static smx_status add_containers(void *state, smx_card *connection)
{
    test_card *card = harness_for(connection);
    EXPECT_OK(personalise(NULL, connection));
    for (size_t i = 1; i < *(const size_t *)state; i++) {
        EXPECT_9000(card_say(card, 0x80400000, "0001 '%zu'", i));
        EXPECT_9000(card_say(card, 0x80440000, "0001 %04x", replied_id(card)));
    }
    card_free(card);
    return SMX_OK;
}

static size_t reads_to_sign(const char *name, size_t containers)
{
    EXPECT_OK(smx_soft_token_create(
        name, &(smx_soft_token_settings){.personalise = add_containers, .state = &containers}));
    token_user user = use_token(name, NULL);
    EXPECT_9000(card_verify_pin(user.card, 1, SMX_ROLE_USER, USER_PIN));
    reads = 0;
    EXPECT(signs_with_known_key(user.card, card_open_container(user.card, 1, "con")));
    size_t count = reads;
    leave_token(user);
    return count;
}

TEST(lookups_read_no_more_than_a_deeper_tree_takes)
{
    sqlite3_vfs *system = sqlite3_vfs_find(NULL);
    system->xSetSystemCall(system, "pread", (sqlite3_syscall_ptr)counted_read);
    system->xSetSystemCall(system, "pread64", (sqlite3_syscall_ptr)counted_read);
    enter_scratch_folder();
    size_t few = reads_to_sign("few", 10), many = reads_to_sign("many", 10000);
    test_context("%zu reads, then %zu", few, many);
    EXPECT(few != 0 && many <= few + 10);
}
