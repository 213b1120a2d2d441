#include "cli/tempfile.h"

#include <errno.h>
#include <fcntl.h>
#include <smx/random.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/hex.h"
#include "cli/memory.h"
#include "cli/process.h"

static const char *descriptor_path(int fd)
{
    return format_string("/proc/self/fd/%d", fd);
}

static int open_unnamed(const char *folder, mode_t mode)
{
#ifdef O_TMPFILE
    int fd = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
    /* Without /proc the file could never be given a name. */
    if (fd < 0 || access(descriptor_path(fd), F_OK) == 0)
        return fd;
    close(fd);
#else
    (void)folder, (void)mode;
#endif
    return -1;
}

static const char *hidden_path(const char *folder)
{
    uint8_t random[8];
    char suffix[2 * sizeof random + 1] = "";
    require(smx_random(NULL, random, sizeof random));
    hex_format(suffix, random, sizeof random);
    return format_string("%s/.smx-%s", folder, suffix);
}

static int open_named(const char *path, mode_t mode)
{
    return open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
}

/* Links the file if it is open already, and creates it otherwise. */
static bool give_hidden_name(tempfile *temp, mode_t mode)
{
    const char *path = hidden_path(temp->folder);
    sigset_t held = process_hold_signals();
    bool named;
    if (temp->fd >= 0) {
        named = linkat(AT_FDCWD, descriptor_path(temp->fd), AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
    } else {
        temp->fd = open_named(path, mode);
        named = temp->fd >= 0;
    }
    if (named) {
        temp->path = path;
        process_remove_at_end(path);
    }
    process_release_signals(&held);
    return named;
}

bool tempfile_create(tempfile *temp, const char *folder, mode_t mode)
{
    *temp = (tempfile){.fd = open_unnamed(folder, mode), .folder = folder};
    return temp->fd >= 0 || give_hidden_name(temp, mode);
}

int tempfile_scratch(const char *folder)
{
    int fd = open_unnamed(folder, 0600);
    if (fd >= 0)
        return fd;
    const char *path = hidden_path(folder);
    sigset_t held = process_hold_signals();
    fd = open_named(path, 0600);
    if (fd >= 0)
        unlink(path);
    process_release_signals(&held);
    return fd;
}

/* Unlike rename, link fails if the name is taken. FAT has no links, and gets a look beforehand. */
static bool move_without_replacing(const char *from, const char *to)
{
    struct stat existing;
    if (link(from, to) == 0)
        return unlink(from) == 0;
    if (lstat(to, &existing) == 0) {
        errno = EEXIST;
        return false;
    }
    return rename(from, to) == 0;
}

/* The file is in place by now, and whole whether or not its new name outlives a power cut. */
static void sync_folder(const char *folder)
{
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

bool tempfile_publish(tempfile *temp, const char *path, bool may_replace)
{
    /* EINVAL: this file system has no way to sync. A network one may report errors only at close.
     */
    if ((fsync(temp->fd) != 0 && errno != EINVAL) ||
        (temp->path == NULL && !give_hidden_name(temp, 0)) || close(temp->fd) != 0)
        return false;
    if (may_replace ? rename(temp->path, path) != 0 : !move_without_replacing(temp->path, path))
        return false;
    process_remove_at_end(NULL);
    sync_folder(temp->folder);
    return true;
}
