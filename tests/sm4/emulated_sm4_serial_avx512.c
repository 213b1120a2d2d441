#include "sm4/emulated.h"

#include "asm/x86/sm4_serial_avx512.c" // NOLINT(bugprone-suspicious-include)
