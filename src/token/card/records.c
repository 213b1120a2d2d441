#include "token/card/records.h"

#include "base/secret.h"

enum {
    CHUNK_LEN = 1024,
    AAD_LEN = SMX_STORE_ID_LEN + 1
};

#define CALL_STORE(records, function, ...) \
    (records)->platform.store.functions->function((records)->platform.store.state, __VA_ARGS__)

smx_record_id smx_record_id_of(smx_object object, unsigned part, size_t chunk)
{
    smx_record_id id = {{0}};
    smx_store_be32(id.bytes, object.parent);
    id.bytes[SMX_PREFIX_PARENT] = (uint8_t)object.kind;
    smx_store_be32(id.bytes + SMX_PREFIX_KIND, object.serial);
    id.bytes[SMX_PREFIX_OBJECT] = (uint8_t)part;
    id.bytes[SMX_PREFIX_PART] = (uint8_t)(chunk >> 8);
    id.bytes[SMX_PREFIX_PART + 1] = (uint8_t)chunk;
    return id;
}

void smx_records_init(smx_records *records, const smx_card_platform *platform)
{
    records->platform = *platform;
    records->transaction = 0;
    records->failure = SMX_OK;
    smx_sm4_gcm_set_key(&records->key, platform->store_key);
}

smx_sw smx_records_outcome(smx_records *records, smx_status status)
{
    if (status == SMX_OK)
        return SMX_SW_OK;
    records->failure = status;
    return status == SMX_ERR_STORE_FULL ? SMX_SW_NO_SPACE : SMX_SW_STORAGE_FAILED;
}

smx_sw smx_records_random(smx_records *records, uint8_t *out, size_t len)
{
    smx_sw sw = smx_records_outcome(records, smx_random(records->platform.rng, out, len));
    return sw == SMX_SW_OK ? sw : SMX_SW_INTERNAL_ERROR;
}

static smx_sw begin(smx_records *records, smx_store_access access)
{
    SMX_TRY(smx_records_outcome(records, CALL_STORE(records, begin, access)));
    records->transaction = access;
    return SMX_SW_OK;
}

static smx_sw may_read(smx_records *records)
{
    return records->transaction != 0 ? SMX_SW_OK : begin(records, SMX_STORE_READ);
}

static smx_sw may_write(smx_records *records)
{
    return smx_records_outcome(records,
                               records->transaction == SMX_STORE_WRITE ? SMX_OK : SMX_ERR_STATE);
}

static void leave(smx_records *records)
{
    records->transaction = 0;
    smx_wipe(records->buffer, sizeof records->buffer);
}

smx_sw smx_records_begin_writing(smx_records *records)
{
    return begin(records, SMX_STORE_WRITE);
}

smx_sw smx_records_checkpoint(smx_records *records)
{
    const smx_store *store = &records->platform.store;
    SMX_TRY(may_write(records));
    return smx_records_outcome(records, store->functions->checkpoint(store->state));
}

smx_sw smx_records_commit(smx_records *records)
{
    const smx_store *store = &records->platform.store;
    if (records->transaction == 0)
        return SMX_SW_OK;
    leave(records);
    return smx_records_outcome(records, store->functions->commit(store->state));
}

void smx_records_rollback(smx_records *records)
{
    const smx_store *store = &records->platform.store;
    if (records->transaction == 0)
        return;
    leave(records);
    store->functions->rollback(store->state);
}

/* Binding the id keeps a record from being passed off as another. */
static void make_aad(uint8_t aad[AAD_LEN], const smx_record_id *id)
{
    memcpy(aad, id->bytes, SMX_STORE_ID_LEN);
    aad[SMX_STORE_ID_LEN] = SMX_RECORD_VERSION;
}

static smx_status unseal(smx_records *records, size_t *len, const smx_record_id *id,
                         size_t sealed_len)
{
    if (sealed_len < SMX_RECORD_OVERHEAD || records->buffer[0] < SMX_RECORD_VERSION)
        return SMX_ERR_BAD_TAG;
    if (records->buffer[0] > SMX_RECORD_VERSION)
        return SMX_ERR_STORE_NEWER;

    uint8_t aad[AAD_LEN], *content = smx_record_content(records);
    make_aad(aad, id);
    *len = sealed_len - SMX_RECORD_OVERHEAD;
    return smx_sm4_gcm_open(&records->key, content, content + *len, SMX_RECORD_TAG_LEN,
                            records->buffer + 1, SMX_RECORD_NONCE_LEN, aad, sizeof aad, content,
                            *len);
}

smx_status smx_record_try(smx_records *records, size_t *len, smx_record_id id)
{
    size_t sealed_len = 0;
    *len = 0;
    if (may_read(records) != SMX_SW_OK)
        return records->failure;
    smx_status status =
        CALL_STORE(records, read, records->buffer, sizeof records->buffer, &sealed_len, &id);
    return status == SMX_OK ? unseal(records, len, &id, sealed_len) : status;
}

smx_sw smx_record_open(smx_records *records, size_t *len, smx_record_id id, smx_sw if_missing)
{
    smx_status status = smx_record_try(records, len, id);
    if (status == SMX_ERR_NOT_FOUND && if_missing != SMX_MUST_EXIST)
        return if_missing;
    if (status == SMX_ERR_NOT_FOUND || status == SMX_ERR_BAD_TAG)
        status = SMX_ERR_STORE_DAMAGED;
    return smx_records_outcome(records, status);
}

