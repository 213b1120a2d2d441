/* Kills the process, or fills the disk, at a chosen step of SQLite's work on its files. */
#ifndef SMX_TESTS_TOKEN_STORE_DISK_FAULTS_H
#define SMX_TESTS_TOKEN_STORE_DISK_FAULTS_H

#include <errno.h>
#include <sqlite3.h>

#include "token/store/scratch.h"

typedef enum {
    FAULT_KILL, /* at a write, which is half done, or before or after deleting a journal */
    FAULT_FULL, /* every write from that step on */
    FAULTS
} disk_fault;

static struct {
    disk_fault fault;
    size_t steps_left;
    bool has_struck;
} disk;

static inline bool disk_strikes(void)
{
    disk.has_struck |= disk.steps_left-- == 0;
    return disk.has_struck;
}

static inline ssize_t faulty_write(int file, const void *bytes, size_t len, off_t at)
{
    if (!disk_strikes())
        return pwrite(file, bytes, len, at);
    if (disk.fault == FAULT_KILL)
        REQUIRE(pwrite(file, bytes, len / 2, at) >= 0 && raise(SIGKILL) == 0);
    errno = ENOSPC;
    return -1;
}

static inline int faulty_unlink(const char *path)
{
    if (disk.fault == FAULT_KILL && disk_strikes())
        (void)raise(SIGKILL);
    int result = unlink(path);
    if (disk.fault == FAULT_KILL && disk_strikes())
        (void)raise(SIGKILL);
    return result;
}

static inline void disk_fail_after(size_t steps, disk_fault fault)
{
    sqlite3_vfs *system = sqlite3_vfs_find(NULL);
    disk.fault = fault;
    disk.steps_left = steps;
    disk.has_struck = false;
    system->xSetSystemCall(system, "pwrite", (sqlite3_syscall_ptr)faulty_write);
    system->xSetSystemCall(system, "pwrite64", (sqlite3_syscall_ptr)faulty_write);
    system->xSetSystemCall(system, "unlink", (sqlite3_syscall_ptr)faulty_unlink);
}

/* Whether the fault struck. */
static inline bool disk_mend(void)
{
    sqlite3_vfs *system = sqlite3_vfs_find(NULL);
    system->xSetSystemCall(system, NULL, NULL);
    return disk.has_struck;
}

#endif
