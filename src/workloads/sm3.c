#include "workloads/workloads.h"

const workload sm3_workloads[] = {
    {0},
};
