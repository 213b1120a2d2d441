#include "workloads/workloads.h"

const workload sm9_workloads[] = {
    {0},
};
