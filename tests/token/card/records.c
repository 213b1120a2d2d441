/* What the card writes to its store, and what it refuses there. */
#include <gcrypt.h>

#include "token/card/fixtures.h"
#include "token/card/stage.h"

/* Opens a record as docs/card.md describes it, with another library. */
static size_t unseal(uint8_t *content, const stored_record *record)
{
    gcry_cipher_hd_t gcm;
    size_t len = record->len - 29;
    EXPECT(record->bytes[0] == 1);
    EXPECT(!gcry_cipher_open(&gcm, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_GCM, 0) &&
           !gcry_cipher_setkey(gcm, STORE_KEY, 16) &&
           !gcry_cipher_setiv(gcm, record->bytes + 1, 12) &&
           !gcry_cipher_authenticate(gcm, record->id.bytes, 16) &&
           !gcry_cipher_authenticate(gcm, record->bytes, 1) &&
           !gcry_cipher_decrypt(gcm, content, len, record->bytes + 13, len) &&
           !gcry_cipher_checktag(gcm, record->bytes + 13 + len, 16));
    gcry_cipher_close(gcm);
    return len;
}

/* Stores outlive releases and move between machines, so these bytes may never change. */
TEST(version_1_of_the_records)
{
    static const struct {
        const char *id, *content; /* NULL where it is random or not the core's */
    } expected[] = {
        {"00000000 01 00000000 00 0000 00000000", NULL},
        {"00000000 01 00000000 10 0000 00000000", "'" DEVICE_KEY "' 0F 0F 01"},
        {"00000000 01 00000000 50 0000 00000000", "00000003"},
        {"00000000 02 00000001 00 0000 00000000",
         "00000010 '':12 00000001 00000001 00000001 'app'"},
        {"00000000 02 00000001 10 0000 00000000", "13B2EA1B4DDF6181EAFDEB7A87DA0C67 0A 0A 01"},
        {"00000000 02 00000001 11 0000 00000000", "8AB11EBE28C74D576B788B0814723ECC 0A 0A 01"},
        {"00000000 82 F7ABE1D7D321CB54EAA71F", "00000001"},
        {"00000001 03 00000003 00 0000 00000000", "00000410 00000001 00000011 'file'"},
        {"00000001 03 00000003 40 0000 00000000", "'':1024"},
        {"00000001 03 00000003 40 0001 00000000", "'':16"},
        {"00000001 04 00000002 00 0000 00000000",
         "00000002 00000100 00000000 00000003 00000000 'con'"},
        {"00000001 04 00000002 20 0000 00000000", NULL},
        {"00000001 04 00000002 30 0000 00000000", "'old'"},
        {"00000001 83 3E15907E93AD2F215809CD", "00000003"},
        {"00000001 84 1CADA81682A89271554AE2", "00000002"},
    };
    stage token = stage_new(card_new(32, NULL, SMX_CARD_LEGACY));
    stored_record record = {0};
    for (size_t i = 0; i < SMX_COUNT(expected); i++) {
        uint8_t bytes[SMX_STORE_MAX_RECORD_LEN], content[sizeof bytes];
        test_context("%s", expected[i].id);
        EXPECT(next_record(&token.card->platform.store, &record));
        EXPECT_BYTES(record.id.bytes, bytes, parse_data(bytes, expected[i].id));
        size_t len = unseal(content, &record);
        if (i == 0) {
            EXPECT(len == 76 && smx_load_be32(content) == SMX_CARD_LEGACY);
            EXPECT_BYTES(content + 12, bytes, parse_data(bytes, "'smx':64"));
        } else if (expected[i].content != NULL) {
            EXPECT(parse_data(bytes, expected[i].content) == len);
            EXPECT_BYTES(content, bytes, len);
        }
    }
    EXPECT(!next_record(&token.card->platform.store, &record));
    stage_free(&token);
}

static bool holds(const void *memory, size_t size, const char *text)
{
    uint8_t bytes[64];
    size_t len = parse_data(bytes, text);
    return memmem(memory, size, bytes, smx_min(len, 6)) != NULL;
}

