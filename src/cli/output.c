#include "cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/permissions.h"
#include "cli/progress.h"

enum {
    MAX_LINKS = 40,
    WRITEBACK_LEN = 8 << 20,
    PRIVATE_MODE = 0600,
    ORDINARY_MODE = 0666
};

static _Noreturn void fail_to_write(const output *out)
{
    fail_errno("cannot write %s", out->name);
}

static _Noreturn void fail_to_replace(const output *out)
{
    fail("%s is needed as an input, so the output will not replace it", out->name);
}

static void spare_loaded_files(const output *out)
{
    if (out->existed && input_was_loaded(&out->file))
        fail_to_replace(out);
}

static const char *folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash == NULL ? "." : format_string("%.*s", (int)(slash - path) + (slash == path), path);
}

/* /dev/stdout and its kin mean an open descriptor, which may append to a file: not the file. */
static int descriptor_named(const char *path)
{
    const char *folder = folder_of(path);
    if (strcmp(folder, "/dev/fd") != 0 && strcmp(folder, "/proc/self/fd") != 0)
        return -1;
    char *end;
    long fd = strtol(path + strlen(folder) + 1, &end, 10);
    return *end == '\0' && end[-1] != '/' && fd >= 0 && fd <= INT_MAX ? (int)fd : -1;
}

/* Unlike realpath, this also follows a link to a file that is not there yet. */
static const char *follow_links(const char *path)
{
    for (int links = 0; links < MAX_LINKS && descriptor_named(path) < 0; links++) {
        char target[PATH_MAX];
        int len = (int)readlink(path, target, sizeof target);
        if (len <= 0)
            break;
        path = target[0] == '/' ? format_string("%.*s", len, target)
                                : format_string("%s/%.*s", folder_of(path), len, target);
    }
    return path;
}

static void open_direct(output *out, int fd)
{
    out->fd = fd;
    out->existed = true;
    if (fd < 0 || fstat(fd, &out->file) != 0)
        fail_to_write(out);
    out->is_terminal = isatty(fd);
    if (S_ISFIFO(out->file.st_mode))
        widen_pipe(fd);
    /* The shell made this file for `> key.pem`, and made it readable by all. */
    if ((out->flags & OUTPUT_PRIVATE) && S_ISREG(out->file.st_mode) && out->file.st_size == 0)
        fchmod(fd, PRIVATE_MODE);
}

static void open_staged(output *out, const char *destination)
{
    if (out->existed && (out->flags & OUTPUT_KEEP_EXISTING))
        fail("%s exists already; give --force to replace it", out->name);
    spare_loaded_files(out);
    /* Renaming asks only the folder, but a read-only file is not meant to change. */
    if (out->existed && faccessat(AT_FDCWD, destination, W_OK, AT_EACCESS) != 0)
        fail_to_write(out);

    bool is_private = out->flags & OUTPUT_PRIVATE;
    const char *folder = folder_of(destination);
    if (!tempfile_create(&out->staged, folder,
                         is_private || out->existed ? PRIVATE_MODE : ORDINARY_MODE))
        fail_errno("cannot write %s: cannot create a file in %s", out->name, folder);
    out->fd = out->staged.fd;
    out->destination = destination;
}

void output_open(output *out, const char *path, unsigned flags)
{
    if (path == NULL || strcmp(path, "-") == 0) {
        *out = (output){.name = "standard output", .flags = flags};
        open_direct(out, dup(STDOUT_FILENO));
        return;
    }
    if (path[0] == '\0')
        fail("the name of the output file is empty");

    /* The system follows the links first, so that its rules on whose links to trust apply. */
    *out = (output){.name = path, .flags = flags};
    out->existed = stat(path, &out->file) == 0;
    if (!out->existed && errno != ENOENT)
        fail_to_write(out);

    const char *destination = follow_links(path);
    if (descriptor_named(destination) >= 0)
        open_direct(out, dup(descriptor_named(destination)));
    else if (out->existed && !S_ISREG(out->file.st_mode))
        open_direct(out, open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC));
    else
        open_staged(out, destination);
}

static bool is_also_input(const output *out, const input *in)
{
    return out->existed && is_stored(&out->file) && is_same_file(&out->file, &in->file);
}

void output_may_replace(output *out, const input *in)
{
    out->replaces_input = is_also_input(out, in);
    if (out->replaces_input && out->destination == NULL)
        fail("%s is both the input and the output; that is safe only for a file named with -o",
             in->name);
}

void output_must_spare(const output *out, const input *in)
{
    if (is_also_input(out, in) && out->destination != NULL)
        fail_to_replace(out);
}

/* Has the disk work while we do, which leaves the final sync little to wait for. */
static void start_writeback(output *out)
{
#ifdef SYNC_FILE_RANGE_WRITE
    sync_file_range(out->fd, (off_t)out->flushed, (off_t)(out->written - out->flushed),
                    SYNC_FILE_RANGE_WRITE);
#endif
    out->flushed = out->written;
}

void output_write(output *out, const void *data, size_t len)
{
    if (out->is_terminal)
        progress_end();
    if (!write_fully(out->fd, data, len))
        fail_to_write(out);
    out->written += len;
    if (out->destination != NULL && out->written - out->flushed >= WRITEBACK_LEN)
        start_writeback(out);
}

static bool is_unchanged(const output *out)
{
    struct stat now;
    return stat(out->destination, &now) == 0 && is_same_file(&now, &out->file) &&
           now.st_size == out->file.st_size && now.st_mtim.tv_sec == out->file.st_mtim.tv_sec &&
           now.st_mtim.tv_nsec == out->file.st_mtim.tv_nsec;
}

static void finish_staged(output *out)
{
    /* A passphrase file may be read after the output is opened. */
    spare_loaded_files(out);
    /* What another program wrote in the meantime exists nowhere else. */
    if (out->replaces_input && !is_unchanged(out))
        fail("%s changed while it was being read, so it is left as it is", out->name);
    if (out->existed && !(out->flags & OUTPUT_PRIVATE))
        permissions_copy(out->fd, out->destination, &out->file);
    if (!tempfile_publish(&out->staged, out->destination, !(out->flags & OUTPUT_KEEP_EXISTING)))
        fail_to_write(out);
    if (out->existed && out->file.st_nlink > 1)
        report("%s had other hard links, which keep the old contents", out->name);
}

void output_finish(output *out)
{
    if (out->destination != NULL)
        finish_staged(out);
    else if ((S_ISBLK(out->file.st_mode) && fsync(out->fd) != 0) || close(out->fd) != 0)
        fail_to_write(out);
    progress_end();
}
