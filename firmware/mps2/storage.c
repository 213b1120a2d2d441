/* STAND-INS. This board has no flash and no secret of its own. The start of its PSRAM, which qemu
 * can keep in a file, plays the flash; and the store key is published here, so it hides nothing. */
#include <string.h>

#include "board.h"

enum {
    PAGE_LEN = 4096,
    PAGE_COUNT = 32
};

/* Holds each byte's complement, so that new memory, which is zeros, reads as erased. */
extern uint8_t board_storage[PAGE_COUNT * PAGE_LEN];

static smx_status read_bytes(void *state, uint8_t *out, uint32_t address, size_t len)
{
    (void)state;
    for (size_t i = 0; i < len; i++)
        out[i] = (uint8_t)~board_storage[address + i];
    return SMX_OK;
}

/* Like flash, this can only clear bits. */
static smx_status program(void *state, uint32_t address, const uint8_t *in, size_t len)
{
    (void)state;
    for (size_t i = 0; i < len; i++)
        board_storage[address + i] |= (uint8_t)~in[i];
    return SMX_OK;
}

static smx_status erase(void *state, uint32_t page)
{
    (void)state;
    memset(board_storage + page * PAGE_LEN, 0, PAGE_LEN);
    return SMX_OK;
}

const smx_flash *board_flash(void)
{
    static const smx_flash flash = {.read = read_bytes,
                                    .program = program,
                                    .erase = erase,
                                    .unit_len = 8,
                                    .page_len = PAGE_LEN,
                                    .page_count = PAGE_COUNT};
    return &flash;
}

const uint8_t *board_store_key(void)
{
    return (const uint8_t *)"not a secret key";
}
