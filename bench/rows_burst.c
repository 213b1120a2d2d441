#include "bench.h"

const bench_row burst_rows[] = {
    {0},
};
