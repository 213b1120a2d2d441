/* Stores as the first release wrote them. Never make these files again: every release must open
 * them as they are. The flash has been compacted, holds removals, and ends in a torn write. */
#include "token/host/tokens.h"

static file_image load_fixture(const char *name)
{
    char path[PATH_MAX];
    const char *root = getenv("SMX_SOURCE_DIR");
    (void)snprintf(path, sizeof path, "%s/tests/token/host/fixtures/%s", root != NULL ? root : ".",
                   name);
    return load_file(path);
}

static void expect_rsa_key_signs(test_card *card)
{
    uint8_t verify[4 + 256 + 4 + 4 + 3 + 2 + 256];
    uint16_t container = card_open_container(card, 1, "rsa");
    EXPECT_9000(card_say(card, 0x80880000, "0001 %04x", container));
    size_t len = card->len;
    memcpy(verify, card->reply, len);
    len += parse_data(verify + len, "00000003 'abc' 0100");
    EXPECT_9000(card_say(card, 0x80580101, "0001 %04x 'abc'", container));
    EXPECT(len + card->len == sizeof verify);
    memcpy(verify + len, card->reply, card->len);
    EXPECT_9000(card_send(card, 0x805E0101, verify, sizeof verify));
}

static void expect_sm9_key_signs(test_card *card)
{
    uint8_t verify[2 + 7 + 32 + 96];
    size_t len = parse_data(verify, "0001" BOB "'digest':32");
    EXPECT_9000(
        card_say(card, 0x80CE0000, "0001 %04x 'digest':32", card_open_container(card, 1, "sm9")));
    EXPECT(len + card->len == sizeof verify);
    memcpy(verify + len, card->reply, card->len);
    EXPECT_9000(card_send(card, 0x80D00100, verify, sizeof verify));
}

static void expect_version_1_contents(test_card *card)
{
    EXPECT_9000(card_send(card, 0x80040000, NULL, 0));
    EXPECT(memmem(card->reply, card->len, "version 1", 10) != NULL);
    EXPECT(tries_left(card, 1, SMX_ROLE_ADMIN) == PIN_TRIES - 1);
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    expect_known_key(card);
    expect_rsa_key_signs(card);
    expect_sm9_key_signs(card);
    EXPECT_REPLY(card, card_say(card, 0x80460000, "0001"), "'con' 00 'rsa' 00 'sm9' 00 00");
    EXPECT_REPLY(card, card_say(card, 0x804E0100, "0001 0001"), "00000500 'certificate':1280");
    EXPECT_REPLY(card, card_say(card, 0x80380000, "0001 03F8 0010 0004 'file'"), BLOCK);
}

TEST(a_version_1_token_still_signs)
{
    file_image image = load_fixture("version-1.token");
    enter_scratch_folder();
    save_file("old.token", image.bytes, image.len);
    token_user user = use_token("old", PASSPHRASE("version 1"));
    expect_version_1_contents(user.card);
    leave_token(user);
    free(image.bytes);
}

TEST(a_version_1_flash_log_still_signs)
{
    file_image image = load_fixture("version-1.flash");
    ram_flash *flash = ram_flash_new(4096, (uint32_t)image.len / 4096);
    memcpy(flash->bytes, image.bytes, image.len);
    EXPECT_OK(ram_flash_boot(flash));
    test_card *card = card_connect(&(smx_card_platform){.store = flash->store,
                                                        .store_key = (const uint8_t *)STORE_KEY,
                                                        .algorithms = &smx_libcrypto_algorithms});
    card->flash = flash;
    card_open_application(card, "app");
    expect_version_1_contents(card);
    card_free(card);
    free(image.bytes);
}
