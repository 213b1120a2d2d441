/* Transactions over a token's file, and how each connection learns of the others' changes.
 *
 * A writer keeps readers out for its whole transaction, and counts a change before it makes it.
 * Whoever sees the new count and then reads must wait for the outcome, so a writer that is killed
 * at any point leaves nobody with a stale cache. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "token/store/shared_page.h"
#include "token/store/sqlite_file.h"

/* cp, mv and rm count no change, so a connection also looks at the file. Looks are rationed: one
 * that is seldom used looks every time, and one in a tight loop makes few system calls. */
enum {
    LOOK_INTERVAL_US = 1000,
    LOOKS_SAVED_UP = 256
};

typedef struct {
    struct timespec modified;
    off_t len;
    uint32_t change_count;
} file_state;

struct smx_sqlite_store {
    smx_sqlite_file file;
    smx_shared_page shared;
    uint8_t wrapped_key[SMX_WRAPPED_KEY_LEN];
    smx_store_access access; /* 0 outside a transaction */
    bool has_written, has_checkpointed, has_borrowed_lock;

    uint64_t generation;
    uint64_t checked_generation; /* in which the file was last found to be this store's */
    uint32_t changes_seen;

    char *path; /* NULL for a store in memory */
    struct stat opened;
    file_state seen;
    uint64_t looks_spent_until_us;
    bool is_gone;
};

static void look_at_file(smx_sqlite_store *store)
{
    struct stat now;
    int cause = errno;
    if (stat(store->path, &now) != 0) {
        store->is_gone = errno == ENOENT || errno == ENOTDIR;
        store->generation++;
    } else if (now.st_ino != store->opened.st_ino || now.st_dev != store->opened.st_dev) {
        store->is_gone = true;
        store->generation++;
    } else {
        /* Two writes in one tick of the clock leave the same time. */
        file_state state = {now.st_mtim, now.st_size, smx_sqlite_file_change_count(&store->file)};
        store->generation += state.modified.tv_sec != store->seen.modified.tv_sec ||
                             state.modified.tv_nsec != store->seen.modified.tv_nsec ||
                             state.len != store->seen.len ||
                             state.change_count != store->seen.change_count;
        store->seen = state;
    }
    errno = cause;
}

bool smx_sqlite_store_is_gone(smx_sqlite_store *store)
{
    if (store->path == NULL || store->is_gone)
        return store->is_gone;
    uint64_t now_us = smx_clock_us(CLOCK_MONOTONIC_COARSE);
    if (store->looks_spent_until_us < now_us)
        store->looks_spent_until_us = now_us;
    if (store->looks_spent_until_us - now_us < (uint64_t)LOOKS_SAVED_UP * LOOK_INTERVAL_US) {
        store->looks_spent_until_us += LOOK_INTERVAL_US;
        look_at_file(store);
    }
    return store->is_gone;
}

static uint64_t follow_shared_count(smx_sqlite_store *store)
{
    /* With no shared page, as on a full disk, nothing that was read can be trusted to last. */
    if (store->shared.words == NULL)
        return ++store->generation;
    uint32_t changes = store->shared.words->changes;
    store->generation += changes != store->changes_seen;
    store->changes_seen = changes;
    return store->generation;
}

static uint64_t store_generation(void *state)
{
    smx_sqlite_store *store = state;
    if (store->access != 0 || store->path == NULL)
        return store->generation;
    return smx_sqlite_store_is_gone(store) ? ++store->generation : follow_shared_count(store);
}

static void count_change(smx_sqlite_store *store)
{
    store->has_written = true;
    store->generation++;
    if (store->shared.words != NULL)
        store->changes_seen = ++store->shared.words->changes;
}

static void end_transaction(smx_sqlite_store *store)
{
    int cause = errno;
    if (!sqlite3_get_autocommit(store->file.db))
        smx_sqlite_file_run(&store->file, "ROLLBACK");
    /* SQLite lets go of a lock that it was told to keep only at the end of its next read. */
    if (store->has_checkpointed)
        smx_sqlite_file_run(&store->file, "PRAGMA locking_mode = NORMAL; PRAGMA user_version");
    if (store->has_borrowed_lock)
        smx_shared_page_unlock(&store->shared);
    store->generation += store->has_written;
    store->access = 0;
    store->has_written = store->has_checkpointed = store->has_borrowed_lock = false;
    errno = cause;
}

static smx_status enter_database(smx_sqlite_store *store, smx_store_access access)
{
    smx_shared_page_enter_turnstile(&store->shared);
    smx_status status = smx_sqlite_file_run(
        &store->file, access == SMX_STORE_WRITE ? "BEGIN EXCLUSIVE" : "BEGIN; PRAGMA user_version");
    int cause = errno;
    smx_shared_page_leave_turnstile(&store->shared);
    errno = cause;
    return status;
}

