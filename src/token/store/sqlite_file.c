#include "token/store/sqlite_file.h"

#include <errno.h>

#include "base/base.h"
#include "token/store/checksum.h"

/* PRAGMA takes no parameters, so the texts below repeat some of these. */
enum {
    APPLICATION_ID = 0x736d7874, /* "smxt" */
    FORMAT_VERSION = 1,
    BUSY_TIMEOUT_MS = 30000,

    /* SQLite's own header. */
    HEADER_LEN = 100,
    CHANGE_COUNT_AT = 24,
    VERSION_AT = 60,
    APPLICATION_ID_AT = 68
};

/* Pages of 8 KiB hold the longest record without an overflow page. */
static const char schema[] =
    "PRAGMA page_size = 8192;"
    "PRAGMA application_id = 0x736d7874;"
    "PRAGMA user_version = 1;"
    "CREATE TABLE store_key (wrapped BLOB NOT NULL, checksum INTEGER NOT NULL);"
    "CREATE TABLE records (id BLOB PRIMARY KEY, data BLOB NOT NULL, checksum INTEGER NOT NULL)"
    " WITHOUT ROWID;";

/* EXTRA also syncs the folder once the journal is deleted, or a commit could be undone. */
static const char settings[] = "PRAGMA synchronous = EXTRA;"
                               "PRAGMA secure_delete = ON;"
                               "PRAGMA cell_size_check = ON;"
                               "PRAGMA temp_store = MEMORY;"
                               "PRAGMA max_page_count = 262143;";

static const char *const statement_texts[SMX_SQL_STATEMENTS] = {
    [SMX_SQL_READ] = "SELECT id, data, checksum FROM records WHERE id = ?",
    [SMX_SQL_SEEK] = "SELECT id, data, checksum FROM records WHERE id >= ? ORDER BY id",
    [SMX_SQL_EVERY_RECORD] = "SELECT id, data, checksum FROM records ORDER BY id",
    [SMX_SQL_WRITE] = "INSERT OR REPLACE INTO records VALUES (?, ?, ?)",
    [SMX_SQL_REMOVE] = "DELETE FROM records WHERE id BETWEEN ? AND ?",
    [SMX_SQL_USED_PAGES] =
        "SELECT page_count - freelist_count FROM pragma_page_count, pragma_freelist_count",
    [SMX_SQL_STORE_KEY] = "SELECT wrapped, checksum FROM store_key"};

static smx_status status_of(const smx_sqlite_file *file, int code)
{
    switch (code & 0xff) {
    case SQLITE_OK:
    case SQLITE_ROW:
    case SQLITE_DONE:
        return SMX_OK;
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
        return SMX_ERR_STORE_BUSY;
    case SQLITE_FULL:
        return SMX_ERR_STORE_FULL;
    case SQLITE_NOMEM:
        return SMX_ERR_NO_MEMORY;
    case SQLITE_IOERR:
    case SQLITE_CANTOPEN:
        errno = sqlite3_system_errno(file->db) != 0 ? sqlite3_system_errno(file->db) : EIO;
        return smx_status_from_errno();
    case SQLITE_READONLY:
    case SQLITE_PERM:
        errno = EACCES;
        return SMX_ERR_STORE_IO;
    default: /* our statements are sound, so any other complaint is about the file */
        return SMX_ERR_STORE_DAMAGED;
    }
}

smx_status smx_sqlite_file_run(smx_sqlite_file *file, const char *sql)
{
    return status_of(file, sqlite3_exec(file->db, sql, NULL, NULL, NULL));
}

static smx_status prepare(smx_sqlite_file *file, sqlite3_stmt **statement, const char *sql)
{
    return status_of(file, sqlite3_prepare_v2(file->db, sql, -1, statement, NULL));
}

/* SMX_ERR_NOT_FOUND when there are no more rows. */
static smx_status next_row(const smx_sqlite_file *file, sqlite3_stmt *statement)
{
    int code = sqlite3_step(statement);
    return code == SQLITE_DONE ? SMX_ERR_NOT_FOUND : status_of(file, code);
}

static smx_status finish(sqlite3_stmt *statement, smx_status status)
{
    int cause = errno;
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
    errno = cause;
    return status;
}

static smx_status change_rows(const smx_sqlite_file *file, sqlite3_stmt *statement)
{
    return finish(statement, status_of(file, sqlite3_step(statement)));
}

static void bind_bytes(sqlite3_stmt *statement, int parameter, const uint8_t *bytes, size_t len)
{
    sqlite3_bind_blob(statement, parameter, bytes, (int)len, SQLITE_STATIC);
}

static sqlite3_stmt *with_id(const smx_sqlite_file *file, smx_sql_statement which,
                             const smx_record_id *id)
{
    bind_bytes(file->statements[which], 1, id->bytes, SMX_STORE_ID_LEN);
    return file->statements[which];
}

