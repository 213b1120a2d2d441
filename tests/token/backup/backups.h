/* Backups through the client, and by hand for whoever knows the key. */
#ifndef SMX_TESTS_TOKEN_BACKUP_BACKUPS_H
#define SMX_TESTS_TOKEN_BACKUP_BACKUPS_H

#include <smx/sm3.h>

#include "base/secret.h"
#include "token/card/harness.h"
#include "token/client/client.h"

/* A card with fixed randomness draws this key too. */
#define BACKUP_KEY "0102030405060708090A0B0C0D0E0F101112131415161718191A1B1C1D1E1F20"

enum {
    HEADER_LEN = 44,
    TAG_LEN = 32,
    WHOLE = 65535, /* data in a command, as a software token takes it */
    PIECEMEAL = 16 + 512
};

typedef struct {
    uint8_t *bytes;
    size_t len;
} blob;

/* Whatever leaves a card is public. */
static inline smx_status execute(void *card, smx_apdu_reply *reply, const smx_apdu *command)
{
    smx_card_execute(((test_card *)card)->card, reply, command);
    smx_declassify(reply->data, reply->len);
    return SMX_OK;
}

static inline smx_client *client_of(test_card *card, size_t max_data_len)
{
    static smx_client client;
    smx_client_init(&client, execute, card, max_data_len);
    return &client;
}

/* Gives a new token the backup key, and the connection the device's right. */
static inline test_card *with_backup_key(test_card *card)
{
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    EXPECT_9000(card_say(card, 0x802E0000, BACKUP_KEY));
    return card;
}

static inline blob back_up(test_card *card, uint16_t application)
{
    smx_backup backup;
    ram_flash_require(smx_client_backup(client_of(card, WHOLE), &backup, application) == SMX_SW_OK);
    return (blob){backup.bytes, backup.len};
}

static inline smx_outcome recover(test_card *card, blob backup, size_t max_data_len)
{
    char name[SMX_APPLICATION_NAME_LEN + 1];
    return smx_client_recover(client_of(card, max_data_len), name, backup.bytes, backup.len);
}

static inline void derive_keys(smx_sm4_key *cipher, smx_hmac_sm3_key *mac, const uint8_t *header)
{
    uint8_t bytes[32], message[17] = {1};
    smx_hmac_sm3_key master;
    smx_hmac_sm3_set_key(&master, bytes, parse_data(bytes, BACKUP_KEY));
    memcpy(message + 1, header + 8, 16);
    smx_hmac_sm3(&master, bytes, message, sizeof message);
    smx_sm4_set_key(cipher, bytes);
    message[0] = 2;
    smx_hmac_sm3(&master, bytes, message, sizeof message);
    smx_hmac_sm3_set_key(mac, bytes, sizeof bytes);
}

/* With SMX_PADDING_NONE, the body brings its own. */
static inline blob seal(const uint8_t *body, size_t len, smx_padding padding)
{
    smx_sm4_key cipher;
    smx_hmac_sm3_key mac;
    uint8_t *out = malloc(HEADER_LEN + len + 16 + TAG_LEN);
    parse_data(out, "'SSFB' 00000001 'salt':16 'iv':16");
    derive_keys(&cipher, &mac, out);
    ram_flash_require(smx_sm4_encrypt(&cipher, out + HEADER_LEN, len + 16, &len, SMX_SM4_CBC,
                                      padding, out + 24, body, len) == SMX_OK);
    smx_store_be32(out + 40, (uint32_t)len);
    smx_hmac_sm3(&mac, out + HEADER_LEN + len, out, HEADER_LEN + len);
    return (blob){out, HEADER_LEN + len + TAG_LEN};
}

/* Frees the backup. */
static inline blob unseal(blob backup)
{
    smx_sm4_key cipher;
    smx_hmac_sm3_key mac;
    size_t len = backup.len - HEADER_LEN - TAG_LEN;
    blob body = {malloc(len), 0};
    derive_keys(&cipher, &mac, backup.bytes);
    ram_flash_require(smx_hmac_sm3_verify(&mac, backup.bytes + HEADER_LEN + len, TAG_LEN,
                                          backup.bytes, HEADER_LEN + len) == SMX_OK &&
                      smx_sm4_decrypt(&cipher, body.bytes, len, &body.len, SMX_SM4_CBC,
                                      SMX_PADDING_PKCS7, backup.bytes + 24,
                                      backup.bytes + HEADER_LEN, len) == SMX_OK);
    free(backup.bytes);
    return body;
}

static inline bool has_no_application(test_card *card)
{
    return card_send(card, 0x80220000, NULL, 0) == SMX_SW_OK && reply_is(card, "00 00");
}

#endif