TEST(no_secret_and_no_name_is_in_the_flash)
{
    static const char *const secrets[] = {"'" DEVICE_KEY "'", "'" ADMIN_PIN "'", "'" USER_PIN "'",
                                          "13B2EA1B4DDF",     "8AB11EBE28C7",    "'newUserPin'",
                                          "'sixteen bytes'",  "'hidden name'",   SM2_D};
    stage token = stage_new(card_new(64, NULL, 0));
    test_card *card = token.card;
    card_create_container(card, 1, "hidden name");
    EXPECT_9000(card_new_pin(card, 0x841A0000, 1, ADMIN_PIN, "newUserPin"));
    EXPECT_9000(card_say(card, 0x803A0000, "0001 0000 0004 'file' 0010" BLOCK));
    for (size_t i = 0; i < SMX_COUNT(secrets); i++) {
        test_context("%s", secrets[i]);
        EXPECT(!holds(card->flash->bytes, card->flash->len, secrets[i]));
    }

    /* The search does find what is there in clear. */
    stored_record plain = {.id = {{0xFF}}};
    plain.len = parse_data(plain.bytes, SM2_D);
    write_record(&card->platform.store, &plain);
    EXPECT(holds(card->flash->bytes, card->flash->len, SM2_D));
    stage_free(&token);
}

TEST(no_pin_stays_in_the_connection)
{
    test_card *card = provisioned();
    EXPECT_9000(card_say(card, 0x90200000, "'new':32 'chained PIN':16 00000003"));
    EXPECT(holds(card->memory, smx_card_size(), "'chained PIN'"));
    EXPECT_9000(card_say(card, 0x80200000, "'123456':16 00000003 '':8"));
    EXPECT(!holds(card->memory, smx_card_size(), "'chained PIN'"));
    EXPECT_9000(card_say(card, 0x80140001, "0001"));
    EXPECT(!holds(card->memory, smx_card_size(), "8AB11EBE28C7"));
    smx_card_wipe(card->card);
    EXPECT_FILLED(card->memory, 0, smx_card_size());
    card_free(card);
}

TEST(every_write_draws_a_nonce)
{
    test_card *card = card_new(32, NULL, 0);
    stored_record before = {0}, after = {0};
    EXPECT(next_record(&card->platform.store, &before));
    EXPECT_9000(card_say(card, 0x80020000, "'smx'"));
    EXPECT(next_record(&card->platform.store, &after));
    EXPECT(memcmp(before.bytes + 1, after.bytes + 1, 12) != 0);
    card_free(card);
}

static void expect_refusal(test_card *card, const smx_card_platform *platform, smx_status cause)
{
    smx_card *opened;
    size_t steps = card->flash->steps;
    EXPECT_STATUS(smx_card_open(&opened, card->memory, smx_card_size(), platform), cause);
    EXPECT(opened == NULL && card->flash->steps == steps);
}

TEST(a_damaged_foreign_or_newer_store_is_refused_untouched)
{
    test_card *card = card_new(64, NULL, 0);
    const smx_store *store = &card->platform.store;
    smx_card_platform other_key = card->platform;
    other_key.store_key = (const uint8_t *)"not the same key";
    expect_refusal(card, &other_key, SMX_ERR_STORE_FOREIGN);
    EXPECT_STATUS(smx_card_format(&other_key, NULL, 0), SMX_ERR_TOKEN_EXISTS);

    for (stored_record sound = {0}; next_record(store, &sound);) {
        for (size_t at = 0; at < sound.len; at++) {
            stored_record changed = sound;
            changed.bytes[at] ^= 2;
            write_record(store, &changed);
            expect_refusal(card, &card->platform,
                           at == 0 ? SMX_ERR_STORE_NEWER : SMX_ERR_STORE_DAMAGED);
        }
        for (size_t len = 0; len < sound.len; len += 14) {
            stored_record cut = sound;
            cut.len = len;
            write_record(store, &cut);
            expect_refusal(card, &card->platform, SMX_ERR_STORE_DAMAGED);
        }
        write_record(store, &sound);
    }
    card_restart(card);

    memset(card->flash->bytes, 0xFF, card->flash->len);
    EXPECT_OK(ram_flash_boot(card->flash));
    expect_refusal(card, &card->platform, SMX_ERR_STORE_FOREIGN);
    write_record(store, &(stored_record){.id = {{7}}, .len = 40});
    expect_refusal(card, &card->platform, SMX_ERR_STORE_FOREIGN);
    EXPECT_STATUS(smx_card_format(&card->platform, NULL, 0), SMX_ERR_TOKEN_EXISTS);
    card_free(card);
}