/* Another token, copied over this one, must not get records sealed with this one's key. */
static smx_status check_identity(smx_sqlite_store *store)
{
    uint8_t wrapped_key[SMX_WRAPPED_KEY_LEN];
    smx_status status = smx_sqlite_file_wrapped_key(&store->file, wrapped_key);
    if (status != SMX_OK || memcmp(wrapped_key, store->wrapped_key, sizeof wrapped_key) == 0)
        return status;
    store->is_gone = true;
    return SMX_ERR_NO_DEVICE;
}

static smx_status prepare_to_enter(smx_sqlite_store *store, smx_store_access access)
{
    if (!store->is_gone)
        look_at_file(store);
    if (store->is_gone)
        return SMX_ERR_NO_DEVICE;
    if (!smx_shared_page_attach(&store->shared) && access == SMX_STORE_WRITE)
        return smx_status_from_errno();
    if (follow_shared_count(store) == store->checked_generation)
        return SMX_OK;
    /* SQLite's cache goes by a counter in the file, which a restored copy can repeat. */
    sqlite3_db_release_memory(store->file.db);
    return smx_sqlite_file_check_header(&store->file);
}

static smx_status begin_on_disk(smx_sqlite_store *store, smx_store_access access)
{
    smx_status status = prepare_to_enter(store, access);
    if (status == SMX_OK)
        status = enter_database(store, access);
    if (status == SMX_OK && access == SMX_STORE_WRITE && smx_sqlite_store_is_locked_out(store)) {
        end_transaction(store);
        status = smx_sqlite_store_lock(store, SMX_FOR_EVER);
        store->has_borrowed_lock = status == SMX_OK;
        if (status == SMX_OK)
            status = prepare_to_enter(store, access);
        if (status == SMX_OK)
            status = enter_database(store, access);
    }
    if (status == SMX_OK && access == SMX_STORE_WRITE)
        look_at_file(store); /* the wait may have been long */
    /* Nothing can change from here on, so this is the generation of all that will be read. */
    if (status != SMX_OK || follow_shared_count(store) == store->checked_generation)
        return status;
    status = store->is_gone ? SMX_ERR_NO_DEVICE : check_identity(store);
    if (status == SMX_OK)
        store->checked_generation = store->generation;
    return status;
}

static smx_status store_begin(void *state, smx_store_access access)
{
    smx_sqlite_store *store = state;
    if (store->access != 0)
        return SMX_ERR_STORE_BUSY;
    smx_status status =
        store->path != NULL ? begin_on_disk(store, access) : enter_database(store, access);
    if (status == SMX_OK)
        store->access = access;
    else
        end_transaction(store);
    return status;
}

static smx_status store_commit(void *state)
{
    smx_sqlite_store *store = state;
    smx_status status = smx_sqlite_file_run(&store->file, "COMMIT");
    end_transaction(store);
    return status;
}

static smx_status store_checkpoint(void *state)
{
    smx_sqlite_store *store = state;
    if (!store->has_written)
        return SMX_OK;
    store->has_checkpointed = true;
    return smx_sqlite_file_run(&store->file,
                               "PRAGMA locking_mode = EXCLUSIVE; COMMIT; BEGIN EXCLUSIVE");
}

static void store_rollback(void *state)
{
    end_transaction(state);
}

/* After some failures SQLite has rolled back, and would commit each later statement by itself. */
static bool allows(const smx_sqlite_store *store, smx_store_access access)
{
    return store->access >= access && !sqlite3_get_autocommit(store->file.db);
}

static smx_status store_read(void *state, uint8_t *out, size_t capacity, size_t *written,
                             const smx_record_id *id)
{
    smx_sqlite_store *store = state;
    return allows(store, SMX_STORE_READ)
               ? smx_sqlite_file_read(&store->file, out, capacity, written, id)
               : SMX_ERR_STATE;
}

static smx_status store_seek(void *state, smx_record_id *found, const smx_record_id *from)
{
    smx_sqlite_store *store = state;
    return allows(store, SMX_STORE_READ) ? smx_sqlite_file_seek(&store->file, found, from)
                                         : SMX_ERR_STATE;
}

static smx_status store_write(void *state, const smx_record_id *id, const uint8_t *in, size_t len)
{
    smx_sqlite_store *store = state;
    if (!allows(store, SMX_STORE_WRITE))
        return SMX_ERR_STATE;
    if (len == 0 || len > SMX_STORE_MAX_RECORD_LEN)
        return SMX_ERR_ARGUMENT;
    count_change(store);
    return smx_sqlite_file_write(&store->file, id, in, len);
}

static smx_status store_remove(void *state, const smx_record_id *first, const smx_record_id *last)
{
    smx_sqlite_store *store = state;
    if (!allows(store, SMX_STORE_WRITE))
        return SMX_ERR_STATE;
    count_change(store);
    return smx_sqlite_file_remove(&store->file, first, last);
}

