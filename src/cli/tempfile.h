/* A file that nobody sees until it is finished. Where the system allows, it has no name, so not
 * even SIGKILL or a power cut leaves it behind. Elsewhere it has a hidden name, which goes when
 * the process exits or gets a signal that it can catch. Failures set errno. */
#ifndef SMX_CLI_TEMPFILE_H
#define SMX_CLI_TEMPFILE_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct {
    int fd;
    const char *folder;
    const char *path; /* NULL while it has no name */
} tempfile;

/* One at a time. */
bool tempfile_create(tempfile *temp, const char *folder, mode_t mode);

/* Syncs and closes the file, then moves it to `path`, in the same folder, in one step. */
bool tempfile_publish(tempfile *temp, const char *path, bool may_replace);

/* A file that never has a name, for the process's own use. Returns its descriptor, or -1. */
int tempfile_scratch(const char *folder);

#endif
