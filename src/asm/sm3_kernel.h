/* What an SM3 kernel provides: the compression function of GB/T 32905 section 5.3, for one message
 * or for many side by side. */
#ifndef SMX_ASM_SM3_KERNEL_H
#define SMX_ASM_SM3_KERNEL_H

#include "base/base.h"

/* T(j) rotated left by j, for each round j. */
extern const uint32_t smx_sm3_round_constants[64];

typedef void smx_sm3_compress_fn(uint32_t state[8], const uint8_t *in, size_t blocks);

typedef struct {
    smx_kernel id;
    smx_sm3_compress_fn *compress; /* blocks >= 1 */
} smx_sm3_kernel;

extern const smx_sm3_kernel smx_sm3_portable;
smx_sm3_compress_fn smx_sm3_compress_bmi2, smx_sm3_compress_bmi2_wide;

/* The most lanes of any kernel in this build, which sizes the stack of those who call them. */
#ifdef SMX_X86_64
#define SMX_SM3_MAX_LANES 32
#elif defined(SMX_AARCH64)
#define SMX_SM3_MAX_LANES 8
#else
#define SMX_SM3_MAX_LANES 1
#endif

#define SMX_SM3_LANE_SCRATCH 96 /* bytes for each of a kernel's `max_lanes` */

typedef struct {
    /* The kernel leaves secrets here, so that one wipe can follow many calls. */
    _Alignas(64) uint32_t scratch[SMX_SM3_MAX_LANES * SMX_SM3_LANE_SCRATCH / 4];
    uint8_t *state[SMX_SM3_MAX_LANES]; /* eight words in the machine's byte order */
    const uint8_t *in[SMX_SM3_MAX_LANES];
} smx_sm3_lanes;

typedef struct {
    smx_kernel id;
    size_t min_lanes; /* with fewer, one message at a time is faster */
    size_t max_lanes; /* in two groups; the second costs nothing while it is empty */
    /* Takes the first `count` lanes through `blocks` blocks each, both at least 1. Leaves their
     * entries in `lanes` as they are, but may overwrite the others. */
    void (*compress)(smx_sm3_lanes *lanes, size_t count, size_t blocks);
} smx_sm3_lanes_kernel;

extern const smx_sm3_lanes_kernel smx_sm3_lanes_ssse3, smx_sm3_lanes_avx2, smx_sm3_lanes_avx512;

#endif
