/* What the device says about itself, and its random numbers. */
#include "base/secret.h"
#include "token/apdu/secure_messaging.h"
#include "token/card/handlers.h"

enum {
    VENDOR_NAME_LEN = 64,
    VERSION_TEXT_LEN = 32,
    MODULE_CODE_LEN = 22,
    FIRMWARE_KEY_LEN = 64,
    DRAWN_SERIAL_LEN = 8,
    AUTHENTICATION_BY_PIN = 1,
    DEVICE_TYPE = 2
};

/* The device's head record. */
typedef struct {
    uint8_t options[4];
    uint8_t drawn_serial[DRAWN_SERIAL_LEN];
    uint8_t label[SMX_LABEL_LEN];
    uint8_t serial_number[SMX_SERIAL_NUMBER_LEN]; /* zeros for the factory's */
} device_head;

_Static_assert(sizeof(device_head) == 76, "the stored layout has no padding");

static smx_sw get_device(smx_records *records, device_head *device)
{
    SMX_TRY(smx_record_get(records, device, sizeof *device,
                           smx_record_id_of(SMX_THE_DEVICE, SMX_PART_HEAD, 0), SMX_MUST_EXIST));
    /* GetDevInfo tells it to anyone. */
    smx_declassify(device, sizeof *device);
    return SMX_SW_OK;
}

static smx_sw put_device(smx_records *records, const device_head *device)
{
    return smx_record_put(records, smx_record_id_of(SMX_THE_DEVICE, SMX_PART_HEAD, 0), device,
                          sizeof *device);
}

smx_sw smx_card_device_create(smx_records *records, uint32_t options)
{
    device_head device = {.label = "smx"};
    smx_store_be32(device.options, options);
    SMX_TRY(smx_records_random(records, device.drawn_serial, DRAWN_SERIAL_LEN));
    return put_device(records, &device);
}

smx_sw smx_card_device_options(smx_records *records, uint32_t *options)
{
    device_head device;
    SMX_TRY(get_device(records, &device));
    *options = smx_load_be32(device.options);
    return SMX_SW_OK;
}

const smx_card_product *smx_card_product_of(const smx_card *card)
{
    static const smx_card_product library = {
        .manufacturer = "smx",
        .issuer = "smx",
        .versions = {SMX_VERSION, SMX_VERSION, SMX_VERSION, SMX_VERSION},
        .hardware_version = {1, 0},
        .firmware_version = {1, 0}};
    const smx_card_product *product = card->records.platform.product;
    return product != NULL ? product : &library;
}

static smx_sw set_text(smx_card_call *call, size_t at, size_t field_len, size_t min_len,
                       size_t max_len)
{
    smx_span text = smx_take_rest(call);
    smx_require_layout(call, text.len >= min_len && text.len <= max_len);
    SMX_TRY(smx_card_admit(call));

    device_head device;
    uint8_t *field = (uint8_t *)&device + at;
    SMX_TRY(get_device(&call->card->records, &device));
    memset(field, 0, field_len);
    smx_copy(field, text.bytes, text.len);
    return put_device(&call->card->records, &device);
}

smx_sw smx_card_set_label(smx_card_call *call)
{
    return set_text(call, offsetof(device_head, label), SMX_LABEL_LEN, 1, SMX_LABEL_LEN);
}

smx_sw smx_card_set_serial_number(smx_card_call *call)
{
    return set_text(call, offsetof(device_head, serial_number), SMX_SERIAL_NUMBER_LEN, 0,
                    SMX_SERIAL_NUMBER_LEN - 1);
}

/* Up to `max_len` bytes of a string, filled up with zeros to `len`. */
static void put_text(smx_card_call *call, const char *text, size_t max_len, size_t len)
{
    for (size_t i = 0; i < len; i++)
        smx_put8(call, text != NULL && *text != '\0' && i < max_len ? (uint8_t)*text++ : 0);
}

static void put_string(smx_card_call *call, const char *text, size_t len)
{
    put_text(call, text, len - 1, len);
}

