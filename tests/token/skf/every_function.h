/* Calls any function of SKF with fitting arguments, for the checks that hold for all of them. */
#ifndef SMX_TESTS_TOKEN_SKF_EVERY_FUNCTION_H
#define SMX_TESTS_TOKEN_SKF_EVERY_FUNCTION_H

#include "token/skf/objects.h"

typedef struct {
    const char *name;
    skf_kind kind;
    ULONG (*call)(HANDLE handle);
} skf_function;

extern const skf_function functions[];
extern const size_t function_count;

/* The newest handle of each kind. */
extern HANDLE handles[SKF_SM9_AGREEMENT + 1];

/* Connects and opens one of each, or returns false. The key has no operation under way. */
bool open_every_kind(void);

typedef struct {
    ULONG result;
    size_t pointers;     /* how many of the arguments are pointers */
    bool lacks_required; /* the one made NULL is not optional */
} call_report;

/* Passes NULL for the pointer with that index, if there is one. Each output has exactly its size,
 * on the heap. */
call_report call_without(const skf_function *function, HANDLE handle, size_t null_index);

#endif
