/* Work, power cuts and damage in any order. Until the flash is damaged the store must match a
 * model; after that it must stay within the flash and its rules. */
#include <xxhash.h>

#include "base/bytes.h"
#include "token/store/model.h"

enum {
    STEP_LEN = 5,
    MOST_STEPS = 64,
    BLOCK = SMX_FLASH_BLOCK_LEN
};

static ram_flash *flash;
static store_model committed, current;
static bool is_damaged;

static bool boot(const store_model *alternative)
{
    smx_status status = ram_flash_boot(flash);
    REQUIRE(flash->steps == 0 && (status == SMX_OK || is_damaged));
    if (status != SMX_OK)
        return false;
    if (store_holds(flash->store, alternative))
        committed = *alternative;
    else
        REQUIRE(is_damaged || store_holds(flash->store, &committed));
    current = committed;
    return CALL(flash->store, begin, SMX_STORE_WRITE) == SMX_OK;
}

/* With `forge`, the block gets a check that fits, so that what it says is believed. */
static void damage(uint32_t choice, bool forge)
{
    size_t at = (choice >> 8) % flash->len, half = at - at % (flash->len / 2);
    uint8_t *block = flash->bytes + at - at % BLOCK;
    uint32_t seed = at - half < BLOCK ? 0 : smx_load_be32(flash->bytes + half + 12);
    flash->bytes[at] = (uint8_t)choice;
    if (forge)
        smx_store_be32(block + BLOCK - 4, XXH32(block, BLOCK - 4, seed));
    is_damaged = true;
}

static bool take_step(uint8_t kind, uint32_t choice)
{
    smx_store store = flash->store;
    switch (kind % 16) {
    case 0:
    case 1:
        damage(choice, kind % 16 == 1);
        return boot(&committed);
    case 2:
        return boot(&committed);
    case 3:
        ram_flash_cut(flash, choice & 0x7f, (choice >> 8) % TEARS);
        return true;
    case 4:
        break;
    case 5:
    case 6:
    case 7:
        if (CALL0(store, checkpoint) != SMX_OK)
            return boot(&current);
        committed = current;
        return true;
    default: {
        size_t max_len = kind < 128 ? 100 : SMX_STORE_MAX_RECORD_LEN;
        smx_status status = model_change(&current, store, choice, max_len);
        if (status == SMX_OK)
            return true;
        if (flash->is_off)
            return boot(&committed);
        REQUIRE(status == SMX_ERR_STORE_FULL || is_damaged);
    }
    }
    CALL0(store, rollback);
    current = committed;
    return CALL(store, begin, SMX_STORE_WRITE) == SMX_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    random_seed(0);
    flash = ram_flash_new(512, 32);
    committed = (store_model){0};
    is_damaged = false;
    bool is_open = boot(&committed);
    for (size_t i = 0; is_open && i < smx_min(size / STEP_LEN, MOST_STEPS); i++)
        is_open = take_step(data[i * STEP_LEN], smx_load_be32(data + i * STEP_LEN + 1));
    boot(&committed);
    ram_flash_free(flash);
    return 0;
}