static smx_status store_usage(void *state, uint32_t *total_bytes, uint32_t *free_bytes)
{
    smx_sqlite_store *store = state;
    uint32_t pages = 0;
    smx_status status = smx_sqlite_file_used_pages(&store->file, &pages);
    *total_bytes = (uint32_t)SMX_SQLITE_MAX_PAGES * SMX_SQLITE_PAGE_LEN;
    *free_bytes = pages < SMX_SQLITE_MAX_PAGES ? *total_bytes - pages * SMX_SQLITE_PAGE_LEN : 0;
    return status;
}

smx_store smx_sqlite_store_interface(smx_sqlite_store *store)
{
    static const smx_store_functions functions = {
        store_begin, store_commit, store_checkpoint, store_rollback, store_read,
        store_seek,  store_write,  store_remove,     store_usage,    store_generation};
    return (smx_store){&functions, store};
}

const uint8_t *smx_sqlite_store_wrapped_key(const smx_sqlite_store *store)
{
    return store->wrapped_key;
}

smx_status smx_sqlite_store_lock(smx_sqlite_store *store, uint32_t timeout_ms)
{
    if (smx_sqlite_store_is_gone(store))
        return SMX_ERR_NO_DEVICE;
    smx_status status = smx_shared_page_lock(&store->shared, timeout_ms);
    if (status == SMX_ERR_STORE_IO)
        return smx_status_from_errno();
    if (status == SMX_OK && smx_sqlite_store_is_gone(store)) {
        smx_shared_page_unlock(&store->shared);
        return SMX_ERR_NO_DEVICE;
    }
    return status;
}

void smx_sqlite_store_unlock(smx_sqlite_store *store)
{
    smx_shared_page_unlock(&store->shared);
}

bool smx_sqlite_store_is_locked_out(const smx_sqlite_store *store)
{
    const smx_shared_page *shared = &store->shared;
    return shared->words != NULL && shared->lock_file < 0 && shared->words->may_be_locked != 0;
}

static smx_status keep_or_close(smx_sqlite_store **store, smx_status status)
{
    if (status != SMX_OK) {
        smx_sqlite_store_close(*store);
        *store = NULL;
    }
    return status;
}

smx_status smx_sqlite_store_new(smx_sqlite_store **store,
                                const uint8_t wrapped_key[SMX_WRAPPED_KEY_LEN])
{
    if ((*store = calloc(1, sizeof **store)) == NULL)
        return SMX_ERR_NO_MEMORY;
    memcpy((*store)->wrapped_key, wrapped_key, SMX_WRAPPED_KEY_LEN);
    return keep_or_close(store, smx_sqlite_file_new(&(*store)->file, wrapped_key));
}

smx_status smx_sqlite_store_save(smx_sqlite_store *store, const char *path)
{
    sqlite3_int64 len = 0;
    uint8_t *bytes = sqlite3_serialize(store->file.db, "main", &len, 0);
    if (bytes == NULL)
        return SMX_ERR_NO_MEMORY;
    smx_status status = smx_write_new_database(path, bytes, (size_t)len);
    sqlite3_free(bytes);
    return status;
}

static smx_status check_file(smx_sqlite_store *store)
{
    smx_status status = enter_database(store, SMX_STORE_READ);
    if (status == SMX_OK)
        status = smx_sqlite_file_check(&store->file);
    if (status == SMX_OK)
        status = smx_sqlite_file_wrapped_key(&store->file, store->wrapped_key);
    end_transaction(store);
    /* Some tools switch what they open to a write-ahead log, which would let readers in early. */
    return status == SMX_OK ? smx_sqlite_file_run(&store->file, "PRAGMA journal_mode = DELETE")
                            : status;
}

static smx_status open_file(smx_sqlite_store *store, const char *path)
{
    /* By its real path, a token has one shared page whatever links lead to it. */
    store->path = realpath(path, NULL);
    if (store->path == NULL || stat(store->path, &store->opened) != 0)
        return errno == ENOENT || errno == ENOTDIR ? SMX_ERR_NO_DEVICE : SMX_ERR_STORE_IO;
    if (!S_ISREG(store->opened.st_mode))
        return SMX_ERR_STORE_FOREIGN;
    smx_status status = smx_shared_page_init(&store->shared, store->path, &store->opened);
    if (status != SMX_OK)
        return status;

    smx_shared_page_attach(&store->shared);
    smx_shared_page_enter_turnstile(&store->shared);
    status = smx_sqlite_file_open(&store->file, store->path);
    return status == SMX_OK ? check_file(store) : status;
}

smx_status smx_sqlite_store_open(smx_sqlite_store **store, const char *path)
{
    if ((*store = calloc(1, sizeof **store)) == NULL)
        return SMX_ERR_NO_MEMORY;
    return keep_or_close(store, open_file(*store, path));
}

void smx_sqlite_store_close(smx_sqlite_store *store)
{
    if (store == NULL)
        return;
    int cause = errno;
    smx_sqlite_file_close(&store->file);
    smx_shared_page_close(&store->shared);
    free(store->path);
    free(store);
    errno = cause;
}
