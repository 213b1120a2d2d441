#include "cli/report.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/progress.h"

void print_escaped(FILE *stream, const char *text)
{
    for (const char *c = text; *c != '\0'; c++) {
        if ((uint8_t)*c < ' ' || *c == 0x7f)
            (void)fprintf(stream, "\\x%02x", (unsigned)*c);
        else
            (void)fputc(*c, stream);
    }
}

static void print_line(const char *cause, const char *format, va_list values)
{
    char *message = NULL;
    if (vasprintf(&message, format, values) < 0)
        message = NULL;

    progress_end();
    (void)fputs("smx: ", stderr);
    print_escaped(stderr, message != NULL ? message : format);
    if (cause != NULL)
        (void)fprintf(stderr, ": %s", cause);
    (void)fputc('\n', stderr);
    free(message);
}

#define PRINT_LINE(cause, format)          \
    do {                                   \
        va_list values;                    \
        va_start(values, format);          \
        print_line(cause, format, values); \
        va_end(values);                    \
    } while (0)

void report(const char *format, ...)
{
    PRINT_LINE(NULL, format);
}

void fail(const char *format, ...)
{
    PRINT_LINE(NULL, format);
    exit(EXIT_TROUBLE);
}

void fail_errno(const char *format, ...)
{
    PRINT_LINE(strerror(errno), format);
    exit(EXIT_TROUBLE);
}

void fail_check(const char *format, ...)
{
    PRINT_LINE(NULL, format);
    exit(EXIT_CHECK_FAILED);
}

void require(smx_status status)
{
    if (status != SMX_OK)
        fail("%s", smx_status_string(status));
}

const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}
