/* A flash store over RAM, whose power a test can cut. It aborts if the log breaks a rule of flash.
 *
 *     for (size_t step = 0;; step++) {
 *         ram_flash_copy(flash, before);
 *         EXPECT_OK(ram_flash_boot(flash));
 *         ram_flash_cut(flash, step, tear);
 *         ... work on flash->store ...
 *         if (!flash->is_off)
 *             break;
 *         EXPECT_OK(ram_flash_boot(flash));
 *         ... expect the old state or the new ...
 *     }
 */
#ifndef SMX_TESTS_TOKEN_STORE_RAM_FLASH_H
#define SMX_TESTS_TOKEN_STORE_RAM_FLASH_H

#include <smx/flash_store.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "support/buffers.h"

/* How much of a program or erase is done when the power goes. */
typedef enum {
    TEAR_NOTHING_DONE,
    TEAR_FIRST_HALF,
    TEAR_LAST_HALF,
    TEAR_RANDOM_BITS,
    TEAR_ALL_DONE,
    TEARS
} flash_tear;

typedef struct {
    smx_store store; /* set by ram_flash_boot */
    uint8_t *bytes;
    size_t len;
    size_t steps;     /* programs and erases since the boot */
    uint32_t *erases; /* of each page */
    bool is_off;

    size_t cut_step;
    flash_tear tear;
    smx_flash table;
    smx_flash_log log;
} ram_flash;

static inline void ram_flash_require(bool rule)
{
    if (!rule)
        abort();
}

/* The bits of byte `i` that a torn step has reached. */
static inline uint8_t ram_flash_reached(flash_tear tear, size_t i, size_t len)
{
    if (tear == TEAR_RANDOM_BITS)
        return (uint8_t)random_word();
    return tear == TEAR_ALL_DONE || tear == (i < len / 2 ? TEAR_FIRST_HALF : TEAR_LAST_HALF) ? 0xff
                                                                                             : 0;
}

/* Programs `in`, or erases if it is NULL. */
static inline smx_status ram_flash_step(ram_flash *flash, size_t address, const uint8_t *in,
                                        size_t len)
{
    if (flash->is_off)
        return SMX_ERR_STORE_IO;
    flash->is_off = flash->steps++ == flash->cut_step;
    uint8_t *cells = flash->bytes + address;
    if (in == NULL && !flash->is_off) {
        memset(cells, 0xff, len);
        return SMX_OK;
    }
    for (size_t i = 0; i < len; i++) {
        uint8_t reached = flash->is_off ? ram_flash_reached(flash->tear, i, len) : 0xff;
        ram_flash_require(in == NULL || cells[i] == 0xff);
        cells[i] = (uint8_t)(in != NULL ? in[i] | ~reached : cells[i] | reached);
    }
    return flash->is_off ? SMX_ERR_STORE_IO : SMX_OK;
}

static inline smx_status ram_flash_read(void *state, uint8_t *out, uint32_t address, size_t len)
{
    const ram_flash *flash = state;
    ram_flash_require(address <= flash->len && len <= flash->len - address);
    if (flash->is_off)
        return SMX_ERR_STORE_IO;
    memcpy(out, flash->bytes + address, len);
    return SMX_OK;
}

static inline smx_status ram_flash_program(void *state, uint32_t address, const uint8_t *in,
                                           size_t len)
{
    ram_flash *flash = state;
    ram_flash_require(address < flash->len && len != 0 &&
                      (address | len) % SMX_FLASH_BLOCK_LEN == 0 &&
                      address % flash->table.page_len + len <= flash->table.page_len);
    return ram_flash_step(flash, address, in, len);
}

static inline smx_status ram_flash_erase(void *state, uint32_t page)
{
    ram_flash *flash = state;
    ram_flash_require(page < flash->table.page_count);
    flash->erases[page] += !flash->is_off;
    return ram_flash_step(flash, (size_t)page * flash->table.page_len, NULL, flash->table.page_len);
}

/* Erased flash. A little under half of it can hold records. */
static inline ram_flash *ram_flash_new(uint32_t page_len, uint32_t page_count)
{
    ram_flash *flash = calloc(1, sizeof *flash);
    ram_flash_require(flash != NULL);
    flash->len = (size_t)page_len * page_count;
    flash->bytes = malloc(flash->len);
    flash->erases = calloc(page_count, sizeof *flash->erases);
    ram_flash_require(flash->bytes != NULL && flash->erases != NULL);
    memset(flash->bytes, 0xff, flash->len);
    flash->table = (smx_flash){ram_flash_read, ram_flash_program, ram_flash_erase, flash, 8,
                               page_len,       page_count};
    return flash;
}

static inline void ram_flash_free(ram_flash *flash)
{
    free(flash->bytes);
    free(flash->erases);
    free(flash);
}

/* Copies the contents alone: boot `flash` afterwards. */
static inline void ram_flash_copy(ram_flash *flash, const ram_flash *from)
{
    ram_flash_require(flash->len == from->len);
    memcpy(flash->bytes, from->bytes, flash->len);
}

/* Turns the power on, and opens the store afresh. */
static inline smx_status ram_flash_boot(ram_flash *flash)
{
    flash->is_off = false;
    flash->steps = 0;
    flash->cut_step = SIZE_MAX;
    return smx_flash_store_open(&flash->log, &flash->store, &flash->table);
}

/* Lets `steps` more programs and erases pass, and tears the next. All fails until the next boot. */
static inline void ram_flash_cut(ram_flash *flash, size_t steps, flash_tear tear)
{
    flash->cut_step = flash->steps + steps;
    flash->tear = tear;
}

#endif
