#include <err.h>
#include <gcrypt.h>
#include <openssl/crypto.h>
#include <stdio.h>

#include "bench.h"

static const struct {
    const char *option;
    size_t (*print)(char *const *patterns, size_t count);
    const char *help;
} reports[] = {
    {"--goals", report_goals, "each row beside its yardstick and goal (the default)"},
    {"--cycles", report_cycles, "each row in cycles of the core"},
    {"--levels", report_levels, "every CPU level, from 16 bytes up"},
    {"--small", report_small_bursts, "small bursts beside single calls"},
    {"--threads", report_threads, "two threads beside one"},
    {"--sizes", report_sizes, "bursts by packet size, as CSV for bench/chart.py"},
    {"--timing", report_timing, "whether time depends on a secret, by Welch's t"},
};

static int usage(void)
{
    printf("usage: smx-bench [REPORT] [PATTERN...]\n");
    for (size_t i = 0; i < SMX_COUNT(reports); i++)
        printf("  %-10s %s\n", reports[i].option, reports[i].help);
    return 2;
}

static void print_setting(void)
{
    printf("smx %s at level %s; libgcrypt %s; OpenSSL %s\nkernels:", smx_version(), smx_cpu_level(),
           gcry_check_version(NULL), OpenSSL_version(OPENSSL_VERSION_STRING));
    for (size_t i = 0; smx_kernel_job(i) != NULL; i++)
        printf(" %s=%s", smx_kernel_job(i), smx_kernel_name(smx_kernel_job(i)));
    printf("\n\n");
}

int main(int argc, char **argv)
{
    size_t report = 0;
    int first_pattern = 1;
    if (argc > 1 && argv[1][0] == '-') {
        while (strcmp(argv[1], reports[report].option) != 0)
            if (++report == SMX_COUNT(reports))
                return usage();
        first_pattern++;
    }
    smx_status cap = smx_cpu_cap_status();
    if (cap != SMX_OK)
        errx(2, "%s", smx_status_string(cap));

    setlinebuf(stdout);
    print_setting();
    if (reports[report].print(argv + first_pattern, (size_t)(argc - first_pattern)) == 0)
        errx(2, "no row matches");
    return 0;
}
