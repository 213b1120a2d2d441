#include "sm4/emulated.h"
#define smx_ghash_pclmul emulated_ghash_pclmul
#include "asm/x86/ghash_pclmul.c" // NOLINT(bugprone-suspicious-include)
#undef smx_ghash_pclmul
EMULATED_TWIN(smx_ghash_pclmul, emulated_ghash_pclmul)
