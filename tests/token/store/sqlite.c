/* What only the SQLite store must survive: other processes, other programs and a failing disk. */
#include "support/test.h"
#include "token/store/disk_faults.h"
#include "token/store/model.h"
#include "token/store/sqlite_store.h"

static store_model model;

static smx_store connect_to(const char *path)
{
    smx_sqlite_store *store = NULL;
    EXPECT_OK(smx_sqlite_store_open(&store, path));
    return smx_sqlite_store_interface(store);
}

static void disconnect(smx_store store)
{
    smx_sqlite_store_close(store.state);
}

static void create(const char *path, uint8_t identity)
{
    smx_sqlite_store *store = NULL;
    model = (store_model){0};
    EXPECT_OK(smx_sqlite_store_new(&store, (uint8_t[SMX_WRAPPED_KEY_LEN]){identity}));
    EXPECT_OK(model_transaction(&model, smx_sqlite_store_interface(store), 1, 60, 1000));
    EXPECT_OK(smx_sqlite_store_save(store, path));
    smx_sqlite_store_close(store);
}

static smx_store start(void)
{
    enter_scratch_folder();
    create("store", 1);
    return connect_to("store");
}

static void run_sql(const char *path, const char *sql)
{
    sqlite3 *db = NULL;
    EXPECT(sqlite3_open(path, &db) == SQLITE_OK);
    EXPECT(sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK);
    sqlite3_close(db);
}

static void expect_refusal(const char *path, smx_status cause)
{
    smx_sqlite_store *store = NULL;
    file_image before = load_file(path);
    size_t files = count_files(".");
    EXPECT_STATUS(smx_sqlite_store_open(&store, path), cause);
    file_image after = load_file(path);
    EXPECT(after.len == before.len && count_files(".") == files);
    EXPECT_BYTES(after.bytes, before.bytes, before.len);
    free(before.bytes), free(after.bytes);
}

TEST(a_store_at_rest_is_one_private_file)
{
    struct stat file;
    umask(0);
    smx_store store = start(), other = connect_to("store");
    EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
    EXPECT_OK(model_write(&model, store, 0, 1, 1));
    static const char *const names[] = {"store", "store-journal", ".store-shared"};
    for (size_t i = 0; i < SMX_COUNT(names); i++)
        EXPECT(stat(names[i], &file) == 0 && (file.st_mode & 0777) == 0600);
    EXPECT_OK(CALL0(store, commit));
    disconnect(store);
    EXPECT(count_files(".") == 2);
    disconnect(other);
    EXPECT(count_files(".") == 1);
}

TEST(the_shared_page_has_the_stores_owner_and_mode)
{
    struct stat file;
    uid_t owner = geteuid() == 0 ? 1 : geteuid();
    disconnect(start());
    if (chown("store", owner, (gid_t)-1) != 0) /* root of a namespace with one user */
        owner = geteuid();
    EXPECT(chmod("store", 0660) == 0);
    smx_store store = connect_to("store");
    EXPECT(stat(".store-shared", &file) == 0);
    EXPECT(file.st_uid == owner && (file.st_mode & 0777) == 0660);
    disconnect(store);
}

TEST(what_was_removed_or_replaced_leaves_the_file)
{
    smx_store store = start();
    uint8_t old[2][100];
    EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
    for (uint16_t i = 0; i < 2; i++) {
        fill_record(old[i], sizeof old[i], 0x1235 + 2 * i);
        EXPECT_OK(model_write(&model, store, i, 1500, 0x1235 + 2 * i));
    }
    EXPECT_OK(CALL0(store, checkpoint));
    EXPECT_OK(model_remove(&model, store, 0, 0));
    EXPECT_OK(model_write(&model, store, 1, 1, 1));
    EXPECT_OK(CALL0(store, commit));
    disconnect(store);
    EXPECT(!file_holds("store", old[0], 100) && !file_holds("store", old[1], 100));
    EXPECT(count_files(".") == 1);
}

