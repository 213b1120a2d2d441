#include "sm4/emulated.h"
#define smx_ghash_avx2 emulated_ghash_avx2
#include "asm/x86/ghash_avx2.c" // NOLINT(bugprone-suspicious-include)
#undef smx_ghash_avx2
EMULATED_TWIN(smx_ghash_avx2, emulated_ghash_avx2)
