/* A power cut at every write and erase of every command that stores. */
#include "token/card/fixtures.h"
#include "token/gp/rig.h"

#define FILE_2 "F000000011"
#define APP_2 "F000000013"

static smx_status status_of(smx_sw sw)
{
    EXPECT(sw == 0x9000 || sw == 0x6581);
    return sw == 0x9000 ? SMX_OK : SMX_ERR_CARD_REFUSED;
}

static smx_status load(rig *bench)
{
    static const uint8_t file[2500];
    static uint8_t hash[32], token[64];
    static smx_gp_dap dap;
    smx_gp_request request = loading(FILE_2, DOMAIN_1);
    request.hash = hash;
    if (dap.domain.len == 0) {
        smx_sm3(hash, file, sizeof file);
        EXPECT_OK(smx_gp_dap_sign(private_key(DAP_KEY), &dap, &request.domain, hash, NULL));
        memcpy(token, with_token(request, TOKEN_KEY).token, sizeof token);
    }
    request.token = token;
    return smx_gp_load(&bench->host, NULL, &request, &dap, 1, file, sizeof file);
}

/* Each step finds the card as the one before has left it. */
typedef enum {
    CREATE_ISSUER,
    OPEN_CHANNEL,
    LOAD,
    INSTALL,
    MAKE_SELECTABLE,
    EXTRADITE,
    PERSONALIZE,
    REPLACE_KEY_SET,
    REPLACE_PRIVATE_KEY,
    STORE_DATA,
    ADD_DOMAIN,
    LOCK,
    DELETE_WITH_INSTANCES,
    SET_CARD_STATE,
    CREATE_INSTANCE,
    APPLET_WRITES,
    DELETE_INSTANCE,
    STEPS
} step;

static void prepare(rig *bench, step which)
{
    if (which == OPEN_CHANNEL || which == APPLET_WRITES)
        EXPECT_OK(try_select(bench, which == OPEN_CHANNEL ? ISSUER : APP_2));
    else if (which >= CREATE_INSTANCE)
        EXPECT_9000(card_dev_auth(bench->card, DEVICE_KEY));
    else if (which != CREATE_ISSUER)
        enter(bench, which <= REPLACE_KEY_SET ? DOMAIN_1 : ISSUER, which <= REPLACE_KEY_SET);
}

static smx_status take(rig *bench, step which)
{
    smx_gp_request request = installing(FILE_2, APP_2);
    switch (which) {
    case CREATE_ISSUER:
        return status_of(smx_gp_create_issuer(bench->card->card, NULL, key_set(0)));
    case OPEN_CHANNEL:
        return smx_gp_scp02_open(&bench->host, key_set(0), SMX_GP_MAC, SMX_GP_SCP02_15);
    case LOAD:
        return load(bench);
    case INSTALL:
    case MAKE_SELECTABLE:
    case EXTRADITE:
        request.operation = SMX_GP_INSTALL_ONLY + (which - INSTALL);
        request.domain = aid_of(ISSUER);
        return manage(bench, with_token(request, TOKEN_KEY));
    case PERSONALIZE:
        return status_of(say(bench, 0x80F0400F, " "));
    case REPLACE_KEY_SET:
        return smx_gp_put_key_set(&bench->host, key_set(2), 0x20);
    case REPLACE_PRIVATE_KEY:
        return smx_gp_put_key(&bench->host, &(smx_gp_key){2, 0x11, .private_key = private_key(9)},
                              1);
    case STORE_DATA:
        return status_of(say(bench, 0x80E29000, "42 01 01 45 01 02 5A03 A90119"));
    case ADD_DOMAIN:
        return add_domain(bench, "F000000012", SMX_GP_SECURITY_DOMAIN);
    case LOCK:
        return status_of(say(bench, 0x80F04080, APP_1));
    case DELETE_WITH_INSTANCES:
        return manage(bench, naming(SMX_GP_DELETE_WITH_INSTANCES, FILE_2));
    case SET_CARD_STATE:
        return smx_gp_set_status(&bench->host, NULL, SMX_GP_CARD_INITIALIZED);
    case CREATE_INSTANCE:
        return status_of(card_say(bench->card, 0x00E00000, "05" NOTEBOOK "05" APP_2 "'first'"));
    case APPLET_WRITES:
        return status_of(raw(bench, "80090000 04 'both'"));
    default:
        return status_of(card_say(bench->card, 0x00E40400, APP_2));
    }
}

static void resume(rig *bench, const ram_flash *saved, step which)
{
    ram_flash_copy(bench->card->flash, saved);
    card_restart(bench->card);
    prepare(bench, which);
}

