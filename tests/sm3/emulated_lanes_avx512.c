#include "support/emulation.h"
#define smx_sm3_lanes_avx512 emulated_sm3_lanes_avx512
#include "asm/x86/sm3_lanes_avx512.c" // NOLINT(bugprone-suspicious-include)
#undef smx_sm3_lanes_avx512
EMULATED_TWIN(smx_sm3_lanes_avx512, emulated_sm3_lanes_avx512)
