#ifndef SMX_BENCH_BENCH_H
#define SMX_BENCH_BENCH_H

#include "base/base.h"
#include "workloads/workloads.h"

/* A workload, what it is measured against, and the ratios it should reach (0 for none). */
typedef struct {
    const char *name;
    const workload *yardstick; /* another library's, or NULL for smx's own `baseline` */
    double goal_avx512, goal_vaes;
    const char *baseline;
} bench_row;

/* Each ends with a NULL name. */
extern const bench_row sm4_rows[], sm3_rows[], burst_rows[], sm2_rows[], sm9_rows[];

/* These need a token, so `smx speed` lacks them, as does a build without SKF. */
extern const bench_row skf_rows[];
extern const workload skf_workloads[];

extern const workload gcrypt_gcm_1420, gcrypt_gcm_64, gcrypt_cbc_hmac_1408;
bool gcrypt_seal_cbc_hmac(size_t thread, size_t len);

/* One side of a comparison. */
typedef struct {
    const workload *work;
    size_t len;
    const smx_level *level; /* NULL leaves the kernels as they are */
    size_t iterations;      /* in one short run */
    double per_second;      /* the result, in the workload's unit */
} contender;

/* Times the contenders in turn, `rounds` times over, and keeps the best run of each. */
void measure(contender *contenders, size_t count, unsigned rounds);

const workload *workload_named(const char *name);

/* The reports. Each takes the patterns that pick its rows, and returns how many it picked. */
size_t report_goals(char *const *patterns, size_t count);
size_t report_cycles(char *const *patterns, size_t count);
size_t report_levels(char *const *patterns, size_t count);
size_t report_small_bursts(char *const *patterns, size_t count);
size_t report_threads(char *const *patterns, size_t count);
size_t report_sizes(char *const *patterns, size_t count);
size_t report_timing(char *const *patterns, size_t count);

#endif
