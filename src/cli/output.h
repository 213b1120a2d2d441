/* Writing the result. A regular file is staged: built beside its destination, and moved into place
 * by output_finish, so that a failure at any point leaves what was there before. Standard output
 * (a path of NULL or "-"), devices and pipes can only be written directly. */
#ifndef SMX_CLI_OUTPUT_H
#define SMX_CLI_OUTPUT_H

#include "cli/input.h"
#include "cli/tempfile.h"

enum {
    OUTPUT_PRIVATE = 1,       /* mode 0600, whatever it replaces */
    OUTPUT_KEEP_EXISTING = 2, /* refuses to replace a file, and names --force */
};

typedef struct {
    const char *name;        /* for messages */
    const char *destination; /* with links followed; NULL unless staged */
    unsigned flags;
    int fd;
    tempfile staged;
    struct stat file; /* what was there at the start, if `existed` */
    bool existed, is_terminal, replaces_input;
    uint64_t written, flushed;
} output;

void output_open(output *out, const char *path, unsigned flags);

/* For a result from which the input can be had again: it may take the input's place, if staged. */
void output_may_replace(output *out, const input *in);

/* For any other result: exits if it would take the input's place. */
void output_must_spare(const output *out, const input *in);

void output_write(output *out, const void *data, size_t len);
void output_finish(output *out);

#endif
