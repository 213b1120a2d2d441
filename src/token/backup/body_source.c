/* From an application's records to a body. */
#include "token/backup/body.h"

#if SMX_CARD_BACKUP

static void step_past(smx_record_id *id)
{
    id->bytes[SMX_STORE_ID_LEN - 1] = 1; /* the ids of an object's records end in zeros */
}

/* Moves on to the first record at or after the source's id: the application's own, then those of
 * its files and containers. The entries of their names come last, and are left out. */
static smx_sw seek(smx_records *records, smx_body_source *source, bool *found)
{
    if (smx_load_be32(source->id.bytes) != source->application) {
        SMX_TRY(smx_records_seek(records, found, &source->id, SMX_PREFIX_OBJECT));
        if (*found)
            return SMX_SW_OK;
        source->id = smx_record_id_of((smx_object){source->application, SMX_KIND_FILE, 0}, 0, 0);
    }
    SMX_TRY(smx_records_seek(records, found, &source->id, SMX_PREFIX_PARENT));
    *found = *found && source->id.bytes[SMX_PREFIX_PARENT] <= SMX_KIND_CONTAINER;
    return SMX_SW_OK;
}

/* Opens the source's record, and puts the entry's header where its nonce was. NULL at the end. */
static smx_sw open_entry(smx_records *records, smx_body_source *source, const uint8_t **entry,
                         size_t *entry_len)
{
    _Static_assert((int)SMX_BACKUP_ENTRY_HEADER_LEN <= SMX_RECORD_CONTENT_AT, "the header fits");
    bool found;
    size_t len;
    *entry = NULL;
    SMX_TRY(seek(records, source, &found));
    if (!found)
        return SMX_SW_OK;
    SMX_TRY(smx_record_open(records, &len, source->id, SMX_MUST_EXIST));

    uint8_t *header = smx_record_content(records) - SMX_BACKUP_ENTRY_HEADER_LEN;
    header[0] = source->id.bytes[SMX_PREFIX_PARENT];
    memcpy(header + 1, source->id.bytes + SMX_PREFIX_OBJECT, SMX_ENTRY_PLACE_LEN);
    header[SMX_ENTRY_LEN_AT] = (uint8_t)(len >> 8);
    header[SMX_ENTRY_LEN_AT + 1] = (uint8_t)len;
    *entry = header;
    *entry_len = SMX_BACKUP_ENTRY_HEADER_LEN + len;
    return SMX_SW_OK;
}

/* Inside a transaction, this is the generation of all that it reads. */
static uint64_t generation_of(const smx_records *records)
{
    const smx_store *store = &records->platform.store;
    return store->functions->generation(store->state);
}

smx_sw smx_body_open(smx_records *records, smx_body_source *source, size_t *len,
                     uint32_t application)
{
    smx_head head;
    SMX_TRY(smx_head_get(records, &head, (smx_object){0, SMX_KIND_APPLICATION, application}));
    *source = (smx_body_source){.application = application,
                                .generation = generation_of(records),
                                .id = smx_record_id_of(head.object, SMX_PART_HEAD, 0)};
    *len = 0;
    for (smx_body_source walk = *source;; step_past(&walk.id)) {
        const uint8_t *entry;
        size_t entry_len;
        SMX_TRY(open_entry(records, &walk, &entry, &entry_len));
        if (entry == NULL)
            return SMX_SW_OK;
        *len += entry_len;
        if (*len >= SMX_BACKUP_MAX_CIPHERTEXT_LEN)
            return SMX_SW_NO_SPACE;
    }
}

smx_sw smx_body_read(smx_records *records, smx_body_source *source, uint8_t *out, size_t len)
{
    for (size_t done = 0; done < len;) {
        const uint8_t *entry;
        size_t entry_len;
        SMX_TRY(open_entry(records, source, &entry, &entry_len));
        if (generation_of(records) != source->generation || entry == NULL ||
            entry_len <= source->entry_at)
            return SMX_SW_CONDITIONS_NOT_MET;

        size_t taken = smx_min(len - done, entry_len - source->entry_at);
        memcpy(out + done, entry + source->entry_at, taken);
        done += taken;
        source->entry_at = (source->entry_at + taken) % entry_len;
        if (source->entry_at == 0)
            step_past(&source->id);
    }
    return SMX_SW_OK;
}

#endif
