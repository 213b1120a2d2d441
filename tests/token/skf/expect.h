#ifndef SMX_TESTS_TOKEN_SKF_EXPECT_H
#define SMX_TESTS_TOKEN_SKF_EXPECT_H

#include <stdio.h>

#include "support/test.h"

#include "token/skf/objects.h"

#define TEXT(text) ((LPSTR)(text))

#define EXPECT_SAR(call, expected) expect_result(__FILE__, __LINE__, call, expected)
#define EXPECT_SKF(call) EXPECT_SAR(call, SAR_OK)

SMX_INLINE void expect_result(const char *file, int line, ULONG actual, ULONG expected)
{
    char what[256];
    if (actual == expected)
        return;
    (void)snprintf(what, sizeof what, "got %08X (%s), not %08X", actual,
                   smx_skf_result_string(actual), expected);
    test_fail(file, line, what);
}

/* Checks a list, which is written as a literal that ends with its last name's NUL. */
#define EXPECT_LIST(function, handle, names)         \
    do {                                             \
        CHAR list_[512];                             \
        ULONG size_ = sizeof list_;                  \
        EXPECT_SKF(function(handle, list_, &size_)); \
        EXPECT(size_ == sizeof(names));              \
        EXPECT_BYTES(list_, names, sizeof(names));   \
    } while (0)

#endif