TEST(foreign_and_newer_files_are_refused_untouched)
{
    smx_sqlite_store *store = NULL;
    disconnect(start());
    save_file("empty", "", 0);
    expect_refusal("empty", SMX_ERR_STORE_FOREIGN);
    save_file("text", "a shopping list\n", 16);
    expect_refusal("text", SMX_ERR_STORE_FOREIGN);
    run_sql("other", "PRAGMA journal_mode = WAL; CREATE TABLE records (id, data, checksum)");
    save_file("other-journal", "theirs", 6);
    expect_refusal("other", SMX_ERR_STORE_FOREIGN);
    run_sql("store", "PRAGMA user_version = 2; DROP TABLE records");
    expect_refusal("store", SMX_ERR_STORE_NEWER);
    EXPECT(mkfifo("pipe", 0600) == 0);
    EXPECT_STATUS(smx_sqlite_store_open(&store, "pipe"), SMX_ERR_STORE_FOREIGN);
    EXPECT_STATUS(smx_sqlite_store_open(&store, "absent"), SMX_ERR_NO_DEVICE);
}

TEST(an_edited_or_cut_file_is_refused_untouched)
{
    static const char *const edits[] = {
        "DROP TABLE records",
        "DELETE FROM store_key",
        "UPDATE store_key SET wrapped = zeroblob(64)",
        "UPDATE records SET data = zeroblob(2000) WHERE id = (SELECT max(id) FROM records)",
        "INSERT INTO records VALUES (x'01', x'02', 3)",
        "INSERT INTO records VALUES ('sixteen letters.', x'02', 3)",
        "ALTER TABLE records RENAME TO t; CREATE VIEW records AS SELECT * FROM t",
        "PRAGMA user_version = 0"};
    disconnect(start());
    file_image image = load_file("store");
    for (size_t i = 0; i < SMX_COUNT(edits); i++) {
        test_context("%s", edits[i]);
        save_file("store", image.bytes, image.len);
        run_sql("store", edits[i]);
        expect_refusal("store", SMX_ERR_STORE_DAMAGED);
    }
    for (size_t len = 100; len < image.len; len += 2023) {
        test_context("cut to %zu bytes", len);
        save_file("store", image.bytes, len);
        expect_refusal("store", SMX_ERR_STORE_DAMAGED);
    }
    free(image.bytes);
}

TEST(a_flipped_bit_is_refused_or_harmless)
{
    disconnect(start());
    file_image image = load_file("store");
    size_t refusals = 0;
    /* Each byte of the pages' headers, and a sample of the rest. */
    for (size_t at = 0; at < image.len;
         at += at < 120 || at % 8192 < 24 ? 1 : 1 + random_below(200)) {
        test_context("byte %zu", at);
        smx_sqlite_store *store = NULL;
        image.bytes[at] ^= 1 << at % 8;
        save_file("store", image.bytes, image.len);
        smx_status status = smx_sqlite_store_open(&store, "store");
        if (status == SMX_OK)
            EXPECT(store_holds(smx_sqlite_store_interface(store), &model));
        else if (at / 4 != 60 / 4 && at / 4 != 68 / 4) /* the version and the application */
            expect_refusal("store", SMX_ERR_STORE_DAMAGED);
        refusals += status != SMX_OK;
        smx_sqlite_store_close(store);
        image.bytes[at] ^= 1 << at % 8;
        if (at % 8192 > 8192 - 200)
            at |= 8191;
    }
    EXPECT(refusals > 100);
    free(image.bytes);
}

TEST(a_file_switched_to_a_write_ahead_log_is_switched_back)
{
    disconnect(start());
    run_sql("store", "PRAGMA journal_mode = WAL");
    smx_store store = connect_to("store");
    EXPECT(store_holds(store, &model) && access("store-wal", F_OK) != 0);
    disconnect(store);
}

/* Uses up the looks at the file, so that only the shared count can tell of a change. */
static uint64_t generation_in_a_tight_loop(smx_store store)
{
    for (int i = 0; i < 1000; i++)
        CALL0(store, generation);
    return CALL0(store, generation);
}

