/* Recovers whatever follows the first byte, whose bits say what that is and how it is sent. The
 * target knows the backup key, so it reaches the parser behind the tag. */
#include "token/backup/backups.h"
#include "token/backup/body.h"
#include "token/card/stage.h"

enum {
    AS_IT_IS = 0x01,    /* a whole backup, and not a body to seal */
    OWN_PADDING = 0x02, /* the body brings it */
    PIECE_SHIFT = 2
};

/* Reads through the card's own records, since the input chooses the PINs. */
static void expect_body(test_card *card, uint32_t serial, const uint8_t *expected, size_t len)
{
    smx_records *records = &card->card->records;
    smx_body_source source;
    size_t found_len = 0;
    uint8_t *found = malloc(len);
    EXPECT_9000(smx_body_open(records, &source, &found_len, serial));
    ram_flash_require(found_len == len);
    EXPECT_9000(smx_body_read(records, &source, found, len));
    smx_records_rollback(records);
    ram_flash_require(memcmp(found, expected, len) == 0);
    free(found);
}

/* A key may be nonsense, but using it must do no harm. */
static void use_keys(test_card *card, smx_handle *application)
{
    uint8_t data[2 + SMX_CONTAINER_NAME_LEN] = {0, 1};
    application->rights = SMX_RIGHTS_USER;
    EXPECT_9000(card_say(card, 0x80340001, " "));
    EXPECT_9000(card_say(card, 0x80460000, "0001"));
    size_t len = strlen((const char *)card->reply);
    if (len == 0)
        return;
    memcpy(data + 2, card->reply, len);
    EXPECT_9000(card_send(card, 0x80420000, data, 2 + len));
    smx_sw sw = card_say(card, 0x804E0100, "0001 0001");
    ram_flash_require(sw == SMX_SW_OK || sw == SMX_SW_NO_CERTIFICATE);
    card_say(card, 0x80880100, "0001 0001");
    card_say(card, 0x80740200, "0001 0001 'digest':32");
    card_say(card, 0x80580101, "0001 0001 'message'");
    card_say(card, 0x80CE0000, "0001 0001 'digest':32");
    EXPECT_9000(card_send(card, 0x80480000, data, 2 + len));
}

static uint32_t free_space(const test_card *card)
{
    uint32_t total = 0, unused = 0;
    const smx_store *store = &card->platform.store;
    ram_flash_require(store->functions->usage(store->state, &total, &unused) == SMX_OK);
    return unused;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static stage token;
    if (token.card == NULL) {
        token = (stage){
            with_backup_key(with_fixed_randomness(card_new(32, &smx_libcrypto_algorithms, 0))),
            ram_flash_new(4096, 8), malloc(smx_card_size())};
        stage_save(&token);
    }
    if (size < 2)
        return 0;
    test_card *card = stage_resume(&token);
    uint32_t space = free_space(card);
    uint8_t how = *data++;
    size_t len = size - 1;
    blob backup = how & AS_IT_IS      ? (blob){memcpy(malloc(len), data, len), len}
                  : how & OWN_PADDING ? seal(data, len - len % 16, SMX_PADDING_NONE)
                                      : seal(data, len, SMX_PADDING_PKCS7);

    char name[SMX_APPLICATION_NAME_LEN + 1];
    smx_client *client = client_of(card, 32 + 64u * (how >> PIECE_SHIFT));
    if (smx_client_recover(client, name, backup.bytes, backup.len) == SMX_SW_OK) {
        EXPECT_9000(card_send(card, 0x80260000, name, strlen(name)));
        smx_handle *application = smx_handle_by_id(smx_card_applications(card->card), 1);
        backup = unseal(backup);
        expect_body(card, application->owner.application, backup.bytes, backup.len);
        use_keys(card, application);
        EXPECT_9000(card_send(card, 0x80240000, name, strlen(name)));
    }
    ram_flash_require(has_no_application(card) && free_space(card) == space);
    free(backup.bytes);
    return 0;
}
