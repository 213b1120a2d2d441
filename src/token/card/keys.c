/* Where containers and applications keep keys, whose bytes mean nothing here. */
#include "base/bytes.h"
#include "token/card/connection.h"

_Static_assert((int)SMX_CARD_MAX_KEY_LEN <= SMX_RECORD_MAX_CONTENT_LEN, "a key is one record");

static smx_record_id key_id(smx_object object, unsigned number)
{
    return smx_record_id_of(object, SMX_PART_KEY + number, 0);
}

static smx_sw get_key(smx_records *records, uint8_t *out, size_t capacity, size_t *written,
                      smx_record_id id)
{
    size_t len;
    *written = 0;
    SMX_TRY(smx_record_open(records, &len, id, SMX_SW_NO_KEY_PAIR));
    if (len > capacity)
        return smx_records_outcome(records, SMX_ERR_STORE_DAMAGED);
    smx_copy(out, smx_record_content(records), len);
    *written = len;
    return SMX_SW_OK;
}

smx_sw smx_card_container_info(smx_card_call *call, smx_container_info *info)
{
    smx_head head;
    SMX_TRY(smx_head_get(&call->card->records, &head, smx_container_of(call->owner)));
    info->type = (smx_container_type)head.values[SMX_CONTAINER_TYPE];
    for (smx_key_slot slot = SMX_SLOT_SIGNING; slot <= SMX_SLOT_ENCRYPTION; slot++) {
        info->bits[slot] = (uint16_t)head.values[SMX_CONTAINER_BITS + slot];
        info->certificate_len[slot] = (uint16_t)head.values[SMX_CONTAINER_CERTIFICATE_LEN + slot];
    }
    return SMX_SW_OK;
}

smx_sw smx_card_key_get(smx_card_call *call, uint8_t *out, size_t capacity, size_t *written,
                        smx_key_slot slot)
{
    return get_key(&call->card->records, out, capacity, written,
                   key_id(smx_container_of(call->owner), slot));
}

smx_sw smx_card_key_put(smx_card_call *call, smx_key_slot slot, smx_container_type type,
                        uint16_t bits, const uint8_t *key, size_t len)
{
    smx_records *records = &call->card->records;
    smx_head head;
    uint32_t *values = head.values;
    SMX_TRY(smx_head_get(records, &head, smx_container_of(call->owner)));
    if (values[SMX_CONTAINER_TYPE] != SMX_CONTAINER_EMPTY && values[SMX_CONTAINER_TYPE] != type)
        return SMX_SW_CONDITIONS_NOT_MET;

    if (values[SMX_CONTAINER_CERTIFICATE_LEN + slot] != 0) {
        smx_record_id certificate = smx_record_id_of(head.object, SMX_PART_CERTIFICATE + slot, 0);
        SMX_TRY(smx_records_remove(records, certificate, SMX_PREFIX_PART));
        SMX_TRY(smx_directory_count(call, SMX_COUNTED_CERTIFICATES, -1));
    }
    values[SMX_CONTAINER_TYPE] = type;
    values[SMX_CONTAINER_BITS + slot] = bits;
    values[SMX_CONTAINER_CERTIFICATE_LEN + slot] = 0;
    SMX_TRY(smx_head_put(records, &head));
    return smx_record_put(records, key_id(head.object, slot), key, len);
}

smx_sw smx_card_application_key_get(smx_card_call *call, uint8_t *out, size_t capacity,
                                    size_t *written, smx_application_key which)
{
    return get_key(&call->card->records, out, capacity, written,
                   key_id(smx_application_of(call->owner), which));
}

smx_sw smx_card_application_key_put(smx_card_call *call, smx_application_key which,
                                    const uint8_t *key, size_t len)
{
    return smx_record_put(&call->card->records, key_id(smx_application_of(call->owner), which), key,
                          len);
}
