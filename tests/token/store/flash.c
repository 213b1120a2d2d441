/* What only the flash log must survive: power cuts, wear, rot and lack of room. */
#include <xxhash.h>

#include "support/test.h"
#include "token/store/model.h"

enum {
    PAGE_LEN = 1024,
    PAGES = 16,
    HALF_LEN = PAGE_LEN * PAGES / 2,
    BLOCK = SMX_FLASH_BLOCK_LEN
};

static ram_flash *new_flash(void)
{
    ram_flash *flash = ram_flash_new(PAGE_LEN, PAGES);
    EXPECT_OK(ram_flash_boot(flash));
    return flash;
}

static smx_status small_transaction(store_model *model, ram_flash *flash, uint32_t seed)
{
    return model_transaction(model, flash->store, seed, 3, 64);
}

/* Until the log has moved `moves` times, the first of which formats the flash, and a bit more. */
static uint32_t work(store_model *model, ram_flash *flash, uint32_t moves)
{
    uint32_t seed = 0;
    for (int more = 4; more != 0; more -= flash->erases[0] + flash->erases[PAGES / 2] >= moves)
        EXPECT_OK(small_transaction(model, flash, seed++));
    return seed;
}

static void expect_refusal(ram_flash *flash, smx_status cause)
{
    EXPECT_STATUS(ram_flash_boot(flash), cause);
    EXPECT(flash->steps == 0);
}

/* Cuts one transaction short at `step`, and says whether it got that far. */
static bool cut_transaction(ram_flash *flash, store_model *model, const store_model *new,
                            uint32_t seed, size_t step, flash_tear tear)
{
    store_model scrap = *model;
    EXPECT_OK(ram_flash_boot(flash));
    ram_flash_cut(flash, step, tear);
    smx_status status = small_transaction(&scrap, flash, seed);
    bool was_cut = flash->is_off;
    EXPECT_STATUS(status, was_cut ? SMX_ERR_STORE_IO : SMX_OK);
    EXPECT_OK(ram_flash_boot(flash));
    if (store_holds(flash->store, new))
        *model = *new;
    else
        EXPECT(was_cut && store_holds(flash->store, model));
    return was_cut;
}

TEST(a_power_cut_at_any_step_leaves_the_old_state_or_the_new)
{
    ram_flash *before = new_flash(), *after = new_flash(), *flash = new_flash();
    store_model old = {0}, new = {0};
    for (uint32_t seed = 0; after->erases[0] < 2; seed++) {
        size_t first_step = after->steps;
        EXPECT_OK(small_transaction(&new, after, seed));
        size_t steps = after->steps - first_step;
        /* Every move of the log, and a sample of the plain transactions between. */
        for (size_t cut = 0; (steps > 16 || seed % 8 == 1) && cut < steps * TEARS; cut++) {
            test_context("transaction %u, step %zu, tear %zu", seed, cut / TEARS, cut % TEARS);
            store_model model = old;
            ram_flash_copy(flash, before);
            EXPECT(cut_transaction(flash, &model, &new, seed, cut / TEARS, cut % TEARS));
            EXPECT_OK(small_transaction(&model, flash, ~seed));
            EXPECT_OK(ram_flash_boot(flash));
            EXPECT(store_holds(flash->store, &model));
        }
        ram_flash_copy(before, after);
        old = new;
    }
    ram_flash_free(before), ram_flash_free(after), ram_flash_free(flash);
}

TEST(power_cuts_during_recovery_lose_nothing)
{
    ram_flash *flash = new_flash(), *mirror = new_flash();
    store_model model = {0};
    size_t finished = 0;
    for (uint32_t seed = 0; seed < 1500; seed++) {
        test_context("transaction %u", seed);
        store_model new = model;
        ram_flash_copy(mirror, flash);
        EXPECT_OK(ram_flash_boot(mirror));
        EXPECT_OK(small_transaction(&new, mirror, seed));
        /* Mostly near either end, where a half is erased or takes over. */
        size_t offset = random_below(mirror->steps + 1) % 20;
        size_t step = seed % 2 != 0 ? offset : mirror->steps - offset;
        finished += !cut_transaction(flash, &model, &new, seed, step, random_below(TEARS));
    }
    EXPECT(finished > 10 && finished < 500);
    ram_flash_free(flash), ram_flash_free(mirror);
}

TEST(a_failed_step_needs_no_restart)
{
    ram_flash *flash = new_flash();
    store_model model = {0};
    for (uint32_t seed = 0; seed < 600; seed++) {
        test_context("transaction %u", seed);
        store_model new = model;
        ram_flash_cut(flash, random_below(seed % 4 == 0 ? 150 : 12), random_below(TEARS));
        smx_status status = small_transaction(&new, flash, seed);
        flash->is_off = false;
        if (status == SMX_OK || !store_holds(flash->store, &model))
            model = new;

        flash->cut_step = SIZE_MAX;
        EXPECT_OK(CALL(flash->store, begin, SMX_STORE_WRITE));
        EXPECT_OK(model_write(&model, flash->store, 0, 1, (uint16_t)seed));
        EXPECT_OK(CALL0(flash->store, commit));
        EXPECT_OK(ram_flash_boot(flash));
        EXPECT(store_holds(flash->store, &model));
    }
    ram_flash_free(flash);
}

