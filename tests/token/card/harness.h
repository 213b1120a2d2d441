/* A card over flash in RAM, and the host's side of talking to it. A step that only sets the stage
 * aborts if it fails, so that fuzz targets and constant-time checks can use these too. */
#ifndef SMX_TESTS_TOKEN_CARD_HARNESS_H
#define SMX_TESTS_TOKEN_CARD_HARNESS_H

#include <ctype.h>
#include <smx/applet.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/bytes.h"
#include "token/apdu/secure_messaging.h"
#include "token/card/card.h"
#include "token/store/ram_flash.h"

#define DEVICE_KEY "1234567812345678"
#define ADMIN_PIN "adminPin"
#define USER_PIN "userPin"
#define PIN_TRIES 10
#define STORE_KEY "a key that seals"

typedef struct {
    ram_flash *flash; /* NULL if the store is somebody else's */
    smx_card_platform platform;
    void *memory;
    smx_card *card;
    size_t le;       /* of the next command alone */
    size_t capacity; /* for the data of replies */
    size_t len;      /* of the last reply's data */
    uint8_t reply[SMX_APDU_MAX_LE + 2];
} test_card;

static inline void require_sw(const char *file, int line, smx_sw actual, smx_sw expected)
{
    if (actual != expected) {
        (void)fprintf(stderr, "%s:%d: the card said %04X, not %04X\n", file, line, actual,
                      expected);
        abort();
    }
}

#define EXPECT_SW(call, expected) require_sw(__FILE__, __LINE__, call, expected)
#define EXPECT_9000(call) EXPECT_SW(call, SMX_SW_OK)

static inline size_t card_memory_size(const smx_card_platform *platform)
{
    return platform->applets != NULL ? smx_applet_card_size(platform->applets) : smx_card_size();
}

/* A new connection. The card refers to a copy of `platform`, which card_restart reads again. */
static inline test_card *card_connect(const smx_card_platform *platform)
{
    test_card *card = calloc(1, sizeof *card);
    ram_flash_require(card != NULL);
    card->platform = *platform;
    card->capacity = SMX_APDU_MAX_LE;
    card->memory = malloc(card_memory_size(platform));
    ram_flash_require(
        smx_card_open(&card->card, card->memory, card_memory_size(platform), platform) == SMX_OK);
    return card;
}

/* A token in the factory phase, on `kib` KiB of flash. `algorithms` may be NULL. */
static inline test_card *card_new(uint32_t kib, const smx_card_algorithms *algorithms,
                                  uint32_t options)
{
    ram_flash *flash = ram_flash_new(4096, kib / 4);
    ram_flash_require(ram_flash_boot(flash) == SMX_OK);
    smx_card_platform platform = {
        .store = flash->store, .store_key = (const uint8_t *)STORE_KEY, .algorithms = algorithms};
    ram_flash_require(smx_card_format(&platform, NULL, options) == SMX_OK);
    test_card *card = card_connect(&platform);
    card->flash = flash;
    return card;
}

/* Turns the power off and on. */
static inline void card_restart(test_card *card)
{
    ram_flash_require(card->flash == NULL || ram_flash_boot(card->flash) == SMX_OK);
    ram_flash_require(smx_card_open(&card->card, card->memory, card_memory_size(&card->platform),
                                    &card->platform) == SMX_OK);
}

/* Gives 01 02 03 ... on every call, so that equal records are sealed alike. */
static inline smx_status count_up(void *state, uint8_t *out, size_t len)
{
    (void)state;
    for (size_t i = 0; i < len; i++)
        out[i] = (uint8_t)(i + 1);
    return SMX_OK;
}

static inline test_card *with_fixed_randomness(test_card *card)
{
    static const smx_rng rng = {count_up, NULL};
    card->platform.rng = &rng;
    card_restart(card);
    return card;
}

static inline test_card *with_applets(test_card *card, const smx_applet_registry *registry)
{
    card->platform.applets = registry;
    free(card->memory);
    card->memory = malloc(card_memory_size(&card->platform));
    card_restart(card);
    return card;
}

