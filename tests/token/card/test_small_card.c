/* The card as firmware builds it: with small capacities, and without the optional commands. */
#include "token/card/fixtures.h"
#include "token/card/samples.h"

TEST(it_fits_a_microcontroller)
{
    EXPECT(smx_card_size() + sizeof(smx_flash_log) <= 16 * 1024);
}

TEST(optional_commands_are_gone_and_no_others)
{
    test_card *card = card_new(32, NULL, 0);
    for (const sample *command = samples; command < samples + SMX_COUNT(samples); command++) {
        uint8_t ins = instruction_of(command);
        bool optional = ins >= 0xF0 || ins == 0x8C || ins == 0x8E || ins == 0xC6 ||
                        (is_for_mobile(command) && ins != 0x1E);
        test_context("%08X", command->header);
        EXPECT((card_say(card, command->header, "00") == 0x6A81) == optional);
    }
    card_free(card);
}

TEST(a_certificate_is_chained_in)
{
    static uint8_t data[4097] = {0, 1, 0, 1, 1, 0, 0, 4087 >> 8, 4087 & 0xFF};
    test_card *card = provisioned();
    random_fill(data + 9, 4087);
    EXPECT_9000(card_send(card, 0x80040000, NULL, 0));
    EXPECT_BYTES(card->reply + 224, "\x08\x00", 2);
    EXPECT_9000(generate_key(card, 1, 1));
    EXPECT_SW(card_send(card, 0x904C0000, data, 2049), 0x6700);
    for (size_t len = 2; len-- > 0;) {
        EXPECT_9000(card_send(card, 0x904C0000, data, 2048));
        EXPECT_9000(card_send(card, 0x904C0000, data + 2048, 2048));
        EXPECT_SW(card_send(card, 0x804C0000, data + 4096, len), len != 0 ? 0x6700 : 0x9000);
    }
    EXPECT_9000(card_say(card, 0x804E0100, "0001 0001"));
    EXPECT_BYTES(card->reply, data + 5, 4091);
    card->le = 2049;
    EXPECT_SW(card_send(card, 0x80500000, NULL, 0), 0x6700);
    card_free(card);
}

TEST(more_is_stored_than_can_be_open)
{
    test_card *card = card_provision(card_new(128, NULL, 0));
    for (unsigned i = 2; i <= 8; i++)
        EXPECT_9000(card_say(card, 0x80400000, "0001 '%064u'", i));
    EXPECT_SW(card_say(card, 0x80400000, "0001 '%064u'", 9), 0x6A84);
    for (unsigned i = 9; i <= 40; i++) {
        EXPECT_9000(card_say(card, 0x80440000, "0001 %04x", i - 8));
        EXPECT_9000(card_say(card, 0x80400000, "0001 '%064u'", i));
        EXPECT(replied_id(card) == i);
    }
    EXPECT_SW(card_say(card, 0x80420000, "0001 'con'"), 0x6A84);

    EXPECT_SW(card_say(card, 0x80460000, "0001"), 0x6A9E);
    size_t first_len = card->len;
    EXPECT_9000(card_say(card, 0x80460000, "0001"));
    EXPECT(first_len <= 2048 && first_len + card->len == sizeof "con" + 39 * 65 + 1);
    card_free(card);
}

/* A host may hold the handle of something deleted for as long as it likes. */
TEST(a_deleted_object_keeps_its_id_until_it_is_closed)
{
    test_card *card = provisioned();
    EXPECT_9000(card_say(card, 0x80480000, "0001 'con'"));
    for (unsigned id = 2; id <= 8; id++) {
        EXPECT_9000(card_say(card, 0x80400000, "0001 '%u'", id));
        EXPECT_9000(card_say(card, 0x80440000, "0001 %04x", id));
    }
    /* 9 would share the slot of 1. */
    EXPECT(card_create_container(card, 1, "ten") == 10);
    EXPECT_SW(card_say(card, 0x80440000, "0001 0001"), 0x6A94);
    for (unsigned id = 11; id <= 17; id++) {
        EXPECT_9000(card_say(card, 0x80400000, "0001 '%u'", id));
        EXPECT(replied_id(card) == id);
        EXPECT_9000(card_say(card, 0x80440000, "0001 %04x", id));
    }
    card_free(card);
}
