/* Messages and exit statuses. A failure ends the process at once; exit handlers then remove
 * unfinished output and wipe memory, so callers have no error paths of their own. */
#ifndef SMX_CLI_REPORT_H
#define SMX_CLI_REPORT_H

#include <smx/base.h>
#include <stdio.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

enum {
    EXIT_DONE = 0,
    EXIT_CHECK_FAILED = 1, /* a tag, digest, signature or PIN is wrong */
    EXIT_TROUBLE = 2       /* wrong usage, or a failure to read or write */
};

/* Shows control characters, as a name may hold, as \xNN. */
void print_escaped(FILE *stream, const char *text);

/* One line on standard error, escaped. */
PRINTF_LIKE(1) void report(const char *format, ...);

/* Report and exit with EXIT_TROUBLE; the second adds the meaning of errno. */
PRINTF_LIKE(1) _Noreturn void fail(const char *format, ...);
PRINTF_LIKE(1) _Noreturn void fail_errno(const char *format, ...);

/* Reports and exits with EXIT_CHECK_FAILED. */
PRINTF_LIKE(1) _Noreturn void fail_check(const char *format, ...);

/* For library calls whose failure needs no more explanation than the library gives. */
void require(smx_status status);

/* "s" unless `count` is 1. */
const char *plural(uint64_t count);

#endif
