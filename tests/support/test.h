/* Unit tests over libcheck. A test program is a file of TEST blocks; each runs in its own process.
 */
#ifndef SMX_TESTS_SUPPORT_TEST_H
#define SMX_TESTS_SUPPORT_TEST_H

#include <check.h>
#include <smx/smx.h>

#include "base/base.h"
#include "support/buffers.h"
#include "support/vectors.h"

typedef struct {
    const char *name, *file;
    int line;
    void (*body)(void);
    bool each_level;
    smx_kernel_family *each_kernel_of;
} test_case;

void test_register(const test_case *test);

#define DEFINE_TEST(name, each_level, family)                                                \
    static void name(void);                                                                  \
    __attribute__((constructor)) static void register_##name(void)                           \
    {                                                                                        \
        static const test_case test = {#name, __FILE__, __LINE__, name, each_level, family}; \
        test_register(&test);                                                                \
    }                                                                                        \
    static void name(void)

#define TEST(name) DEFINE_TEST(name, false, NULL)

/* Runs once for each CPU level, with every family on the kernel that the level would pick. */
#define TEST_EACH_LEVEL(name) DEFINE_TEST(name, true, NULL)

/* Runs once for each kernel of one family. */
#define TEST_EACH_KERNEL(name, family) DEFINE_TEST(name, false, &(family))

/* Emulated kernels are a hundred times slower, so a long test may do less on them. */
bool test_is_emulated(void);

/* Names the case at hand, such as "len %zu", in the message of any later failure. */
__attribute__((format(printf, 1, 2))) void test_context(const char *format, ...);

/* These cost nothing until they fail, unlike ck_assert, which writes to a file on every call. */
#define EXPECT(condition) ((condition) ? (void)0 : test_fail(__FILE__, __LINE__, #condition))
#define EXPECT_STATUS(call, expected) expect_status(__FILE__, __LINE__, call, expected)
#define EXPECT_OK(call) EXPECT_STATUS(call, SMX_OK)
#define EXPECT_BYTES(actual, expected, len) expect_bytes(__FILE__, __LINE__, actual, expected, len)
#define EXPECT_FILLED(actual, byte, len) expect_filled(__FILE__, __LINE__, actual, byte, len)

_Noreturn void test_fail(const char *file, int line, const char *what);
void expect_status(const char *file, int line, smx_status actual, smx_status expected);
void expect_bytes(const char *file, int line, const void *actual, const void *expected, size_t len);
void expect_filled(const char *file, int line, const void *actual, uint8_t byte, size_t len);

#endif
