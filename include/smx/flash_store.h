/* A store for firmware: a log over flash pages, which survives a power cut at any moment and wears
 * every page alike. It fills one half of the flash, then copies what is current to the other. */
#ifndef SMX_FLASH_STORE_H
#define SMX_FLASH_STORE_H

#include <smx/store.h>

#define SMX_FLASH_BLOCK_LEN 32
#define SMX_FLASH_MIN_LEN 16384

SMX_BEGIN_DECLS

/* Flash that erases to 0xFF, with addresses from 0. A function that fails returns SMX_ERR_STORE_IO.
 * What a power cut left half written must read without failing, and the same each time. */
typedef struct {
    smx_status (*read)(void *state, uint8_t *out, uint32_t address, size_t len);
    /* Gets whole, aligned blocks within one page, and no block twice between two erases. `in` may
     * have any alignment. */
    smx_status (*program)(void *state, uint32_t address, const uint8_t *in, size_t len);
    smx_status (*erase)(void *state, uint32_t page);
    void *state;
    uint32_t unit_len;   /* the least that the flash programs, which must divide a block */
    uint32_t page_len;   /* the least that it erases: a whole number of blocks */
    uint32_t page_count; /* even, and from SMX_FLASH_MIN_LEN bytes to 2 GiB in all */
} smx_flash;

/* All the memory that the store keeps. It serves one thread, and may not be copied. */
typedef struct {
    SMX_OPAQUE(160);
} smx_flash_log;

/* Checks the whole log and sets `store`, which points to `log`; every connection to the card shares
 * it. Erased flash is an empty store. Writes nothing, and refuses the contents with
 * SMX_ERR_STORE_FOREIGN, SMX_ERR_STORE_NEWER or SMX_ERR_STORE_DAMAGED, and the sizes with
 * SMX_ERR_ARGUMENT. */
SMX_API SMX_MUST_USE smx_status smx_flash_store_open(smx_flash_log *log, smx_store *store,
                                                     const smx_flash *flash);

SMX_END_DECLS
#endif
