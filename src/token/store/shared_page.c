#include "token/store/shared_page.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "token/store/files.h"
#include "token/store/patience.h"

/* Locks on these bytes belong to an open file, so they part threads as well as processes. */
typedef enum {
    BYTE_IN_USE,
    BYTE_DATABASE_TURNSTILE,
    BYTE_DEVICE_TURNSTILE,
    BYTE_DEVICE_LOCK
} lock_byte;

enum {
    PAGE_LEN = 64,
    /* Longer than anyone stays in a turnstile or removes the file, unless stopped by a signal. */
    BRIEF_WAIT_MS = 2000
};

static bool try_byte(int file, lock_byte byte, short type)
{
    struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    return fcntl(file, F_OFD_SETLK, &range) == 0;
}

static bool is_contended(void)
{
    return errno == EAGAIN || errno == EACCES || errno == EINTR;
}

static smx_status wait_for_byte(int file, lock_byte byte, short type, const smx_patience *patience)
{
    while (!try_byte(file, byte, type)) {
        if (!is_contended())
            return SMX_ERR_STORE_IO;
        if (!smx_pause(patience))
            return SMX_ERR_TIMEOUT;
    }
    return SMX_OK;
}

static bool has_name(int file)
{
    struct stat status;
    return fstat(file, &status) == 0 && status.st_nlink != 0;
}

/* Whoever may use the token may use this file, even if root made it and then died. */
static int open_or_create(const smx_shared_page *page)
{
    int file = open(page->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0)
        return errno == EEXIST ? open(page->path, O_RDWR | O_NOFOLLOW | O_CLOEXEC) : -1;
    if (fchown(file, geteuid() == 0 ? page->token.st_uid : (uid_t)-1, page->token.st_gid) == 0)
        fchmod(file, 0600 | (page->token.st_mode & 0066));
    return file;
}

static int open_in_use(const smx_shared_page *page)
{
    smx_patience patience = smx_patience_of(BRIEF_WAIT_MS);
    do {
        /* The last user may be removing it just now. */
        int file = open_or_create(page);
        if (file < 0 && errno == ENOENT)
            continue;
        if (file < 0)
            return -1;
        if (wait_for_byte(file, BYTE_IN_USE, F_RDLCK, &patience) == SMX_OK && has_name(file))
            return file;
        smx_close_keeping_errno(file);
    } while (smx_pause(&patience));
    return -1;
}

/* A forked child shares its parent's open file, so it cannot tell whether it is the last user. */
static void leave_file(const smx_shared_page *page, int file)
{
    int cause = errno;
    if (page->owner == getpid()) {
        /* Letting go first, so that one of two who leave together finds itself alone. */
        try_byte(file, BYTE_IN_USE, F_UNLCK);
        if (try_byte(file, BYTE_IN_USE, F_WRLCK) && has_name(file))
            unlink(page->path);
        try_byte(file, BYTE_IN_USE, F_UNLCK);
    }
    close(file);
    errno = cause;
}

static void detach(smx_shared_page *page)
{
    if (page->words == NULL)
        return;
    munmap(page->words, PAGE_LEN);
    page->words = NULL;
    leave_file(page, page->file);
}

smx_status smx_shared_page_init(smx_shared_page *page, const char *token_path,
                                const struct stat *token)
{
    *page = (smx_shared_page){.token = *token, .file = -1, .lock_file = -1};
    const char *name = strrchr(token_path, '/') + 1;
    if (asprintf(&page->path, "%.*s.%s-shared", (int)(name - token_path), token_path, name) >= 0)
        return SMX_OK;
    page->path = NULL;
    return SMX_ERR_NO_MEMORY;
}

void smx_shared_page_close(smx_shared_page *page)
{
    if (page->path == NULL)
        return;
    smx_shared_page_unlock(page);
    detach(page);
    free(page->path);
}

bool smx_shared_page_attach(smx_shared_page *page)
{
    if (page->words != NULL && page->owner == getpid() && has_name(page->file))
        return true;
    smx_shared_page_unlock(page);
    detach(page);
    page->owner = getpid();
    page->file = open_in_use(page);
    if (page->file < 0)
        return false;

    /* With no blocks behind it, a write to the mapping on a full disk would be a SIGBUS. */
    errno = posix_fallocate(page->file, 0, PAGE_LEN);
    void *words = errno == 0
                      ? mmap(NULL, PAGE_LEN, PROT_READ | PROT_WRITE, MAP_SHARED, page->file, 0)
                      : MAP_FAILED;
    if (words == MAP_FAILED) {
        leave_file(page, page->file);
        return false;
    }
    page->words = words;
    return true;
}

void smx_shared_page_enter_turnstile(smx_shared_page *page)
{
    smx_patience patience = smx_patience_of(BRIEF_WAIT_MS);
    if (page->words != NULL)
        wait_for_byte(page->file, BYTE_DATABASE_TURNSTILE, F_WRLCK, &patience);
}

void smx_shared_page_leave_turnstile(smx_shared_page *page)
{
    if (page->words != NULL)
        try_byte(page->file, BYTE_DATABASE_TURNSTILE, F_UNLCK);
}

/* The lock has an open file of its own, so that children forked earlier cannot keep it alive. */
smx_status smx_shared_page_lock(smx_shared_page *page, uint32_t timeout_ms)
{
    if (!smx_shared_page_attach(page))
        return SMX_ERR_STORE_IO;
    if (page->lock_file >= 0)
        return SMX_OK;
    int file = open(page->path, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
    if (file < 0)
        return SMX_ERR_STORE_IO;
    smx_patience patience = smx_patience_of(timeout_ms);
    smx_status status = wait_for_byte(file, BYTE_DEVICE_TURNSTILE, F_WRLCK, &patience);
    if (status == SMX_OK) {
        status = wait_for_byte(file, BYTE_DEVICE_LOCK, F_WRLCK, &patience);
        try_byte(file, BYTE_DEVICE_TURNSTILE, F_UNLCK);
    }
    if (status != SMX_OK) {
        smx_close_keeping_errno(file);
        return status;
    }
    page->lock_file = file;
    page->words->may_be_locked = 1;
    return SMX_OK;
}

void smx_shared_page_unlock(smx_shared_page *page)
{
    if (page->lock_file < 0)
        return;
    if (page->words != NULL && page->owner == getpid()) {
        page->words->may_be_locked = 0;
        try_byte(page->lock_file, BYTE_DEVICE_LOCK, F_UNLCK);
    }
    smx_close_keeping_errno(page->lock_file);
    page->lock_file = -1;
}
