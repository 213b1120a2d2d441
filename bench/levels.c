/* Every level of this CPU side by side, length by length: none should lose to the one below it. */
#include <stdio.h>

#include "bench.h"

enum {
    MAX_LEVELS = 8
};

/* Levels that share a kernel differ by this much from run to run. */
static const double NOISE = 0.03;

static const size_t lengths[] = {16,  32,  48,  64,   80,   128,  144,  256,  272,  384,
                                 512, 528, 768, 1024, 1040, 1408, 2048, 4096, 16384};

static bool has_a_loser(const contender *sides, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (sides[i].per_second < sides[i - 1].per_second * (1 - NOISE))
            return true;
    return false;
}

static void report_workload(const workload *work)
{
    contender sides[MAX_LEVELS];
    size_t count = 0;
    printf("\n%-24s", work->name);
    for (const smx_level *level = smx_levels; level->name != NULL; level++) {
        if ((level->needs & ~smx_cpu_usable()) == 0) {
            sides[count++] = (contender){.work = work, .level = level};
            printf("%10s", level->name);
        }
    }
    printf("  MB/s\n");

    for (size_t row = 0; row < SMX_COUNT(lengths); row++) {
        for (size_t i = 0; i < count; i++)
            sides[i].len = lengths[row];
        measure(sides, count, 8);
        if (has_a_loser(sides, count))
            measure(sides, count, 60);
        printf("%18zu bytes", lengths[row]);
        for (size_t i = 0; i < count; i++)
            printf("%10.0f", sides[i].per_second / 1e6);
        printf("%s\n", has_a_loser(sides, count) ? "  SLOWER" : "");
    }
}

/* Operations have no length to vary, and a mixed burst brings its own. */
size_t report_levels(char *const *patterns, size_t count)
{
    const workload *work;
    size_t picked = 0;
    for (size_t i = 0; (work = workload_at(i)) != NULL; i++) {
        if (strcmp(work->unit, "B") == 0 && strstr(work->name, "mixed") == NULL &&
            workload_name_matches(work->name, patterns, count)) {
            report_workload(work);
            picked++;
        }
    }
    return picked;
}
