#include "cli/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "editor_text/editor_text.h"

typedef struct loaded_file {
    struct loaded_file *next;
    struct stat file;
} loaded_file;

static loaded_file *loaded_files;

static bool is_standard_input(const char *path)
{
    return path == NULL || strcmp(path, "-") == 0;
}

const char *input_name(const char *path)
{
    return is_standard_input(path) ? "standard input" : path;
}

/* Standard input may be a file that was read in part already. */
static uint64_t length_left(const input *in)
{
    off_t here = lseek(in->fd, 0, SEEK_CUR), end = in->file.st_size;
    if (S_ISBLK(in->file.st_mode)) {
        end = lseek(in->fd, 0, SEEK_END);
        lseek(in->fd, here, SEEK_SET);
    }
    return here >= 0 && end > here ? (uint64_t)(end - here) : 0;
}

/* A second reader of one pipe would see it empty, and that would pass for an empty message. */
static void refuse_second_reader(const input *in)
{
    static bool standard_input_is_taken;
    bool is_standard = in->fd == STDIN_FILENO;
    if ((is_standard && standard_input_is_taken && !isatty(in->fd)) ||
        (S_ISFIFO(in->file.st_mode) && input_was_loaded(&in->file)))
        fail("%s cannot be read twice: name a file for one of its uses", in->name);
    standard_input_is_taken |= is_standard;
}

bool input_try_open(input *in, const char *path)
{
    *in = (input){.name = input_name(path)};
    in->fd = is_standard_input(path) ? STDIN_FILENO : open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (in->fd < 0 || fstat(in->fd, &in->file) != 0)
        return false;
    if (S_ISDIR(in->file.st_mode)) {
        input_close(in);
        errno = EISDIR;
        return false;
    }
    refuse_second_reader(in);
    if (is_stored(&in->file))
        in->expected_len = length_left(in);
    else if (S_ISFIFO(in->file.st_mode))
        widen_pipe(in->fd);
    return true;
}

void input_open(input *in, const char *path)
{
    if (!input_try_open(in, path))
        fail_errno("cannot read %s", in->name);
}

ssize_t input_try_read(input *in, void *out, size_t len)
{
    /* A terminal reports the end once, and then waits for more. */
    ssize_t count = in->ended ? 0 : read_fully(in->fd, out, len);
    if (count < 0)
        return -1;
    in->ended |= (size_t)count < len;
    in->expected_len -= (size_t)count < in->expected_len ? (size_t)count : in->expected_len;
    return count;
}

size_t input_read(input *in, void *out, size_t len)
{
    ssize_t count = input_try_read(in, out, len);
    if (count < 0)
        fail_errno("cannot read %s", in->name);
    return (size_t)count;
}

size_t input_read_some(input *in, void *out, size_t len)
{
    ssize_t count = 0;
    while (!in->ended && (count = read(in->fd, out, len)) < 0)
        if (errno != EINTR)
            return input_read(in, out, 1);
    in->ended = count == 0;
    return (size_t)count;
}

void input_close(input *in)
{
    int cause = errno;
    if (in->fd > STDIN_FILENO)
        close(in->fd);
    in->fd = -1;
    errno = cause;
}

bytes input_read_all(input *in, size_t limit, const char *what)
{
    bytes all = {NULL, 0};
    uint64_t room = in->expected_len + 4096;
    for (; in->expected_len <= limit && all.len <= limit; room *= 4) {
        size_t capacity = room <= limit ? (size_t)room : limit + 1;
        uint8_t *larger = allocate(capacity);
        all.data = all.data != NULL ? memcpy(larger, all.data, all.len) : larger;
        all.len += input_read(in, all.data + all.len, capacity - all.len);
        if (in->ended)
            return all;
    }
    fail("%s is too long: %s may have up to %zu bytes", in->name, what, limit);
}

static void spare(const struct stat *file)
{
    loaded_file *record = allocate(sizeof *record);
    *record = (loaded_file){loaded_files, *file};
    loaded_files = record;
}

void input_spare(const char *path)
{
    struct stat file;
    if (stat(path, &file) == 0)
        spare(&file);
}

bytes input_load(const char *path, size_t limit, const char *what)
{
    input in;
    input_open(&in, path);
    bytes all = input_read_all(&in, limit, what);
    input_close(&in);
    spare(&in.file);
    return all;
}

bool input_was_loaded(const struct stat *file)
{
    for (const loaded_file *each = loaded_files; each != NULL; each = each->next)
        if (is_same_file(&each->file, file))
            return true;
    return false;
}

bytes input_as_text(bytes file)
{
    smx_editor_text_decoder decoder = {0};
    char *text = allocate(TEXT_DECODED_MAX(file.len) + 1);
    return (bytes){(uint8_t *)text, smx_editor_text_decode(&decoder, text, file.data, file.len)};
}
