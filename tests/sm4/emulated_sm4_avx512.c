#include "sm4/emulated.h"
#define smx_sm4_avx512 emulated_sm4_avx512
#include "asm/x86/sm4_avx512.c" // NOLINT(bugprone-suspicious-include)
#undef smx_sm4_avx512
EMULATED_TWIN(smx_sm4_avx512, emulated_sm4_avx512)
