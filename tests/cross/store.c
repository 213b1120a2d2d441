/* Flash stores cross between processors. SMX_TEST_STORES names a folder that they share. */
#include <limits.h>

#include "support/test.h"
#include "token/host/tokens.h"

enum {
    PAGE_LEN = 4096
};

static FILE *open_in(const char *folder_variable, const char *name, const char *mode)
{
    char path[PATH_MAX];
    const char *folder = getenv(folder_variable);
    EXPECT(folder != NULL && name != NULL);
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    test_context("%s", path);
    FILE *file = fopen(path, mode);
    EXPECT(file != NULL);
    return file;
}

/* With "app" open as 0001. */
static test_card *card_on_image(const char *folder_variable, const char *name)
{
    static uint8_t image[16 * PAGE_LEN];
    FILE *file = open_in(folder_variable, name, "rb");
    ram_flash *flash = ram_flash_new(PAGE_LEN, (uint32_t)fread(image, PAGE_LEN, 16, file));
    EXPECT(fclose(file) == 0);
    memcpy(flash->bytes, image, flash->len);
    EXPECT_OK(ram_flash_boot(flash));
    test_card *card = card_connect(
        &(smx_card_platform){.store = flash->store, .store_key = (const uint8_t *)STORE_KEY});
    card->flash = flash;
    card_open_application(card, "app");
    return card;
}

TEST(reads_the_version_1_fixture)
{
    test_card *card = card_on_image("SMX_SOURCE_DIR", "tests/token/host/fixtures/version-1.flash");
    EXPECT(tries_left(card, 1, SMX_ROLE_ADMIN) == PIN_TRIES - 1);
    expect_known_key(card);
    EXPECT_REPLY(card, card_say(card, 0x804E0100, "0001 0001"), "00000500 'certificate':1280");
    EXPECT_REPLY(card, card_say(card, 0x80380000, "0001 03F8 0010 0004 'file'"), BLOCK);
    card_free(card);
}

/* Each wrong PIN is a write, and so many of them make the log compact itself. */
TEST(writes_its_own_store)
{
    test_card *card = card_new(16, NULL, 0);
    EXPECT_OK(personalise(NULL, card->card));
    for (size_t i = 0; i < 40; i++) {
        EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_ADMIN, ADMIN_PIN));
        EXPECT(card_verify_pin(card, 1, SMX_ROLE_ADMIN, "wrongPin") != SMX_SW_OK);
    }
    EXPECT(card->flash->erases[0] != 0);

    FILE *file = open_in("SMX_TEST_STORES", getenv("SMX_TEST_STORE"), "wb");
    EXPECT(fwrite(card->flash->bytes, card->flash->len, 1, file) == 1 && fclose(file) == 0);
    card_free(card);
}

TEST(reads_another_store)
{
    test_card *card = card_on_image("SMX_TEST_STORES", getenv("SMX_TEST_STORE"));
    EXPECT(tries_left(card, 1, SMX_ROLE_ADMIN) == PIN_TRIES - 1);
    expect_known_key(card);
    card_free(card);
}