/* NULL unless the column holds `min` to `max` bytes. */
static const uint8_t *column_bytes(sqlite3_stmt *row, int column, size_t *len, size_t min,
                                   size_t max)
{
    if (sqlite3_column_type(row, column) != SQLITE_BLOB)
        return NULL;
    const uint8_t *bytes = sqlite3_column_blob(row, column);
    *len = (size_t)sqlite3_column_bytes(row, column);
    return *len >= min && *len <= max ? bytes : NULL;
}

static uint32_t record_checksum(const uint8_t *id, const uint8_t *data, size_t len)
{
    return smx_checksum(data, len, smx_checksum(id, SMX_STORE_ID_LEN, 0));
}

typedef struct {
    const uint8_t *id, *data;
    size_t len;
} record_row;

static smx_status next_record(const smx_sqlite_file *file, sqlite3_stmt *query, record_row *row)
{
    smx_status status = next_row(file, query);
    if (status != SMX_OK)
        return status;
    row->id = column_bytes(query, 0, &row->len, SMX_STORE_ID_LEN, SMX_STORE_ID_LEN);
    row->data = column_bytes(query, 1, &row->len, 1, SMX_STORE_MAX_RECORD_LEN);
    bool is_sound = row->id != NULL && row->data != NULL &&
                    sqlite3_column_int64(query, 2) == record_checksum(row->id, row->data, row->len);
    return is_sound ? SMX_OK : SMX_ERR_STORE_DAMAGED;
}

smx_status smx_sqlite_file_read(smx_sqlite_file *file, uint8_t *out, size_t capacity,
                                size_t *written, const smx_record_id *id)
{
    sqlite3_stmt *query = with_id(file, SMX_SQL_READ, id);
    record_row row = {0};
    smx_status status = next_record(file, query, &row);
    if (status == SMX_OK && row.len > capacity)
        status = SMX_ERR_BUFFER_TOO_SMALL;
    if (status == SMX_OK) {
        memcpy(out, row.data, row.len);
        *written = row.len;
    }
    return finish(query, status);
}

smx_status smx_sqlite_file_seek(smx_sqlite_file *file, smx_record_id *found,
                                const smx_record_id *from)
{
    sqlite3_stmt *query = with_id(file, SMX_SQL_SEEK, from);
    record_row row = {0};
    smx_status status = next_record(file, query, &row);
    if (status == SMX_OK)
        memcpy(found->bytes, row.id, SMX_STORE_ID_LEN);
    return finish(query, status);
}

smx_status smx_sqlite_file_write(smx_sqlite_file *file, const smx_record_id *id, const uint8_t *in,
                                 size_t len)
{
    sqlite3_stmt *statement = with_id(file, SMX_SQL_WRITE, id);
    bind_bytes(statement, 2, in, len);
    sqlite3_bind_int64(statement, 3, record_checksum(id->bytes, in, len));
    return change_rows(file, statement);
}

smx_status smx_sqlite_file_remove(smx_sqlite_file *file, const smx_record_id *first,
                                  const smx_record_id *last)
{
    sqlite3_stmt *statement = with_id(file, SMX_SQL_REMOVE, first);
    bind_bytes(statement, 2, last->bytes, SMX_STORE_ID_LEN);
    return change_rows(file, statement);
}

smx_status smx_sqlite_file_used_pages(smx_sqlite_file *file, uint32_t *pages)
{
    sqlite3_stmt *query = file->statements[SMX_SQL_USED_PAGES];
    smx_status status = next_row(file, query);
    if (status == SMX_OK)
        *pages = (uint32_t)sqlite3_column_int(query, 0);
    return finish(query, status);
}

/* Straight from the disk. A descriptor of our own would, once closed, drop SQLite's locks. */
static smx_status read_header(smx_sqlite_file *file, uint8_t header[HEADER_LEN])
{
    sqlite3_file *raw = NULL;
    memset(header, 0, HEADER_LEN);
    sqlite3_file_control(file->db, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&raw);
    if (raw == NULL || raw->pMethods == NULL)
        return SMX_ERR_STATE;
    int code = raw->pMethods->xRead(raw, header, HEADER_LEN, 0);
    return code == SQLITE_OK || code == SQLITE_IOERR_SHORT_READ ? SMX_OK : SMX_ERR_STORE_IO;
}

uint32_t smx_sqlite_file_change_count(smx_sqlite_file *file)
{
    uint8_t header[HEADER_LEN];
    return read_header(file, header) == SMX_OK ? smx_load_be32(header + CHANGE_COUNT_AT) : 0;
}

smx_status smx_sqlite_file_check_header(smx_sqlite_file *file)
{
    uint8_t header[HEADER_LEN];
    smx_status status = read_header(file, header);
    if (status != SMX_OK)
        return status;
    if (smx_load_be32(header + APPLICATION_ID_AT) != APPLICATION_ID)
        return SMX_ERR_STORE_FOREIGN;
    uint32_t version = smx_load_be32(header + VERSION_AT);
    if (version > FORMAT_VERSION)
        return SMX_ERR_STORE_NEWER;
    return version != 0 ? SMX_OK : SMX_ERR_STORE_DAMAGED;
}

