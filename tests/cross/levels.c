/* The choice of kernels, against what the script expects of the emulated CPU. */
#include <stdio.h>
#include <stdlib.h>

#include "support/test.h"

/* SMX_TEST_CHOICE is the level, and then the kernel for each job. */
TEST(the_cpu_gets_its_kernels)
{
    const char *expected = getenv("SMX_TEST_CHOICE"), *job;
    char choice[256];
    int len = snprintf(choice, sizeof choice, "%s:", smx_cpu_level());
    for (size_t i = 0; (job = smx_kernel_job(i)) != NULL; i++)
        len += snprintf(choice + len, sizeof choice - (size_t)len, " %s", smx_kernel_name(job));
    test_context("%s", choice);
    EXPECT(expected != NULL && strcmp(choice, expected) == 0);
}
