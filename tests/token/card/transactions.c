/* When the card turns to its store, and how often. */
#include "token/card/fixtures.h"

/* Passes every call on, and notes a letter for each. */
typedef struct {
    smx_store store;
    char calls[256];
    size_t count;
    size_t failing_call; /* counted from 1 */
} spy;

static smx_status note(spy *watcher, char call)
{
    EXPECT(watcher->count + 1 < sizeof watcher->calls);
    watcher->calls[watcher->count++] = call;
    watcher->calls[watcher->count] = '\0';
    return watcher->count == watcher->failing_call ? SMX_ERR_STORE_IO : SMX_OK;
}

#define PASS_ON(letter, function, ...)                \
    (note(state, letter) != SMX_OK ? SMX_ERR_STORE_IO \
                                   : ((spy *)state)->store.functions->function(__VA_ARGS__))
#define INNER ((spy *)state)->store.state

static smx_status spy_begin(void *state, smx_store_access access)
{
    return PASS_ON(access == SMX_STORE_WRITE ? '[' : '(', begin, INNER, access);
}

static smx_status spy_commit(void *state)
{
    const smx_store *inner = &((spy *)state)->store;
    if (note(state, ']') == SMX_OK)
        return inner->functions->commit(inner->state);
    inner->functions->rollback(inner->state);
    return SMX_ERR_STORE_IO;
}

static smx_status spy_checkpoint(void *state)
{
    return PASS_ON('|', checkpoint, INNER);
}

static void spy_rollback(void *state)
{
    note(state, ')');
    ((spy *)state)->store.functions->rollback(INNER);
}

static smx_status spy_read(void *state, uint8_t *out, size_t capacity, size_t *written,
                           const smx_record_id *id)
{
    return PASS_ON('r', read, INNER, out, capacity, written, id);
}

static smx_status spy_seek(void *state, smx_record_id *found, const smx_record_id *from)
{
    return PASS_ON('s', seek, INNER, found, from);
}

static smx_status spy_write(void *state, const smx_record_id *id, const uint8_t *in, size_t len)
{
    return PASS_ON('w', write, INNER, id, in, len);
}

static smx_status spy_remove(void *state, const smx_record_id *first, const smx_record_id *last)
{
    return PASS_ON('x', remove, INNER, first, last);
}

static smx_status spy_usage(void *state, uint32_t *total_bytes, uint32_t *free_bytes)
{
    return PASS_ON('u', usage, INNER, total_bytes, free_bytes);
}

static uint64_t spy_generation(void *state)
{
    return ((spy *)state)->store.functions->generation(INNER);
}

static test_card *watch(spy *watcher, test_card *card)
{
    static const smx_store_functions functions = {
        spy_begin, spy_commit, spy_checkpoint, spy_rollback, spy_read,
        spy_seek,  spy_write,  spy_remove,     spy_usage,    spy_generation};
    *watcher = (spy){.store = card->platform.store};
    card->platform.store = (smx_store){&functions, watcher};
    card_restart(card);
    return card;
}

static void clear(spy *watcher)
{
    watcher->count = 0;
    watcher->calls[0] = '\0';
}

#define EXPECT_CALLS(watcher, step, expected)         \
    do {                                              \
        clear(watcher);                               \
        step;                                         \
        ck_assert_str_eq((watcher)->calls, expected); \
    } while (0)

