/* From a body to an application's records. Whoever knows the backup key can write any body, so it
 * must have exactly the records that its heads promise.
 *
 * Everything goes below a new serial number that no name leads to, the application's own records
 * included. A record of the device keeps that number, so that it can be swept after a power cut. */
#include "base/secret.h"
#include "token/backup/body.h"
#include "token/card/crypto/wire.h"
#include "token/card/handlers.h"

#if SMX_CARD_BACKUP

#define MALFORMED_UNLESS(rule) SMX_TRY((rule) ? SMX_SW_OK : SMX_SW_BACKUP_MALFORMED)

typedef struct {
    unsigned kind, part;
    size_t chunk, len;
    const uint8_t *content;
} entry;

static smx_record_id marker_id(void)
{
    return smx_record_id_of(SMX_THE_DEVICE, SMX_PART_UNFINISHED, 0);
}

/* 0 if no recovery is unfinished. */
static smx_sw get_marker(smx_records *records, uint32_t *serial)
{
    uint8_t bytes[4] = {0};
    smx_sw sw = smx_record_get(records, bytes, sizeof bytes, marker_id(), SMX_SW_NOT_ALLOWED);
    smx_declassify(bytes, sizeof bytes); /* it stands in clear in the ids */
    *serial = smx_load_be32(bytes);
    return sw == SMX_SW_NOT_ALLOWED ? SMX_SW_OK : sw;
}

smx_sw smx_backup_sweep(smx_records *records)
{
    smx_object unfinished = {0};
    SMX_TRY(get_marker(records, &unfinished.parent));
    if (unfinished.parent == 0)
        return SMX_SW_OK;
    SMX_TRY(smx_records_remove(records, smx_record_id_of(unfinished, 0, 0), SMX_PREFIX_PARENT));
    SMX_TRY(smx_records_remove(records, marker_id(), SMX_STORE_ID_LEN));
    return smx_records_checkpoint(records); /* only then does flash get the room back */
}

smx_sw smx_body_resume(smx_records *records, const smx_body_sink *sink)
{
    uint32_t serial;
    if (sink->application.object.serial == 0)
        return smx_backup_sweep(records);
    SMX_TRY(get_marker(records, &serial));
    return serial == sink->application.object.serial ? SMX_SW_OK : SMX_SW_CONDITIONS_NOT_MET;
}

/* Where the application's own records wait: a list of applications would stumble over them. */
static smx_object waiting_room(const smx_body_sink *sink)
{
    return (smx_object){sink->application.object.serial, SMX_KIND_APPLICATION, 0};
}

/* Heads */

static size_t chunks_in(size_t size)
{
    return (size + SMX_BACKUP_CHUNK_LEN - 1) / SMX_BACKUP_CHUNK_LEN;
}

static smx_sw start_application(smx_records *records, smx_body_sink *sink)
{
    uint8_t serial[4];
    sink->application = sink->current;
    sink->current.object = waiting_room(sink);
    sink->owed = 2; /* the PINs */
    smx_store_be32(serial, sink->application.object.serial);
    return smx_record_put(records, marker_id(), serial, sizeof serial);
}

static smx_sw start_file(smx_records *records, smx_body_sink *sink)
{
    uint32_t size = sink->current.values[SMX_FILE_SIZE];
    MALFORMED_UNLESS(size <= SMX_MAX_FILE_LEN);
    sink->owed = chunks_in(size);
    sink->counts[SMX_COUNTED_FILES]++;
    return smx_directory_publish(records, &sink->current);
}