static void put_serial_number(smx_card_call *call, const device_head *device)
{
    char drawn[2 * DRAWN_SERIAL_LEN + 1] = "";
    const char *text = smx_card_product_of(call->card)->serial_number;
    if (device->serial_number[0] != 0) {
        text = (const char *)device->serial_number;
    } else if (text == NULL) {
        for (size_t i = 0; i < 2 * DRAWN_SERIAL_LEN; i++)
            drawn[i] = "0123456789ABCDEF"[device->drawn_serial[i / 2] >> (i % 2 ? 0 : 4) & 15];
        text = drawn;
    }
    put_string(call, text, SMX_SERIAL_NUMBER_LEN);
}

smx_sw smx_card_get_dev_info(smx_card_call *call)
{
    const smx_card_product *product = smx_card_product_of(call->card);
    SMX_TRY(smx_card_admit(call));
    if (call->command->le != 0 && call->command->le < SMX_DEV_INFO_LEN)
        return SMX_SW_WRONG_LE;

    device_head device;
    uint32_t capabilities[3], total_space, free_space;
    SMX_TRY(get_device(&call->card->records, &device));
    SMX_TRY(smx_records_usage(&call->card->records, &total_space, &free_space));
    smx_crypto_capabilities(call, capabilities);

    smx_put16(call, 0x0100); /* the version of this structure */
    smx_put16(call, 0x0200); /* GM/T 0017-2023 */
    put_string(call, product->manufacturer, VENDOR_NAME_LEN);
    put_string(call, product->issuer, VENDOR_NAME_LEN);
    smx_put(call, device.label, SMX_LABEL_LEN);
    put_serial_number(call, &device);
    smx_put(call, product->hardware_version, 2);
    smx_put(call, product->firmware_version, 2);
    for (size_t i = 0; i < SMX_COUNT(capabilities); i++)
        smx_put32(call, capabilities[i]);
    smx_put32(call, SMX_ALG_SM4_ECB);
    smx_put32(call, total_space);
    smx_put32(call, free_space);
    smx_put16(call, SMX_CARD_MAX_DATA_LEN);
    smx_put16(call, AUTHENTICATION_BY_PIN);
    smx_put16(call, DEVICE_TYPE);
    /* No limit on containers, certificates or files, and then the reserved bytes. */
    put_text(call, NULL, 0, SMX_DEV_INFO_LEN - call->reply->len);
    return SMX_SW_OK;
}

smx_sw smx_card_get_vendor_data(smx_card_call *call)
{
    const smx_card_product *product = smx_card_product_of(call->card);
    const smx_card_firmware *firmware = call->card->records.platform.firmware;
    SMX_TRY(smx_card_admit(call));

    switch (call->command->p1) {
    case SMX_VENDOR_MODULE_CODE:
        if (product->module_code == NULL)
            return SMX_SW_NO_KEY_PAIR;
        put_text(call, product->module_code, MODULE_CODE_LEN, MODULE_CODE_LEN);
        break;
    case SMX_VENDOR_FIRMWARE_KEY:
        if (firmware == NULL || firmware->public_key == NULL)
            return SMX_SW_NO_KEY_PAIR;
        smx_put(call, firmware->public_key, FIRMWARE_KEY_LEN);
        break;
    case SMX_VENDOR_PRODUCT_INFO:
        for (size_t i = 0; i < SMX_COUNT(product->versions); i++)
            put_string(call, product->versions[i], VERSION_TEXT_LEN);
        break;
    default:
        smx_put32(call, product->platform_type);
    }
    return SMX_SW_OK;
}

smx_sw smx_card_gen_random(smx_card_call *call)
{
    smx_volatile_state *state = &call->card->volatile_state;
    size_t len = call->command->le;
    smx_require_layout(call,
                       len != 0 && len <= smx_min(SMX_CARD_MAX_DATA_LEN, smx_reply_room(call)));
    SMX_TRY(smx_card_admit(call));

    uint8_t *out = smx_reserve(call, len);
    state->challenge_len = 0;
    SMX_TRY(smx_records_random(&call->card->records, out, len));
    state->challenge_len = smx_min(len - len % SMX_CHALLENGE_LEN, sizeof state->challenge);
    memcpy(state->challenge, out, state->challenge_len);
    return SMX_SW_OK;
}
