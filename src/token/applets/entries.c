/* The card's stored contents: instances, load files, and the records of each. */
#include "base/secret.h"
#include "token/applets/runtime.h"

#define THE_CONTENTS ((smx_object){0, SMX_KIND_CONTENTS, 0})

typedef struct {
    uint8_t last_serial[4], issuer[4], life;
} stored_contents;

typedef struct {
    uint8_t domain[4], load_file[4], privileges[4], life;
    smx_aid aid, module;
} stored_entry;

_Static_assert(sizeof(stored_contents) == 9 && sizeof(stored_entry) == 47,
               "the stored layouts have no padding");

static smx_record_id id_of(uint32_t serial, unsigned part, uint16_t number)
{
    return smx_record_id_of((smx_object){0, SMX_KIND_ENTRY, serial}, part, number);
}

/* After a failure the store allows nothing but a rollback, and an applet may have missed it. */
static smx_sw reach(smx_applet_call *call, smx_records **records)
{
    *records = &call->card->records;
    if (call->notifying || (*records)->transaction != SMX_STORE_WRITE)
        return SMX_SW_CONDITIONS_NOT_MET;
    return smx_call_fail(call, (*records)->failure);
}

smx_sw smx_contents_get(smx_applet_call *call, smx_contents *contents)
{
    smx_records *records;
    stored_contents stored = {.life = SMX_GP_CARD_OP_READY};
    SMX_TRY(reach(call, &records));
    smx_sw sw =
        smx_record_get(records, &stored, sizeof stored,
                       smx_record_id_of(THE_CONTENTS, SMX_PART_HEAD, 0), SMX_APPLET_NO_RECORD);
    /* Serial numbers stand in clear in the ids, and SELECT shows the state. */
    smx_declassify(&stored, sizeof stored);
    *contents = (smx_contents){smx_load_be32(stored.last_serial), smx_load_be32(stored.issuer),
                               stored.life};
    return sw == SMX_APPLET_NO_RECORD ? SMX_SW_OK : sw;
}

smx_sw smx_contents_put(smx_applet_call *call, const smx_contents *contents)
{
    smx_records *records;
    stored_contents stored = {.life = contents->life};
    smx_store_be32(stored.last_serial, contents->last_serial);
    smx_store_be32(stored.issuer, contents->issuer);
    SMX_TRY(reach(call, &records));
    return smx_record_put(records, smx_record_id_of(THE_CONTENTS, SMX_PART_HEAD, 0), &stored,
                          sizeof stored);
}

smx_sw smx_contents_draw_serial(smx_applet_call *call, uint32_t *serial)
{
    smx_contents contents;
    SMX_TRY(smx_contents_get(call, &contents));
    /* The highest number is left out, so that a search can always ask for the next. */
    if (contents.last_serial >= UINT32_MAX - 1)
        return SMX_SW_NO_SPACE;
    *serial = ++contents.last_serial;
    return smx_contents_put(call, &contents);
}

smx_sw smx_entry_by_serial(smx_applet_call *call, smx_entry *entry, uint32_t serial)
{
    smx_records *records;
    stored_entry stored;
    SMX_TRY(reach(call, &records));
    SMX_TRY(smx_record_get(records, &stored, sizeof stored, id_of(serial, SMX_PART_HEAD, 0),
                           SMX_SW_NO_SUCH_OBJECT));
    /* None of it is key material, and SELECT and GET STATUS report it. */
    smx_declassify(&stored, sizeof stored);
    if (!smx_aid_is_valid(&stored.aid) || stored.module.len > SMX_AID_MAX_LEN)
        return smx_call_fail(call, SMX_ERR_STORE_DAMAGED);
    *entry = (smx_entry){.serial = serial,
                         .domain = smx_load_be32(stored.domain),
                         .load_file = smx_load_be32(stored.load_file),
                         .privileges = smx_load_be32(stored.privileges),
                         .life = stored.life,
                         .aid = stored.aid,
                         .module = stored.module};
    return SMX_SW_OK;
}

