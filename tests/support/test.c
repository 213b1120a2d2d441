#include "support/test.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/kernels.h"

enum {
    MAX_RUNS = 512,
    TIMEOUT_SECONDS = 600
};

/* One test at one level or on one kernel. */
typedef struct {
    const test_case *test;
    const smx_level *level;
    const smx_kernel *kernel;
    char name[128];
    TTest for_libcheck;
} test_run;

static const test_case *tests[MAX_RUNS];
static test_run runs[MAX_RUNS];
static size_t test_count, run_count, skipped;
static char context[256];
static bool emulated;

void test_register(const test_case *test)
{
    tests[test_count++] = test;
}

bool test_is_emulated(void)
{
    return emulated;
}

void test_context(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
}

void test_fail(const char *file, int line, const char *what)
{
    ck_abort_msg("%s:%d: %s [%s]", file, line, what, context);
    abort();
}

void expect_status(const char *file, int line, smx_status actual, smx_status expected)
{
    char what[256];
    if (actual == expected)
        return;
    (void)snprintf(what, sizeof what, "got \"%s\", not \"%s\"", smx_status_string(actual),
                   smx_status_string(expected));
    test_fail(file, line, what);
}

static void expect_byte(const char *file, int line, size_t index, uint8_t actual, uint8_t expected)
{
    char what[64];
    if (actual == expected)
        return;
    (void)snprintf(what, sizeof what, "byte %zu is %02x, not %02x", index, actual, expected);
    test_fail(file, line, what);
}

void expect_bytes(const char *file, int line, const void *actual, const void *expected, size_t len)
{
    if (len == 0 || memcmp(actual, expected, len) == 0)
        return;
    for (size_t i = 0; i < len; i++)
        expect_byte(file, line, i, ((const uint8_t *)actual)[i], ((const uint8_t *)expected)[i]);
}

void expect_filled(const char *file, int line, const void *actual, uint8_t byte, size_t len)
{
    for (size_t i = 0; i < len; i++)
        expect_byte(file, line, i, ((const uint8_t *)actual)[i], byte);
}

static void start_run(int index)
{
    const test_run *run = &runs[index];
    if (run->level != NULL)
        use_level(run->level);
    if (run->kernel != NULL)
        run->test->each_kernel_of->active = runnable_kernel(run->kernel);
    emulated = run->level != NULL
                   ? level_is_emulated(run->level)
                   : run->kernel != NULL && runnable_kernel(run->kernel) != run->kernel;
    run->test->body();
}

static void add_run(TCase *group, test_run run, const char *variant, const char *how)
{
    if (run_count == MAX_RUNS)
        abort();
    test_run *added = &runs[run_count];
    *added = run;
    (void)snprintf(added->name, sizeof added->name, variant != NULL ? "%s (%s, %s)" : "%s",
                   run.test->name, variant, how);
    added->for_libcheck = (TTest){added->name, start_run, run.test->file, run.test->line};
    tcase_add_loop_test(group, &added->for_libcheck, (int)run_count, (int)run_count + 1);
    run_count++;
}

static void add_kernel_runs(TCase *group, const test_case *test)
{
    const smx_kernel *const *next = test->each_kernel_of->candidates, *kernel;
    do {
        kernel = *next++;
        const smx_kernel *runnable = runnable_kernel(kernel);
        if (runnable != NULL) {
            add_run(group, (test_run){.test = test, .kernel = kernel}, kernel->name,
                    runnable == kernel ? "native" : "emulated");
        } else {
            printf("skipped %s (%s): this CPU lacks it, and it has no emulated twin\n", test->name,
                   kernel->name);
            skipped++;
        }
    } while (kernel->needs != 0);
}

static void add_level_runs(TCase *group, const test_case *test)
{
    for (const smx_level *level = smx_levels; level->name != NULL; level++) {
        if (!level_is_built(level))
            continue;
        if (level_is_emulated(level) || (level->needs & ~smx_cpu_present()) == 0) {
            add_run(group, (test_run){.test = test, .level = level}, level->name,
                    level_is_emulated(level) ? "emulated" : "native");
        } else {
            printf("skipped %s (%s): this CPU lacks it, and emulation is off\n", test->name,
                   level->name);
            skipped++;
        }
    }
}

static void add_runs(TCase *group, const test_case *test)
{
    if (test->each_kernel_of != NULL) {
        add_kernel_runs(group, test);
    } else if (test->each_level) {
        add_level_runs(group, test);
    } else {
        add_run(group, (test_run){.test = test}, NULL, NULL);
    }
}

/* No test may reach the machine's own pcscd, and through it somebody's card. Only
 * scripts/checks/pcsc.sh names a device, behind a pcscd of its own. */
static void hide_pcscd(const char *program)
{
    char path[4096];
    (void)snprintf(path, sizeof path, "%s.no-pcscd", program);
    if (getenv("SMX_TEST_DEVICE") == NULL)
        setenv("PCSCLITE_CSOCK_NAME", path, 1);
}

/* An argument keeps only the tests whose names contain it. Weak, so that programs with a main of
 * their own can share the rest of the support code. */
__attribute__((weak)) int main(int argc, char **argv)
{
    hide_pcscd(argv[0]);
    Suite *suite = suite_create(argv[0]);
    TCase *group = tcase_create("smx");
    tcase_set_timeout(group, TIMEOUT_SECONDS);
    suite_add_tcase(suite, group);
    for (size_t i = 0; i < test_count; i++)
        if (argc < 2 || strstr(tests[i]->name, argv[1]) != NULL)
            add_runs(group, tests[i]);
    (void)fflush(stdout);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_VERBOSE);
    int failed = srunner_ntests_failed(runner), ran = srunner_ntests_run(runner);
    srunner_free(runner);
    printf("%d passed, %d failed, %zu skipped\n", ran - failed, failed, skipped);
    return failed != 0 || ran == 0;
}
