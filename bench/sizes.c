/* Throughput against packet size, as the CSV that bench/chart.py draws. */
#include <stdio.h>

#include "bench.h"

size_t report_sizes(char *const *patterns, size_t count)
{
    static const size_t lens[] = {64, 128, 256, 384, 512, 768, 1024, 1408, 2048};
    const struct {
        const char *name;
        const workload *burst, *yardstick;
    } suites[] = {
        {"SM4-CBC with HMAC-SM3", workload_named("burst-cbc-hmac-1408"), &gcrypt_cbc_hmac_1408},
        {"SM4-GCM", workload_named("burst-gcm-1420"), &gcrypt_gcm_1420},
    };
    size_t picked = 0;
    printf("suite,level,bytes,smx,libgcrypt\n");
    for (size_t i = 0; i < SMX_COUNT(suites); i++) {
        if (!workload_name_matches(suites[i].burst->name, patterns, count))
            continue;
        for (size_t j = 0; j < SMX_COUNT(lens); j++) {
            contender sides[] = {{.work = suites[i].burst, .len = lens[j]},
                                 {.work = suites[i].yardstick, .len = lens[j]}};
            measure(sides, SMX_COUNT(sides), 60);
            printf("%s,%s,%zu,%.0f,%.0f\n", suites[i].name, smx_cpu_level(), lens[j],
                   sides[0].per_second, sides[1].per_second);
        }
        picked++;
    }
    return picked;
}
