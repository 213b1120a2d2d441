/* The link in process, its lock, and device events, from several threads and processes. */
#include "token/transport/links.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>

static pthread_t start_thread(void *(*run)(void *), void *argument)
{
    pthread_t thread;
    EXPECT(pthread_create(&thread, NULL, run, argument) == 0);
    return thread;
}

static smx_link *start(void)
{
    enter_scratch_folder();
    create_token("t");
    return open_link("t");
}

static bool count_device(void *state, const char *name)
{
    return ++*(size_t *)state != 0 && strcmp(name, "stop") != 0;
}

TEST(a_missing_pcscd_or_folder_is_no_error)
{
    size_t count = 0;
    smx_link *link = NULL;
    enter_scratch_folder();
    setenv("SMX_TOKEN_DIR", "not yet", 1);
    EXPECT_OK(smx_devices_list(false, count_device, &count));
    EXPECT_STATUS(smx_link_open(&link, "t", NULL), SMX_ERR_NO_DEVICE);
    EXPECT_STATUS(smx_link_open(&link, "", NULL), SMX_ERR_NO_DEVICE);
    create_token("a"), create_token("stop"), create_token("t");
    EXPECT_OK(smx_devices_list(true, count_device, &count));
    EXPECT(count == 2);
    save_file("not yet/t.token", "", 0);
    EXPECT_STATUS(smx_link_open(&link, "t", NULL), SMX_ERR_STORE_FOREIGN);

    EXPECT(symlink("loop", "loop") == 0 && setenv("SMX_TOKEN_DIR", "loop", 1) == 0);
    EXPECT(smx_devices_list(true, count_device, &count) == SMX_ERR_STORE_IO && errno == ELOOP);
    EXPECT(smx_link_open(&link, "t", NULL) == SMX_ERR_STORE_IO && errno == ELOOP);
}

TEST(bulk_data_is_worked_on_where_it_lies)
{
    static uint8_t data[16384], expected[sizeof data];
    uint8_t ids[] = {0, 0, 0, 0, 0, 1};
    smx_link *link = start();
    smx_sm4_key key;
    random_fill(data, sizeof data);
    smx_sm4_set_key(&key, (const uint8_t *)STORE_KEY);
    EXPECT_OK(smx_sm4_ecb_encrypt(&key, expected, data, sizeof data));

    EXPECT_9000(link_say(link, 0x80A20000, "0000 0000" ECB "0010 '" STORE_KEY "'", 0, ids + 4, 2));
    EXPECT_9000(link_do(link, 0x80A40000, "0000 0000 0001" ECB "0000 00000000"));
    smx_apdu_reply reply = {.data = data, .capacity = sizeof data};
    EXPECT_OK(smx_link_exchange(link, &reply,
                                &(smx_apdu){0x80, 0xA6, 0, 0, ids, 6, data, sizeof data, .le = 0}));
    EXPECT(reply.status_word == SMX_SW_OK && reply.len == sizeof data);
    EXPECT_BYTES(data, expected, sizeof data);
    smx_link_close(link);
}

TEST(a_deleted_token_is_no_device)
{
    smx_link *link = start(), *busy = open_link("t");
    EXPECT_9000(link_ping(link));
    for (int i = 0; i < 1000; i++)
        EXPECT_9000(link_ping(busy));
    EXPECT(unlink("t.token") == 0);
    EXPECT(link_ping(link) == SMX_ERR_NO_DEVICE);
    EXPECT(link_do(busy, 0x80020000, "'label'") == SMX_ERR_NO_DEVICE);
    create_token("t");
    EXPECT(link_ping(link) == SMX_ERR_NO_DEVICE);
    EXPECT_STATUS(smx_link_lock(link, 0), SMX_ERR_NO_DEVICE);
    smx_link_close(link), smx_link_close(busy);
    EXPECT(count_files(".") == 1);
}

TEST(the_lock_is_a_flag_that_ends_with_its_link)
{
    smx_link *link = start(), *other = open_link("t");
    EXPECT_OK(smx_link_lock(link, 0));
    EXPECT_OK(smx_link_lock(link, 0));
    EXPECT_9000(link_do(link, 0x80020000, "'label'"));
    smx_link_close(open_link("t"));
    smx_link_unlock(other);
    EXPECT_STATUS(smx_link_lock(other, 0), SMX_ERR_TIMEOUT);
    EXPECT_STATUS(smx_link_lock(other, 20), SMX_ERR_TIMEOUT);
    smx_link_unlock(link);
    EXPECT_OK(smx_link_lock(other, 0));
    smx_link_close(other);
    EXPECT_OK(smx_link_lock(link, 0));
    smx_link_close(link);
}

TEST(the_lock_ends_with_its_process)
{
    smx_link *link = start();
    for (int inherits = 0; inherits < 2; inherits++) {
        pid_t child = fork();
        if (child == 0)
            _exit(smx_link_lock(inherits ? link : open_link("t"), 0) != SMX_OK || raise(SIGSTOP));
        EXPECT(waitpid(child, NULL, WUNTRACED) == child);
        EXPECT_STATUS(smx_link_lock(link, 5), SMX_ERR_TIMEOUT);
        EXPECT(kill(child, SIGKILL) == 0 && outcome_of(child) == -SIGKILL);
        EXPECT_9000(link_ping(link));
    }
    smx_link_close(link);
}

