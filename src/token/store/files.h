/* What the host's side of the token asks of the file system. */
#ifndef SMX_TOKEN_STORE_FILES_H
#define SMX_TOKEN_STORE_FILES_H

#include <smx/base.h>
#include <stdbool.h>

/* SMX_ERR_STORE_FULL or SMX_ERR_STORE_IO, as errno says. */
smx_status smx_status_from_errno(void);

void smx_close_keeping_errno(int file);

/* Makes the name `path` durable. */
bool smx_sync_folder_above(const char *path);

/* A file of mode 0600, which appears whole or not at all. SMX_ERR_TOKEN_EXISTS. */
smx_status smx_write_new_database(const char *path, const uint8_t *bytes, size_t len);

#endif