smx_sw smx_entry_put(smx_applet_call *call, const smx_entry *entry)
{
    smx_records *records;
    stored_entry stored = {
        .life = entry->life, .aid.len = entry->aid.len, .module.len = entry->module.len};
    smx_store_be32(stored.domain, entry->domain);
    smx_store_be32(stored.load_file, entry->load_file);
    smx_store_be32(stored.privileges, entry->privileges);
    memcpy(stored.aid.bytes, entry->aid.bytes, entry->aid.len);
    memcpy(stored.module.bytes, entry->module.bytes, entry->module.len);
    SMX_TRY(reach(call, &records));
    return smx_record_put(records, id_of(entry->serial, SMX_PART_HEAD, 0), &stored, sizeof stored);
}

smx_sw smx_entry_next(smx_applet_call *call, smx_entry *entry)
{
    smx_records *records;
    bool found;
    smx_record_id id = id_of(entry->serial + 1, SMX_PART_HEAD, 0);
    SMX_TRY(reach(call, &records));
    SMX_TRY(smx_records_seek(records, &found, &id, SMX_PREFIX_KIND));
    if (!found)
        return SMX_SW_NO_SUCH_OBJECT;
    smx_sw sw = smx_entry_by_serial(call, entry, smx_load_be32(id.bytes + SMX_PREFIX_KIND));
    return sw == SMX_SW_NO_SUCH_OBJECT ? smx_call_fail(call, SMX_ERR_STORE_DAMAGED) : sw;
}

static smx_sw search(smx_applet_call *call, smx_entry *entry, size_t *passed, const smx_aid *aid)
{
    entry->serial = 0;
    for (*passed = 0;; ++*passed) {
        SMX_TRY(smx_entry_next(call, entry));
        if (smx_applet_aid_equal(&entry->aid, aid))
            return SMX_SW_OK;
    }
}

smx_sw smx_entry_by_aid(smx_applet_call *call, smx_entry *entry, const smx_aid *aid)
{
    size_t passed;
    return search(call, entry, &passed, aid);
}

static bool is_built_in(const smx_registry *registry, const smx_aid *aid)
{
    static const smx_aid default_application = SMX_DEFAULT_APPLICATION_AID;
    for (size_t i = 0; i < registry->count; i++) {
        if (smx_applet_aid_equal(&registry->applets[i]->load_file, aid))
            return true;
    }
    return smx_applet_aid_equal(&default_application, aid);
}

smx_sw smx_entry_check_new(smx_applet_call *call, const smx_aid *aid)
{
    smx_entry entry;
    size_t count;
    if (!smx_aid_is_valid(aid))
        return SMX_SW_BAD_VALUE;
    smx_sw sw = search(call, &entry, &count, aid);
    if (sw == SMX_SW_OK || is_built_in(call->registry, aid))
        return SMX_SW_CONDITIONS_NOT_MET;
    if (sw != SMX_SW_NO_SUCH_OBJECT)
        return sw;
    return count < SMX_MAX_ENTRIES ? SMX_SW_OK : SMX_SW_NO_SPACE;
}

smx_sw smx_entry_add(smx_applet_call *call, smx_entry *entry, const uint8_t *parameters, size_t len)
{
    const smx_applet *applet = smx_applet_of(call, &entry->module);
    if (applet == NULL && !smx_entry_is_load_file(entry))
        return SMX_SW_NO_SUCH_OBJECT;
    SMX_TRY(smx_entry_check_new(call, &entry->aid));
    SMX_TRY(smx_contents_draw_serial(call, &entry->serial));
    SMX_TRY(smx_entry_put(call, entry));
    if (applet == NULL || applet->install == NULL)
        return SMX_SW_OK;

    const smx_instance *installer = call->running, instance = {*entry, applet, NULL, NULL};
    call->running = &instance;
    call->installing = true;
    smx_sw sw = applet->install(call, parameters, len);
    call->installing = false;
    call->running = installer;
    /* A warning would be committed, though it cuts the installer short. */
    return sw != SMX_SW_OK && smx_sw_completes(sw) ? SMX_SW_CONDITIONS_NOT_MET : sw;
}

