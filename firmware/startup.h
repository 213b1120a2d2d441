/* What the start-up code leaves behind: a painted stack, which shows how deep it has been. */
#ifndef FIRMWARE_STARTUP_H
#define FIRMWARE_STARTUP_H

#include <stddef.h>
#include <stdint.h>

_Noreturn void startup_reset(void);

uintptr_t stack_pointer(void);

/* Paints all that lies below the caller. */
void stack_paint(void);

/* The lowest word written since then, and its distance from the top. */
const volatile uint32_t *stack_deepest(void);
size_t stack_used(void);

#endif
