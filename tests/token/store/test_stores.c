/* The contract of <smx/store.h>, over both stores. */
#include "support/test.h"
#include "token/store/model.h"
#include "token/store/sqlite_store.h"

static ram_flash *flash;
static smx_sqlite_store *sqlite;
static smx_store store;
static store_model model;

static void reopen(void)
{
    if (flash != NULL) {
        EXPECT_OK(ram_flash_boot(flash));
        store = flash->store;
    } else {
        smx_sqlite_store_close(sqlite);
        EXPECT_OK(smx_sqlite_store_open(&sqlite, "store"));
        store = smx_sqlite_store_interface(sqlite);
    }
}

static void on_flash(void (*body)(void))
{
    flash = ram_flash_new(2048, 80);
    reopen();
    body();
    ram_flash_free(flash);
}

static void on_sqlite(void (*body)(void))
{
    enter_scratch_folder();
    EXPECT_OK(smx_sqlite_store_new(&sqlite, (uint8_t[SMX_WRAPPED_KEY_LEN]){0}));
    EXPECT_OK(smx_sqlite_store_save(sqlite, "store"));
    reopen();
    body();
    smx_sqlite_store_close(sqlite);
}

#define TEST_EACH_STORE(name) \
    static void name(void);   \
    TEST(name##_on_flash)     \
    {                         \
        on_flash(name);       \
    }                         \
    TEST(name##_on_sqlite)    \
    {                         \
        on_sqlite(name);      \
    }                         \
    static void name(void)

TEST_EACH_STORE(random_work_matches_a_model)
{
    store_model committed = model;
    EXPECT(store_holds(store, &model));
    for (int round = 0; round < 300; round++) {
        test_context("round %d", round);
        EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
        for (size_t count = random_below(8); count != 0; count--) {
            EXPECT_OK(
                model_change(&model, store, (uint32_t)random_word(), SMX_STORE_MAX_RECORD_LEN));
            if (random_below(8) == 0) {
                EXPECT_OK(CALL0(store, checkpoint));
                committed = model;
            }
        }
        EXPECT(model_matches(&model, store));
        if (random_below(16) == 0) {
            CALL0(store, rollback);
            model = committed;
        } else {
            EXPECT_OK(CALL0(store, commit));
            committed = model;
        }
        if (random_below(8) == 0)
            reopen();
        EXPECT(store_holds(store, &model));
    }
}

TEST_EACH_STORE(records_of_every_short_length_and_the_longest_last)
{
    for (size_t len = 1; len <= 4 * MODEL_SLOTS; len++) {
        EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
        EXPECT_OK(model_write(&model, store, len % MODEL_SLOTS,
                              len % 50 != 0 ? len : SMX_STORE_MAX_RECORD_LEN, len % 3));
        EXPECT_OK(CALL0(store, commit));
        if (len % MODEL_SLOTS == 0) {
            reopen();
            EXPECT(store_holds(store, &model));
        }
    }
}

TEST_EACH_STORE(misuse_is_refused)
{
    uint8_t record[SMX_STORE_MAX_RECORD_LEN + 1] = {0};
    smx_record_id id = id_of(3), lower = id_of(2), higher = id_of(4);
    size_t len = 0;
    EXPECT_STATUS(CALL(store, read, record, sizeof record, &len, &id), SMX_ERR_STATE);
    EXPECT_OK(CALL(store, begin, SMX_STORE_READ));
    EXPECT_STATUS(CALL(store, begin, SMX_STORE_READ), SMX_ERR_STORE_BUSY);
    EXPECT_STATUS(CALL(store, write, &id, record, 1), SMX_ERR_STATE);
    EXPECT_STATUS(CALL(store, remove, &id, &id), SMX_ERR_STATE);
    CALL0(store, rollback);

    EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
    EXPECT_STATUS(CALL(store, write, &id, record, 0), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(CALL(store, write, &id, record, sizeof record), SMX_ERR_ARGUMENT);
    EXPECT_OK(model_write(&model, store, 3, 10, 1));
    EXPECT_OK(CALL(store, remove, &higher, &lower));
    EXPECT(model_matches(&model, store));
    EXPECT_STATUS(CALL(store, read, record, 9, &len, &id), SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT_FILLED(record, 0, sizeof record);
}

TEST_EACH_STORE(the_generation_moves_with_changes_alone)
{
    uint64_t first = CALL0(store, generation);
    EXPECT(store_holds(store, &model));
    EXPECT(CALL0(store, generation) == first);

    EXPECT_OK(model_transaction(&model, store, 1, 3, 100));
    uint64_t second = CALL0(store, generation);
    EXPECT(second != first);

    EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
    EXPECT_OK(model_write(&model, store, 0, 1, 1));
    uint64_t uncommitted = CALL0(store, generation);
    CALL0(store, rollback);
    EXPECT(uncommitted != second && CALL0(store, generation) != uncommitted);
}

TEST_EACH_STORE(usage_follows_the_records)
{
    uint32_t total = 0, empty = 0, filled = 0, emptied = 0;
    EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
    EXPECT_OK(CALL(store, usage, &total, &empty));
    for (size_t slot = 0; slot < MODEL_SLOTS; slot++)
        EXPECT_OK(model_write(&model, store, slot, 1000, 1));
    EXPECT_OK(CALL0(store, commit));
    reopen();
    EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
    EXPECT_OK(CALL(store, usage, &total, &filled));
    EXPECT_OK(model_remove(&model, store, 0, MODEL_SLOTS - 1));
    EXPECT_OK(CALL(store, usage, &total, &emptied));
    EXPECT(empty <= total && total <= INT32_MAX && emptied == empty);
    EXPECT(empty - filled >= 1000 * MODEL_SLOTS && empty - filled < 2000 * MODEL_SLOTS);
}
