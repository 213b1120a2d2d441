#include "sm4/emulated.h"
#define smx_sm4_aesni emulated_sm4_aesni
#include "asm/x86/sm4_aesni.c" // NOLINT(bugprone-suspicious-include)
#undef smx_sm4_aesni
EMULATED_TWIN(smx_sm4_aesni, emulated_sm4_aesni)
