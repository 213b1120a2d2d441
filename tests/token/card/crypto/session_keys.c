/* How long session keys and cached keys live, and whose they are. */
#include "token/card/crypto/fixtures.h"
#include "token/card/crypto/state.h"

#define NEW_KEY "%s" SM4_ECB "0010 '" KEY_16 "'"

static uint16_t add(test_card *card, const char *owner)
{
    EXPECT_9000(card_say(card, 0x80A20000, NEW_KEY, owner));
    return replied_id(card);
}

static bool exists(test_card *card, const char *owner, uint16_t id)
{
    smx_sw sw = card_say(card, 0x80EE0000, "%s %04x", owner, id);
    EXPECT(sw == 0x6986 || sw == 0x6A8C);
    return sw == 0x6986;
}

static bool remembers(const test_card *card, const void *bytes)
{
    return memmem(card->memory, smx_card_size(), bytes, 16) != NULL;
}

TEST(a_key_answers_to_its_owner_alone)
{
    static const char *const owners[] = {"0000 0000", "0001 0000", "0001 0001", "0001 0002"};
    test_card *card = plain_card();
    card_create_container(card, 1, "other");
    for (size_t i = 0; i < SMX_COUNT(owners); i++) {
        uint16_t id = add(card, owners[i]);
        for (size_t j = 0; j < SMX_COUNT(owners); j++)
            EXPECT(exists(card, owners[j], id) == (i == j) && !exists(card, owners[j], 0));
        EXPECT(!exists(card, owners[i], id + SMX_CARD_SESSION_KEYS));
    }
}

TEST(a_key_outlasts_the_login_and_is_wiped_with_its_owner)
{
    test_card *card = plain_card();
    uint16_t of_container = add(card, CON), of_application = add(card, "0001 0000");
    uint16_t of_connection = add(card, "0000 0000");
    EXPECT_9000(card_say(card, 0x801C0000, "0001"));
    EXPECT(key_is(card, CON, of_container, BYTES(KEY_16)));

    EXPECT_9000(card_say(card, 0x80440000, CON));
    const char *reopened = text_of("0001 %04x", card_open_container(card, 1, "con"));
    EXPECT(!exists(card, reopened, of_container) && exists(card, "0001 0000", of_application));
    add(card, reopened);
    EXPECT_9000(card_say(card, 0x80280000, "0001"));
    EXPECT(!exists(card, text_of("%04x 0000", card_open_application(card, "app")), of_application));

    EXPECT(remembers(card, KEY_16));
    EXPECT_9000(card_say(card, 0x80C40000, "0000 0000 %04x", of_connection));
    EXPECT_SW(card_say(card, 0x80C40000, "0000 0000 %04x", of_connection), 0x6A8C);
    EXPECT(!remembers(card, KEY_16));
    add(card, "0000 0000");
    smx_card_reset(card->card);
    EXPECT(!remembers(card, KEY_16));
}

TEST(a_full_table_refuses_and_ids_wrap_past_zero)
{
    test_card *card = plain_card();
    uint16_t first = add(card, CON), last = first;
    for (size_t i = 1; i < SMX_CARD_SESSION_KEYS; i++)
        last = add(card, CON);
    EXPECT_SW(card_say(card, 0x80A20000, NEW_KEY, CON), 0x6A84);
    /* With one free slot, each new id is a whole table further on. */
    for (size_t i = 0; i < 65536 / SMX_CARD_SESSION_KEYS + 2; i++) {
        EXPECT_9000(card_say(card, 0x80C40000, CON "%04x", last));
        uint16_t next = add(card, CON);
        EXPECT(next != 0 && next != last && exists(card, CON, next) && !exists(card, CON, last));
        last = next;
    }
    EXPECT(exists(card, CON, first));

    /* A derivation keeps all its keys or none. */
    EXPECT_9000(card_say(card, 0x80C40000, CON "%04x", last));
    EXPECT_SW(card_say(card, 0x80E40000,
                       CON "00000001 03 00000004 '':4 00000001 11 00000001 22 %04x" SM3_HMAC
                           "00000080 00000100",
                       first),
              0x6A84);
    add(card, CON);
}

TEST(a_key_in_clear_must_have_its_algorithm_s_length)
{
    test_card *card = plain_card();
    EXPECT_SW(card_say(card, 0x80A20000, CON SM4_ECB "0020 '':32"), 0x6A80);
    EXPECT_SW(card_say(card, 0x80A20000, CON SM3_HMAC "0000"), 0x6A80);
    EXPECT_SW(card_say(card, 0x80A20000, CON SM3_HMAC "0041 '':65"), 0x6A80);
}

static bool signs_as(test_card *card, uint16_t container, const sm2_pair *pair)
{
    static const uint8_t digest[32] = "digest";
    EXPECT_9000(card_say(card, 0x80740200, "0001 %04x 'digest':32", container));
    return smx_sm2_verify_digest(&pair->public_key, card->reply + 4, digest) == SMX_OK;
}

TEST(a_second_signature_reads_nothing_from_the_store)
{
    test_card *card = plain_card();
    const sm2_pair pair = card_plant_sm2(card, 0);
    EXPECT(signs_as(card, 1, &pair));
    card->flash->is_off = true;
    EXPECT(signs_as(card, 1, &pair));
    EXPECT_SW(card_say(card, 0x80880000, CON), 0x6581);
}

TEST(another_connection_s_change_takes_effect_at_once)
{
    test_card *card = plain_card(), *other = card_connect(&card->platform);
    card_open_container(other, card_log_in(other, "app"), "con");
    const sm2_pair old = card_plant_sm2(card, 0);
    EXPECT(signs_as(card, 1, &old));
    const sm2_pair next = card_plant_sm2(other, 0);
    EXPECT(signs_as(card, 1, &next));

    add(card, CON);
    EXPECT_9000(card_say(other, 0x80480000, "0001 'con'"));
    card_create_container(other, 1, "con");
    EXPECT_SW(card_say(card, 0x80740200, CON "'':32"), 0x6A94);
    EXPECT(!remembers(card, KEY_16));
    EXPECT_SW(card_say(card, 0x80740200, "0001 %04x '':32", card_open_container(card, 1, "con")),
              0x6A95);
    card_free(other);
}

TEST(more_keys_than_the_cache_holds_each_sign_as_themselves)
{
    static sm2_pair pairs[SMX_CARD_CACHED_KEYS + 2];
    uint16_t ids[SMX_COUNT(pairs)];
    test_card *card = plain_card();
    for (size_t i = 0; i < SMX_COUNT(pairs); i++) {
        pairs[i] = sm2_pair_new();
        ids[i] = card_create_container(card, 1, text_of("c%zu", i));
        EXPECT_9000(card_say(card, 0x808E0000, "0001 %04x %s %s", ids[i], sm2_pub(pairs[i].point),
                             hex(pairs[i].d, 32)));
    }
    for (size_t turn = 0; turn < 3 * SMX_COUNT(pairs); turn++) {
        size_t i = turn < SMX_COUNT(pairs) ? turn : random_below(SMX_COUNT(pairs));
        EXPECT(signs_as(card, ids[i], &pairs[i]));
    }
}
