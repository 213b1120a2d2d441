/* smx info and smx selftest. */
#include <smx/kernels.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/commands.h"

static int run_info(const arguments *args)
{
    (void)args;
    printf("version: %s\n", smx_version());
    printf("level: %s\n", smx_cpu_level());

    const char *cap = getenv("SMX_CPU"), *job;
    smx_status cap_status = smx_cpu_cap_status();
    if (cap != NULL && cap_status != SMX_OK)
        printf("SMX_CPU: %s (%s)\n", cap, smx_status_string(cap_status));
    else if (cap != NULL && cap[0] != '\0')
        printf("SMX_CPU: %s\n", cap);

    printf("kernels:\n");
    for (size_t i = 0; (job = smx_kernel_job(i)) != NULL; i++)
        printf("  %s: %s\n", job, smx_kernel_name(job));
    return EXIT_DONE;
}

static int run_selftest(const arguments *args)
{
    (void)args;
    smx_status status = smx_self_test();
    if (status != SMX_OK)
        fail_check("%s at level %s", smx_status_string(status), smx_cpu_level());
    printf("self-test passed at level %s\n", smx_cpu_level());
    return EXIT_DONE;
}

const command info_command = {
    .name = "info",
    .summary = "Show the version and the kernels that run on this CPU",
    .details = "The environment variable SMX_CPU caps the level. On x86-64 the levels are\n"
               "portable, aesni, avx2, vaes, gfni and avx512.",
    .examples = "SMX_CPU=portable smx info",
    .run = run_info,
};

const command selftest_command = {
    .name = "selftest",
    .summary = "Run known answers through the kernels in use",
    .examples = "smx selftest",
    .run = run_selftest,
};
