/* Preloaded into smx, this plays a bad disk or a plain file system, as SMX_FAULTS asks. */
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool fault(const char *name, int cause)
{
    const char *faults = getenv("SMX_FAULTS");
    if (faults == NULL || strstr(faults, name) == NULL)
        return false;
    errno = cause;
    return true;
}

static bool is_output_file(int fd)
{
    struct stat file;
    return fd > STDERR_FILENO && fstat(fd, &file) == 0 && S_ISREG(file.st_mode) &&
           (fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDONLY;
}

/* Without /proc, a temporary file needs a name. */
int access(const char *path, int mode)
{
    if (strncmp(path, "/proc/self/fd/", 14) == 0 && fault("no-proc", ENOENT))
        return -1;
    return faccessat(AT_FDCWD, path, mode, 0);
}

int link(const char *from, const char *to)
{
    return fault("no-links", EPERM) ? -1 : linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

int rename(const char *from, const char *to)
{
    return fault("rename", EIO) ? -1 : renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int fsync(int fd)
{
    return is_output_file(fd) && fault("fsync", EIO) ? -1 : (int)syscall(SYS_fsync, fd);
}

int close(int fd)
{
    return is_output_file(fd) && fault("close", EDQUOT) ? -1 : (int)syscall(SYS_close, fd);
}

/* Another program appends to the file named "data" while smx works. */
static void meddle(void)
{
    int fd = open("data", O_WRONLY | O_APPEND | O_CREAT, 0600);
    syscall(SYS_write, fd, "!", 1);
    syscall(SYS_close, fd);
}

ssize_t write(int fd, const void *data, size_t len)
{
    static unsigned calls;
    if (is_output_file(fd)) {
        calls++;
        if (calls == 1 && fault("meddle", 0))
            meddle();
        if (calls > 1 && fault("full", ENOSPC))
            return -1;
        if (calls % 2 == 1 && fault("short", EINTR))
            return -1;
        if (len > 1000 && fault("short", 0))
            len = 1000;
    }
    return syscall(SYS_write, fd, data, len);
}
