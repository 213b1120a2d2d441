/* Installing and deleting without a security domain: by the platform, or under the device right. */
#include "token/applets/runtime.h"

typedef struct {
    smx_aid module, aid;
    smx_span parameters;
} installation;

static smx_sw require_unlocked(smx_applet_call *call)
{
    smx_contents contents;
    SMX_TRY(smx_contents_get(call, &contents));
    return contents.life < SMX_GP_CARD_LOCKED ? SMX_SW_OK : SMX_SW_CONDITIONS_NOT_MET;
}

static smx_sw install(smx_applet_call *call, const void *argument)
{
    const installation *wanted = argument;
    smx_entry entry = {.life = SMX_GP_SELECTABLE, .aid = wanted->aid, .module = wanted->module};
    if (smx_applet_of(call, &wanted->module) == NULL)
        return SMX_SW_NO_SUCH_OBJECT;
    SMX_TRY(require_unlocked(call));
    return smx_entry_add(call, &entry, wanted->parameters.bytes, wanted->parameters.len);
}

smx_sw smx_as_platform(smx_card *card, smx_sw (*act)(smx_applet_call *, const void *),
                       const void *argument)
{
    if (card->records.platform.applets == NULL)
        return SMX_SW_NOT_SUPPORTED;
    smx_applet_call *call = smx_call_of(card);
    if (call->running != NULL)
        return SMX_SW_CONDITIONS_NOT_MET;
    card->records.failure = SMX_OK;
    SMX_TRY(smx_records_begin_writing(&card->records));
    return smx_call_end_transaction(call, act(call, argument));
}

uint16_t smx_applet_install(smx_card *card, const smx_aid *module, const smx_aid *aid,
                            const uint8_t *parameters, size_t len)
{
    return smx_as_platform(card, install, &(installation){*module, *aid, {parameters, len}});
}

static bool take_aid(smx_aid *aid, smx_span *data)
{
    if (data->len == 0 || data->bytes[0] >= data->len ||
        smx_applet_aid_from_bytes(aid, data->bytes + 1, data->bytes[0]) != SMX_OK)
        return false;
    data->bytes += 1 + aid->len;
    data->len -= 1u + aid->len;
    return true;
}

static smx_sw admit(smx_applet_call *call, const smx_applet_command *command, uint8_t p1)
{
    if (command->p1 != p1 || command->p2 != 0)
        return SMX_SW_BAD_P1_P2;
    if (!smx_has_device_right(call))
        return SMX_SW_RIGHT_MISSING;
    return smx_records_begin_writing(&call->card->records);
}

static smx_sw require_device_managed(const smx_applet_call *call, const smx_aid *module)
{
    const smx_applet *applet = smx_applet_of(call, module);
    if (applet == NULL)
        return SMX_SW_NO_SUCH_OBJECT;
    return applet->flags & SMX_APPLET_DEVICE_MANAGED ? SMX_SW_OK : SMX_SW_RIGHT_MISSING;
}

smx_sw smx_create_instance(smx_applet_call *call, const smx_applet_command *command)
{
    installation wanted = {.parameters = {command->data, command->len}};
    SMX_TRY(admit(call, command, 0));
    if (!take_aid(&wanted.module, &wanted.parameters) || !take_aid(&wanted.aid, &wanted.parameters))
        return SMX_SW_BAD_VALUE;
    SMX_TRY(require_device_managed(call, &wanted.module));
    return install(call, &wanted);
}

smx_sw smx_delete_instance(smx_applet_call *call, const smx_applet_command *command)
{
    smx_aid aid;
    smx_entry entry;
    SMX_TRY(admit(call, command, SMX_SELECT_BY_NAME));
    if (smx_applet_aid_from_bytes(&aid, command->data, command->len) != SMX_OK)
        return SMX_SW_BAD_VALUE;
    SMX_TRY(require_unlocked(call));
    SMX_TRY(smx_entry_by_aid(call, &entry, &aid));
    SMX_TRY(require_device_managed(call, &entry.module));
    /* What was handed to a supplementary domain is no longer the device's. */
    return entry.domain == 0 ? smx_entry_delete(call, entry.serial) : SMX_SW_RIGHT_MISSING;
}
