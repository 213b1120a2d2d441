/* GHASH with PCLMULQDQ. */
#define VEC_BITS 128
#define VEC_TARGET "ssse3,pclmul"
#include "asm/x86/vec.h"

#include "asm/lanes/ghash.h"

const smx_ghash_kernel smx_ghash_pclmul = {
    {"pclmul", SMX_CPU_SSSE3 | SMX_CPU_PCLMUL}, set_key, update, finish};
