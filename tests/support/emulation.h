/* The test version of the x86 intrinsics: SIMDe, and plain C for what it lacks. A twin file is
 *
 *     #include "support/emulation.h"
 *     #define smx_sm4_gfni emulated_sm4_gfni
 *     #include "asm/x86/sm4_gfni.c"
 *     #undef smx_sm4_gfni
 *     EMULATED_TWIN(smx_sm4_gfni, emulated_sm4_gfni)
 */
#ifndef SMX_TESTS_SUPPORT_EMULATION_H
#define SMX_TESTS_SUPPORT_EMULATION_H

#define VEC_EMULATED 1
#define SMX_NO_UNROLL 1 /* unrolled emulation takes minutes to compile */
#define SIMDE_ENABLE_NATIVE_ALIASES 1
#define SIMDE_NO_INLINE 1
#pragma GCC diagnostic ignored "-Wpsabi"

#include <simde/x86/avx512.h>
#include <simde/x86/clmul.h>
#include <simde/x86/gfni.h>

#include "support/kernels.h"

#define EMULATED_TWIN(native, twin)                                \
    extern __typeof__(twin)(native);                               \
    __attribute__((constructor)) static void register_##twin(void) \
    {                                                              \
        register_twin(&(native).id, &(twin).id);                   \
    }

#endif
