ENTRY(startup_reset)

STACK_SIZE = 12K + 256;

SECTIONS
{
    .text : {
        KEEP(*(.vectors))
        *(.text .text.* .rodata .rodata.*)
        . = ALIGN(4);
    } > CODE

    /* First in RAM, so that an overflow faults instead of running into the keys. */
    .stack (NOLOAD) : {
        startup_stack_bottom = .;
        . += STACK_SIZE;
        startup_stack_top = .;
    } > RAM

    .data : {
        startup_data = .;
        *(.data .data.*)
        . = ALIGN(4);
    } > RAM AT > CODE
    startup_data_image = LOADADDR(.data);
    startup_data_end = ADDR(.data) + SIZEOF(.data);

    .bss (NOLOAD) : {
        startup_bss = .;
        *(.bss .bss.* COMMON)
        startup_bss_end = .;
    } > RAM

    /DISCARD/ : { *(.ARM.exidx*) }
}

cortex_systick = 0xE000E010;
cortex_irq_enable = 0xE000E100;
cortex_irq_unpend = 0xE000E280;
cortex_icsr = 0xE000ED04;
