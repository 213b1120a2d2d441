/* What an operation leaves on the stack must not depend on its secrets. Each runs twice on a stack
 * of its own, with other random bytes and so other keys, and the two stacks are compared. */
#ifndef SMX_TESTS_SUPPORT_RESIDUE_H
#define SMX_TESTS_SUPPORT_RESIDUE_H

#include <stdio.h>
#include <stdlib.h>
#include <ucontext.h>

#include "support/test.h"

enum {
    STACK_BYTES = 65536
};

static inline void run_on_own_stack(uint8_t *residue, void (*operation)(void))
{
    static _Alignas(64) uint8_t stack[STACK_BYTES];
    static ucontext_t start_from, caller, callee;
    if (start_from.uc_link == NULL)
        EXPECT(getcontext(&start_from) == 0); /* once, so that the registers start alike */
    start_from.uc_link = &caller;
    start_from.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    callee = start_from;
    memset(stack, 0xa5, sizeof stack);
    makecontext(&callee, operation, 0);
    EXPECT(swapcontext(&caller, &callee) == 0);
    memcpy(residue, stack, sizeof stack);
}

/* The operations run in order, and draw their secrets from `random_bytes`, a number under 2^255. */
static inline void expect_no_residue(void (*const *operations)(void), size_t count,
                                     uint8_t random_bytes[32])
{
#ifdef __OPTIMIZE__
    bool ordinary_frames = getenv("SMX_SANITIZED") == NULL && !test_is_emulated();
#else
    bool ordinary_frames = false;
#endif
    if (!ordinary_frames) {
        puts("skipped the check of the stack: this build's frames are far larger");
        return;
    }
    uint8_t(*residues)[2][STACK_BYTES] = malloc(count * sizeof *residues);
    EXPECT(residues != NULL);
    for (size_t run = 0; run < 3; run++) { /* the first also picks the kernels */
        for (size_t i = 0; i < count; i++) {
            random_fill(random_bytes, 32);
            random_bytes[0] &= 0x7f;
            run_on_own_stack(residues[i][run % 2], operations[i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        test_context("operation %zu", i);
        EXPECT_BYTES(residues[i][0], residues[i][1], STACK_BYTES);
    }
    free(residues);
}

#endif
