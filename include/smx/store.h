/* Where a card keeps its records: one small transactional interface. The card seals what it
 * writes, so a store sees no secret. */
#ifndef SMX_STORE_H
#define SMX_STORE_H

#include <smx/base.h>

#define SMX_STORE_ID_LEN 16
#define SMX_STORE_MAX_RECORD_LEN 1536

SMX_BEGIN_DECLS

/* Ordered as memcmp orders them. */
typedef struct {
    uint8_t bytes[SMX_STORE_ID_LEN];
} smx_record_id;

typedef enum {
    SMX_STORE_READ = 1,
    SMX_STORE_WRITE = 2 /* waits for other writers, and keeps them out */
} smx_store_access;

/* Every call from `read` to `usage` falls inside a transaction, and sees that transaction's own
 * writes. Transactions do not nest. After any failure but SMX_ERR_NOT_FOUND, only `rollback` may
 * follow. Failures are SMX_ERR_STORE_FULL, SMX_ERR_STORE_IO, SMX_ERR_STORE_BUSY and
 * SMX_ERR_STORE_DAMAGED. */
typedef struct {
    smx_status (*begin)(void *state, smx_store_access access);
    /* All of the transaction's writes are durable when this returns SMX_OK. If it fails or is cut
     * short, all or none are. Either way the transaction is over. */
    smx_status (*commit)(void *state);
    /* Makes the writes so far durable as `commit` does, but goes on with the transaction and lets
     * no other writer in. */
    smx_status (*checkpoint)(void *state);
    void (*rollback)(void *state);

    /* SMX_ERR_NOT_FOUND if there is no such record. */
    smx_status (*read)(void *state, uint8_t *out, size_t capacity, size_t *written,
                       const smx_record_id *id);
    /* The first record at or after `from`, or SMX_ERR_NOT_FOUND. `found` may equal `from`. */
    smx_status (*seek)(void *state, smx_record_id *found, const smx_record_id *from);
    /* Adds or replaces a record of 1 to SMX_STORE_MAX_RECORD_LEN bytes. */
    smx_status (*write)(void *state, const smx_record_id *id, const uint8_t *in, size_t len);
    /* Removes whatever lies from `first` to `last`, both included. Works on a full store, as does
     * replacing a few records by ones no longer. */
    smx_status (*remove)(void *state, const smx_record_id *first, const smx_record_id *last);
    smx_status (*usage)(void *state, uint32_t *total_bytes, uint32_t *free_bytes);

    /* Differs from its earlier values once anyone, in any process, may have changed the store. It
     * needs no transaction, and costs a memory read: what was read after it gave some value is
     * current for as long as it gives that value. */
    uint64_t (*generation)(void *state);
} smx_store_functions;

typedef struct {
    const smx_store_functions *functions;
    void *state;
} smx_store;

SMX_END_DECLS
#endif
