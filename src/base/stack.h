/* A compiler spills secrets to places on the stack that C cannot name. So the work on a secret goes
 * in a function that is not inlined, and its caller then zeroes what lies below its own frame. */
#ifndef SMX_BASE_STACK_H
#define SMX_BASE_STACK_H

#include "base/secret.h"

/* Defines the function that does so, for `len` bytes. A caller with a large frame of its own must
 * not end on it: as a jump, it would start from the top of that frame. */
#define SMX_DEFINE_SCRUB(name, len)     \
    SMX_NOINLINE static void name(void) \
    {                                   \
        uint8_t below[len];             \
        smx_wipe(below, sizeof below);  \
    }

#endif
