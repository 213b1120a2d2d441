#include "sm4/emulated.h"
#define smx_sm4_aesni emulated_sm4_aesni
#define smx_sm4_avx2 emulated_sm4_avx2
#include "asm/x86/sm4_avx2.c" // NOLINT(bugprone-suspicious-include)
#undef smx_sm4_avx2
EMULATED_TWIN(smx_sm4_avx2, emulated_sm4_avx2)
