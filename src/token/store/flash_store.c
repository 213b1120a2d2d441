/* The store's transactions and its accounts, over the flash log. */
#include "token/store/flash_log.h"

enum {
    /* Kept free, so that a full store can still remove records and replace a few. */
    MIN_RESERVE = 3 * (SMX_BLOCK + SMX_STORE_MAX_RECORD_LEN) + 8 * SMX_BLOCK
};

typedef struct {
    smx_flash flash;
    smx_half half;
    uint64_t generation;
    uint32_t used, committed_used; /* by the current records' entries */
    smx_store_access access;       /* 0 outside a transaction */
    bool is_clean;                 /* all past the half's end is erased */
} flash_log;

SMX_ASSERT_FITS(flash_log, smx_flash_log);

/* The reserve grows with the flash, or a full store would be compacted at every few writes. */
static uint32_t capacity_of(const flash_log *log)
{
    uint32_t eighth = log->half.len / 8;
    return log->half.len - (eighth > MIN_RESERVE ? eighth : MIN_RESERVE);
}

static smx_status find(const flash_log *log, smx_entry *entry, const smx_record_id *first,
                       const smx_record_id *last)
{
    smx_survey survey;
    if (log->access == 0)
        return SMX_ERR_STATE;
    smx_survey_start(&survey, &log->half, log->half.end, first, last);
    return smx_survey_next(&survey, entry);
}

static smx_status measure(const flash_log *log, uint32_t *size, const smx_record_id *first,
                          const smx_record_id *last)
{
    smx_survey survey;
    smx_entry entry;
    smx_status status = SMX_OK;
    smx_survey_start(&survey, &log->half, log->half.end, first, last);
    *size = 0;
    while ((status = smx_survey_next(&survey, &entry)) == SMX_OK)
        *size += smx_entry_size(entry.len);
    return status == SMX_ERR_NOT_FOUND ? SMX_OK : status;
}

static smx_status append(flash_log *log, smx_entry_kind kind, const smx_record_id *id,
                         const uint8_t *body, size_t len)
{
    smx_half *half = &log->half;
    uint32_t needed = smx_entry_size(len) + SMX_COMMIT_LEN;
    bool must_compact = !log->is_clean || needed > half->len - half->end;
    uint32_t compacted_end = SMX_HALF_ENTRIES_AT + log->committed_used + SMX_COMMIT_LEN +
                             (half->end - half->committed_end);
    if (must_compact && compacted_end + needed > half->len)
        return SMX_ERR_STORE_FULL;

    log->generation++;
    log->is_clean = false;
    if (must_compact)
        SMX_FLASH_TRY(smx_half_compact(half));
    SMX_FLASH_TRY(smx_entry_append(half, kind, id, body, len));
    log->is_clean = true;
    return SMX_OK;
}

static smx_status store_begin(void *state, smx_store_access access)
{
    flash_log *log = state;
    if (log->access != 0)
        return SMX_ERR_STORE_BUSY;
    log->access = access;
    return SMX_OK;
}

static smx_status store_checkpoint(void *state)
{
    flash_log *log = state;
    if (log->half.end == log->half.committed_end)
        return SMX_OK;
    if (!log->is_clean)
        return SMX_ERR_STATE;
    smx_status status = smx_half_commit(&log->half);
    if (log->half.end == log->half.committed_end)
        log->committed_used = log->used;
    log->is_clean = status == SMX_OK;
    return status;
}

static void store_rollback(void *state)
{
    flash_log *log = state;
    if (log->half.end != log->half.committed_end) {
        log->half.end = log->half.committed_end;
        log->used = log->committed_used;
        log->is_clean = false;
        log->generation++;
    }
    log->access = 0;
}

static smx_status store_commit(void *state)
{
    smx_status status = store_checkpoint(state);
    store_rollback(state);
    return status;
}

static smx_status store_read(void *state, uint8_t *out, size_t capacity, size_t *written,
                             const smx_record_id *id)
{
    flash_log *log = state;
    smx_entry entry;
    SMX_FLASH_TRY(find(log, &entry, id, id));
    if (entry.len > capacity)
        return SMX_ERR_BUFFER_TOO_SMALL;
    *written = entry.len;
    return smx_entry_read_body(&log->half, out, &entry);
}

static smx_status store_seek(void *state, smx_record_id *found, const smx_record_id *from)
{
    smx_entry entry;
    SMX_FLASH_TRY(find(state, &entry, from, &smx_highest_id));
    *found = entry.id;
    return SMX_OK;
}

static smx_status store_write(void *state, const smx_record_id *id, const uint8_t *in, size_t len)
{
    flash_log *log = state;
    if (log->access != SMX_STORE_WRITE)
        return SMX_ERR_STATE;
    if (len == 0 || len > SMX_STORE_MAX_RECORD_LEN)
        return SMX_ERR_ARGUMENT;
    uint32_t replaced = 0;
    SMX_FLASH_TRY(measure(log, &replaced, id, id));
    uint32_t used = log->used - replaced + smx_entry_size(len);
    if (used > log->used && used > capacity_of(log))
        return SMX_ERR_STORE_FULL;
    SMX_FLASH_TRY(append(log, SMX_ENTRY_RECORD, id, in, len));
    log->used = used;
    return SMX_OK;
}

static smx_status store_remove(void *state, const smx_record_id *first, const smx_record_id *last)
{
    flash_log *log = state;
    if (log->access != SMX_STORE_WRITE)
        return SMX_ERR_STATE;
    uint32_t removed = 0;
    SMX_FLASH_TRY(measure(log, &removed, first, last));
    if (removed != 0)
        SMX_FLASH_TRY(append(log, SMX_ENTRY_REMOVAL, first, last->bytes, SMX_STORE_ID_LEN));
    log->used -= removed;
    return SMX_OK;
}

static smx_status store_usage(void *state, uint32_t *total_bytes, uint32_t *free_bytes)
{
    const flash_log *log = state;
    *total_bytes = capacity_of(log);
    *free_bytes = *total_bytes - (uint32_t)smx_min(log->used, *total_bytes);
    return SMX_OK;
}

static uint64_t store_generation(void *state)
{
    return ((const flash_log *)state)->generation;
}

static bool has_usable_sizes(const smx_flash *flash)
{
    uint64_t len = (uint64_t)flash->page_len * flash->page_count;
    return flash->unit_len != 0 && SMX_BLOCK % flash->unit_len == 0 &&
           flash->page_len % SMX_BLOCK == 0 && flash->page_count % 2 == 0 &&
           len >= SMX_FLASH_MIN_LEN && len <= UINT32_C(1) << 31;
}

smx_status smx_flash_store_open(smx_flash_log *memory, smx_store *store, const smx_flash *flash)
{
    static const smx_store_functions functions = {.begin = store_begin,
                                                  .commit = store_commit,
                                                  .checkpoint = store_checkpoint,
                                                  .rollback = store_rollback,
                                                  .read = store_read,
                                                  .seek = store_seek,
                                                  .write = store_write,
                                                  .remove = store_remove,
                                                  .usage = store_usage,
                                                  .generation = store_generation};
    if (!has_usable_sizes(flash))
        return SMX_ERR_ARGUMENT;
    flash_log *log = (flash_log *)memory;
    *log = (flash_log){.flash = *flash};
    SMX_FLASH_TRY(smx_half_open(&log->half, &log->is_clean, &log->flash));
    SMX_FLASH_TRY(measure(log, &log->used, &smx_lowest_id, &smx_highest_id));
    log->committed_used = log->used;
    *store = (smx_store){&functions, log};
    return SMX_OK;
}
