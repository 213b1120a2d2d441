/* Firmware update. An image is a signed header and a payload, so that nothing is staged for an
 * image that the key's holder did not make. */
#include <smx/sm2.h>

#include "base/secret.h"
#include "token/card/handlers.h"

typedef struct {
    uint8_t magic[6]; /* "SMXF", and the version of this layout */
    uint8_t version[2];
    uint8_t len[4];
    uint8_t digest[32];    /* SM3 of the payload */
    uint8_t signature[64]; /* of all the above, under the default ID */
    uint8_t crc[4];        /* of all the above, to tell an accident from a forgery */
} image_header;

_Static_assert(sizeof(image_header) == SMX_FIRMWARE_HEADER_LEN, "the layout has no padding");

/* That of ISO 3309 and zlib. */
static uint32_t crc32(const uint8_t *in, size_t len)
{
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < len; i++) {
        crc ^= in[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
    }
    return ~crc;
}

static smx_sw check_header(const image_header *header, const uint8_t *public_key)
{
    const uint8_t *bytes = (const uint8_t *)header;
    smx_sm2_public_key key;
    if (memcmp(header->magic, "SMXF\0\1", sizeof header->magic) != 0 ||
        smx_load_be32(header->crc) != crc32(bytes, offsetof(image_header, crc)))
        return SMX_SW_BAD_VALUE;
    if (public_key == NULL ||
        smx_sm2_public_key_from_bytes(&key, public_key, SMX_SM2_POINT_BARE) != SMX_OK)
        return SMX_SW_NO_KEY_PAIR;
    if (smx_sm2_verify(&key, header->signature, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN, bytes,
                       offsetof(image_header, signature)) != SMX_OK)
        return SMX_SW_VERIFICATION_FAILED;
    return SMX_SW_OK;
}

static smx_sw begin(smx_card *card, const smx_card_firmware *firmware, const uint8_t *bytes)
{
    smx_firmware_update *update = &card->volatile_state.firmware;
    image_header header;
    memcpy(&header, bytes, sizeof header);
    SMX_TRY(check_header(&header, firmware->public_key));
    if (memcmp(header.version, smx_card_product_of(card)->firmware_version, 2) < 0)
        return SMX_SW_CONDITIONS_NOT_MET;

    *update = (smx_firmware_update){.len = smx_load_be32(header.len)};
    memcpy(update->version, header.version, sizeof header.version);
    memcpy(update->digest, header.digest, sizeof header.digest);
    smx_sm3_init(&update->hash);
    return smx_records_outcome(&card->records, firmware->begin(firmware->state, update->len));
}

static smx_sw stage(smx_card *card, const smx_card_firmware *firmware, smx_span part)
{
    smx_firmware_update *update = &card->volatile_state.firmware;
    uint32_t offset = update->staged;
    if (part.len > update->len - offset)
        return SMX_SW_BAD_VALUE;
    update->staged += (uint32_t)part.len;
    smx_sm3_update(&update->hash, part.bytes, part.len);
    return smx_records_outcome(&card->records,
                               firmware->stage(firmware->state, offset, part.bytes, part.len));
}

static smx_sw finish(smx_card_call *call, const smx_card_firmware *firmware)
{
    smx_firmware_update *update = &call->card->volatile_state.firmware;
    uint8_t digest[32];
    if (update->staged != update->len)
        return SMX_SW_BAD_VALUE;
    smx_sm3_final(&update->hash, digest);
    if (memcmp(digest, update->digest, sizeof digest) != 0)
        return SMX_SW_VERIFICATION_FAILED;
    smx_put(call, update->version, sizeof update->version);
    if (call->overflowed)
        return SMX_SW_REPLY_TOO_LONG;
    return smx_records_outcome(&call->card->records, firmware->activate(firmware->state, digest));
}

smx_sw smx_card_update_firmware(smx_card_call *call)
{
    const smx_card_firmware *firmware = call->card->records.platform.firmware;
    smx_firmware_update *update = &call->card->volatile_state.firmware;
    uint8_t step = call->command->p1;
    smx_span data = smx_take_rest(call);
    smx_require_layout(call, step == SMX_FIRMWARE_BEGIN  ? data.len == sizeof(image_header)
                             : step == SMX_FIRMWARE_PART ? data.len != 0
                                                         : data.len == 0);
    SMX_TRY(smx_card_admit(call));
    if (firmware == NULL)
        return SMX_SW_NOT_SUPPORTED;
    if (step != SMX_FIRMWARE_BEGIN && !update->begun)
        return SMX_SW_NOT_ALLOWED;

    /* A step that fails ends the update. */
    update->begun = false;
    if (step == SMX_FIRMWARE_FINISH)
        return finish(call, firmware);
    SMX_TRY(step == SMX_FIRMWARE_BEGIN ? begin(call->card, firmware, data.bytes)
                                       : stage(call->card, firmware, data));
    update->begun = true;
    return SMX_SW_OK;
}
