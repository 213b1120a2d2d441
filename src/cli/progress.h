/* A line on standard error that follows long work, if a terminal is there to show it. */
#ifndef SMX_CLI_PROGRESS_H
#define SMX_CLI_PROGRESS_H

#include <stddef.h>
#include <stdint.h>

/* `activity` is a word such as "encrypting". `total` is in bytes, and 0 if it is not known. */
void progress_begin(const char *activity, uint64_t total);
void progress_advance(size_t len);

/* Erases the line. Nothing more is shown until the next progress_begin. */
void progress_end(void);

#endif