TEST(a_child_that_closes_an_inherited_link_leaves_its_parent_alone)
{
    smx_link *link = start();
    EXPECT_OK(smx_link_lock(link, 0));
    pid_t child = fork();
    if (child == 0) {
        smx_link_close(link);
        _exit(smx_link_lock(open_link("t"), 0));
    }
    EXPECT(outcome_of(child) == SMX_ERR_TIMEOUT);
    smx_link_close(link);
}

static atomic_bool has_answered;

static void *ping_link(void *link)
{
    EXPECT_9000(link_ping(link));
    has_answered = true;
    return NULL;
}

static void *label_card(void *card)
{
    EXPECT_9000(card_say(card, 0x80020000, "'label'"));
    has_answered = true;
    return NULL;
}

/* The card used directly stands for a command that had begun before the lock was taken. */
TEST(threads_wait_for_the_lock)
{
    smx_link *link = start(), *other = open_link("t");
    token_user user = use_token("t", NULL);
    for (int direct = 0; direct < 2; direct++) {
        has_answered = false;
        EXPECT_OK(smx_link_lock(link, 0));
        pthread_t thread =
            direct ? start_thread(label_card, user.card) : start_thread(ping_link, other);
        usleep(30000);
        EXPECT_9000(link_do(link, 0x80020000, "'mine'"));
        EXPECT(!has_answered);
        smx_link_unlock(link);
        EXPECT(pthread_join(thread, NULL) == 0 && has_answered);
    }
    EXPECT_OK(smx_link_lock(link, 0));
    smx_link_close(link), smx_link_close(other), leave_token(user);
}

enum {
    THREADS = 4,
    ROUNDS = 15,
    LABEL_AT = 132
};

/* Adds to a count that is kept in the label, which only the lock makes safe. */
static void *count_under_lock(void *unused)
{
    for (int i = 0; i < ROUNDS; i++) {
        uint8_t info[512];
        char label[32];
        smx_link *link = open_link("t");
        EXPECT_OK(smx_link_lock(link, SMX_LINK_FOR_EVER));
        EXPECT_9000(link_say(link, 0x80040000, "", 0, info, sizeof info));
        (void)snprintf(label, sizeof label, "'%ld'", strtol((char *)info + LABEL_AT, NULL, 10) + 1);
        EXPECT_9000(link_do(link, 0x80020000, label));
        smx_link_close(link);
    }
    return unused;
}

static void *log_in_and_sign(void *unused)
{
    token_user user = use_token("t", NULL);
    for (int i = 0; i < ROUNDS; i++)
        expect_known_key(user.card);
    leave_token(user);
    return unused;
}

TEST(threads_share_a_token)
{
    uint8_t info[512];
    pthread_t threads[2 * THREADS];
    smx_link_close(start());
    for (size_t i = 0; i < SMX_COUNT(threads); i++)
        threads[i] = start_thread(i % 2 != 0 ? count_under_lock : log_in_and_sign, NULL);
    for (size_t i = 0; i < SMX_COUNT(threads); i++)
        EXPECT(pthread_join(threads[i], NULL) == 0);
    EXPECT(count_files(".") == 1);

    smx_link *link = open_link("t");
    EXPECT_9000(link_say(link, 0x80040000, "", 0, info, sizeof info));
    EXPECT(strtol((char *)info + LABEL_AT, NULL, 10) == (long)THREADS * ROUNDS);
    smx_link_close(link);
}

static atomic_int cancelled;

static void *wait_in_vain(void *unused)
{
    EXPECT_STATUS(smx_devices_wait(&(smx_device_event){0}), SMX_ERR_CANCELLED);
    cancelled++;
    return unused;
}

static void *create_later(void *name)
{
    usleep(20000);
    create_token(name);
    return NULL;
}

TEST(threads_learn_of_devices_that_come_and_go)
{
    enter_scratch_folder();
    create_token("old");
    pthread_t waiters[] = {start_thread(wait_in_vain, NULL), start_thread(wait_in_vain, NULL)};
    while (usleep(5000) == 0 && cancelled < 2)
        smx_devices_cancel_wait();
    EXPECT(pthread_join(waiters[0], NULL) == 0 && pthread_join(waiters[1], NULL) == 0);

    smx_devices_cancel_wait(); /* with nobody waiting, this is forgotten */
    pthread_t creator = start_thread(create_later, "a/b");
    expect_event("a/b", true);
    EXPECT(pthread_join(creator, NULL) == 0);

    /* A token in use causes no event, and what happens between calls is kept. */
    smx_link *link = open_link("old");
    EXPECT_9000(link_do(link, 0x80020000, "'label'"));
    smx_link_close(link);
    create_token("new");
    EXPECT(rename("new.token", "a%2Fb.token") == 0);
    expect_event("a/b", false);
    expect_event("a/b", true);
    EXPECT(unlink("old.token") == 0);
    expect_event("old", false);
}
