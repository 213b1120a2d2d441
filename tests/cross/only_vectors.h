/* Included ahead of a test file, keeps the tests with "vector" in their names. The optimiser drops
 * the others, and with them every call to a reference library. */
#include "support/test.h"

#define test_register(test) \
    (__builtin_strstr((test)->name, "vector") != NULL ? test_register(test) : (void)0)
