#include "workloads/workloads.h"

const workload sm2_workloads[] = {
    {0},
};
