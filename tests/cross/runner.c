/* Runs each test in a process of its own, as libcheck would. */
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cross/include/check.h"

enum {
    MAX_RUNS = 512
};

struct test_list {
    const TTest *test[MAX_RUNS];
    int index[MAX_RUNS];
    int count, failed;
    unsigned timeout;
};

Suite *suite_create(const char *name)
{
    static Suite only;
    (void)name;
    return &only;
}

void tcase_set_timeout(TCase *list, unsigned seconds)
{
    list->timeout = seconds;
}

void tcase_add_loop_test(TCase *list, const TTest *test, int start, int end)
{
    for (int index = start; index < end; index++) {
        if (list->count == MAX_RUNS)
            abort();
        list->test[list->count] = test;
        list->index[list->count++] = index;
    }
}

static bool passes(const TTest *test, int index, unsigned timeout)
{
    int status = 0;
    (void)fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        alarm(timeout);
        test->body(index);
        exit(EXIT_SUCCESS);
    }
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

void srunner_run_all(SRunner *list, int verbosity)
{
    (void)verbosity;
    for (int i = 0; i < list->count; i++) {
        const TTest *test = list->test[i];
        bool passed = passes(test, list->index[i], list->timeout);
        printf("%s:%d:%c:%s\n", test->file, test->line, passed ? 'P' : 'F', test->name);
        list->failed += !passed;
    }
}

int srunner_ntests_run(const SRunner *list)
{
    return list->count;
}

int srunner_ntests_failed(const SRunner *list)
{
    return list->failed;
}

void ck_abort_msg(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
    exit(EXIT_FAILURE);
}

/* Takes the place of test_is_emulated: under qemu, the long tests should always do less. */
bool all_is_emulated(void)
{
    return true;
}
