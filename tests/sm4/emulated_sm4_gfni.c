#include "sm4/emulated.h"
#define smx_sm4_gfni emulated_sm4_gfni
#include "asm/x86/sm4_gfni.c" // NOLINT(bugprone-suspicious-include)
#undef smx_sm4_gfni
EMULATED_TWIN(smx_sm4_gfni, emulated_sm4_gfni)
