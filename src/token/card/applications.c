/* Applications. */
#include "token/backup/backup.h"
#include "token/card/handlers.h"

smx_sw smx_card_create_application(smx_card_call *call)
{
    smx_head head = {0};
    uint32_t *limits = head.values + SMX_APPLICATION_LIMIT, tries[2];
    const uint8_t *name = smx_take(call, SMX_APPLICATION_NAME_LEN), *pins[2];
    for (smx_role role = SMX_ROLE_ADMIN; role <= SMX_ROLE_USER; role++) {
        pins[role] = smx_take(call, SMX_MAX_PIN_LEN);
        tries[role] = smx_take32(call);
    }
    head.values[SMX_APPLICATION_CREATE_RIGHTS] = smx_take32(call);
    limits[SMX_COUNTED_CONTAINERS] = smx_take8(call);
    limits[SMX_COUNTED_CERTIFICATES] = smx_take8(call);
    limits[SMX_COUNTED_FILES] = smx_take16(call);
    SMX_TRY(smx_card_admit(call));

    for (smx_role role = SMX_ROLE_ADMIN; role <= SMX_ROLE_USER; role++) {
        if (!smx_card_is_pin(pins[role]) || tries[role] < 1 || tries[role] > UINT8_MAX)
            return SMX_SW_BAD_VALUE;
    }
    SMX_TRY(smx_backup_sweep(&call->card->records));
    SMX_TRY(smx_directory_add(call, &head, SMX_KIND_APPLICATION,
                              smx_name_in_field(name, SMX_APPLICATION_NAME_LEN)));
    for (smx_role role = SMX_ROLE_ADMIN; role <= SMX_ROLE_USER; role++)
        SMX_TRY(smx_card_pin_create(&call->card->records, head.object, role, pins[role],
                                    (uint8_t)tries[role]));
    return SMX_SW_OK;
}

smx_sw smx_card_enum_application(smx_card_call *call)
{
    SMX_TRY(smx_card_admit(call));
    return smx_directory_list(call, SMX_KIND_APPLICATION);
}

smx_sw smx_card_delete_application(smx_card_call *call)
{
    smx_head head;
    SMX_TRY(smx_directory_admit_named(call, &head, SMX_KIND_APPLICATION));
    SMX_TRY(smx_backup_sweep(&call->card->records));
    SMX_TRY(smx_directory_remove(call, &head));
    SMX_TRY(smx_records_commit(&call->card->records));
    smx_card_forget_deleted(call->card, (smx_card_owner){head.object.serial, 0});
    return SMX_SW_OK;
}

smx_sw smx_card_open_application(smx_card_call *call)
{
    smx_head head;
    const uint32_t *limits = head.values + SMX_APPLICATION_LIMIT;
    SMX_TRY(smx_directory_admit_named(call, &head, SMX_KIND_APPLICATION));
    smx_put32(call, head.values[SMX_APPLICATION_CREATE_RIGHTS]);
    smx_put8(call, (uint8_t)limits[SMX_COUNTED_CONTAINERS]);
    smx_put8(call, (uint8_t)limits[SMX_COUNTED_CERTIFICATES]);
    smx_put16(call, (uint16_t)limits[SMX_COUNTED_FILES]);

    smx_handle *handle;
    SMX_TRY(smx_card_reply_with_id(call, &handle, (smx_card_owner){head.object.serial, 0}));
    handle->create_rights = head.values[SMX_APPLICATION_CREATE_RIGHTS];
    return SMX_SW_OK;
}

/* CloseApplication and CloseContainer. */
smx_sw smx_card_close_owner(smx_card_call *call)
{
    SMX_TRY(smx_card_admit(call));
    smx_card_close(call->card, call->owner);
    return SMX_SW_OK;
}
