/* The part of libcheck that support/test.c uses, for targets that lack the library. */
#ifndef SMX_TESTS_CROSS_CHECK_H
#define SMX_TESTS_CROSS_CHECK_H

typedef struct {
    const char *name;
    void (*body)(int index);
    const char *file;
    int line;
} TTest;

/* A program has one suite of one case, so all three are the same list. */
typedef struct test_list Suite, TCase, SRunner;

#define tcase_create(name) suite_create(name)
#define srunner_create(suite) (suite)
#define suite_add_tcase(suite, group) ((void)0)
#define srunner_free(runner) ((void)0)
#define CK_VERBOSE 0

Suite *suite_create(const char *name);
void tcase_set_timeout(TCase *list, unsigned seconds);
void tcase_add_loop_test(TCase *list, const TTest *test, int start, int end);
void srunner_run_all(SRunner *list, int verbosity);
int srunner_ntests_run(const SRunner *list);
int srunner_ntests_failed(const SRunner *list);

__attribute__((format(printf, 1, 2))) _Noreturn void ck_abort_msg(const char *format, ...);

#endif
