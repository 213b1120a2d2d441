#include "sm4/emulated.h"
#define smx_sm4_vaes emulated_sm4_vaes
#include "asm/x86/sm4_vaes.c" // NOLINT(bugprone-suspicious-include)
#undef smx_sm4_vaes
EMULATED_TWIN(smx_sm4_vaes, emulated_sm4_vaes)
