/* Each row in cycles of the core, to set beside what its ports and latencies allow. */
#include <stdio.h>

#include "base/secret.h"
#include "bench.h"

enum {
    CHAIN = 4096
};

static bool nothing_to_prepare(size_t len)
{
    (void)len;
    return true;
}

/* Virtual machines hide the cycle counter, and the clock varies. But a rotation that waits for the
 * one before takes a cycle on every core. */
static bool rotate_in_a_chain(size_t len)
{
    static uint32_t carried = 1;
    uint32_t value = carried;
    for (size_t done = 0; done < len; done += 16) {
        SMX_UNROLL
        for (size_t i = 0; i < 16; i++)
            value = smx_barrier32(smx_rol32(value, 3));
    }
    carried = value;
    return true;
}

size_t report_cycles(char *const *patterns, size_t count)
{
    static const workload clock = {"clock", "B", CHAIN, 1, nothing_to_prepare, rotate_in_a_chain};
    const workload *work;
    size_t picked = 0;
    for (size_t i = 0; (work = workload_at(i)) != NULL; i++) {
        if (!workload_name_matches(work->name, patterns, count))
            continue;
        contender sides[] = {{.work = work, .len = work->len}, {.work = &clock, .len = CHAIN}};
        measure(sides, SMX_COUNT(sides), 150);
        printf("%-26s %12.3f cycles/%-2s at %.2f GHz\n", work->name,
               sides[1].per_second / sides[0].per_second, work->unit, sides[1].per_second / 1e9);
        picked++;
    }
    return picked;
}
