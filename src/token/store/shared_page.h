/* What the connections to one token share across processes: a count of changes, and locks. It
 * lives in a hidden file beside the token, which the last connection removes. */
#ifndef SMX_TOKEN_STORE_SHARED_PAGE_H
#define SMX_TOKEN_STORE_SHARED_PAGE_H

#include <smx/base.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <sys/types.h>

typedef struct {
    _Atomic uint32_t changes;
    /* Set while the device lock is held, and left set by a holder that died. */
    _Atomic uint32_t may_be_locked;
} smx_shared_words;

typedef struct {
    char *path;
    struct stat token;
    smx_shared_words *words; /* NULL while detached */
    int file;
    int lock_file; /* open while this connection holds the device lock, or else -1 */
    pid_t owner;
} smx_shared_page;

/* `token_path` is absolute. */
smx_status smx_shared_page_init(smx_shared_page *page, const char *token_path,
                                const struct stat *token);
void smx_shared_page_close(smx_shared_page *page);

/* Attaches, unless attached to a file that still has its name. False, with errno, if it cannot. */
bool smx_shared_page_attach(smx_shared_page *page);

/* SQLite's waiters poll, so a writer in a loop would starve them. Whoever waits for the database
 * stands in this turnstile, which everyone else must pass first. It only serves fairness. */
void smx_shared_page_enter_turnstile(smx_shared_page *page);
void smx_shared_page_leave_turnstile(smx_shared_page *page);

/* The device lock, which ends with its process. SMX_ERR_TIMEOUT or SMX_ERR_STORE_IO. */
smx_status smx_shared_page_lock(smx_shared_page *page, uint32_t timeout_ms);
void smx_shared_page_unlock(smx_shared_page *page);

#endif
