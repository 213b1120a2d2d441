#include "sm4/emulated.h"

#include "asm/x86/sm4_serial_aes.c" // NOLINT(bugprone-suspicious-include)