static smx_sw start_container(smx_records *records, smx_body_sink *sink)
{
    const uint32_t *values = sink->current.values;
    uint32_t type = values[SMX_CONTAINER_TYPE];
    for (smx_key_slot slot = SMX_SLOT_SIGNING; slot <= SMX_SLOT_ENCRYPTION; slot++) {
        uint32_t bits = values[SMX_CONTAINER_BITS + slot];
        uint32_t certificate_len = values[SMX_CONTAINER_CERTIFICATE_LEN + slot];
        bool is_key_size = type == SMX_CONTAINER_RSA ? bits == 1024 || bits == 2048 : bits == 256;
        MALFORMED_UNLESS(bits == 0 ? certificate_len == 0
                                   : is_key_size && certificate_len <= UINT16_MAX);
        sink->owed += (bits != 0) + chunks_in(certificate_len);
        sink->counts[SMX_COUNTED_CERTIFICATES] += certificate_len != 0;
    }
    MALFORMED_UNLESS(type <= SMX_CONTAINER_SM9 &&
                     (type == SMX_CONTAINER_EMPTY) == (sink->owed == 0));
    sink->counts[SMX_COUNTED_CONTAINERS]++;
    return smx_directory_publish(records, &sink->current);
}

static smx_sw store_head(smx_records *records, smx_body_sink *sink, const entry *record)
{
    smx_head *head = &sink->current;
    uint32_t parent = sink->application.object.serial;
    bool is_in_order = parent == 0 ? record->kind == SMX_KIND_APPLICATION
                                   : record->kind == SMX_KIND_CONTAINER ||
                                         (record->kind == SMX_KIND_FILE &&
                                          head->object.kind != SMX_KIND_CONTAINER);
    MALFORMED_UNLESS(is_in_order && record->chunk == 0 && sink->owed == 0);
    *head = (smx_head){.object = {parent, (smx_kind)record->kind, 0}};
    MALFORMED_UNLESS(smx_head_parse(head, record->content, record->len));

    smx_sw sw = smx_directory_check_name(records, head);
    MALFORMED_UNLESS(sw != SMX_SW_BAD_VALUE && sw != SMX_SW_FILE_EXISTS &&
                     sw != SMX_SW_CONTAINER_EXISTS);
    SMX_TRY(sw);
    SMX_TRY(smx_directory_draw_serial(records, &head->object.serial));
    sink->last_place = 0;
    if (record->kind == SMX_KIND_APPLICATION)
        return start_application(records, sink);
    return record->kind == SMX_KIND_FILE ? start_file(records, sink)
                                         : start_container(records, sink);
}

/* The records after a head */

static bool is_chunk_of(const entry *record, size_t size)
{
    size_t at = record->chunk * SMX_BACKUP_CHUNK_LEN;
    return at < size && record->len == smx_min(size - at, SMX_BACKUP_CHUNK_LEN);
}

/* The card checks a key whenever it loads one, but trusts the size of an RSA modulus. */
static bool is_key_of(const entry *record, const uint32_t *container, unsigned slot)
{
    uint32_t bits = container[SMX_CONTAINER_BITS + slot];
    if (bits == 0 || record->chunk != 0 || record->len < 4)
        return false;
    uint32_t first = smx_load_be32(record->content);
    smx_declassify(&first, sizeof first); /* it starts the public key */
    return container[SMX_CONTAINER_TYPE] == SMX_CONTAINER_SM9 || first == bits;
}

static bool is_promised(const smx_head *head, const entry *record)
{
    unsigned slot = record->part & 1, first_of_pair = record->part - slot;
    if (head->object.kind == SMX_KIND_APPLICATION)
        return first_of_pair == SMX_PART_SECRET && record->chunk == 0 &&
               record->len == SMX_CARD_SECRET_LEN;
    if (head->object.kind == SMX_KIND_FILE)
        return record->part == SMX_PART_CONTENT && is_chunk_of(record, head->values[SMX_FILE_SIZE]);
    if (first_of_pair == SMX_PART_CERTIFICATE)
        return is_chunk_of(record, head->values[SMX_CONTAINER_CERTIFICATE_LEN + slot]);
    return first_of_pair == SMX_PART_KEY && is_key_of(record, head->values, slot);
}

/* An application may have these, and its head does not say. */
static bool is_master_key(const entry *record)
{
    static const size_t lens[] = {[SMX_SM9_SIGNING_MASTER] = SMX_G2_POINT_LEN,
                                  [SMX_SM9_ENCRYPTION_MASTER] = SMX_POINT_LEN,
                                  [SMX_SM9_TEMPORARY_MASTER] = SMX_SM9_MASTER_KEY_LEN};
    unsigned which = record->part - SMX_PART_KEY;
    return record->kind == SMX_KIND_APPLICATION && which < SMX_COUNT(lens) && record->chunk == 0 &&
           record->len == lens[which];
}

