/* Memory that lasts as long as the process and is wiped however it exits. Keys, contexts and
 * plaintext all live here. Allocate once for a run, not once for each file or chunk. */
#ifndef SMX_CLI_MEMORY_H
#define SMX_CLI_MEMORY_H

#include "cli/report.h"

typedef struct {
    uint8_t *data;
    size_t len;
} bytes;

/* Zeroed, aligned to a cache line, and never NULL. */
__attribute__((returns_nonnull)) void *allocate(size_t size);

PRINTF_LIKE(1) char *format_string(const char *format, ...);

void memory_wipe_all(void);

#endif
