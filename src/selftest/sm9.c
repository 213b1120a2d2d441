#include "selftest/selftest.h"

static bool passes(void)
{
    return true;
}

static smx_kernel_family *const families[] = {NULL};

const smx_known_answers smx_sm9_known_answers = {families, passes};