smx_status smx_sqlite_file_wrapped_key(smx_sqlite_file *file, uint8_t out[SMX_WRAPPED_KEY_LEN])
{
    sqlite3_stmt *query = file->statements[SMX_SQL_STORE_KEY];
    smx_status status = smx_sqlite_file_check_header(file);
    if (status == SMX_OK)
        status = next_row(file, query);
    if (status != SMX_OK)
        return finish(query, status == SMX_ERR_NOT_FOUND ? SMX_ERR_STORE_DAMAGED : status);
    size_t len = 0;
    const uint8_t *key = column_bytes(query, 0, &len, SMX_WRAPPED_KEY_LEN, SMX_WRAPPED_KEY_LEN);
    if (key == NULL || sqlite3_column_int64(query, 1) != smx_checksum(key, len, 0))
        return finish(query, SMX_ERR_STORE_DAMAGED);
    memcpy(out, key, len);
    return finish(query, SMX_OK);
}

/* Runs a pragma that answers in one word. */
static smx_status expect_answer(smx_sqlite_file *file, const char *pragma, const char *expected)
{
    sqlite3_stmt *query = NULL;
    smx_status status = prepare(file, &query, pragma);
    if (status == SMX_OK)
        status = next_row(file, query);
    const char *answer = status == SMX_OK ? (const char *)sqlite3_column_text(query, 0) : NULL;
    if (status == SMX_OK && (answer == NULL || strcmp(answer, expected) != 0))
        status = SMX_ERR_STORE_DAMAGED;
    sqlite3_finalize(query);
    return status;
}

/* SQLite checks its pages but not what they hold, and a record with a damaged id would pass for
 * one that was never there. */
static smx_status check_records(smx_sqlite_file *file)
{
    smx_record_id previous = {{0}};
    sqlite3_stmt *query = file->statements[SMX_SQL_EVERY_RECORD];
    record_row row = {0};
    smx_status status = SMX_OK;
    for (bool is_first = true; (status = next_record(file, query, &row)) == SMX_OK;
         is_first = false) {
        if (!is_first && memcmp(previous.bytes, row.id, SMX_STORE_ID_LEN) >= 0)
            return finish(query, SMX_ERR_STORE_DAMAGED);
        memcpy(previous.bytes, row.id, SMX_STORE_ID_LEN);
    }
    return finish(query, status == SMX_ERR_NOT_FOUND ? SMX_OK : status);
}

smx_status smx_sqlite_file_check(smx_sqlite_file *file)
{
    smx_status status = expect_answer(file, "PRAGMA quick_check(1)", "ok");
    return status == SMX_OK ? check_records(file) : status;
}

static int wait_while_busy(void *state, int attempts)
{
    smx_sqlite_file *file = state;
    if (attempts == 0)
        file->patience = smx_patience_of(BUSY_TIMEOUT_MS);
    return smx_pause(&file->patience);
}

static smx_status connect(smx_sqlite_file *file, const char *path)
{
    *file = (smx_sqlite_file){0};
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_PRIVATECACHE;
    smx_status status = status_of(file, sqlite3_open_v2(path, &file->db, flags, NULL));
    if (status != SMX_OK)
        return status;
    /* The file may come from anywhere: run nothing that its schema holds. */
    sqlite3_db_config(file->db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(file->db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(file->db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(file->db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_busy_handler(file->db, wait_while_busy, file);
    return SMX_OK;
}

static smx_status get_ready(smx_sqlite_file *file)
{
    smx_status status = smx_sqlite_file_run(file, settings);
    for (size_t i = 0; i < SMX_SQL_STATEMENTS && status == SMX_OK; i++)
        status = prepare(file, &file->statements[i], statement_texts[i]);
    return status;
}

smx_status smx_sqlite_file_new(smx_sqlite_file *file,
                               const uint8_t wrapped_key[SMX_WRAPPED_KEY_LEN])
{
    sqlite3_stmt *insert = NULL;
    smx_status status = connect(file, ":memory:");
    if (status == SMX_OK)
        status = smx_sqlite_file_run(file, schema);
    if (status == SMX_OK)
        status = prepare(file, &insert, "INSERT INTO store_key VALUES (?, ?)");
    if (status == SMX_OK) {
        bind_bytes(insert, 1, wrapped_key, SMX_WRAPPED_KEY_LEN);
        sqlite3_bind_int64(insert, 2, smx_checksum(wrapped_key, SMX_WRAPPED_KEY_LEN, 0));
        status = change_rows(file, insert);
    }
    sqlite3_finalize(insert);
    return status == SMX_OK ? get_ready(file) : status;
}

smx_status smx_sqlite_file_open(smx_sqlite_file *file, const char *path)
{
    smx_status status = connect(file, path);
    if (status == SMX_OK)
        status = smx_sqlite_file_check_header(file);
    return status == SMX_OK ? get_ready(file) : status;
}

void smx_sqlite_file_close(smx_sqlite_file *file)
{
    for (size_t i = 0; i < SMX_SQL_STATEMENTS; i++)
        sqlite3_finalize(file->statements[i]);
    sqlite3_close(file->db);
}
