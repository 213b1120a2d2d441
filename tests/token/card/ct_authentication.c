/* The store key is secret, and so is all that the card unseals with it: the device key and the
 * PINs' keys. The host's side here works on public copies. */
#include "base/secret.h"
#include "sm4/sm4.h"
#include "support/constant_time.h"
#include "token/card/harness.h"

static uint8_t store_key[] = STORE_KEY;

static test_card *with_secret_store_key(test_card *card)
{
    mark_secret(store_key, SMX_SM4_KEY_LEN);
    card->platform.store_key = store_key;
    card_restart(card);
    return card;
}

static void device_key(void)
{
    test_card *card = with_secret_store_key(card_new(32, NULL, 0));
    EXPECT_SW(card_dev_auth(card, "not the right key"), 0x63CE);
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    EXPECT_SW(card_new_device_key(card, "not the right key", DEVICE_KEY), 0x63CE);
    EXPECT_9000(card_new_device_key(card, DEVICE_KEY, "another 16 bytes"));
    EXPECT_9000(card_dev_auth(card, "another 16 bytes"));
    card_free(card);
}

static void pins(void)
{
    test_card *card = with_secret_store_key(card_new(32, NULL, 0));
    uint8_t application[80], bare[16];
    parse_data(application, "'app':32 '" ADMIN_PIN "':16 0000000A '" USER_PIN "':16 0000000A '':8");
    mark_secret(application + 32, SMX_MAX_PIN_LEN);
    mark_secret(application + 52, SMX_MAX_PIN_LEN);
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    EXPECT_9000(card_send(card, 0x80200000, application, sizeof application));

    card_log_in(card, "app");
    EXPECT_SW(card_verify_pin(card, 1, SMX_ROLE_USER, "wrong!"), 0x63C9);
    EXPECT_SW(card_new_pin(card, 0x84160001, 1, "wrong!", "second"), 0x63C8);
    EXPECT_9000(card_new_pin(card, 0x84160001, 1, USER_PIN, "second"));
    EXPECT_SW(card_new_pin(card, 0x84160001, 1, "second", "short"), 0x6A80);
    EXPECT_9000(card_new_pin(card, 0x841A0000, 1, ADMIN_PIN, "0123456789ABCDEF"));

    smx_sm4_key key = key_of_pin(ADMIN_PIN);
    smx_bare_value(&key, bare, (const uint8_t *)"in one block", 12);
    EXPECT_9000(card_send_with_mac(card, 0x841A0000, &key, 1, bare, sizeof bare));
    EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_USER, "in one block"));
    EXPECT_9000(card_say(card, 0x80140001, "0001"));
    card_free(card);
}

/* Proof that what is unsealed stays marked. */
static void files(void)
{
    test_card *card = card_provision(with_secret_store_key(card_new(32, NULL, 0)));
    EXPECT_9000(card_say(card, 0x80300001, "'file':32 00000410 00000010 00000010"));
    EXPECT_9000(card_say(card, 0x803A0000, "0001 03FE 0004 'file' 0004 'text'"));
    EXPECT_9000(card_say(card, 0x80380000, "0001 03FE 0004 0004 'file'"));
    expect_secret(card->reply, card->len);
    card_free(card);
}

static void cryptograms(void)
{
    uint8_t pin[14], bytes[16], challenge[SMX_CHALLENGE_LEN] = {0};
    uint8_t wrapped[SMX_MAX_WRAPPED_LEN], mac[SMX_COMMAND_MAC_LEN];
    smx_sm4_key key;
    make_secret(pin, sizeof pin);
    smx_pin_key(bytes, pin, sizeof pin);
    smx_sm4_set_key(&key, bytes);
    size_t len = smx_wrap_value(&key, wrapped, pin, sizeof pin);
    smx_command_mac(&key, mac, challenge, SMX_INS_CHANGE_PIN, 0, wrapped, len);
    expect_secret(mac, sizeof mac);
}

int main(void)
{
    static const secret_path paths[] = {
        {"the device key", &smx_sm4_family, device_key},
        {"PINs", &smx_sm4_family, pins},
        {"files", &smx_sm4_family, files},
        {"a host's cryptograms", &smx_sm4_family, cryptograms},
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
