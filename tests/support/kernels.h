/* Running a chosen level or kernel, through its emulated twin if this CPU lacks it.
 * SMX_TEST_EMULATE=1 prefers the twins everywhere. */
#ifndef SMX_TESTS_SUPPORT_KERNELS_H
#define SMX_TESTS_SUPPORT_KERNELS_H

#include "base/base.h"

void register_twin(const smx_kernel *native, const smx_kernel *twin);

/* The kernel itself, its twin, or NULL if neither can run. */
const smx_kernel *runnable_kernel(const smx_kernel *kernel);

bool level_is_built(const smx_level *level);
bool level_is_emulated(const smx_level *level);

/* Prepared keys belong to a kernel: set them up after this. */
void use_level(const smx_level *level);

#endif
