/* The inside of the flash store. docs/stores.md gives the format. */
#ifndef SMX_TOKEN_STORE_FLASH_LOG_H
#define SMX_TOKEN_STORE_FLASH_LOG_H

#include <smx/flash_store.h>

#include "base/base.h"
#include "token/store/checksum.h"

enum {
    SMX_BLOCK = SMX_FLASH_BLOCK_LEN,
    SMX_BLOCK_CHECK_AT = SMX_BLOCK - 4,
    /* A half starts with its label, and a block that is programmed when the other takes over. */
    SMX_HALF_RETIRED_AT = SMX_BLOCK,
    SMX_HALF_ENTRIES_AT = 2 * SMX_BLOCK,
    SMX_COMMIT_LEN = 2 * SMX_BLOCK,
    SMX_SURVEY_CAPACITY = 16
};

/* Returns from the calling function if `call` fails. */
#define SMX_FLASH_TRY(call)          \
    do {                             \
        smx_status failure = (call); \
        if (failure != SMX_OK)       \
            return failure;          \
    } while (0)

/* Positions count from the start of a half. */
typedef struct {
    const smx_flash *flash;
    uint32_t start, len;
    uint32_t sequence; /* one more than that of the half before it; 0 on erased flash */
    uint32_t committed_end, end;
} smx_half;

typedef enum {
    SMX_ENTRY_RECORD = 1,
    SMX_ENTRY_REMOVAL = 2, /* from the id to the one in the body */
    SMX_ENTRY_COMMIT = 3
} smx_entry_kind;

typedef struct {
    smx_record_id id;
    uint32_t at;
    uint32_t body_check;
    uint16_t kind, len;
} smx_entry;

/* What an entry takes of the log. */
SMX_INLINE uint32_t smx_entry_size(size_t len)
{
    return (uint32_t)(SMX_BLOCK + (len + SMX_BLOCK - 1) / SMX_BLOCK * SMX_BLOCK);
}

SMX_INLINE int smx_id_compare(const smx_record_id *a, const smx_record_id *b)
{
    return memcmp(a->bytes, b->bytes, SMX_STORE_ID_LEN);
}

/* flash_entries.c */

smx_status smx_half_read(const smx_half *half, uint8_t *out, uint32_t at, size_t len);
/* Programs whole blocks, and reads them back. */
smx_status smx_half_program(const smx_half *half, uint32_t at, const uint8_t *in, size_t len);
smx_status smx_half_is_erased(const smx_half *half, bool *erased, uint32_t from, uint32_t to);

/* Each returns SMX_ERR_STORE_DAMAGED if what it reads fails its check. */
smx_status smx_entry_read(const smx_half *half, smx_entry *entry, uint32_t at);
smx_status smx_entry_read_body(const smx_half *half, uint8_t *out, const smx_entry *entry);
smx_status smx_entry_check_body(const smx_half *half, const smx_entry *entry);

/* Each adds to the end of a half that has room. */
smx_status smx_entry_append(smx_half *half, smx_entry_kind kind, const smx_record_id *id,
                            const uint8_t *body, size_t len);
smx_status smx_entry_copy(smx_half *half, const smx_half *from, const smx_entry *entry);
smx_status smx_half_commit(smx_half *half);

/* flash_survey.c */

/* Walks the current records of a range in order. The store keeps no index: each pass over the log
 * finds the next few ids. */
typedef struct {
    const smx_half *half;
    uint32_t end;
    smx_record_id from, last;
    smx_entry found[SMX_SURVEY_CAPACITY];
    size_t count, next;
    bool is_last_pass;
} smx_survey;

/* Sees the log as it was up to `end`. */
void smx_survey_start(smx_survey *survey, const smx_half *half, uint32_t end,
                      const smx_record_id *first, const smx_record_id *last);
/* SMX_ERR_NOT_FOUND after the last. */
smx_status smx_survey_next(smx_survey *survey, smx_entry *entry);

extern const smx_record_id smx_lowest_id, smx_highest_id;

/* flash_halves.c */

/* Finds the half in use and checks it. `is_clean` says whether it may be appended to. */
smx_status smx_half_open(smx_half *half, bool *is_clean, const smx_flash *flash);

/* Moves the current records, and then the open transaction, to the other half. Even after a
 * failure `half` holds them all, but it may not be appended to. */
smx_status smx_half_compact(smx_half *half);

#endif
