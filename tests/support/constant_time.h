/* The constant-time check. Secrets are marked as undefined memory, so that valgrind or
 * MemorySanitizer reports any branch or address that depends on them. A program lists its
 * paths and returns check_secret_paths() from main. */
#ifndef SMX_TESTS_SUPPORT_CONSTANT_TIME_H
#define SMX_TESTS_SUPPORT_CONSTANT_TIME_H

#include <smx/smx.h>

#include "base/base.h"

typedef struct {
    const char *name;
    smx_kernel_family *family; /* the path runs on each of its kernels, and must use it */
    void (*run)(void);
} secret_path;

int check_secret_paths(const secret_path *paths, size_t count);

void mark_secret(const void *secret, size_t len);

/* Fills memory with arbitrary bytes and marks them secret. */
void make_secret(void *out, size_t len);

/* Fails the path unless some of these bytes are still marked: proof that the secret was tracked
 * all the way to the result. */
void expect_secret(const void *result, size_t len);

/* Fails the path on any other status, so that it cannot pass by returning early. */
void expect_outcome(smx_status actual, smx_status expected);

#endif
