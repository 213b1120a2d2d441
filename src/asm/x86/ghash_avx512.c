/* GHASH with VPCLMULQDQ on 512 bits. */
#define VEC_BITS 512
#define VEC_TARGET "avx512f,avx512bw,avx512vl,pclmul,vpclmulqdq"
#define VEC_AVX512
#include "asm/x86/vec.h"

#include "asm/lanes/ghash.h"

const smx_ghash_kernel smx_ghash_avx512 = {
    {"vpclmul-avx512", SMX_CPU_AVX2 | SMX_CPU_AVX512 | SMX_CPU_VPCLMUL}, set_key, update, finish};
