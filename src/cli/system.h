/* The system calls that need more than one line to get right. Each sets errno on failure. */
#ifndef SMX_CLI_SYSTEM_H
#define SMX_CLI_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>
#include <sys/types.h>

/* Fewer than `len` bytes only at the end of the input; -1 on failure. */
ssize_t read_fully(int fd, void *out, size_t len);
bool write_fully(int fd, const void *data, size_t len);

/* Lets a pipe hold a whole chunk, so that its two ends work at the same time. */
void widen_pipe(int fd);

/* True for a file or a disk: what is read stays there, and what is written replaces something. */
bool is_stored(const struct stat *file);
bool is_same_file(const struct stat *a, const struct stat *b);

double monotonic_seconds(void);

#endif
