/* The method: on a shared machine noise only ever adds time, so alternate and keep the best. */
#include <err.h>

#include "bench.h"
#include "selftest/selftest.h"
#include "shim.h"

static const double SHORT_RUN_SECONDS = 0.001;

static double seconds_per_run(const contender *side, size_t iterations)
{
    smx_kernel_family *family;
    for (size_t i = 0; side->level != NULL && (family = smx_kernel_family_at(i)) != NULL; i++)
        family->active =
            smx_kernel_best(family, (side->level->needs | side->level->extras) & smx_cpu_present());

    /* The untimed run brings code and data back into the cache. */
    bool ready = side->work->prepare(side->len) && side->work->run(side->len);
    double seconds = ready ? shim_seconds_per_call(side->work->run, side->len, iterations) : -1;
    if (seconds < 0)
        errx(1, "%s failed", side->work->name);
    return seconds;
}

void measure(contender *contenders, size_t count, unsigned rounds)
{
    for (contender *side = contenders; side < contenders + count; side++) {
        side->iterations = 1 + (size_t)(SHORT_RUN_SECONDS / seconds_per_run(side, 16));
        side->per_second = 0;
    }
    for (unsigned round = 0; round < rounds; round++) {
        for (contender *side = contenders; side < contenders + count; side++) {
            double rate =
                workload_units(side->work, side->len) / seconds_per_run(side, side->iterations);
            if (rate > side->per_second)
                side->per_second = rate;
        }
    }
}

const workload *workload_named(const char *name)
{
    const workload *work;
    for (size_t i = 0; (work = workload_at(i)) != NULL; i++)
        if (strcmp(work->name, name) == 0)
            return work;
#ifdef SMX_HAVE_SKF
    for (work = skf_workloads; work->name != NULL; work++)
        if (strcmp(work->name, name) == 0)
            return work;
#endif
    errx(1, "no workload is named %s", name);
}
