/* CPU features, the levels that group them, and the choice of a kernel for each job. */
#ifndef SMX_BASE_CPU_H
#define SMX_BASE_CPU_H

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

#include "base/compiler.h"

enum {
    SMX_CPU_SSSE3 = 1 << 0,
    SMX_CPU_AES = 1 << 1,
    SMX_CPU_PCLMUL = 1 << 2,
    SMX_CPU_AVX2 = 1 << 3,
    SMX_CPU_BMI2 = 1 << 4, /* with BMI1 */
    SMX_CPU_ADX = 1 << 5,
    SMX_CPU_VAES = 1 << 6,
    SMX_CPU_VPCLMUL = 1 << 7,
    SMX_CPU_GFNI = 1 << 8,
    SMX_CPU_AVX512 = 1 << 9, /* F, BW and VL */
    SMX_CPU_IFMA = 1 << 10,
    SMX_CPU_NEON = 1 << 11,
    SMX_CPU_SMCE = 1 << 12,
    SMX_CPU_WIDE = 1 << 13, /* no instruction, but six integer units */

    /* What a CPU needs to count as each level. */
    SMX_LEVEL_AESNI = SMX_CPU_SSSE3 | SMX_CPU_AES | SMX_CPU_PCLMUL,
    SMX_LEVEL_AVX2 = SMX_LEVEL_AESNI | SMX_CPU_AVX2 | SMX_CPU_BMI2,
    SMX_LEVEL_VAES = SMX_LEVEL_AVX2 | SMX_CPU_VAES | SMX_CPU_VPCLMUL,
    SMX_LEVEL_GFNI = SMX_LEVEL_VAES | SMX_CPU_GFNI,
    SMX_LEVEL_AVX512 = SMX_LEVEL_GFNI | SMX_CPU_AVX512
};

typedef struct {
    const char *name;
    uint32_t needs;
    uint32_t extras; /* features that the level uses when they are there */
} smx_level;

/* From slowest to fastest on each architecture, ended by a NULL name. */
extern const smx_level smx_levels[];

/* What the CPU and the OS support, and the part of it that SMX_CPU leaves. */
uint32_t smx_cpu_present(void);
uint32_t smx_cpu_usable(void);

/* The first member of every table of kernel functions. */
typedef struct {
    const char *name;
    uint32_t needs;
} smx_kernel;

/* The kernels that can do one job. Tests and benchmarks force one by storing it in `active`. */
typedef struct {
    const char *job;
    const smx_kernel *const *candidates; /* fastest first, ending with one that needs nothing */
    _Atomic(const smx_kernel *) active;
#ifdef SMX_CHECK_SECRETS
    const smx_kernel *last_used;
#endif
} smx_kernel_family;

const smx_kernel *smx_kernel_best(const smx_kernel_family *family, uint32_t features);

SMX_INLINE const smx_kernel *smx_kernel_active(smx_kernel_family *family)
{
    /* Relaxed is enough: racing threads store the same pointer to constant data. */
    const smx_kernel *kernel = atomic_load_explicit(&family->active, memory_order_relaxed);
    if (kernel == NULL) {
        kernel = smx_kernel_best(family, smx_cpu_usable());
        atomic_store_explicit(&family->active, kernel, memory_order_relaxed);
    }
#ifdef SMX_CHECK_SECRETS
    family->last_used = kernel;
#endif
    return kernel;
}

#endif
