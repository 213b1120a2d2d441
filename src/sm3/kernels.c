#include "sm3/sm3.h"

static const smx_kernel *const single_stream[] = {&smx_sm3_portable.id};

smx_kernel_family smx_sm3_family = {.job = "sm3", .candidates = single_stream};
