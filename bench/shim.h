/* Google Benchmark, for C. */
#ifndef SMX_BENCH_SHIM_H
#define SMX_BENCH_SHIM_H

#include <smx/base.h>
#include <stdbool.h>

SMX_BEGIN_DECLS

/* Seconds for each of `iterations` calls of run(len), or a negative number if one failed. */
double shim_seconds_per_call(bool (*run)(size_t len), size_t len, size_t iterations);

SMX_END_DECLS
#endif
