#include "token/store/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

smx_status smx_status_from_errno(void)
{
    return errno == ENOSPC || errno == EDQUOT || errno == EFBIG ? SMX_ERR_STORE_FULL
                                                                : SMX_ERR_STORE_IO;
}

void smx_close_keeping_errno(int file)
{
    int cause = errno;
    close(file);
    errno = cause;
}

static bool join(char out[PATH_MAX], const char *path, size_t len, const char *ending)
{
    errno = ENAMETOOLONG;
    return snprintf(out, PATH_MAX, "%.*s%s", (int)len, path, ending) < PATH_MAX;
}

static bool beside(char out[PATH_MAX], const char *path, const char *name)
{
    const char *slash = strrchr(path, '/');
    return join(out, path, slash != NULL ? (size_t)(slash + 1 - path) : 0, name);
}

bool smx_sync_folder_above(const char *path)
{
    char folder_path[PATH_MAX];
    int folder = beside(folder_path, path, ".") ? open(folder_path, O_RDONLY | O_CLOEXEC) : -1;
    if (folder < 0)
        return false;
    bool synced = fsync(folder) == 0 || errno == EINVAL;
    smx_close_keeping_errno(folder);
    return synced;
}

static bool write_durably(int file, const uint8_t *bytes, size_t len)
{
    for (size_t done = 0; done < len;) {
        ssize_t count = write(file, bytes + done, len - done);
        if (count < 0 && errno != EINTR)
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return fchmod(file, 0600) == 0 && fsync(file) == 0;
}

static bool take_name(const char *draft, const char *path)
{
    struct stat status;
    char journal[PATH_MAX];
    if (lstat(path, &status) == 0) {
        errno = EEXIST;
        return false;
    }
    /* A deleted namesake may have left its journal, which SQLite would play into this file. */
    if (!join(journal, path, strlen(path), "-journal") || (unlink(journal) != 0 && errno != ENOENT))
        return false;
    if (renameat2(AT_FDCWD, draft, AT_FDCWD, path, RENAME_NOREPLACE) == 0)
        return true;
    if ((errno != EINVAL && errno != ENOSYS) || link(draft, path) != 0)
        return false;
    unlink(draft);
    return true;
}

smx_status smx_write_new_database(const char *path, const uint8_t *bytes, size_t len)
{
    char draft[PATH_MAX];
    int file = beside(draft, path, ".new-XXXXXX") ? mkostemp(draft, O_CLOEXEC) : -1;
    if (file < 0)
        return smx_status_from_errno();
    bool written = write_durably(file, bytes, len);
    smx_close_keeping_errno(file);
    if (written && take_name(draft, path))
        return smx_sync_folder_above(path) ? SMX_OK : SMX_ERR_STORE_IO;
    int cause = errno;
    unlink(draft);
    errno = cause;
    return cause == EEXIST ? SMX_ERR_TOKEN_EXISTS : smx_status_from_errno();
}
