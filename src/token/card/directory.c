#include "token/card/directory.h"

#include <smx/sm3.h>

#include "base/secret.h"
#include "token/card/connection.h"

enum {
    NAME_ENTRY_BIT = 0x80 /* set in the kind of an entry's id */
};

static const struct {
    uint8_t values, max_name_len;
    smx_sw exists, unknown_name, unknown_id;
} kinds[] = {
    [SMX_KIND_APPLICATION] = {SMX_APPLICATION_VALUES, SMX_APPLICATION_NAME_LEN,
                              SMX_SW_APPLICATION_EXISTS, SMX_SW_UNKNOWN_APPLICATION_NAME,
                              SMX_SW_UNKNOWN_APPLICATION_ID},
    [SMX_KIND_FILE] = {SMX_FILE_VALUES, SMX_FILE_NAME_LEN, SMX_SW_FILE_EXISTS, SMX_SW_UNKNOWN_FILE,
                       SMX_SW_UNKNOWN_FILE},
    [SMX_KIND_CONTAINER] = {SMX_CONTAINER_VALUES, SMX_CONTAINER_NAME_LEN, SMX_SW_CONTAINER_EXISTS,
                            SMX_SW_UNKNOWN_CONTAINER_NAME, SMX_SW_UNKNOWN_CONTAINER_ID},
};

smx_span smx_require_name(smx_card_call *call, smx_kind kind, smx_span name)
{
    smx_require_layout(call, name.len >= 1 && name.len <= kinds[kind].max_name_len);
    return name;
}

smx_span smx_name_in_field(const uint8_t *field, size_t len)
{
    while (len > 0 && field[len - 1] == 0)
        len--;
    return (smx_span){field, len};
}

bool smx_head_parse(smx_head *head, const uint8_t *content, size_t len)
{
    size_t values = kinds[head->object.kind].values;
    if (len <= 4 * values || len > 4 * values + kinds[head->object.kind].max_name_len)
        return false;

    /* Commands report what a head holds to anyone who asks. */
    smx_declassify(content, len);
    for (size_t i = 0; i < values; i++)
        head->values[i] = smx_load_be32(content + 4 * i);
    head->name_len = len - 4 * values;
    memcpy(head->name, content + 4 * values, head->name_len);
    return true;
}

static smx_sw read_head(smx_records *records, smx_head *head, smx_object object, smx_sw if_missing)
{
    size_t len;
    *head = (smx_head){.object = object};
    SMX_TRY(smx_record_open(records, &len, smx_record_id_of(object, SMX_PART_HEAD, 0), if_missing));
    bool is_sound = smx_head_parse(head, smx_record_content(records), len);
    return smx_records_outcome(records, is_sound ? SMX_OK : SMX_ERR_STORE_DAMAGED);
}

smx_sw smx_head_get(smx_records *records, smx_head *head, smx_object object)
{
    return read_head(records, head, object, kinds[object.kind].unknown_id);
}

smx_sw smx_head_put(smx_records *records, const smx_head *head)
{
    uint8_t *content = smx_record_content(records);
    size_t values = kinds[head->object.kind].values;
    for (size_t i = 0; i < values; i++)
        smx_store_be32(content + 4 * i, head->values[i]);
    memcpy(content + 4 * values, head->name, head->name_len);
    return smx_record_seal(records, smx_record_id_of(head->object, SMX_PART_HEAD, 0),
                           4 * values + head->name_len);
}

/* The hash is keyed, so that ids reveal no names and nobody can look for two that collide. */
static smx_record_id entry_id(const smx_records *records, smx_object object, smx_span name)
{
    smx_record_id id = smx_record_id_of(object, 0, 0);
    smx_hmac_sm3_key key;
    smx_hmac_sm3_ctx hmac;
    uint8_t hash[32];
    id.bytes[SMX_PREFIX_PARENT] |= NAME_ENTRY_BIT;
    smx_hmac_sm3_set_key(&key, records->platform.store_key, SMX_SM4_KEY_LEN);
    smx_hmac_sm3_init(&hmac, &key);
    smx_hmac_sm3_update(&hmac, id.bytes, SMX_PREFIX_KIND);
    smx_hmac_sm3_update(&hmac, name.bytes, name.len);
    smx_hmac_sm3_final(&hmac, hash);
    smx_hmac_sm3_key_wipe(&key);

    /* A MAC tells nothing of its key. */
    smx_declassify(hash, sizeof hash);
    memcpy(id.bytes + SMX_PREFIX_KIND, hash, SMX_STORE_ID_LEN - SMX_PREFIX_KIND);
    return id;
}

static smx_sw get_serial(smx_records *records, uint32_t *serial, smx_record_id id,
                         smx_sw if_missing)
{
    uint8_t bytes[4];
    SMX_TRY(smx_record_get(records, bytes, sizeof bytes, id, if_missing));
    /* Serial numbers stand in clear in the ids. */
    smx_declassify(bytes, sizeof bytes);
    *serial = smx_load_be32(bytes);
    return SMX_SW_OK;
}

static smx_sw put_serial(smx_records *records, smx_record_id id, uint32_t serial)
{
    smx_store_be32(smx_record_content(records), serial);
    return smx_record_seal(records, id, 4);
}

