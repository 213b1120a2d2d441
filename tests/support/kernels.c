#include "support/kernels.h"

#include <stdlib.h>

#include "selftest/selftest.h"

static struct {
    const smx_kernel *native, *twin;
} twins[64];
static size_t twin_count;

void register_twin(const smx_kernel *native, const smx_kernel *twin)
{
    twins[twin_count].native = native;
    twins[twin_count++].twin = twin;
}

const smx_kernel *runnable_kernel(const smx_kernel *kernel)
{
    bool native = (kernel->needs & ~(smx_cpu_present() | SMX_CPU_WIDE)) == 0;
    if (!native || getenv("SMX_TEST_EMULATE") != NULL)
        for (size_t i = 0; i < twin_count; i++)
            if (twins[i].native == kernel)
                return twins[i].twin;
    return native ? kernel : NULL;
}

static const smx_kernel *kernel_at_level(const smx_kernel_family *family, const smx_level *level)
{
    const smx_kernel *const *candidate = family->candidates;
    uint32_t unwanted = ~(level->needs | level->extras) | (SMX_CPU_WIDE & ~smx_cpu_present());
    while (((*candidate)->needs & unwanted) != 0 || runnable_kernel(*candidate) == NULL)
        candidate++;
    return *candidate;
}

static bool any_kernel_at_level(const smx_level *level, bool (*matches)(const smx_kernel *))
{
    const smx_kernel_family *family;
    for (size_t i = 0; (family = smx_kernel_family_at(i)) != NULL; i++)
        if (matches(kernel_at_level(family, level)))
            return true;
    return false;
}

static bool is_accelerated(const smx_kernel *kernel)
{
    return kernel->needs != 0;
}

static bool is_emulated(const smx_kernel *kernel)
{
    return runnable_kernel(kernel) != kernel;
}

bool level_is_built(const smx_level *level)
{
    return level->needs == 0 || any_kernel_at_level(level, is_accelerated);
}

bool level_is_emulated(const smx_level *level)
{
    return any_kernel_at_level(level, is_emulated);
}

void use_level(const smx_level *level)
{
    smx_kernel_family *family;
    for (size_t i = 0; (family = smx_kernel_family_at(i)) != NULL; i++)
        family->active = runnable_kernel(kernel_at_level(family, level));
}