TEST(what_a_later_release_may_mean_is_refused)
{
    test_card *card = card_new(32, NULL, 0);
    smx_card *opened;
    smx_card_platform later = card->platform;
    later.reserved[SMX_COUNT(later.reserved) - 1] = &later;
    expect_refusal(card, &later, SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_card_format(&later, NULL, 0), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_card_format(&card->platform, NULL, 4), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_card_open(&opened, card->memory, smx_card_size() - 1, &card->platform),
                  SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT_STATUS(
        smx_card_open(&opened, (char *)card->memory + 1, smx_card_size(), &card->platform),
        SMX_ERR_ARGUMENT);
    card_free(card);
}

/* Each record in turn is replaced by the one before it, which is sound but has another id. */
TEST(a_record_is_not_taken_for_another)
{
    static const uint32_t readers[] = {0x80040000, 0x80100000, 0x80400000, 0x80260000, 0x80140001,
                                       0x80380000, 0x841A0000, 0x804E0100, 0x80880000, 0x80420000};
    stage token = stage_new(card_new(64, NULL, 0));
    test_card *card = token.card;
    stored_record previous = {0}, record = {0};
    EXPECT(next_record(&card->platform.store, &previous));
    previous.bytes[20] ^= 1;
    for (; next_record(&card->platform.store, &record); previous = record) {
        previous.id = record.id;
        write_record(&card->platform.store, &previous);

        size_t noticed = 0;
        for (size_t i = 0; i < SMX_COUNT(readers); i++) {
            uint8_t challenge[SMX_CHALLENGE_LEN];
            card_challenge(card, challenge);
            if (card_say(card, readers[i], "%s", sample_of(readers[i])->data) == 0x6581) {
                EXPECT_STATUS(smx_card_failure(card->card), SMX_ERR_STORE_DAMAGED);
                noticed++;
            }
        }
        EXPECT(noticed != 0);
        stage_resume(&token);
    }
    stage_free(&token);
}

TEST(a_full_store_still_counts_tries_and_deletes)
{
    test_card *card = card_provision(card_new(32, NULL, 0));
    unsigned files = 0;
    for (unsigned size = 4096; size != 0; size /= 8) {
        char name[16];
        smx_sw sw;
        do {
            (void)snprintf(name, sizeof name, "%u", files);
            sw = create_file(card, name, size, 0xFF, 0xFF);
            files += sw == SMX_SW_OK;
        } while (sw == SMX_SW_OK);
        EXPECT_SW(sw, 0x6A84);
        EXPECT_STATUS(smx_card_failure(card->card), SMX_ERR_STORE_FULL);
        EXPECT_SW(card_say(card, 0x80360001, "'%s'", name), 0x6A93);
    }
    EXPECT_SW(card_create_application(card, "new"), 0x6A84);
    EXPECT_SW(card_verify_pin(card, 1, SMX_ROLE_USER, "wrong!"), 0x63C9);
    EXPECT_9000(card_new_pin(card, 0x84160001, 1, USER_PIN, "changed"));
    EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_USER, "changed"));
    EXPECT_9000(card_say(card, 0x803A0000, "0001 03FF 0001 '0' 0002 'ab'"));
    EXPECT_9000(card_say(card, 0x80320001, "'0'"));
    EXPECT_9000(card_create_application(card, "new"));
    card_free(card);
}
