/* SELECT by name, and the memory that comes and goes with it. */
#include "base/secret.h"
#include "token/applets/runtime.h"

enum {
    OCCURRENCE_BITS = 0x03,
    FIRST = 0x00,
    NEXT = 0x02,
    NO_REPLY = 0x0C
};

static bool is_selectable(const smx_applet_call *call, const smx_contents *contents,
                          const smx_entry *entry)
{
    if (smx_applet_of(call, &entry->module) == NULL)
        return false;
    /* Somebody must be left to unlock the card. */
    if (entry->serial == contents->issuer)
        return true;
    return contents->life < SMX_GP_CARD_LOCKED && entry->life >= SMX_GP_SELECTABLE &&
           !(entry->life & SMX_GP_LOCKED);
}

static smx_sw require_selectable(smx_applet_call *call, const smx_entry *entry, smx_sw lookup)
{
    smx_contents contents;
    SMX_TRY(lookup == SMX_SW_NO_SUCH_OBJECT ? SMX_SW_NO_SUCH_APPLICATION : lookup);
    SMX_TRY(smx_contents_get(call, &contents));
    return is_selectable(call, &contents, entry) ? SMX_SW_OK : SMX_SW_NO_SUCH_APPLICATION;
}

smx_sw smx_instance_find(smx_applet_call *call, smx_entry *instance, const smx_applet *applet,
                         const uint8_t *aid, size_t len)
{
    smx_aid name;
    if (smx_applet_aid_from_bytes(&name, aid, len) != SMX_OK)
        return SMX_SW_NO_SUCH_APPLICATION;
    SMX_TRY(require_selectable(call, instance, smx_entry_by_aid(call, instance, &name)));
    return smx_applet_of(call, &instance->module) == applet ? SMX_SW_OK
                                                            : SMX_SW_NO_SUCH_APPLICATION;
}

smx_sw smx_refresh_selected(smx_applet_call *call)
{
    smx_entry *entry = &call->selected.entry;
    smx_sw sw = require_selectable(call, entry, smx_entry_by_serial(call, entry, entry->serial));
    /* Its commands must not fall to the default application, so that stays deselected. */
    if (sw == SMX_SW_NO_SUCH_APPLICATION) {
        smx_deselect(call);
        call->card->volatile_state.routed = true;
    }
    return sw;
}

void smx_deselect(smx_applet_call *call)
{
    smx_instance *selected = &call->selected;
    smx_call_notify(call, selected, SMX_APPLET_DESELECTED);
    if (selected->session != NULL)
        smx_wipe(selected->session, selected->applet->session_size);
    *selected = (smx_instance){0};
    call->card->volatile_state.routed = false;
}

void smx_drop_state(smx_applet_call *call, smx_instance *instance)
{
    smx_call_notify(call, instance, SMX_APPLET_RESET);
    if (instance->state != NULL)
        smx_wipe(instance->state, instance->applet->state_size);
    *instance = (smx_instance){0};
}

static smx_instance *slot_of(smx_applet_call *call, uint32_t serial)
{
    for (size_t i = 0; i < SMX_CARD_APPLET_STATES; i++) {
        if (call->with_state[i].entry.serial == serial)
            return &call->with_state[i];
    }
    return NULL;
}

static smx_sw drop_states_of_deleted(smx_applet_call *call)
{
    for (size_t i = 0; i < SMX_CARD_APPLET_STATES; i++) {
        smx_instance *slot = &call->with_state[i];
        smx_sw sw = smx_entry_by_serial(call, &slot->entry, slot->entry.serial);
        if (sw == SMX_SW_NO_SUCH_OBJECT)
            smx_drop_state(call, slot);
        else
            SMX_TRY(sw);
    }
    return SMX_SW_OK;
}

static smx_sw find_state(smx_applet_call *call, smx_instance *instance)
{
    smx_instance *slot = slot_of(call, instance->entry.serial);
    if (slot == NULL) {
        if (slot_of(call, 0) == NULL)
            SMX_TRY(drop_states_of_deleted(call));
        slot = slot_of(call, 0);
        if (slot == NULL)
            return SMX_SW_NO_SPACE;
        size_t at = call->registry->session_size +
                    (size_t)(slot - call->with_state) * call->registry->state_size;
        *slot = *instance;
        slot->state = memset((uint8_t *)call->memory + at, 0, instance->applet->state_size);
    }
    instance->state = slot->state;
    return SMX_SW_OK;
}