TEST(every_page_wears_alike)
{
    enum {
        UPDATES = 3000
    };
    ram_flash *flash = new_flash();
    store_model model = {0};
    /* Keys that never change, and one counter that always does. */
    for (size_t i = 0; i < UPDATES; i++) {
        EXPECT_OK(CALL(flash->store, begin, SMX_STORE_WRITE));
        EXPECT_OK(model_write(&model, flash->store, i < 20 ? i : 20, 64, (uint16_t)i));
        EXPECT_OK(CALL0(flash->store, commit));
        if (i % 7 == 0)
            EXPECT_OK(ram_flash_boot(flash));
    }
    uint32_t room = HALF_LEN - 4 * BLOCK - 21 * (BLOCK + 64), per_move = room / (3 * BLOCK + 64);
    for (size_t page = 0; page < PAGES; page++)
        EXPECT(flash->erases[0] - flash->erases[page] <= 1);
    EXPECT(flash->erases[0] + 1 >= UPDATES / per_move / 2);
    EXPECT(flash->erases[0] <= UPDATES / per_move / 2 + 1);
    ram_flash_free(flash);
}

TEST(a_full_store_still_replaces_and_removes)
{
    ram_flash *flash = ram_flash_new(PAGE_LEN, 2 * PAGES);
    EXPECT_OK(ram_flash_boot(flash));
    smx_store store = flash->store;
    store_model model = {0};
    uint32_t total = 0, room = 0;
    size_t count = 0;
    EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
    while (CALL(store, usage, &total, &room) == SMX_OK && room > BLOCK)
        EXPECT_OK(model_write(&model, store, count++, smx_min(room - BLOCK, 1536), 1));
    EXPECT_OK(CALL0(store, commit));

    size_t steps = flash->steps;
    EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
    EXPECT_STATUS(model_write(&(store_model){0}, store, count, 1, 1), SMX_ERR_STORE_FULL);
    CALL0(store, rollback);
    EXPECT(flash->steps == steps);

    /* To replace everything at once would need room for both states. */
    EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
    for (size_t slot = 0; slot < 4; slot++)
        EXPECT_STATUS(model_write(&(store_model){0}, store, slot, 1536, 2),
                      slot < 3 ? SMX_OK : SMX_ERR_STORE_FULL);
    CALL0(store, rollback);

    for (uint16_t round = 0; round < 4; round++) {
        EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
        for (size_t slot = 0; slot < 3; slot++)
            EXPECT_OK(model_write(&model, store, slot, 1536, round));
        if (round == 3)
            EXPECT_OK(model_remove(&model, store, 3, 3));
        EXPECT_OK(CALL0(store, commit));
    }
    EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
    EXPECT_OK(model_write(&model, store, count, 1536, 1));
    EXPECT_OK(CALL0(store, commit));
    EXPECT_OK(ram_flash_boot(flash));
    EXPECT(store_holds(store, &model));
    ram_flash_free(flash);
}

static void expect_damage_or_no_harm(ram_flash *flash, const store_model *model, size_t *refusals)
{
    if (ram_flash_boot(flash) == SMX_OK) {
        EXPECT(store_holds(flash->store, model));
    } else {
        expect_refusal(flash, SMX_ERR_STORE_DAMAGED);
        ++*refusals;
    }
}

TEST(damage_never_brings_back_an_older_state)
{
    for (uint32_t moves = 1; moves <= 3; moves++) {
        ram_flash *flash = new_flash();
        store_model model = {0};
        size_t refusals = 0;
        work(&model, flash, moves);
        for (size_t at = 0; at < flash->len; at += 1 + random_below(14)) {
            test_context("%u moves, byte %zu", moves, at);
            flash->bytes[at] ^= 1 << at % 8;
            expect_damage_or_no_harm(flash, &model, &refusals);
            flash->bytes[at] ^= 1 << at % 8;
        }
        /* Without its only label, flash cannot be told from somebody else's. */
        for (size_t at = moves == 1 ? BLOCK : 0; at < flash->len; at += BLOCK) {
            test_context("%u moves, block at %zu", moves, at);
            uint8_t block[BLOCK];
            memcpy(block, flash->bytes + at, BLOCK);
            memset(flash->bytes + at, 0xff, BLOCK);
            expect_damage_or_no_harm(flash, &model, &refusals);
            memcpy(flash->bytes + at, block, BLOCK);
        }
        EXPECT(refusals > 100);
        ram_flash_free(flash);
    }
}