smx_sw smx_entry_delete(smx_applet_call *call, uint32_t serial)
{
    smx_records *records;
    SMX_TRY(reach(call, &records));
    return smx_records_remove(records, id_of(serial, 0, 0), SMX_PREFIX_OBJECT);
}

smx_sw smx_entry_load(smx_applet_call *call, uint32_t serial, void *out, size_t capacity,
                      size_t *written, uint16_t number)
{
    smx_records *records;
    size_t len;
    *written = 0;
    SMX_TRY(reach(call, &records));
    SMX_TRY(smx_record_open(records, &len, id_of(serial, SMX_PART_CONTENT, number),
                            SMX_APPLET_NO_RECORD));
    if (len > capacity)
        return SMX_SW_WRONG_LENGTH;
    smx_copy(out, smx_record_content(records), len);
    *written = len;
    return SMX_SW_OK;
}

smx_sw smx_entry_get(smx_applet_call *call, uint32_t serial, void *out, size_t len, uint16_t number)
{
    smx_records *records;
    SMX_TRY(reach(call, &records));
    return smx_record_get(records, out, len, id_of(serial, SMX_PART_CONTENT, number),
                          SMX_APPLET_NO_RECORD);
}

smx_sw smx_entry_write(smx_applet_call *call, uint32_t serial, uint16_t number, const void *in,
                       size_t len)
{
    smx_records *records;
    SMX_TRY(reach(call, &records));
    if (len > SMX_APPLET_MAX_RECORD_LEN)
        return SMX_SW_WRONG_LENGTH;
    return smx_record_put(records, id_of(serial, SMX_PART_CONTENT, number), in, len);
}

smx_sw smx_entry_remove(smx_applet_call *call, uint32_t serial, uint16_t first, uint16_t last)
{
    smx_records *records;
    SMX_TRY(reach(call, &records));
    return smx_records_remove_range(records, id_of(serial, SMX_PART_CONTENT, first),
                                    id_of(serial, SMX_PART_CONTENT, last));
}

smx_sw smx_entry_seek(smx_applet_call *call, uint32_t serial, uint16_t *number)
{
    smx_records *records;
    bool found;
    smx_record_id id = id_of(serial, SMX_PART_CONTENT, *number);
    SMX_TRY(reach(call, &records));
    SMX_TRY(smx_records_seek(records, &found, &id, SMX_PREFIX_PART));
    if (!found)
        return SMX_APPLET_NO_RECORD;
    *number = (uint16_t)(id.bytes[SMX_PREFIX_PART] << 8 | id.bytes[SMX_PREFIX_PART + 1]);
    return SMX_SW_OK;
}

/* With no applet running there is no transaction either, so nothing is ever stored under 0. */
static uint32_t own_serial(const smx_applet_call *call)
{
    return call->running != NULL ? call->running->entry.serial : 0;
}

uint16_t smx_applet_read(smx_applet_call *call, void *out, size_t capacity, size_t *written,
                         uint16_t number)
{
    return smx_entry_load(call, own_serial(call), out, capacity, written, number);
}

uint16_t smx_applet_write(smx_applet_call *call, uint16_t number, const void *in, size_t len)
{
    return smx_entry_write(call, own_serial(call), number, in, len);
}

uint16_t smx_applet_remove(smx_applet_call *call, uint16_t number)
{
    return smx_entry_remove(call, own_serial(call), number, number);
}

uint16_t smx_applet_checkpoint(smx_applet_call *call)
{
    smx_records *records;
    SMX_TRY(reach(call, &records));
    return call->installing ? SMX_SW_CONDITIONS_NOT_MET : smx_records_checkpoint(records);
}