/* A whole AID wins. Otherwise the name may be the start of one, and the oldest comes first. */
static smx_sw find_named(smx_applet_call *call, smx_entry *found, const smx_contents *contents,
                         const smx_applet_command *command)
{
    bool next = (command->p2 & OCCURRENCE_BITS) == NEXT;
    smx_entry entry = {.serial = next ? call->selected.entry.serial : 0};
    smx_sw sw;
    found->serial = 0;
    while ((sw = smx_entry_next(call, &entry)) == SMX_SW_OK) {
        if (smx_entry_is_load_file(&entry) || entry.aid.len < command->len ||
            memcmp(entry.aid.bytes, command->data, command->len) != 0)
            continue;
        bool is_whole = entry.aid.len == command->len && !next;
        if (is_whole || (found->serial == 0 && is_selectable(call, contents, &entry)))
            *found = entry;
        if (is_whole)
            break;
    }
    if (sw != SMX_SW_OK && sw != SMX_SW_NO_SUCH_OBJECT)
        return sw;
    return found->serial != 0 && is_selectable(call, contents, found) ? SMX_SW_OK
                                                                      : SMX_SW_NO_SUCH_APPLICATION;
}

/* 6F { 84 AID, A5 { 9F65 the longest data of a short command } } */
static smx_sw reply_with_template(smx_applet_call *call, const smx_aid *aid)
{
    static const uint8_t proprietary[] = {0xA5, 4, 0x9F, 0x65, 1, 0xFF};
    const uint8_t head[] = {0x6F, (uint8_t)(2 + aid->len + sizeof proprietary), 0x84, aid->len};
    smx_applet_buffer *reply = &call->reply;
    memcpy(reply->bytes, head, sizeof head);
    memcpy(reply->bytes + sizeof head, aid->bytes, aid->len);
    memcpy(reply->bytes + sizeof head + aid->len, proprietary, sizeof proprietary);
    reply->len = sizeof head + aid->len + sizeof proprietary;
    return SMX_SW_OK;
}

static smx_sw enter(smx_applet_call *call, const smx_entry *entry,
                    const smx_applet_command *command)
{
    smx_instance instance = {*entry, smx_applet_of(call, &entry->module), NULL, NULL};
    const smx_applet *applet = instance.applet;
    if (applet->state_size != 0)
        SMX_TRY(find_state(call, &instance));
    smx_deselect(call);
    if (applet->session_size != 0)
        instance.session = memset(call->memory, 0, applet->session_size);
    call->selected = instance;
    call->card->volatile_state.routed = true;

    call->running = &call->selected;
    smx_sw sw = applet->select != NULL ? applet->select(call, command)
                                       : reply_with_template(call, &entry->aid);
    call->running = NULL;
    sw = smx_call_end_transaction(call, sw);
    if (!smx_sw_completes(sw))
        smx_deselect(call);
    return sw;
}

static smx_sw select_named(smx_applet_call *call, const smx_applet_command *command)
{
    static const smx_aid default_application = SMX_DEFAULT_APPLICATION_AID;
    smx_contents contents = {0};
    smx_entry entry;
    bool names_default = command->len == default_application.len &&
                         memcmp(command->data, default_application.bytes, command->len) == 0;
    if (!names_default) {
        SMX_TRY(smx_records_begin_writing(&call->card->records));
        SMX_TRY(smx_contents_get(call, &contents));
    }
    if (names_default || (command->len == 0 && contents.issuer == 0)) {
        smx_deselect(call);
        return reply_with_template(call, &default_application);
    }

    if (command->len == 0)
        SMX_TRY(
            require_selectable(call, &entry, smx_entry_by_serial(call, &entry, contents.issuer)));
    else
        SMX_TRY(find_named(call, &entry, &contents, command));
    SMX_TRY(enter(call, &entry, command));
    return contents.life >= SMX_GP_CARD_LOCKED ? SMX_SW_CARD_LOCKED : SMX_SW_OK;
}

smx_sw smx_select(smx_applet_call *call, const smx_applet_command *command)
{
    unsigned occurrence = command->p2 & OCCURRENCE_BITS;
    if (command->p2 > (NO_REPLY | OCCURRENCE_BITS) || (occurrence != FIRST && occurrence != NEXT))
        return SMX_SW_BAD_P1_P2;
    smx_sw sw = select_named(call, command);
    if ((command->p2 & NO_REPLY) == NO_REPLY)
        smx_buffer_clear(&call->reply);
    return sw;
}
