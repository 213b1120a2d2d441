/* The UARTs of the MPS2 board: the first carries commands, and the second the log. */
#include "board.h"

typedef struct {
    uint32_t data, state, control, interrupts, divider;
} uart;

enum {
    CLOCK_HZ = 25000000,
    BAUD = 115200,
    TICKS_A_SECOND = 100,

    STATE_TX_FULL = 1 << 0,
    STATE_RX_FULL = 1 << 1,
    CONTROL_TX = 1 << 0,
    CONTROL_RX = 1 << 1,
    CONTROL_RX_INTERRUPT = 1 << 3,
    INTERRUPT_RX = 1 << 1,
    IRQ_SERIAL_RX = 1 << 0,

    SYSTICK_RUN = 7, /* from the processor's clock, with its interrupt */
    SYSTICK_WRAPPED = 1 << 16,
    ICSR_UNPEND_SYSTICK = 1 << 25
};

/* The linker scripts place these. */
extern volatile uart board_serial, board_console;
extern volatile uint32_t cortex_irq_enable, cortex_irq_unpend, cortex_icsr;
extern volatile struct {
    uint32_t control, reload, current;
} cortex_systick;

void board_init(void)
{
    board_serial.divider = board_console.divider = CLOCK_HZ / BAUD;
    board_serial.control = CONTROL_TX | CONTROL_RX | CONTROL_RX_INTERRUPT;
    board_console.control = CONTROL_TX;
    cortex_irq_enable = IRQ_SERIAL_RX;
    cortex_systick.reload = CLOCK_HZ / TICKS_A_SECOND - 1;
    cortex_systick.control = SYSTICK_RUN;
}

bool board_receive(uint8_t *byte)
{
    for (unsigned ticks = 0; ticks < TICKS_A_SECOND;) {
        board_serial.interrupts = INTERRUPT_RX;
        cortex_irq_unpend = IRQ_SERIAL_RX;
        cortex_icsr = ICSR_UNPEND_SYSTICK;
        if (board_serial.state & STATE_RX_FULL) {
            *byte = (uint8_t)board_serial.data;
            return true;
        }
        __asm__ volatile("wfi");
        ticks += (cortex_systick.control & SYSTICK_WRAPPED) != 0;
    }
    return false;
}

static void put(volatile uart *port, uint8_t byte)
{
    while (port->state & STATE_TX_FULL)
        continue;
    port->data = byte;
}

void board_send(uint8_t byte)
{
    put(&board_serial, byte);
}

void board_log(const char *what, size_t number)
{
    size_t place = 1;
    while (*what != '\0')
        put(&board_console, (uint8_t)*what++);
    put(&board_console, ' ');
    while (number / place >= 10)
        place *= 10;
    for (; place != 0; place /= 10)
        put(&board_console, (uint8_t)('0' + number / place % 10));
    put(&board_console, '\n');
}
