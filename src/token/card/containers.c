/* Containers and their certificates. */
#include "token/card/handlers.h"

static smx_card_owner owner_of(const smx_head *container)
{
    return (smx_card_owner){container->object.parent, container->object.serial};
}

static bool has_certificate(const smx_head *container, smx_key_slot slot)
{
    return container->values[SMX_CONTAINER_CERTIFICATE_LEN + slot] != 0;
}

static smx_chunked certificate_of(const smx_head *container, smx_key_slot slot)
{
    return (smx_chunked){container->object, SMX_PART_CERTIFICATE + slot,
                         container->values[SMX_CONTAINER_CERTIFICATE_LEN + slot]};
}

/* The certificate commands, unlike ExportPublicKey, say 1 for the signing key. */
static smx_key_slot slot_of(uint8_t kind)
{
    return kind == 1 ? SMX_SLOT_SIGNING : SMX_SLOT_ENCRYPTION;
}

smx_sw smx_card_create_container(smx_card_call *call)
{
    smx_head container = {0};
    smx_span name = smx_require_name(call, SMX_KIND_CONTAINER, smx_take_rest(call));
    SMX_TRY(smx_card_admit(call));

    /* Until the commit its serial number may go to another, so it gets no id before. But it is
     * not made if it could not get one after. */
    smx_handle *handle;
    if (smx_handles_next_id(smx_card_containers(call->card)) == 0)
        return SMX_SW_NO_SPACE;
    if (smx_reply_room(call) < 2)
        return SMX_SW_REPLY_TOO_LONG;
    SMX_TRY(smx_directory_add(call, &container, SMX_KIND_CONTAINER, name));
    SMX_TRY(smx_records_commit(&call->card->records));
    return smx_card_reply_with_id(call, &handle, owner_of(&container));
}

smx_sw smx_card_open_container(smx_card_call *call)
{
    smx_head container;
    smx_handle *handle;
    SMX_TRY(smx_directory_admit_named(call, &container, SMX_KIND_CONTAINER));
    return smx_card_reply_with_id(call, &handle, owner_of(&container));
}

smx_sw smx_card_enum_container(smx_card_call *call)
{
    SMX_TRY(smx_card_admit(call));
    return smx_directory_list(call, SMX_KIND_CONTAINER);
}

smx_sw smx_card_delete_container(smx_card_call *call)
{
    smx_head container;
    SMX_TRY(smx_directory_admit_named(call, &container, SMX_KIND_CONTAINER));
    int certificates = has_certificate(&container, SMX_SLOT_SIGNING) +
                       has_certificate(&container, SMX_SLOT_ENCRYPTION);
    SMX_TRY(smx_directory_remove(call, &container));
    SMX_TRY(smx_directory_count(call, SMX_COUNTED_CERTIFICATES, -certificates));
    SMX_TRY(smx_records_commit(&call->card->records));
    smx_card_forget_deleted(call->card, owner_of(&container));
    return SMX_SW_OK;
}

smx_sw smx_card_get_container_info(smx_card_call *call)
{
    smx_head container;
    SMX_TRY(smx_directory_admit_named(call, &container, SMX_KIND_CONTAINER));
    smx_put8(call, (uint8_t)container.values[SMX_CONTAINER_TYPE]);
    smx_put32(call, container.values[SMX_CONTAINER_BITS + SMX_SLOT_SIGNING]);
    smx_put32(call, container.values[SMX_CONTAINER_BITS + SMX_SLOT_ENCRYPTION]);
    smx_put8(call, has_certificate(&container, SMX_SLOT_SIGNING));
    smx_put8(call, has_certificate(&container, SMX_SLOT_ENCRYPTION));
    return SMX_SW_OK;
}

smx_sw smx_card_import_certificate(smx_card_call *call)
{
    smx_records *records = &call->card->records;
    uint8_t kind = smx_take8(call);
    smx_span bytes = smx_take_lv32(call);
    smx_require_layout(call, bytes.len != 0);
    SMX_TRY(smx_card_admit(call));
    if (kind > 1)
        return SMX_SW_BAD_VALUE;

    smx_head container;
    smx_key_slot slot = slot_of(kind);
    SMX_TRY(smx_head_get(records, &container, smx_container_of(call->owner)));
    if (container.values[SMX_CONTAINER_BITS + slot] == 0)
        return SMX_SW_NO_KEY_PAIR;
    SMX_TRY(
        smx_directory_count(call, SMX_COUNTED_CERTIFICATES, !has_certificate(&container, slot)));

    container.values[SMX_CONTAINER_CERTIFICATE_LEN + slot] = (uint32_t)bytes.len;
    smx_chunked certificate = certificate_of(&container, slot);
    SMX_TRY(smx_records_remove(records, smx_record_id_of(container.object, certificate.part, 0),
                               SMX_PREFIX_PART));
    SMX_TRY(smx_chunked_write(records, &certificate, 0, bytes.bytes, bytes.len));
    return smx_head_put(records, &container);
}

smx_sw smx_card_export_certificate(smx_card_call *call)
{
    smx_head container;
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_head_get(&call->card->records, &container, smx_container_of(call->owner)));
    smx_chunked certificate = certificate_of(&container, slot_of(call->command->p1));
    if (certificate.size == 0)
        return SMX_SW_NO_CERTIFICATE;

    smx_put32(call, (uint32_t)certificate.size);
    uint8_t *out = smx_reserve(call, certificate.size);
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;
    return smx_chunked_read(&call->card->records, out, &certificate, 0, certificate.size);
}
