/* A compiler spills secrets to places on the stack that C cannot name. So the work on a secret goes
 * in a function that is not inlined, and its caller then zeroes what lies below its own frame. */
#ifndef SMX_BASE_STACK_H
#define SMX_BASE_STACK_H

#include "base/secret.h"

/* At -Os, GCC aligns a frame by pushing a dead register, with whatever secret it last held. */
#if defined(__OPTIMIZE_SIZE__) && defined(__x86_64__) && __GNUC__ >= 11
#define SMX_CLEARS_REGISTERS __attribute__((zero_call_used_regs("all-gpr")))
#else
#define SMX_CLEARS_REGISTERS
#endif

/* A canary would leave a gap of padding above the zeros. */
#ifdef __has_attribute
#if __has_attribute(no_stack_protector)
#define SMX_SCRUBBER SMX_NOINLINE SMX_CLEARS_REGISTERS __attribute__((no_stack_protector))
#endif
#endif
#ifndef SMX_SCRUBBER
#define SMX_SCRUBBER SMX_NOINLINE
#endif

/* Defines the function that does so, for `len` bytes. A caller with a large frame of its own must
 * not end on it: as a jump, it would start from the top of that frame. */
#define SMX_DEFINE_SCRUB(name, len)     \
    SMX_SCRUBBER static void name(void) \
    {                                   \
        uint8_t below[len];             \
        smx_wipe(below, sizeof below);  \
    }

#endif
