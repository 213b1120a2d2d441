/* The board has megabytes of each. These are the sizes of a small chip. */
MEMORY
{
    CODE (rx) : ORIGIN = 0x00000000, LENGTH = 128K
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 32K
}

board_serial = 0x40004000;
board_console = 0x40005000;
board_storage = 0x21000000;
