#include "workloads/workloads.h"

const workload burst_workloads[] = {
    {0},
};
