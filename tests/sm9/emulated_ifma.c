#include "sm2/emulation_ifma.h"
#define smx_sm9_ifma emulated_sm9_ifma
#include "asm/x86/sm9_ifma.c" // NOLINT(bugprone-suspicious-include)
#undef smx_sm9_ifma

#ifdef SMX_SM9_HAS_IFMA
EMULATED_TWIN(smx_sm9_ifma, emulated_sm9_ifma)
#endif
