#include "bench.h"

const bench_row sm9_rows[] = {
    {0},
};
