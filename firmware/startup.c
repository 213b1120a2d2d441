/* From reset to main on any Cortex-M. Interrupts stay masked: they only end a WFI. */
#include "startup.h"

#include <string.h>

#define PAINT 0x57AC57ACU

/* From sections.ld. */
extern uint32_t startup_stack_bottom[], startup_stack_top[];
extern uint8_t startup_data[], startup_data_end[], startup_data_image[];
extern uint8_t startup_bss[], startup_bss_end[];

int main(void);

static _Noreturn void halt(void)
{
    for (;;)
        __asm__ volatile("wfi");
}

__attribute__((used, section(".vectors"))) static const struct {
    uint32_t *stack;
    void (*reset)(void), (*nmi)(void), (*hard_fault)(void);
} vectors = {startup_stack_top, startup_reset, halt, halt};

void startup_reset(void)
{
    __asm__ volatile("cpsid i");
    memcpy(startup_data, startup_data_image, (uintptr_t)startup_data_end - (uintptr_t)startup_data);
    memset(startup_bss, 0, (uintptr_t)startup_bss_end - (uintptr_t)startup_bss);
    stack_paint();
    main();
    halt();
}

__attribute__((naked)) uintptr_t stack_pointer(void)
{
    __asm__("mov r0, sp\n bx lr");
}

void stack_paint(void)
{
    uintptr_t end = stack_pointer();
    for (volatile uint32_t *word = startup_stack_bottom; (uintptr_t)word < end; word++)
        *word = PAINT;
}

const volatile uint32_t *stack_deepest(void)
{
    const volatile uint32_t *word = startup_stack_bottom;
    while (*word == PAINT)
        word++;
    return word;
}

size_t stack_used(void)
{
    return (uintptr_t)startup_stack_top - (uintptr_t)stack_deepest();
}