TEST(another_connection_sees_a_change_at_once)
{
    smx_store writer = start();
    EXPECT(symlink("store", "alias") == 0);
    smx_store reader = connect_to("alias");
    for (uint32_t seed = 0; seed < 20; seed++) {
        uint64_t before = generation_in_a_tight_loop(reader);
        EXPECT_OK(model_transaction(&model, writer, seed, 2, 100));
        EXPECT(CALL0(reader, generation) != before && store_holds(reader, &model));
    }
    disconnect(writer), disconnect(reader);
}

/* Two steps, with a checkpoint between. `states` gets the state after each. */
static smx_status two_steps(store_model states[2], smx_store store)
{
    states[0] = model;
    smx_status status = CALL(store, begin, SMX_STORE_WRITE);
    for (size_t slot = 0; slot < MODEL_SLOTS && status == SMX_OK; slot += 8)
        status = model_write(&states[0], store, slot, 1500, 9);
    if (status == SMX_OK)
        status = CALL0(store, checkpoint);
    states[1] = states[0];
    if (status == SMX_OK)
        status = model_remove(&states[1], store, 5, 30);
    if (status == SMX_OK)
        return CALL0(store, commit);
    CALL0(store, rollback);
    return status;
}

TEST(a_kill_or_a_full_disk_at_any_write_leaves_a_committed_state)
{
    smx_store watcher = start();
    store_model states[2], scrap[2];
    copy_file("backup", "store");
    EXPECT_OK(two_steps(states, watcher));
    for (disk_fault fault = 0; fault < FAULTS; fault++) {
        int outcome = 1, reached = 0;
        size_t step = 0;
        for (; outcome != 0; step++) {
            test_context("fault %d at step %zu", fault, step);
            unlink("store-journal");
            copy_file("store", "backup");
            EXPECT(store_holds(watcher, &model));
            uint64_t before = generation_in_a_tight_loop(watcher);
            pid_t child = fork();
            if (child == 0) {
                smx_store store = connect_to("store");
                disk_fail_after(step, fault);
                _exit(two_steps(scrap, store));
            }
            outcome = outcome_of(child);
            EXPECT(outcome == 0 ||
                   outcome == (fault == FAULT_KILL ? -SIGKILL : SMX_ERR_STORE_FULL));
            EXPECT(CALL0(watcher, generation) != before);

            smx_store store = step % 2 != 0 ? connect_to("store") : watcher;
            while (!store_holds(store, reached == 0 ? &model : &states[reached - 1]))
                EXPECT(++reached <= 2);
            if (step % 2 != 0)
                disconnect(store);
        }
        EXPECT(reached == 2 && step > 10);
    }
    disconnect(watcher);
}

TEST(a_connection_works_again_once_the_disk_has_room)
{
    smx_store store = start();
    store_model states[2];
    for (size_t step = 0; step < 10; step++) {
        disk_fail_after(step, FAULT_FULL);
        EXPECT_STATUS(two_steps(states, store), SMX_ERR_STORE_FULL);
        EXPECT(disk_mend() && store_holds(store, &model));
        smx_store other = connect_to("store");
        EXPECT_OK(model_transaction(&model, other, (uint32_t)step, 1, 100));
        disconnect(other);
    }
    EXPECT_OK(two_steps(states, store));
    EXPECT(store_holds(store, &states[1]));
    disconnect(store);
}

TEST(a_disk_with_no_room_at_all_can_still_be_read)
{
    struct rlimit usual, none = {0};
    disconnect(start());
    smx_sqlite_store *fresh = NULL, *opened = NULL;
    EXPECT_OK(smx_sqlite_store_new(&fresh, (uint8_t[SMX_WRAPPED_KEY_LEN]){0}));
    EXPECT(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && getrlimit(RLIMIT_FSIZE, &usual) == 0);
    none.rlim_max = usual.rlim_max;
    EXPECT(setrlimit(RLIMIT_FSIZE, &none) == 0);
    REQUIRE(smx_sqlite_store_save(fresh, "new") == SMX_ERR_STORE_FULL);
    REQUIRE(smx_sqlite_store_open(&opened, "store") == SMX_OK);
    smx_store store = smx_sqlite_store_interface(opened);
    REQUIRE(store_holds(store, &model) && count_files(".") == 1);
    REQUIRE(CALL(store, begin, SMX_STORE_WRITE) == SMX_ERR_STORE_FULL);
    REQUIRE(setrlimit(RLIMIT_FSIZE, &usual) == 0);
    EXPECT_OK(model_transaction(&model, store, 2, 2, 100));
    smx_sqlite_store_close(fresh), smx_sqlite_store_close(opened);
}

