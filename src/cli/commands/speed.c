#include <stdio.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/system.h"
#include "workloads/workloads.h"

static const double SHORT_RUN_SECONDS = 0.001, ROW_SECONDS = 0.2;

static const option json_option = {"json", .help = "print an array of {name, unit, per_second}"};

static double time_runs(const workload *work, size_t runs)
{
    bool succeeded = true;
    double began = monotonic_seconds();
    for (size_t i = 0; i < runs; i++)
        succeeded &= work->run(work->len);
    if (!succeeded)
        fail_check("%s failed", work->name);
    return monotonic_seconds() - began;
}

/* Noise only ever adds time, so the best of many short runs counts. */
static double units_per_second(const workload *work)
{
    if (!work->prepare(work->len))
        fail_check("%s failed", work->name);
    double best = 0, until = monotonic_seconds() + ROW_SECONDS;
    for (size_t runs = 1; best == 0 || monotonic_seconds() < until;) {
        double seconds = time_runs(work, runs);
        if (seconds < SHORT_RUN_SECONDS)
            runs *= 2;
        else if ((double)runs / seconds > best)
            best = (double)runs / seconds;
    }
    return best * workload_units(work, work->len);
}

static void require_match(char *pattern)
{
    const workload *work;
    for (size_t i = 0; (work = workload_at(i)) != NULL; i++)
        if (workload_name_matches(work->name, &pattern, 1))
            return;
    fail("no row matches '%s'; 'smx speed' alone shows them all", pattern);
}

static int run_speed(const arguments *args)
{
    bool is_json = option_given(args, &json_option);
    for (size_t i = 0; i < args->operand_count; i++)
        require_match(args->operands[i]);

    if (is_json)
        printf("[");
    else
        printf("smx %s at level %s, one thread\n", smx_version(), smx_cpu_level());
    const workload *work;
    for (size_t i = 0, rows = 0; (work = workload_at(i)) != NULL; i++) {
        if (!workload_name_matches(work->name, args->operands, args->operand_count))
            continue;
        double rate = units_per_second(work);
        if (is_json)
            printf("%s\n  {\"name\": \"%s\", \"unit\": \"%s\", \"per_second\": %.0f}",
                   rows++ == 0 ? "" : ",", work->name, work->unit, rate);
        else if (strcmp(work->unit, "B") == 0)
            printf("%-24s %10.1f MB/s\n", work->name, rate / 1e6);
        else
            printf("%-24s %10.0f op/s\n", work->name, rate);
    }
    if (is_json)
        printf("\n]\n");
    return EXIT_DONE;
}

const command speed_command = {
    .name = "speed",
    .summary = "Measure the library on this CPU",
    .operands = "[PATTERN...]",
    .details = "A PATTERN is part of a row's name, or a shell pattern for all of it. Without\n"
               "one, every row is measured: on one thread, with the data in the cache.",
    .examples = "smx speed --json 'sm4-ctr-*'",
    .options = {&json_option},
    .run = run_speed,
};
