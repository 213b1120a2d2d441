/* A power cut at every write and erase of every command that stores. */
#include <smx/libcrypto.h>

#include "support/test.h"
#include "token/applets/applets.h"
#include "token/gba/rig.h"

typedef struct {
    uint8_t hash[32]; /* of every instance's records, but for the counts of tries */
    unsigned tries;
} state;

static state observed;

static void observe_records(smx_applet_call *call)
{
    smx_sm3_ctx hash;
    smx_sm3_init(&hash);
    memset(&observed, 0, sizeof observed);
    for (smx_entry entry = {0}; smx_entry_next(call, &entry) == SMX_SW_OK;) {
        smx_sm3_update(&hash, &entry.aid, sizeof entry.aid);
        for (uint16_t number = 0; smx_entry_seek(call, entry.serial, &number) == SMX_SW_OK;
             number++) {
            uint8_t content[256];
            size_t len;
            EXPECT_9000(smx_entry_load(call, entry.serial, content, sizeof content, &len, number));
            if (number == 4 || number == 5)
                observed.tries += content[--len];
            smx_sm3_update(&hash, &number, sizeof number);
            smx_sm3_update(&hash, content, len);
        }
    }
    smx_sm3_final(&hash, observed.hash);
}

static state observe(void)
{
    card_restart(card);
    EXPECT_9000(rig_run(STRANGER, observe_records));
    return observed;
}

static void use_key(smx_applet_call *call)
{
    smx_gba_signature mac;
    EXPECT(smx_gba_signature_new(&mac, call, NULL, SMX_GBA_ALG_HMAC_SM3, 0) == SMX_GM_OK);
    smx_gm_result result = smx_gba_signature_init(&mac, call, 1, rig_name(USIM, NAF), NULL, 0, 256);
    EXPECT(result == (card->flash->is_off ? SMX_GM_PLATFORM_FAILED : SMX_GM_OK));
}

typedef struct {
    const char *file;
    uint32_t header; /* or one of the steps below */
    smx_sw sw;
    const char *data;
} step;

enum {
    BOOTSTRAP,
    USE_KEY,
    INSTALL
};

static smx_sw take(const step *what)
{
    uint8_t parameters[128];
    switch (what->header) {
    case BOOTSTRAP:
        return rig_bootstrap(0xFFFFFFFFFF00);
    case USE_KEY:
        return rig_run(FRIEND, use_key);
    case INSTALL:
        return rig_install("A0000000871004", parameters, parse_data(parameters, what->data));
    default:
        return card_say(card, what->header, "%s", what->data);
    }
}

static void start_from(const ram_flash *before, const step *what)
{
    ram_flash_copy(card->flash, before);
    card_restart(card);
    rig_enter(USIM, what->file);
}

static void sweep(const ram_flash *before, const step *what)
{
    start_from(before, what);
    state old = observe();
    start_from(before, what);
    EXPECT_SW(take(what), what->sw);
    state next = observe();
    bool is_try = what->header == VERIFY_PIN || what->header == VERIFY_ADM;
    EXPECT(is_try || memcmp(old.hash, next.hash, 32) != 0);

    bool lost_a_try = false;
    for (size_t cut = 0;; cut++) {
        start_from(before, what);
        ram_flash_cut(card->flash, cut / TEARS, (flash_tear)(cut % TEARS));
        smx_sw sw = take(what);
        if (!card->flash->is_off) {
            EXPECT(cut != 0 && lost_a_try == is_try);
            return;
        }
        /* In particular no verdict on a PIN and no RES comes out unless it was paid for. */
        EXPECT(sw == 0x6581 && (what->header == INSTALL || card->len == 0));
        state now = observe();
        bool is_old = memcmp(now.hash, old.hash, 32) == 0,
             is_new = memcmp(now.hash, next.hash, 32) == 0;
        lost_a_try |= now.tries == old.tries - 1;
        EXPECT(is_try ? is_old && old.tries - now.tries <= 1
                      : (is_old && now.tries == old.tries) || (is_new && now.tries == next.tries));
    }
}

TEST(a_power_cut_leaves_the_old_state_or_the_new)
{
    static const step steps[] = {
        {NULL, INSTALL, 0x9000, "01" SUBSCRIBER PIN ADM "03 02 000000000000 10" IMPI},
        {NULL, VERIFY_PIN, 0x9000, PIN},
        {NULL, VERIFY_PIN, 0x63C2, ADM},
        {NULL, VERIFY_ADM, 0x63C9, PIN},
        {NULL, NEW_PIN, 0x9000, ADM},
        {NULL, BOOTSTRAP, 0x9000, ""},
        {NULL, AUTHENTICATE, 0x9000, "DE 10" NAF "01 00"},
        {NULL, AUTHENTICATE, 0x9000, "DE 10" THIRD_NAF "10" IMPI},
        {NULL, USE_KEY, 0x9000, ""},
        {"6FD6", UPDATE_BINARY + 17, 0x9000, "05 'b-tid'"},
        {"6FDA", UPDATE_RECORD(1), 0x9000, "8010" THIRD_NAF},
        {"6F0A", UPDATE_RECORD(1), 0x9000, GRANT(STRANGER, NAF)},
        {"6F0A", UPDATE_RECORD(2), 0x9000, "FF"},
        {"6F0A", DEACTIVATE, 0x9000, ""},
    };
    rig_new(smx_card_libcrypto());
    rig_prepare();
    EXPECT_9000(rig_derive(OTHER_NAF));
    ram_flash *before = ram_flash_new(card->flash->table.page_len, card->flash->table.page_count);
    ram_flash_copy(before, card->flash);
    for (size_t i = 0; i < SMX_COUNT(steps); i++) {
        test_context("step %zu", i);
        sweep(before, &steps[i]);
    }
    ram_flash_free(before);
}
