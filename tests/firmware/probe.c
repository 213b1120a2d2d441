#include "probe.h"

#include "board.h"
#include "semihosting.h"
#include "startup.h"

static size_t deepest;

static void leave(uintptr_t status)
{
    const uintptr_t application_exit = 0x20026;
    semihosting_call(SEMIHOSTING_EXIT, (uintptr_t[]){application_exit, status});
}

void probe_check(bool holds, size_t line)
{
    if (!holds) {
        board_log("failed at line", line);
        leave(1);
    }
}

void probe_repaint(void)
{
    if (stack_used() > deepest)
        deepest = stack_used();
    stack_paint();
}

/* Nothing may lie below the zeros but the registers that smx_wipe and memset saved. */
void probe_check_scrub(size_t line)
{
    const size_t saved_words = 6, zero_words = 256;
    const volatile uint32_t *zeros = stack_deepest() + saved_words;
    for (size_t i = 0; i < zero_words; i++)
        probe_check(zeros[i] == 0, line);
}

static smx_status fill(void *state, uint8_t *out, size_t len)
{
    static uint32_t x;
    (void)state;
    for (size_t i = 0; i < len; i++) {
        x = x * 1664525 + 1013904223;
        out[i] = (uint8_t)(x >> 24);
    }
    return SMX_OK;
}

const smx_rng probe_rng = {fill, NULL};

int main(void)
{
    static void (*const probes[])(void) = {probe_symmetric, probe_sm2, probe_sm9};
    board_init();
    for (size_t i = 0; i < SMX_COUNT(probes); i++)
        if (probes[i] != NULL)
            probes[i]();
    probe_repaint();
    board_log("stack", deepest);
    leave(0);
    return 0;
}
