#include "cli/system.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <time.h>
#include <unistd.h>

/* A parent may hand over a descriptor that does not block. */
static bool can_retry(int fd, short event)
{
    struct pollfd wanted = {.fd = fd, .events = event};
    if (errno == EAGAIN && poll(&wanted, 1, -1) >= 0)
        return true;
    return errno == EINTR;
}

ssize_t read_fully(int fd, void *out, size_t len)
{
    size_t done = 0;
    while (done < len) {
        ssize_t count = read(fd, (char *)out + done, len - done);
        if (count == 0)
            break;
        if (count > 0)
            done += (size_t)count;
        else if (!can_retry(fd, POLLIN))
            return -1;
    }
    return (ssize_t)done;
}

bool write_fully(int fd, const void *data, size_t len)
{
    for (size_t done = 0; done < len;) {
        ssize_t count = write(fd, (const char *)data + done, len - done);
        if (count == 0)
            errno = ENOSPC;
        if (count > 0)
            done += (size_t)count;
        else if (!can_retry(fd, POLLOUT))
            return false;
    }
    return true;
}

void widen_pipe(int fd)
{
#ifdef F_SETPIPE_SZ
    fcntl(fd, F_SETPIPE_SZ, 1 << 20);
#else
    (void)fd;
#endif
}

bool is_stored(const struct stat *file)
{
    return S_ISREG(file->st_mode) || S_ISBLK(file->st_mode);
}

bool is_same_file(const struct stat *a, const struct stat *b)
{
    if (S_ISBLK(a->st_mode) && S_ISBLK(b->st_mode))
        return a->st_rdev == b->st_rdev;
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

double monotonic_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
