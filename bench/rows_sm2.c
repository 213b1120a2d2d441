#include "bench.h"

const bench_row sm2_rows[] = {
    {0},
};
