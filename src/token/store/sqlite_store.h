/* A store for a host: one SQLite file, which any number of connections may share. A connection
 * serves one thread at a time. With SMX_ERR_STORE_IO, these leave the system's cause in errno. */
#ifndef SMX_TOKEN_STORE_SQLITE_STORE_H
#define SMX_TOKEN_STORE_SQLITE_STORE_H

#include <smx/store.h>
#include <stdbool.h>

#define SMX_WRAPPED_KEY_LEN 64

typedef struct smx_sqlite_store smx_sqlite_store;

/* An empty store in memory. It keeps the wrapped key for its owner, and is known by it. */
smx_status smx_sqlite_store_new(smx_sqlite_store **store,
                                const uint8_t wrapped_key[SMX_WRAPPED_KEY_LEN]);

/* Writes such a store to a file of mode 0600, whole or not at all. SMX_ERR_TOKEN_EXISTS. */
smx_status smx_sqlite_store_save(smx_sqlite_store *store, const char *path);

/* Checks every record. SMX_ERR_NO_DEVICE if there is no file; SMX_ERR_STORE_FOREIGN,
 * SMX_ERR_STORE_NEWER and SMX_ERR_STORE_DAMAGED leave it untouched. */
smx_status smx_sqlite_store_open(smx_sqlite_store **store, const char *path);
void smx_sqlite_store_close(smx_sqlite_store *store);

smx_store smx_sqlite_store_interface(smx_sqlite_store *store);
const uint8_t *smx_sqlite_store_wrapped_key(const smx_sqlite_store *store);

/* True for good once the file was deleted, or another took its place. Transactions then fail with
 * SMX_ERR_NO_DEVICE. As cheap as the generation. */
bool smx_sqlite_store_is_gone(smx_sqlite_store *store);

/* The device lock: a flag that ends with the process. Other connections' write transactions wait
 * for it. SMX_ERR_TIMEOUT. */
smx_status smx_sqlite_store_lock(smx_sqlite_store *store, uint32_t timeout_ms);
void smx_sqlite_store_unlock(smx_sqlite_store *store);

/* True if another connection may hold that lock. It costs a memory read. */
bool smx_sqlite_store_is_locked_out(const smx_sqlite_store *store);

#endif
