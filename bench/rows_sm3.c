#include "bench.h"

const bench_row sm3_rows[] = {
    {0},
};
