/* Input whose length is known, and which can be read more than once. Short input is held in
 * memory, a file is read where it lies, and a pipe is copied to a temporary file without a name. */
#ifndef SMX_CLI_REREADABLE_H
#define SMX_CLI_REREADABLE_H

#include <smx/sm4.h>

#include "cli/input.h"

typedef struct {
    uint64_t len;
    bool can_change; /* another program may write to it between two reads */
    const char *name;
    uint8_t *memory;
    int fd;
    off_t start;
    smx_sm4_key *mask;
} rereadable;

/* Takes over what is left of `in`. A copy of secret input reaches the disk only under a random
 * key, which dies with the process. Returns false if there are more than `limit` bytes. */
bool rereadable_open(rereadable *source, input *in, uint64_t limit, bool is_secret);

/* With secret input, `offset` must be a multiple of 16. */
void rereadable_read(const rereadable *source, uint8_t *out, uint64_t offset, size_t len);

/* Exits if the input has grown or shrunk. */
void rereadable_check_length(const rereadable *source);

_Noreturn void rereadable_fail_changed(const rereadable *source);

#endif
