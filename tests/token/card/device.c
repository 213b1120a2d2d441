/* What the device says about itself, and firmware updates. */
#include <gcrypt.h>

#include "token/card/fixtures.h"

static void expect_info(test_card *card, size_t at, const char *text)
{
    uint8_t expected[SMX_DEV_INFO_LEN];
    size_t len = parse_data(expected, text);
    EXPECT_9000(card_send(card, 0x80040000, NULL, 0));
    EXPECT_BYTES(card->reply + at, expected, len);
}

TEST(device_information)
{
    test_card *card = provisioned(), *other = card_new(32, NULL, 0);
    expect_info(card, 0, "0100 0200 'smx':64 'smx':64 'smx':32");
    expect_info(card, 212, "00000401");
    expect_info(card, 224, "FFFF 0001 0002 '':58");
    uint32_t total = smx_load_be32(card->reply + 216), unused = smx_load_be32(card->reply + 220);
    EXPECT(total <= 65536 && unused < total);

    char factory[40];
    (void)snprintf(factory, sizeof factory, "'%.31s':32", (const char *)card->reply + 164);
    EXPECT(strspn(factory + 1, "0123456789ABCDEF") == 16);
    EXPECT_9000(card_send(other, 0x80040000, NULL, 0));
    EXPECT(memcmp(other->reply + 164, card->reply + 164, 16) != 0);

    EXPECT_9000(create_file(card, "f", 5000, 0, 0));
    EXPECT_9000(card_say(card, 0x80020000, "'%032d'", 7));
    EXPECT_9000(card_say(card, 0x80020000, "'label'"));
    EXPECT_9000(card_say(card, 0x80080000, "'serial'"));
    EXPECT_SW(card_say(card, 0x80020000, "'%033d'", 7), 0x6700);
    EXPECT_SW(card_send(card, 0x80020000, NULL, 0), 0x6700);
    EXPECT_SW(card_say(card, 0x80080000, "'%032d'", 7), 0x6700);
    expect_info(card, 132, "'label':32 'serial':32");
    EXPECT(smx_load_be32(card->reply + 220) <= unused - 5000);
    EXPECT_9000(card_send(card, 0x80080000, NULL, 0));
    expect_info(card, 164, factory);
    card_free(other);
    card_free(card);
}

TEST(the_platform_describes_the_product)
{
    static const smx_card_product product = {.manufacturer = "maker",
                                             .serial_number =
                                                 "a serial number that is too long to fit",
                                             .module_code = "0123456789012345678901",
                                             .versions = {"a", NULL, "c", [5] = "f"},
                                             .hardware_version = {1, 2},
                                             .firmware_version = {3, 4},
                                             .platform_type = 0x05060708};
    test_card *card = card_new(32, NULL, 0);
    EXPECT_SW(card_send(card, 0x80060100, NULL, 0), 0x6A95);
    EXPECT_SW(card_send(card, 0x80060200, NULL, 0), 0x6A95);
    EXPECT_REPLY(card, card_send(card, 0x80060400, NULL, 0), "00000000");
    EXPECT_SW(card_send(card, 0x80060000, NULL, 0), 0x6A86);

    card->platform.product = &product;
    card_restart(card);
    expect_info(card, 4, "'maker':128 'smx':32 'a serial number that is too lon' 00 0102 0304");
    EXPECT_REPLY(card, card_send(card, 0x80060100, NULL, 0), "'0123456789012345678901'");
    EXPECT_REPLY(card, card_send(card, 0x80060300, NULL, 0), "'a':64 'c':96 'f':32");
    EXPECT_REPLY(card, card_send(card, 0x80060400, NULL, 0), "05060708");
    card_free(card);
}

static smx_status fail_to_fill(void *state, uint8_t *out, size_t len)
{
    memset(out, state != NULL, len);
    return SMX_ERR_RESEED_NEEDED;
}

TEST(a_failed_random_source_fails_the_command)
{
    static const smx_rng broken = {fail_to_fill, NULL};
    test_card *card = card_new(32, NULL, 0);
    card->platform.rng = &broken;
    card_restart(card);
    card->le = 8;
    EXPECT(card_send(card, 0x80500000, NULL, 0) == 0x6F00 && card->len == 0);
    EXPECT_STATUS(smx_card_failure(card->card), SMX_ERR_RESEED_NEEDED);
    EXPECT_SW(card_say(card, 0x80100000, "'':16"), 0x6984);
    EXPECT_SW(card_say(card, 0x80020000, "'label'"), 0x6F00);
    expect_info(card, 132, "'smx':32");
    EXPECT_OK(smx_card_failure(card->card));
    card_free(card);
}

enum {
    PAYLOAD_LEN = 3000,
    SIGNATURE_AT = 44,
    CRC_AT = 108
};

typedef struct {
    test_card *card;
    smx_sm2_private_key key;
    uint8_t public_key[64], header[SMX_FIRMWARE_HEADER_LEN], payload[PAYLOAD_LEN + 1];
    smx_card_firmware hooks;
    uint8_t staged[PAYLOAD_LEN];
    unsigned begun, activated;
    smx_status outcome; /* of staging */
} updater;

static smx_status begin(void *state, uint32_t len)
{
    EXPECT(len == PAYLOAD_LEN);
    ((updater *)state)->begun++;
    return SMX_OK;
}

