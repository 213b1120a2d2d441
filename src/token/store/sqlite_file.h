/* The format of a token's file, and the reading and writing of it. See docs/stores.md. */
#ifndef SMX_TOKEN_STORE_SQLITE_FILE_H
#define SMX_TOKEN_STORE_SQLITE_FILE_H

#include <sqlite3.h>

#include "token/store/files.h"
#include "token/store/patience.h"
#include "token/store/sqlite_store.h"

enum {
    SMX_SQLITE_PAGE_LEN = 8192,
    SMX_SQLITE_MAX_PAGES = 262143
};

typedef enum {
    SMX_SQL_READ,
    SMX_SQL_SEEK,
    SMX_SQL_EVERY_RECORD,
    SMX_SQL_WRITE,
    SMX_SQL_REMOVE,
    SMX_SQL_USED_PAGES,
    SMX_SQL_STORE_KEY,
    SMX_SQL_STATEMENTS
} smx_sql_statement;

typedef struct {
    sqlite3 *db;
    sqlite3_stmt *statements[SMX_SQL_STATEMENTS];
    smx_patience patience; /* of the wait for another connection's transaction */
} smx_sqlite_file;

/* Close the file even if these fail. `path` is absolute. */
smx_status smx_sqlite_file_new(smx_sqlite_file *file,
                               const uint8_t wrapped_key[SMX_WRAPPED_KEY_LEN]);
smx_status smx_sqlite_file_open(smx_sqlite_file *file, const char *path);
void smx_sqlite_file_close(smx_sqlite_file *file);

/* Runs statements that take no parameter. */
smx_status smx_sqlite_file_run(smx_sqlite_file *file, const char *sql);

/* What SQLite's header says of the last commit, read from the disk without a lock. */
uint32_t smx_sqlite_file_change_count(smx_sqlite_file *file);

/* Goes before SQLite looks at the file, as it would replay another program's journal, and take a
 * file that is being copied over for a new database. */
smx_status smx_sqlite_file_check_header(smx_sqlite_file *file);

/* These fall inside a transaction. */
smx_status smx_sqlite_file_check(smx_sqlite_file *file);
smx_status smx_sqlite_file_wrapped_key(smx_sqlite_file *file, uint8_t out[SMX_WRAPPED_KEY_LEN]);
smx_status smx_sqlite_file_read(smx_sqlite_file *file, uint8_t *out, size_t capacity,
                                size_t *written, const smx_record_id *id);
smx_status smx_sqlite_file_seek(smx_sqlite_file *file, smx_record_id *found,
                                const smx_record_id *from);
smx_status smx_sqlite_file_write(smx_sqlite_file *file, const smx_record_id *id, const uint8_t *in,
                                 size_t len);
smx_status smx_sqlite_file_remove(smx_sqlite_file *file, const smx_record_id *first,
                                  const smx_record_id *last);
smx_status smx_sqlite_file_used_pages(smx_sqlite_file *file, uint32_t *pages);

#endif
