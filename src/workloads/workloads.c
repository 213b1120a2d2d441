#include "workloads/workloads.h"

#include <fnmatch.h>
#include <string.h>

static const workload *const tables[] = {sm4_workloads, sm3_workloads, burst_workloads,
                                         sm2_workloads, sm9_workloads, NULL};

const workload *workload_at(size_t index)
{
    for (const workload *const *table = tables; *table != NULL; table++)
        for (const workload *work = *table; work->name != NULL; work++)
            if (index-- == 0)
                return work;
    return NULL;
}

bool workload_name_matches(const char *name, char *const *patterns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strstr(name, patterns[i]) != NULL || fnmatch(patterns[i], name, 0) == 0)
            return true;
    return count == 0;
}

double workload_units(const workload *work, size_t len)
{
    return (double)(strcmp(work->unit, "B") == 0 ? len * work->count : work->count);
}

/* An odd number of cache lines apart, so that the messages of a batch share no cache set. */
typedef uint8_t message[WORKLOAD_MAX_LEN + 25 * 64];

static _Alignas(64) message inputs[WORKLOAD_BATCH], outputs[WORKLOAD_BATCH];

uint8_t *workload_input(size_t index)
{
    /* Untouched pages would all be the system's one page of zeros, which flatters the cache. */
    if (inputs[index][0] == 0)
        memset(inputs[index], (int)index + 1, sizeof(message));
    return inputs[index];
}

uint8_t *workload_output(size_t index)
{
    return outputs[index];
}

const uint8_t *workload_seed(size_t index)
{
    static uint8_t seeds[WORKLOAD_BATCH][32];
    smx_sm3(seeds[index], &index, sizeof index);
    return seeds[index];
}
