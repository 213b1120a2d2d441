#include "workloads/workloads.h"

const workload sm4_workloads[] = {
    {0},
};
