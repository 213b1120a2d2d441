#include "support/constant_time.h"

#include <stdio.h>

/* Only the builds of `scripts/test constant-time` define SMX_CHECK_SECRETS. */
#ifdef SMX_CHECK_SECRETS

#ifdef SMX_MEMORY_SANITIZER
/* It stops the program at its first report, and cannot see into assembly. */
static const char skip_reason[] = "this CPU lacks it";

static uint32_t runnable_features(void)
{
    return smx_cpu_present();
}

static unsigned reports_so_far(void)
{
    return 0;
}

void mark_secret(const void *secret, size_t len)
{
    __msan_poison(secret, len);
}

static bool is_secret(const uint8_t *byte)
{
    return __msan_test_shadow(byte, 1) == 0;
}
#else
static const char skip_reason[] = "valgrind cannot run it; MemorySanitizer checks it";

/* valgrind runs ADX but hides it from CPUID, and any core can run code tuned for a wide one. */
static uint32_t runnable_features(void)
{
    return smx_cpu_present() | (smx_cpu_present() & SMX_CPU_BMI2 ? SMX_CPU_ADX | SMX_CPU_WIDE : 0);
}

static unsigned reports_so_far(void)
{
    return VALGRIND_COUNT_ERRORS;
}

void mark_secret(const void *secret, size_t len)
{
    (void)VALGRIND_MAKE_MEM_UNDEFINED(secret, len);
}

static bool is_secret(const uint8_t *byte)
{
    uint8_t undefined_bits = 0;
    (void)VALGRIND_GET_VBITS(byte, &undefined_bits, 1);
    return undefined_bits != 0;
}
#endif

static const char *failure;

void make_secret(void *out, size_t len)
{
    static uint32_t state = 1;
    for (size_t i = 0; i < len; i++) {
        state = state * 1664525 + 1013904223;
        ((uint8_t *)out)[i] = (uint8_t)(state >> 24);
    }
    mark_secret(out, len);
}

void expect_secret(const void *result, size_t len)
{
    for (size_t i = 0; i < len; i++)
        if (is_secret((const uint8_t *)result + i))
            return;
    failure = "the secret was not tracked to the result";
}

void expect_outcome(smx_status actual, smx_status expected)
{
    if (actual != expected)
        failure = smx_status_string(actual);
}

static bool passes(const secret_path *path, const smx_kernel *kernel)
{
    unsigned reports = reports_so_far();
    failure = NULL;
    path->family->active = kernel;
    path->family->last_used = NULL;
    path->run();
    if (path->family->last_used != kernel)
        failure = "the kernel did not run";
    if (reports_so_far() != reports)
        failure = "a branch or an address depends on a secret";
    path->family->active = NULL;
    printf("%s (%s): %s\n", path->name, kernel->name, failure != NULL ? failure : "ok");
    return failure == NULL;
}

int check_secret_paths(const secret_path *paths, size_t count)
{
    unsigned passed = 0, failed = 0, skipped = 0;
    setlinebuf(stdout);
    for (const secret_path *path = paths; path < paths + count; path++) {
        const smx_kernel *const *next = path->family->candidates, *kernel;
        do {
            kernel = *next++;
            if ((kernel->needs & ~runnable_features()) != 0) {
                printf("%s (%s): skipped, %s\n", path->name, kernel->name, skip_reason);
                skipped++;
            } else if (passes(path, kernel)) {
                passed++;
            } else {
                failed++;
            }
        } while (kernel->needs != 0);
    }
    printf("%u passed, %u failed, %u skipped\n", passed, failed, skipped);
    return failed != 0;
}

#endif
