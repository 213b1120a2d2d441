#include "sm4/emulated.h"
#define smx_ghash_avx512 emulated_ghash_avx512
#include "asm/x86/ghash_avx512.c" // NOLINT(bugprone-suspicious-include)
#undef smx_ghash_avx512
EMULATED_TWIN(smx_ghash_avx512, emulated_ghash_avx512)