static smx_sw store_part(smx_records *records, smx_body_sink *sink, const entry *record)
{
    const smx_head *head = &sink->current;
    uint32_t place = (uint32_t)(record->part << 16 | record->chunk);
    MALFORMED_UNLESS(head->object.parent != 0 && record->kind == (unsigned)head->object.kind &&
                     place > sink->last_place);
    sink->last_place = place;
    if (!is_master_key(record)) {
        MALFORMED_UNLESS(is_promised(head, record));
        sink->owed--;
    }
    return smx_record_put(records, smx_record_id_of(head->object, record->part, record->chunk),
                          record->content, record->len);
}

/* The stream */

static size_t load16(const uint8_t *bytes)
{
    return (size_t)bytes[0] << 8 | bytes[1];
}

/* Takes input until the entry has `wanted` bytes, and says whether it has. */
static bool fill(smx_body_sink *sink, smx_span *in, size_t wanted)
{
    size_t taken = sink->entry_len < wanted ? smx_min(in->len, wanted - sink->entry_len) : 0;
    memcpy(sink->entry + sink->entry_len, in->bytes, taken);
    sink->entry_len += taken;
    *in = (smx_span){in->bytes + taken, in->len - taken};
    return sink->entry_len >= wanted;
}

smx_sw smx_body_write(smx_records *records, smx_body_sink *sink, const uint8_t *in, size_t len)
{
    const uint8_t *header = sink->entry;
    for (smx_span rest = {in, len}; fill(sink, &rest, SMX_BACKUP_ENTRY_HEADER_LEN);) {
        /* A store shows the ids and the lengths of its records too. */
        smx_declassify(header, SMX_BACKUP_ENTRY_HEADER_LEN);
        entry record = {header[0], header[1], load16(header + 2), load16(header + SMX_ENTRY_LEN_AT),
                        header + SMX_BACKUP_ENTRY_HEADER_LEN};
        MALFORMED_UNLESS(record.len <= SMX_CARD_MAX_KEY_LEN);
        if (!fill(sink, &rest, SMX_BACKUP_ENTRY_HEADER_LEN + record.len))
            break;
        SMX_TRY((record.part == SMX_PART_HEAD ? store_head : store_part)(records, sink, &record));
        sink->entry_len = 0;
    }
    return SMX_SW_OK;
}

static smx_sw leave_waiting_room(smx_records *records, const smx_body_sink *sink)
{
    for (unsigned part = 0;; part++) {
        bool found;
        size_t len;
        smx_record_id id = smx_record_id_of(waiting_room(sink), part, 0);
        SMX_TRY(smx_records_seek(records, &found, &id, SMX_PREFIX_OBJECT));
        if (!found)
            return SMX_SW_OK;
        part = id.bytes[SMX_PREFIX_OBJECT];
        SMX_TRY(smx_record_open(records, &len, id, SMX_MUST_EXIST));
        SMX_TRY(smx_records_remove(records, id, SMX_STORE_ID_LEN));
        SMX_TRY(smx_record_seal(records, smx_record_id_of(sink->application.object, part, 0), len));
    }
}

smx_sw smx_body_publish(smx_records *records, const smx_body_sink *sink)
{
    const smx_head *application = &sink->application;
    MALFORMED_UNLESS(application->object.serial != 0 && sink->owed == 0 && sink->entry_len == 0);
    for (size_t what = 0; what < SMX_COUNT(sink->counts); what++) {
        uint32_t limit = application->values[SMX_APPLICATION_LIMIT + what];
        MALFORMED_UNLESS(sink->counts[what] == application->values[SMX_APPLICATION_COUNT + what] &&
                         (limit == 0 || sink->counts[what] <= limit));
    }
    SMX_TRY(smx_records_remove(records, marker_id(), SMX_STORE_ID_LEN));
    SMX_TRY(leave_waiting_room(records, sink));
    SMX_TRY(smx_directory_check_name(records, application));
    return smx_directory_publish(records, application);
}

#endif