static smx_status stage(void *state, uint32_t offset, const uint8_t *in, size_t len)
{
    updater *update = state;
    EXPECT(offset + len <= PAYLOAD_LEN);
    memcpy(update->staged + offset, in, len);
    return update->outcome;
}

static smx_status activate(void *state, const uint8_t digest[32])
{
    updater *update = state;
    EXPECT_BYTES(digest, update->header + 12, 32);
    EXPECT_BYTES(update->staged, update->payload, PAYLOAD_LEN);
    update->activated++;
    return SMX_OK;
}

static void mend_crc(uint8_t *header)
{
    gcry_md_hash_buffer(GCRY_MD_CRC32, header + CRC_AT, header, CRC_AT);
}

static void sign_image(updater *update, uint8_t major, uint8_t minor)
{
    uint8_t *header = update->header;
    parse_data(header, "'SMXF' 0001");
    header[6] = major;
    header[7] = minor;
    smx_store_be32(header + 8, PAYLOAD_LEN);
    smx_sm3(header + 12, update->payload, PAYLOAD_LEN);
    EXPECT_OK(smx_sm2_sign(&update->key, header + SIGNATURE_AT, SMX_SM2_DEFAULT_ID,
                           SMX_SM2_DEFAULT_ID_LEN, header, SIGNATURE_AT, NULL));
    mend_crc(header);
}

/* A card whose firmware has the version 2.5, and an image of version 3.0. */
static void set_up(updater *update)
{
    static const smx_card_product product = {.firmware_version = {2, 5}};
    *update = (updater){.card = card_new(32, NULL, 0),
                        .hooks = {update->public_key, begin, stage, activate, update}};
    EXPECT_OK(smx_sm2_private_key_generate(&update->key, NULL));
    EXPECT_OK(smx_sm2_public_key_to_bytes(smx_sm2_public_key_of(&update->key), update->public_key,
                                          SMX_SM2_POINT_BARE));
    random_fill(update->payload, sizeof update->payload);
    sign_image(update, 3, 0);
    update->card->platform.product = &product;
    update->card->platform.firmware = &update->hooks;
    card_restart(update->card);
}

/* The first status word that is not 9000, if any. */
static smx_sw send_image(updater *update, size_t len)
{
    smx_sw sw = card_send(update->card, 0x800A0000, update->header, sizeof update->header);
    for (size_t at = 0; at < len && sw == SMX_SW_OK; at += 1024)
        sw = card_send(update->card, 0x800A0100, update->payload + at, smx_min(1024, len - at));
    return sw == SMX_SW_OK ? card_send(update->card, 0x800A0200, NULL, 0) : sw;
}

TEST(firmware_that_is_signed_and_no_older_is_activated)
{
    updater update;
    set_up(&update);
    EXPECT_9000(card_send(update.card, 0x80060200, NULL, 0));
    EXPECT_BYTES(update.card->reply, update.public_key, 64);
    EXPECT_REPLY(update.card, send_image(&update, PAYLOAD_LEN), "0300");
    EXPECT_SW(card_send(update.card, 0x800A0200, NULL, 0), 0x6986);
    sign_image(&update, 2, 5);
    EXPECT_REPLY(update.card, send_image(&update, PAYLOAD_LEN), "0205");
    sign_image(&update, 2, 4);
    EXPECT_SW(send_image(&update, PAYLOAD_LEN), 0x6985);
    sign_image(&update, 1, 9);
    EXPECT_SW(send_image(&update, PAYLOAD_LEN), 0x6985);
    EXPECT(update.begun == 2 && update.activated == 2);
    card_free(update.card);
}

TEST(no_other_firmware_is_activated)
{
    updater update;
    set_up(&update);
    for (size_t at = 0; at < CRC_AT; at++) {
        update.header[at] ^= 4;
        EXPECT_SW(send_image(&update, PAYLOAD_LEN), 0x6A80);
        mend_crc(update.header);
        EXPECT_SW(send_image(&update, PAYLOAD_LEN), at < 6 ? 0x6A80 : 0x6A98);
        update.header[at] ^= 4;
        mend_crc(update.header);
    }
    EXPECT_SW(card_send(update.card, 0x800A0100, update.payload, 1), 0x6986);
    EXPECT(update.begun == 0);

    EXPECT_SW(send_image(&update, PAYLOAD_LEN - 1), 0x6A80);
    EXPECT_SW(send_image(&update, PAYLOAD_LEN + 1), 0x6A80);
    update.payload[2000] ^= 1;
    EXPECT_SW(send_image(&update, PAYLOAD_LEN), 0x6A98);
    update.payload[2000] ^= 1;
    update.outcome = SMX_ERR_STORE_IO;
    EXPECT_SW(send_image(&update, PAYLOAD_LEN), 0x6581);
    EXPECT_SW(card_send(update.card, 0x800A0100, update.payload, 1), 0x6986);

    update.hooks.public_key = NULL;
    EXPECT_SW(send_image(&update, PAYLOAD_LEN), 0x6A95);
    update.card->platform.firmware = NULL;
    card_restart(update.card);
    EXPECT_SW(send_image(&update, PAYLOAD_LEN), 0x6A81);
    EXPECT(update.activated == 0);
    card_free(update.card);
}