TEST(keys_in_use_leave_the_store_alone)
{
    static const char sign[] = "0001 0001 'digest':32";
    spy watcher;
    test_card *card = card_provision(watch(&watcher, card_new(64, NULL, 0)));
    EXPECT_9000(generate_key(card, 1, 1));
    EXPECT_9000(card_say(card, 0x80740200, sign));

    clear(&watcher);
    EXPECT_9000(card_say(card, 0x80740200, sign));
    EXPECT_9000(card_say(card, 0x80A20000, "0001 0001 00000401 0010 'key':16"));
    uint16_t key = replied_id(card);
    EXPECT_9000(card_say(card, 0x80A40000, "0001 0001 %04x 00000401 0000 00000000", key));
    EXPECT_9000(card_say(card, 0x80A80000, "0001 0001 %04x '':64", key));
    EXPECT_9000(card_send(card, 0x80B40001, NULL, 0));
    card_challenge(card, (uint8_t[SMX_CHALLENGE_LEN]){0});
    ck_assert_str_eq(watcher.calls, "");

    /* Anyone's write costs one look. */
    write_record(&watcher.store, &(stored_record){.id = {{0xFF}}, .len = 1});
    EXPECT_CALLS(&watcher, EXPECT_9000(card_say(card, 0x80A80000, "0001 0001 %04x '':64", key)),
                 "(ss)");
    EXPECT_CALLS(&watcher, EXPECT_9000(card_say(card, 0x80A80000, "0001 0001 %04x '':64", key)),
                 "");
    card_free(card);
}

/* One write transaction spans the check, so no other process can guess or change the PIN in it. */
TEST(a_try_is_durable_before_the_verdict_and_no_writer_comes_between)
{
    spy watcher;
    test_card *card = card_provision(watch(&watcher, card_new(64, NULL, 0)));
    EXPECT_CALLS(&watcher, card_verify_pin(card, 1, SMX_ROLE_USER, USER_PIN), "[srw|w]");
    EXPECT_CALLS(&watcher, card_verify_pin(card, 1, SMX_ROLE_USER, "wrong!"), "[srw|)");
    EXPECT_CALLS(&watcher, card_dev_auth(card, DEVICE_KEY), "[rw|w]");
    EXPECT_CALLS(&watcher, card_new_pin(card, 0x841A0000, 1, "wrong!", USER_PIN), "[srw|)");
    /* Without the right, a command does not even queue to write. */
    EXPECT_CALLS(&watcher, generate_key(card, 1, 1), "(ss)");
    card_free(card);
}

TEST(a_store_that_fails_grants_no_right_and_no_id)
{
    spy watcher;
    test_card *card = card_provision(watch(&watcher, card_new(64, NULL, 0)));
    smx_sw sw = 0;
    for (size_t failing = 1; sw != SMX_SW_OK; failing++) {
        clear(&watcher);
        watcher.failing_call = failing;
        sw = card_say(card, 0x80400000, "0001 'new'");
        watcher.failing_call = 0;
        EXPECT(sw == SMX_SW_OK ? failing > 8 : sw == 0x6581);
        EXPECT_SW(card_say(card, 0x80880000, "0001 0002"), sw == SMX_SW_OK ? 0x6A95 : 0x6A94);
    }
    EXPECT_9000(card_say(card, 0x801C0000, "0001"));
    for (size_t failing = 1; failing <= strlen("[srw|w]"); failing++) {
        clear(&watcher);
        watcher.failing_call = failing;
        EXPECT_SW(card_verify_pin(card, 1, SMX_ROLE_USER, USER_PIN), 0x6581);
        EXPECT_STATUS(smx_card_failure(card->card), SMX_ERR_STORE_IO);
        watcher.failing_call = 0;
        EXPECT_SW(generate_key(card, 1, 1), 0x6982);
    }
    card_free(card);
}

TEST(a_lookup_takes_as_many_steps_however_full_the_token_is)
{
    spy watcher;
    test_card *card = card_provision(watch(&watcher, card_new(512, NULL, 0)));
    for (unsigned count = 1; count <= 300; count++) {
        clear(&watcher);
        EXPECT_9000(card_say(card, 0x80400000, "0001 '%u'", count));
        ck_assert_str_eq(watcher.calls, "[ssrwrwww]");
        EXPECT_CALLS(&watcher, EXPECT_9000(card_say(card, 0x80420000, "0001 '%u'", count / 2 + 1)),
                     "(srr)");
        EXPECT(replied_id(card) == count / 2 + 2);
    }
    card_free(card);
}