smx_sw smx_directory_draw_serial(smx_records *records, uint32_t *serial)
{
    smx_record_id id = smx_record_id_of(SMX_THE_DEVICE, SMX_PART_LAST_SERIAL, 0);
    SMX_TRY(get_serial(records, serial, id, SMX_MUST_EXIST));
    /* The highest number is left out, so that a list can always ask for the next. */
    if (*serial >= UINT32_MAX - 1)
        return SMX_SW_NO_SPACE;
    return put_serial(records, id, ++*serial);
}

smx_sw smx_directory_find(smx_card_call *call, smx_head *head, smx_kind kind, smx_span name)
{
    smx_records *records = &call->card->records;
    smx_object object = {call->owner.application, kind, 0};
    SMX_TRY(get_serial(records, &object.serial, entry_id(records, object, name),
                       kinds[kind].unknown_name));
    return read_head(records, head, object, SMX_MUST_EXIST);
}

smx_sw smx_directory_admit_named(smx_card_call *call, smx_head *head, smx_kind kind)
{
    smx_span name = smx_require_name(call, kind, smx_take_rest(call));
    SMX_TRY(smx_card_admit(call));
    return smx_directory_find(call, head, kind, name);
}

static smx_sw count_object(smx_card_call *call, smx_kind kind, int change)
{
    if (kind == SMX_KIND_APPLICATION)
        return SMX_SW_OK;
    return smx_directory_count(
        call, kind == SMX_KIND_FILE ? SMX_COUNTED_FILES : SMX_COUNTED_CONTAINERS, change);
}

static smx_record_id entry_of(const smx_records *records, const smx_head *head)
{
    return entry_id(records, head->object, (smx_span){head->name, head->name_len});
}

smx_sw smx_directory_check_name(smx_records *records, const smx_head *head)
{
    if (head->name_len == 0)
        return SMX_SW_BAD_VALUE;
    for (size_t i = 0; i < head->name_len; i++) {
        if (head->name[i] == 0) /* it would end the name in a list */
            return SMX_SW_BAD_VALUE;
    }
    bool taken;
    smx_record_id entry = entry_of(records, head);
    SMX_TRY(smx_records_seek(records, &taken, &entry, SMX_STORE_ID_LEN));
    return taken ? kinds[head->object.kind].exists : SMX_SW_OK;
}

smx_sw smx_directory_publish(smx_records *records, const smx_head *head)
{
    SMX_TRY(put_serial(records, entry_of(records, head), head->object.serial));
    return smx_head_put(records, head);
}

smx_sw smx_directory_add(smx_card_call *call, smx_head *head, smx_kind kind, smx_span name)
{
    smx_records *records = &call->card->records;
    head->object = (smx_object){call->owner.application, kind, 0};
    head->name_len = name.len;
    smx_copy(head->name, name.bytes, name.len);
    SMX_TRY(smx_directory_check_name(records, head));
    SMX_TRY(count_object(call, kind, 1));
    SMX_TRY(smx_directory_draw_serial(records, &head->object.serial));
    return smx_directory_publish(records, head);
}

smx_sw smx_directory_remove(smx_card_call *call, const smx_head *head)
{
    smx_records *records = &call->card->records;
    if (head->object.kind == SMX_KIND_APPLICATION) {
        smx_object child = {.parent = head->object.serial};
        SMX_TRY(smx_records_remove(records, smx_record_id_of(child, 0, 0), SMX_PREFIX_PARENT));
    }
    SMX_TRY(smx_records_remove(records, entry_of(records, head), SMX_STORE_ID_LEN));
    SMX_TRY(smx_records_remove(records, smx_record_id_of(head->object, 0, 0), SMX_PREFIX_OBJECT));
    return count_object(call, head->object.kind, -1);
}

smx_sw smx_directory_list(smx_card_call *call, smx_kind kind)
{
    smx_records *records = &call->card->records;
    smx_list_cursor *next = &call->card->volatile_state.list;
    bool resumed = next->kind == kind && next->parent == call->owner.application;
    if (!resumed)
        *next = (smx_list_cursor){call->owner.application, kind, 0};

    for (;; next->serial++) {
        bool found;
        smx_head head;
        smx_record_id id = smx_record_id_of(*next, SMX_PART_HEAD, 0);
        SMX_TRY(smx_records_seek(records, &found, &id, SMX_PREFIX_KIND));
        if (!found)
            break;
        next->serial = smx_load_be32(id.bytes + SMX_PREFIX_KIND);
        SMX_TRY(read_head(records, &head, *next, SMX_MUST_EXIST));

        /* A name needs room for its NUL, and for the one that may end the list after it. */
        size_t len = call->reply->len;
        if (head.name_len + 2 > smx_min(smx_reply_room(call), SMX_CARD_MAX_DATA_LEN - len))
            return len != 0 ? SMX_SW_MORE_DATA : SMX_SW_REPLY_TOO_LONG;
        smx_put(call, head.name, head.name_len);
        smx_put8(call, 0);
    }
    if (!resumed && call->reply->len == 0)
        smx_put8(call, 0);
    smx_put8(call, 0);
    return SMX_SW_OK;
}

smx_sw smx_directory_count(smx_card_call *call, smx_counted what, int change)
{
    smx_head application;
    if (change == 0)
        return SMX_SW_OK;
    SMX_TRY(smx_head_get(&call->card->records, &application, smx_application_of(call->owner)));
    uint32_t limit = application.values[SMX_APPLICATION_LIMIT + what];
    uint32_t count = application.values[SMX_APPLICATION_COUNT + what] += (uint32_t)change;
    if (limit != 0 && count > limit)
        return SMX_SW_NO_SPACE;
    return smx_head_put(&call->card->records, &application);
}