/* Whether a page was erased since the last call. */
static bool has_erased(ram_flash *flash)
{
    uint32_t count = 0;
    for (uint32_t page = 0; page < flash->table.page_count; page++)
        count += flash->erases[page];
    memset(flash->erases, 0, flash->table.page_count * sizeof *flash->erases);
    return count != 0;
}

/* Pads the log until the step has to make room in it. */
static void fill_the_log(rig *bench, ram_flash *saved, step which)
{
    const stored_record padding = {.id = {{0xFF}}, .len = 1};
    ram_flash *flash = bench->card->flash;
    size_t room = 0;
    for (has_erased(flash); !has_erased(flash); room++)
        write_record(&flash->store, &padding);

    /* The first time, a little is left for the commands that prepare the step. */
    for (size_t count = room > 8 ? room - 8 : 1; !has_erased(flash); count = 1) {
        ram_flash_copy(flash, saved);
        card_restart(bench->card);
        while (count-- > 0)
            write_record(&flash->store, &padding);
        ram_flash_copy(saved, flash);
        prepare(bench, which);
        has_erased(flash);
        EXPECT_OK(take(bench, which));
    }
}

/* Every tear is tried at every write, but in a compaction they take turns. */
static void sweep(rig *bench, step which, bool compacting)
{
    ram_flash *flash = bench->card->flash,
              *saved = ram_flash_new(flash->table.page_len, flash->table.page_count);
    ram_flash_copy(saved, flash);
    if (compacting)
        fill_the_log(bench, saved, which);
    resume(bench, saved, which);
    contents old = contents_of(bench->card);
    size_t start = flash->steps;
    EXPECT_OK(take(bench, which));
    size_t writes = flash->steps - start;
    contents new = contents_of(bench->card);
    EXPECT(writes != 0 && !same(old, new));

    for (size_t i = 0; i < (compacting ? writes : writes * TEARS); i++) {
        test_context("step %d, cut %zu", which, i);
        resume(bench, saved, which);
        ram_flash_cut(flash, compacting ? i : i / TEARS, (flash_tear)(i % TEARS));
        smx_status status = take(bench, which);
        EXPECT(flash->is_off);
        card_restart(bench->card);
        contents after = contents_of(bench->card);
        EXPECT(same(after, new) || (same(after, old) && status == SMX_ERR_CARD_REFUSED));
    }
    resume(bench, saved, which);
    EXPECT_OK(take(bench, which));
    ram_flash_free(saved);
}

static void sweep_every_step(bool compacting)
{
    rig *bench = rig_bare(16);
    sweep(bench, CREATE_ISSUER, compacting);
    rig_free(bench);
    bench = rig_furnished(24);
    for (step which = OPEN_CHANNEL; which < STEPS; which++)
        sweep(bench, which, compacting);
    rig_free(bench);
}

TEST(a_power_cut_leaves_the_old_content_or_the_new)
{
    sweep_every_step(false);
}

TEST(so_does_one_while_the_log_is_compacted)
{
    sweep_every_step(true);
}

TEST(a_channel_whose_counter_was_not_stored_stays_shut)
{
    rig *bench = rig_new(32);
    ram_flash *flash = bench->card->flash;
    ram_flash_cut(flash, 0, TEAR_NOTHING_DONE);
    REFUSED(bench, smx_gp_scp02_open(&bench->host, key_set(0), SMX_GP_PLAIN, SMX_GP_SCP02_15),
            0x6581);
    EXPECT_OK(ram_flash_boot(flash));
    EXPECT_SW(raw(bench, "80F28002 02 4F00"), 0x6982);
    rig_free(bench);
}

TEST(a_full_card_still_opens_a_channel_and_deletes)
{
    rig *bench = rig_furnished(32);
    EXPECT_OK(try_select(bench, APP_1));
    uint32_t number = 0;
    for (size_t len = 1024; len != 0; len /= 4) {
        while (card_send(bench->card, 0x80010000 | number, bench->sent, len) == 0x9000)
            number++;
        EXPECT_STATUS(smx_card_failure(bench->card->card), SMX_ERR_STORE_FULL);
    }
    enter(bench, ISSUER, 0);
    REFUSED(bench, load_abc(bench, loading(FILE_2, NULL)), 0x6A84);
    EXPECT_OK(manage(bench, naming(SMX_GP_DELETE, APP_1)));
    EXPECT_OK(load_abc(bench, loading(FILE_2, NULL)));
    rig_free(bench);
}