TEST(damage_while_running_is_reported_and_not_copied)
{
    for (size_t at = 2 * BLOCK + 10; at < 4 * BLOCK; at += BLOCK) { /* an id, then a body */
        ram_flash *flash = new_flash();
        smx_store store = flash->store;
        store_model model = {0};
        uint8_t record[BLOCK];
        size_t len = 0;
        EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
        EXPECT_OK(model_write(&model, store, 0, BLOCK, 1));
        EXPECT_OK(CALL0(store, checkpoint));
        EXPECT_OK(model_write(&model, store, 1, BLOCK, 1));
        CALL0(store, rollback);

        flash->bytes[at] ^= 1;
        EXPECT_OK(CALL(store, begin, SMX_STORE_WRITE));
        EXPECT_STATUS(CALL(store, read, record, BLOCK, &len, &(smx_record_id){{0}}),
                      SMX_ERR_STORE_DAMAGED);
        EXPECT_STATUS(model_write(&model, store, 2, 1, 1), SMX_ERR_STORE_DAMAGED);
        expect_refusal(flash, SMX_ERR_STORE_DAMAGED);
        ram_flash_free(flash);
    }
}

static smx_status program_with_a_stuck_bit(void *state, uint32_t address, const uint8_t *in,
                                           size_t len)
{
    smx_status status = ram_flash_program(state, address, in, len);
    ((ram_flash *)state)->bytes[3 * BLOCK] |= 1;
    return status;
}

TEST(a_worn_cell_fails_the_write)
{
    ram_flash *flash = new_flash();
    flash->table.program = program_with_a_stuck_bit;
    EXPECT_OK(ram_flash_boot(flash));
    EXPECT_OK(CALL(flash->store, begin, SMX_STORE_WRITE));
    EXPECT_STATUS(model_write(&(store_model){0}, flash->store, 0, 8, 1), SMX_ERR_STORE_IO);
    EXPECT_OK(ram_flash_boot(flash));
    EXPECT(store_holds(flash->store, &(store_model){0}));
    ram_flash_free(flash);
}

TEST(foreign_and_newer_flash_is_refused)
{
    ram_flash *flash = new_flash(), *larger = ram_flash_new(PAGE_LEN, PAGES + 2);
    work(&(store_model){0}, flash, 2);
    memcpy(larger->bytes, flash->bytes, flash->len);
    expect_refusal(larger, SMX_ERR_STORE_FOREIGN);

    uint8_t *label = flash->bytes + HALF_LEN;
    smx_store_be32(label + 8, 2);
    smx_store_be32(label + 28, XXH32(label, 28, 0));
    expect_refusal(flash, SMX_ERR_STORE_NEWER);

    random_fill(flash->bytes, flash->len);
    expect_refusal(flash, SMX_ERR_STORE_FOREIGN);
    for (size_t at = 0; at < flash->len; at += flash->len - 1) {
        memset(flash->bytes, 0xff, flash->len);
        flash->bytes[at] = 0;
        expect_refusal(flash, SMX_ERR_STORE_FOREIGN);
    }
    ram_flash_free(flash), ram_flash_free(larger);
}

TEST(unusable_sizes_are_refused)
{
    static const uint32_t sizes[][3] = {{0, 1024, 16}, {64, 1024, 16},   {12, 1024, 16},
                                        {4, 1000, 32}, {4, 1024, 17},    {4, 1024, 14},
                                        {4, 0, 16},    {4, 65536, 65538}};
    for (size_t i = 0; i < SMX_COUNT(sizes); i++) {
        smx_flash flash = {.unit_len = sizes[i][0], sizes[i][1], sizes[i][2]};
        EXPECT_STATUS(smx_flash_store_open(&(smx_flash_log){0}, &(smx_store){0}, &flash),
                      SMX_ERR_ARGUMENT);
    }
}

/* Built by hand from docs/stores.md. */
TEST(the_bytes_are_as_documented)
{
    uint8_t expected[6 * BLOCK] = {"smxflash\0\0\0\1\0\0\0\1\0\0\x20\0"};
    smx_store_be32(expected + 28, XXH32(expected, 28, 0));
    memset(expected + BLOCK, 0xff, BLOCK);
    memcpy(expected + 2 * BLOCK, (uint8_t[]){0, 1, 0, 3, 'i', 'd'}, 6);
    memcpy(expected + 3 * BLOCK, (uint8_t[]){'a', 'b', 'c'}, 3);
    for (uint32_t at = 2 * BLOCK; at < sizeof expected; at += at == 2 * BLOCK ? 2 * BLOCK : BLOCK) {
        uint8_t *header = expected + at;
        header[1] = at == 2 * BLOCK ? 1 : 3;
        smx_store_be32(header + 20, at);
        smx_store_be32(header + 24, XXH32("abc", header[3], 0));
        smx_store_be32(header + 28, XXH32(header, 28, 1));
    }

    ram_flash *flash = new_flash();
    EXPECT_OK(CALL(flash->store, begin, SMX_STORE_WRITE));
    EXPECT_OK(CALL(flash->store, write, &(smx_record_id){"id"}, (const uint8_t *)"abc", 3));
    EXPECT_OK(CALL0(flash->store, commit));
    EXPECT_BYTES(flash->bytes, expected, sizeof expected);
    EXPECT_FILLED(flash->bytes + sizeof expected, 0xff, flash->len - sizeof expected);
    ram_flash_free(flash);
}
