/* Reading a file, or standard input when the path is NULL or "-". */
#ifndef SMX_CLI_INPUT_H
#define SMX_CLI_INPUT_H

#include "cli/memory.h"
#include "cli/system.h"

enum {
    /* Large enough to hide the system calls, small enough that data stays in the L2 cache. */
    CHUNK_LEN = 1 << 17
};

typedef struct {
    const char *name; /* for messages */
    int fd;
    struct stat file;
    uint64_t expected_len; /* of what is left, or 0 if unknown; only reading tells for sure */
    bool ended;
} input;

/* A read gives fewer than `len` bytes only at the end. On failure these set errno... */
bool input_try_open(input *in, const char *path);
ssize_t input_try_read(input *in, void *out, size_t len);

/* ...and these exit. */
void input_open(input *in, const char *path);
size_t input_read(input *in, void *out, size_t len);

/* Waits for one byte only, so that a program can wait for the answer to what it sent. */
size_t input_read_some(input *in, void *out, size_t len);

void input_close(input *in);

const char *input_name(const char *path);

/* All that is left, with a zero byte after it. `what` is a phrase such as "a key file". */
bytes input_read_all(input *in, size_t limit, const char *what);

/* The same for a file that goes with the data, such as a key. Output never replaces it. */
bytes input_load(const char *path, size_t limit, const char *what);
void input_spare(const char *path); /* nor this, which something else reads */
bool input_was_loaded(const struct stat *file);

/* A whole file as smx_editor_text_decode gives it, with a zero byte after it. */
bytes input_as_text(bytes file);

#endif
