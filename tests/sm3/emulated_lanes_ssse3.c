#include "support/emulation.h"
#define smx_sm3_lanes_ssse3 emulated_sm3_lanes_ssse3
#include "asm/x86/sm3_lanes_ssse3.c" // NOLINT(bugprone-suspicious-include)
#undef smx_sm3_lanes_ssse3
EMULATED_TWIN(smx_sm3_lanes_ssse3, emulated_sm3_lanes_ssse3)
