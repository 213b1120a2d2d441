/* The store key is secret, and with it the backup key and every record. Ciphertext and receipts
 * become public as they leave the card. */
#include "sm4/sm4.h"
#include "support/constant_time.h"
#include "token/backup/backups.h"
#include "token/card/samples.h"

static test_card *secret_token(void)
{
    static uint8_t store_key[] = STORE_KEY;
    uint8_t backup_key[32];
    test_card *card = card_new(32, NULL, 0);
    mark_secret(store_key, SMX_SM4_KEY_LEN);
    card->platform.store_key = store_key;
    card_restart(card);

    parse_data(backup_key, BACKUP_KEY);
    mark_secret(backup_key, sizeof backup_key);
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    for (int again = 0; again < 2; again++)
        EXPECT_9000(card_send(card, 0x802E0000, backup_key, sizeof backup_key));
    return card;
}

static void backup_and_recovery(void)
{
    test_card *card = card_provision(secret_token());
    EXPECT_9000(card_say(card, 0x808E0000, "0001 0001" PUB SM2_D));
    EXPECT_9000(card_say(card, 0x80300001, "'file':32 00000410 000000FF 000000FF"));
    EXPECT_9000(card_say(card, 0x802A0000, "0001"));
    EXPECT_9000(card_say(card, 0x802C0000, "0001"));
    expect_secret(card->reply, card->len);

    blob backup = back_up(card, 1);
    EXPECT_9000(card_say(card, 0x80240000, "'app'"));
    backup.bytes[backup.len - 1] ^= 1;
    ram_flash_require(recover(card, backup, PIECEMEAL) == 0x6A98);
    backup.bytes[backup.len - 1] ^= 1;
    ram_flash_require(recover(card, backup, PIECEMEAL) == SMX_SW_OK);
    free(backup.bytes);
    card_free(card);
}

static void module_key(void)
{
    test_card *card = secret_token();
    card_challenge(card, (uint8_t[SMX_CHALLENGE_LEN]){0});
    EXPECT_SW(card_say(card, 0x801E0000, BLOCK BLOCK "00000000"), 0x63CE);
    card_free(card);
}

int main(void)
{
    static const secret_path paths[] = {
        {"backup and recovery", &smx_sm4_family, backup_and_recovery},
        {"the MAC of a module key", &smx_sm4_family, module_key},
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
