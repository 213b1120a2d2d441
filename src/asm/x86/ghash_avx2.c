/* GHASH with VPCLMULQDQ on 256 bits. */
#define VEC_BITS 256
#define VEC_TARGET "avx2,pclmul,vpclmulqdq"
#define VEC_VAES
#include "asm/x86/vec.h"

#include "asm/lanes/ghash.h"

const smx_ghash_kernel smx_ghash_avx2 = {
    {"vpclmul-avx2", SMX_CPU_AVX2 | SMX_CPU_VPCLMUL}, set_key, update, finish};
