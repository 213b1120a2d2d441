/* The main report: each row beside its yardstick, with the ratio and the goal. */
#include <stdio.h>

#include "bench.h"

static void print_rate(const contender *side)
{
    bool bytes = strcmp(side->work->unit, "B") == 0;
    printf("%-26s %9.0f %s  ", side->work->name, side->per_second / (bytes ? 1e6 : 1),
           bytes ? "MB/s" : "op/s");
}

static double goal_at_this_level(const bench_row *row)
{
    if (strcmp(smx_cpu_level(), "avx512") == 0)
        return row->goal_avx512;
    return strcmp(smx_cpu_level(), "vaes") == 0 ? row->goal_vaes : 0;
}

static void report_row(const bench_row *row)
{
    const workload *subject = workload_named(row->name);
    const workload *yardstick =
        row->yardstick != NULL ? row->yardstick : workload_named(row->baseline);
    contender sides[] = {{.work = subject, .len = subject->len},
                         {.work = yardstick, .len = yardstick->len}};
    measure(sides, SMX_COUNT(sides), 150);

    double ratio = sides[0].per_second / sides[1].per_second, goal = goal_at_this_level(row);
    print_rate(&sides[0]);
    print_rate(&sides[1]);
    printf("%6.2f", ratio);
    if (goal != 0)
        printf(" %6.2f  %s", goal, ratio >= goal ? "met" : "SHORT");
    printf("\n");
}

size_t report_goals(char *const *patterns, size_t count)
{
    static const bench_row *const tables[] = {
        sm4_rows, sm3_rows, burst_rows, sm2_rows, sm9_rows,
#ifdef SMX_HAVE_SKF
        skf_rows,
#endif
    };
    size_t picked = 0;
    printf("%-43s%-43s%6s %6s\n", "row", "yardstick", "ratio", "goal");
    for (size_t i = 0; i < SMX_COUNT(tables); i++) {
        for (const bench_row *row = tables[i]; row->name != NULL; row++) {
            if (workload_name_matches(row->name, patterns, count)) {
                report_row(row);
                picked++;
            }
        }
    }
    return picked;
}
