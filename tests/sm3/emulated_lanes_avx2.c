#include "support/emulation.h"
#define smx_sm3_lanes_avx2 emulated_sm3_lanes_avx2
#include "asm/x86/sm3_lanes_avx2.c" // NOLINT(bugprone-suspicious-include)
#undef smx_sm3_lanes_avx2
EMULATED_TWIN(smx_sm3_lanes_avx2, emulated_sm3_lanes_avx2)