static inline void card_free(test_card *card)
{
    if (card->flash != NULL)
        ram_flash_free(card->flash);
    free(card->memory);
    free(card);
}

static inline smx_sw card_transmit(test_card *card, const uint8_t *command, size_t len)
{
    card->len = smx_card_transmit(card->card, card->reply, card->capacity + 2, command, len) - 2;
    return (smx_sw)(card->reply[card->len] << 8 | card->reply[card->len + 1]);
}

/* `header` is CLA INS P1 P2, as in 0x80180001. */
static inline smx_sw card_send(test_card *card, uint32_t header, const void *data, size_t len)
{
    smx_apdu command = {(uint8_t)(header >> 24), (uint8_t)(header >> 16), (uint8_t)(header >> 8),
                        (uint8_t)header,         .fields = data,          .fields_len = len,
                        .le = card->le};
    /* Of the exact size, so that the sanitizers see a read past its end. */
    size_t size = 4 + (len != 0 ? 3 + len : card->le != 0) + (card->le != 0 ? 2 : 0);
    uint8_t *bytes = malloc(size);
    ram_flash_require(bytes != NULL && smx_apdu_write(bytes, size, &command) == size);
    card->le = 0;
    smx_sw sw = card_transmit(card, bytes, size);
    free(bytes);
    return sw;
}

/* Reads hex bytes, 'text', and 'text':N filled up with zeros to N bytes, with spaces between. */
static inline size_t parse_data(uint8_t *out, const char *text)
{
    size_t len = 0;
    while (*text != '\0') {
        if (*text == ' ') {
            text++;
        } else if (*text == '\'') {
            char *end = strchr(++text, '\'');
            size_t text_len = (size_t)(end++ - text);
            size_t field_len = *end == ':' ? strtoul(end + 1, &end, 10) : text_len;
            memset(out + len, 0, field_len);
            memcpy(out + len, text, text_len);
            len += field_len;
            text = end;
        } else {
            ram_flash_require(isxdigit((uint8_t)text[0]) && isxdigit((uint8_t)text[1]));
            out[len++] = (uint8_t)strtoul((char[]){text[0], text[1], 0}, NULL, 16);
            text += 2;
        }
    }
    return len;
}

/* card_send with data that parse_data reads from the formatted text. */
__attribute__((format(printf, 3, 4))) static inline smx_sw
card_say(test_card *card, uint32_t header, const char *format, ...)
{
    char text[8192];
    uint8_t data[sizeof text];
    va_list arguments;
    va_start(arguments, format);
    ram_flash_require(vsnprintf(text, sizeof text, format, arguments) < (int)sizeof text);
    va_end(arguments);
    return card_send(card, header, data, parse_data(data, text));
}

static inline bool reply_is(const test_card *card, const char *text)
{
    uint8_t expected[4096];
    return parse_data(expected, text) == card->len && memcmp(card->reply, expected, card->len) == 0;
}

/* The id that ends the last reply. */
static inline uint16_t replied_id(const test_card *card)
{
    return (uint16_t)(card->reply[card->len - 2] << 8 | card->reply[card->len - 1]);
}

static inline void card_challenge(test_card *card, uint8_t challenge[SMX_CHALLENGE_LEN])
{
    card->le = SMX_CHALLENGE_LEN;
    EXPECT_9000(card_send(card, 0x80500000, NULL, 0));
    memcpy(challenge, card->reply, SMX_CHALLENGE_LEN);
}

static inline smx_sm4_key key_of_pin(const char *pin)
{
    uint8_t bytes[SMX_SM4_KEY_LEN];
    smx_sm4_key key;
    smx_pin_key(bytes, (const uint8_t *)pin, strlen(pin));
    smx_sm4_set_key(&key, bytes);
    return key;
}

static inline smx_sw card_dev_auth(test_card *card, const char device_key[16])
{
    uint8_t challenge[SMX_CHALLENGE_LEN], cryptogram[16];
    smx_sm4_key key;
    smx_sm4_set_key(&key, (const uint8_t *)device_key);
    card_challenge(card, challenge);
    smx_bare_value(&key, cryptogram, challenge, sizeof challenge);
    return card_send(card, 0x80100000, cryptogram, sizeof cryptogram);
}

