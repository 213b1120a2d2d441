/* What an SM3 kernel provides. */
#ifndef SMX_ASM_SM3_KERNEL_H
#define SMX_ASM_SM3_KERNEL_H

#include "base/base.h"

typedef struct {
    smx_kernel id;
    void (*compress)(uint32_t state[8], const uint8_t *in, size_t blocks); /* blocks >= 1 */
} smx_sm3_kernel;

extern const smx_sm3_kernel smx_sm3_portable;

#endif