TEST(a_checkpoint_lets_nobody_in)
{
    smx_store store = start();
    sqlite3 *other = NULL;
    EXPECT(sqlite3_open("store", &other) == SQLITE_OK);
    for (int round = 0; round < 2; round++) {
        EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
        EXPECT_OK(model_write(&model, store, 0, 1, 1));
        EXPECT_OK(CALL0(store, checkpoint));
        EXPECT(sqlite3_exec(other, "SELECT * FROM store_key", NULL, NULL, NULL) == SQLITE_BUSY);
        if (round == 0)
            CALL0(store, rollback);
        else
            EXPECT_OK(CALL0(store, commit));
        EXPECT(access("store-journal", F_OK) != 0);
        EXPECT(sqlite3_exec(other, "BEGIN EXCLUSIVE; COMMIT", NULL, NULL, NULL) == SQLITE_OK);
    }
    sqlite3_close(other);
    disconnect(store);
}

TEST(a_copy_restored_in_place_is_seen)
{
    smx_store store = start(), other = connect_to("store");
    store_model saved = model;
    copy_file("backup", "store");
    EXPECT_OK(model_transaction(&model, store, 2, 5, 100));
    EXPECT(store_holds(store, &model));
    uint64_t before = CALL0(store, generation);
    copy_file("store", "backup");
    EXPECT(CALL0(store, generation) != before);
    /* This brings SQLite's own counter back to what the first connection last saw. */
    EXPECT_OK(model_transaction(&saved, other, 3, 5, 100));
    EXPECT(store_holds(store, &saved));
    disconnect(store), disconnect(other);
}

TEST(a_deleted_or_replaced_file_is_gone)
{
    enter_scratch_folder();
    for (int way = 0; way < 3; way++) {
        test_context("way %d", way);
        unlink("store"), unlink("next");
        create("store", 1);
        create("next", way == 1 ? 1 : 2);
        smx_store store = connect_to("store");
        uint64_t before = generation_in_a_tight_loop(store);
        if (way == 2)
            copy_file("store", "next");
        else
            EXPECT((way == 0 ? unlink("store") : rename("next", "store")) == 0);
        EXPECT_STATUS(CALL(store, begin, SMX_STORE_WRITE), SMX_ERR_NO_DEVICE);
        EXPECT(CALL0(store, generation) != before && smx_sqlite_store_is_gone(store.state));
        disconnect(store);
    }
}

TEST(a_deleted_shared_page_is_made_again)
{
    smx_store first = start();
    EXPECT(unlink(".store-shared") == 0);
    smx_store second = connect_to("store");
    uint64_t before = generation_in_a_tight_loop(second);
    EXPECT_OK(model_transaction(&model, first, 2, 2, 100));
    EXPECT(CALL0(second, generation) != before);
    disconnect(first), disconnect(second);
}

TEST(a_new_store_takes_no_file_and_no_journal_of_another)
{
    smx_sqlite_store *store = NULL;
    enter_scratch_folder();
    save_file("store-journal", "left by a deleted namesake", 26);
    create("store", 1);
    EXPECT(count_files(".") == 1);

    save_file("store-journal", "in use", 6);
    EXPECT_OK(smx_sqlite_store_new(&store, (uint8_t[SMX_WRAPPED_KEY_LEN]){0}));
    EXPECT_STATUS(smx_sqlite_store_save(store, "store"), SMX_ERR_TOKEN_EXISTS);
    EXPECT(count_files(".") == 2);
    smx_sqlite_store_close(store);
}