static inline smx_sw card_verify_pin(test_card *card, uint16_t application, smx_role role,
                                     const char *pin)
{
    uint8_t challenge[SMX_CHALLENGE_LEN];
    uint8_t data[2 + SMX_MAX_WRAPPED_LEN] = {(uint8_t)(application >> 8), (uint8_t)application};
    smx_sm4_key key = key_of_pin(pin);
    card_challenge(card, challenge);
    size_t len = smx_wrap_value(&key, data + 2, challenge, sizeof challenge);
    return card_send(card, 0x80180000 | role, data, 2 + len);
}

/* Sends the application's id unless it is 0, then `sealed`, then the MAC under `key`. */
static inline smx_sw card_send_with_mac(test_card *card, uint32_t header, const smx_sm4_key *key,
                                        uint16_t application, const uint8_t *sealed, size_t len)
{
    uint8_t challenge[SMX_CHALLENGE_LEN];
    uint8_t data[2 + SMX_MAX_WRAPPED_LEN + SMX_COMMAND_MAC_LEN] = {(uint8_t)(application >> 8),
                                                                   (uint8_t)application};
    size_t at = application != 0 ? 2 : 0;
    memcpy(data + at, sealed, len);
    card_challenge(card, challenge);
    smx_command_mac(key, data + at + len, challenge, (uint8_t)(header >> 16), (uint8_t)header, data,
                    at + len);
    return card_send(card, header, data, at + len + SMX_COMMAND_MAC_LEN);
}

/* ChangePin or UnblockPin, as `header` says. */
static inline smx_sw card_new_pin(test_card *card, uint32_t header, uint16_t application,
                                  const char *proof, const char *pin)
{
    uint8_t sealed[SMX_MAX_WRAPPED_LEN];
    smx_sm4_key key = key_of_pin(proof);
    size_t len = smx_wrap_value(&key, sealed, (const uint8_t *)pin, strlen(pin));
    return card_send_with_mac(card, header, &key, application, sealed, len);
}

static inline smx_sw card_new_device_key(test_card *card, const char old[16], const char next[16])
{
    uint8_t sealed[SMX_MAX_WRAPPED_LEN];
    smx_sm4_key key;
    smx_sm4_set_key(&key, (const uint8_t *)old);
    size_t len = smx_wrap_value(&key, sealed, (const uint8_t *)next, 16);
    return card_send_with_mac(card, 0x84120000, &key, 0, sealed, len);
}

/* With the usual PINs, files that the user creates, and no limits. */
static inline smx_sw card_create_application(test_card *card, const char *name)
{
    return card_say(card, 0x80200000, "'%s':32 '%s':16 %08x '%s':16 %08x 00000010 00 00 0000", name,
                    ADMIN_PIN, PIN_TRIES, USER_PIN, PIN_TRIES);
}

static inline uint16_t card_open_application(test_card *card, const char *name)
{
    EXPECT_9000(card_say(card, 0x80260000, "'%s'", name));
    return replied_id(card);
}

/* Opens the application as its user. */
static inline uint16_t card_log_in(test_card *card, const char *name)
{
    uint16_t application = card_open_application(card, name);
    EXPECT_9000(card_verify_pin(card, application, SMX_ROLE_USER, USER_PIN));
    return application;
}

static inline uint16_t card_create_container(test_card *card, uint16_t application,
                                             const char *name)
{
    EXPECT_9000(card_say(card, 0x80400000, "%04x '%s'", application, name));
    return replied_id(card);
}

static inline uint16_t card_open_container(test_card *card, uint16_t application, const char *name)
{
    EXPECT_9000(card_say(card, 0x80420000, "%04x '%s'", application, name));
    return replied_id(card);
}

/* Gives a new token the application "app" and its container "con". Both are left open with the id
 * 0001, and the connection has the device's right and the user's. */
static inline test_card *card_provision(test_card *card)
{
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    EXPECT_9000(card_create_application(card, "app"));
    card_create_container(card, card_log_in(card, "app"), "con");
    return card;
}

#endif