smx_sw smx_record_seal(smx_records *records, smx_record_id id, size_t len)
{
    uint8_t aad[AAD_LEN], *nonce = records->buffer + 1, *content = smx_record_content(records);
    SMX_TRY(may_write(records));
    make_aad(aad, &id);
    records->buffer[0] = SMX_RECORD_VERSION;
    SMX_TRY(smx_records_random(records, nonce, SMX_RECORD_NONCE_LEN));
    smx_status status =
        smx_sm4_gcm_seal(&records->key, content, content + len, SMX_RECORD_TAG_LEN, nonce,
                         SMX_RECORD_NONCE_LEN, aad, sizeof aad, content, len);
    SMX_TRY(smx_records_outcome(records, status));

    /* Sealed, it may be seen by anyone. */
    smx_declassify(records->buffer, len + SMX_RECORD_OVERHEAD);
    return smx_records_outcome(
        records, CALL_STORE(records, write, &id, records->buffer, len + SMX_RECORD_OVERHEAD));
}

static smx_sw open_exactly(smx_records *records, size_t len, smx_record_id id, smx_sw if_missing)
{
    size_t found_len;
    SMX_TRY(smx_record_open(records, &found_len, id, if_missing));
    return smx_records_outcome(records, found_len == len ? SMX_OK : SMX_ERR_STORE_DAMAGED);
}

smx_sw smx_record_get(smx_records *records, void *out, size_t len, smx_record_id id,
                      smx_sw if_missing)
{
    SMX_TRY(open_exactly(records, len, id, if_missing));
    memcpy(out, smx_record_content(records), len);
    return SMX_SW_OK;
}

smx_sw smx_record_put(smx_records *records, smx_record_id id, const void *in, size_t len)
{
    if (len > SMX_RECORD_MAX_CONTENT_LEN)
        return SMX_SW_NO_SPACE;
    smx_copy(smx_record_content(records), in, len);
    return smx_record_seal(records, id, len);
}

smx_sw smx_records_seek(smx_records *records, bool *found, smx_record_id *id, size_t prefix_len)
{
    smx_record_id from = *id;
    *found = false;
    SMX_TRY(may_read(records));
    smx_status status = CALL_STORE(records, seek, id, &from);
    *found = status == SMX_OK && memcmp(id->bytes, from.bytes, prefix_len) == 0;
    return smx_records_outcome(records, status == SMX_ERR_NOT_FOUND ? SMX_OK : status);
}

smx_sw smx_records_remove_range(smx_records *records, smx_record_id first, smx_record_id last)
{
    SMX_TRY(may_write(records));
    return smx_records_outcome(records, CALL_STORE(records, remove, &first, &last));
}

smx_sw smx_records_remove(smx_records *records, smx_record_id id, size_t prefix_len)
{
    smx_record_id last = id;
    memset(id.bytes + prefix_len, 0, SMX_STORE_ID_LEN - prefix_len);
    memset(last.bytes + prefix_len, 0xFF, SMX_STORE_ID_LEN - prefix_len);
    return smx_records_remove_range(records, id, last);
}

smx_sw smx_records_usage(smx_records *records, uint32_t *total, uint32_t *unused)
{
    SMX_TRY(may_read(records));
    return smx_records_outcome(records, CALL_STORE(records, usage, total, unused));
}

/* The chunk that holds an offset, and the stretch of it that a read or a write touches. */
typedef struct {
    smx_record_id id;
    size_t chunk_len, at, len;
} stretch;

static stretch stretch_of(const smx_chunked *chunked, size_t offset, size_t len)
{
    size_t at = offset % CHUNK_LEN, chunk_len = smx_min(CHUNK_LEN, chunked->size - (offset - at));
    return (stretch){smx_record_id_of(chunked->object, chunked->part, offset / CHUNK_LEN),
                     chunk_len, at, smx_min(len, chunk_len - at)};
}

smx_sw smx_chunked_read(smx_records *records, uint8_t *out, const smx_chunked *chunked,
                        size_t offset, size_t len)
{
    for (size_t done = 0; done < len;) {
        stretch next = stretch_of(chunked, offset + done, len - done);
        SMX_TRY(open_exactly(records, next.chunk_len, next.id, SMX_MUST_EXIST));
        memcpy(out + done, smx_record_content(records) + next.at, next.len);
        done += next.len;
    }
    return SMX_SW_OK;
}

smx_sw smx_chunked_write(smx_records *records, const smx_chunked *chunked, size_t offset,
                         const uint8_t *in, size_t len)
{
    for (size_t done = 0; done < len;) {
        stretch next = stretch_of(chunked, offset + done, len - done);
        if (next.len < next.chunk_len)
            SMX_TRY(open_exactly(records, next.chunk_len, next.id, SMX_MUST_EXIST));
        if (in != NULL)
            memcpy(smx_record_content(records) + next.at, in + done, next.len);
        else
            memset(smx_record_content(records) + next.at, 0, next.len);
        SMX_TRY(smx_record_seal(records, next.id, next.chunk_len));
        done += next.len;
    }
    return SMX_SW_OK;
}
