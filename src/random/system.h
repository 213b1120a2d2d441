/* The operating system's source of randomness. */
#ifndef SMX_RANDOM_SYSTEM_H
#define SMX_RANDOM_SYSTEM_H

#include "base/base.h"

#if __STDC_HOSTED__ && (defined(__unix__) || defined(__APPLE__))
#define SMX_HAS_SYSTEM_RANDOM 1
#endif

#if defined(SMX_HAS_SYSTEM_RANDOM) && defined(__linux__)
#define SMX_HAS_VDSO 1

/* Fills `out` without a system call. False if that cannot be done just now, or on this kernel. */
bool smx_vdso_random(uint8_t *out, size_t len);
#endif

#endif
