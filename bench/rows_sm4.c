#include "bench.h"

const bench_row sm4_rows[] = {
    {0},
};
