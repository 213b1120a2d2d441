/* The two halves of the flash: which is in use, where its log ends, and the move to the other. */
#include "token/store/flash_log.h"

enum {
    FORMAT_VERSION = 1,
    VERSION_AT = 8,
    SEQUENCE_AT = 12,
    HALF_LEN_AT = 16
};

static const uint8_t magic[VERSION_AT] = {'s', 'm', 'x', 'f', 'l', 'a', 's', 'h'};

/* From the least to the most that a label can tell. */
typedef enum {
    LABEL_ABSENT,
    LABEL_BROKEN,
    LABEL_SOUND,
    LABEL_OF_OTHER_SIZE,
    LABEL_NEWER
} label_state;

static void make_label(uint8_t label[SMX_BLOCK], uint32_t sequence, uint32_t half_len)
{
    memset(label, 0, SMX_BLOCK);
    memcpy(label, magic, sizeof magic);
    smx_store_be32(label + VERSION_AT, FORMAT_VERSION);
    smx_store_be32(label + SEQUENCE_AT, sequence);
    smx_store_be32(label + HALF_LEN_AT, half_len);
    smx_store_be32(label + SMX_BLOCK_CHECK_AT, smx_checksum(label, SMX_BLOCK_CHECK_AT, 0));
}

/* Sets the half's sequence number, which stays 0 unless the label is sound. */
static smx_status read_label(smx_half *half, label_state *state)
{
    uint8_t label[SMX_BLOCK];
    SMX_FLASH_TRY(smx_half_read(half, label, 0, SMX_BLOCK));
    bool has_magic = memcmp(label, magic, sizeof magic) == 0;
    memcpy(label, magic, sizeof magic);
    bool has_check =
        smx_load_be32(label + SMX_BLOCK_CHECK_AT) == smx_checksum(label, SMX_BLOCK_CHECK_AT, 0);
    if (!has_magic || !has_check) {
        *state = has_magic || has_check ? LABEL_BROKEN : LABEL_ABSENT;
    } else if (smx_load_be32(label + VERSION_AT) > FORMAT_VERSION) {
        *state = LABEL_NEWER;
    } else if (smx_load_be32(label + HALF_LEN_AT) != half->len) {
        *state = LABEL_OF_OTHER_SIZE;
    } else {
        half->sequence = smx_load_be32(label + SEQUENCE_AT);
        *state = half->sequence != 0 ? LABEL_SOUND : LABEL_BROKEN;
    }
    return SMX_OK;
}

static smx_half other_half(const smx_half *half)
{
    return (smx_half){.flash = half->flash,
                      .start = half->len - half->start,
                      .len = half->len,
                      .committed_end = SMX_HALF_ENTRIES_AT,
                      .end = SMX_HALF_ENTRIES_AT};
}

/* Erased, but for what a power cut left of the very first label. */
static smx_status is_unused(const smx_half halves[2], bool *unused)
{
    uint8_t label[SMX_BLOCK], first_label[SMX_BLOCK];
    SMX_FLASH_TRY(smx_half_read(&halves[0], label, 0, SMX_BLOCK));
    make_label(first_label, 1, halves[0].len);
    *unused = true;
    for (size_t i = 0; i < SMX_BLOCK; i++)
        *unused &= (first_label[i] & ~label[i]) == 0;
    if (!*unused)
        return SMX_OK;
    return smx_half_is_erased(&halves[0], unused, SMX_BLOCK, 2 * halves[0].len);
}

static smx_status is_in_service(const smx_half *half, bool *in_service)
{
    *in_service = false;
    if (half->sequence == 0)
        return SMX_OK;
    return smx_half_is_erased(half, in_service, SMX_HALF_RETIRED_AT, SMX_HALF_ENTRIES_AT);
}

/* Nothing is appended after a power cut, so a commit beyond a bad entry proves damage. */
static smx_status check_tail(const smx_half *half, uint32_t from)
{
    for (uint32_t at = from; at < half->len; at += SMX_BLOCK) {
        smx_entry entry;
        smx_status status = smx_entry_read(half, &entry, at);
        if (status == SMX_OK && entry.kind == SMX_ENTRY_COMMIT)
            return SMX_ERR_STORE_DAMAGED;
        if (status != SMX_OK && status != SMX_ERR_STORE_DAMAGED)
            return status;
    }
    return SMX_OK;
}

static smx_status find_end(smx_half *half, bool *is_clean)
{
    smx_entry entry;
    smx_status status = SMX_OK;
    uint32_t at = SMX_HALF_ENTRIES_AT;
    while ((status = smx_entry_read(half, &entry, at)) == SMX_OK &&
           (status = smx_entry_check_body(half, &entry)) == SMX_OK) {
        at += smx_entry_size(entry.len);
        if (entry.kind == SMX_ENTRY_COMMIT)
            half->committed_end = half->end = at;
    }
    if (status != SMX_ERR_STORE_DAMAGED)
        return status;
    SMX_FLASH_TRY(smx_half_is_erased(half, is_clean, half->end, half->len));
    return *is_clean ? SMX_OK : check_tail(half, at + SMX_BLOCK);
}

smx_status smx_half_open(smx_half *half, bool *is_clean, const smx_flash *flash)
{
    uint32_t len = flash->page_count / 2 * flash->page_len;
    smx_half halves[2];
    halves[0] = other_half(&(smx_half){.flash = flash, .start = len, .len = len});
    halves[1] = other_half(&halves[0]);

    label_state labels[2];
    SMX_FLASH_TRY(read_label(&halves[0], &labels[0]));
    SMX_FLASH_TRY(read_label(&halves[1], &labels[1]));
    label_state best = labels[labels[1] > labels[0]];
    if (best > LABEL_SOUND)
        return best == LABEL_NEWER ? SMX_ERR_STORE_NEWER : SMX_ERR_STORE_FOREIGN;
    if (best < LABEL_SOUND) {
        bool unused = false;
        SMX_FLASH_TRY(is_unused(halves, &unused));
        if (!unused)
            return best == LABEL_BROKEN ? SMX_ERR_STORE_DAMAGED : SMX_ERR_STORE_FOREIGN;
        *half = halves[1]; /* so that the first write moves to the lower half */
        *is_clean = false;
        return SMX_OK;
    }

    size_t newer = halves[1].sequence > halves[0].sequence;
    bool newer_serves = false, older_serves = false;
    SMX_FLASH_TRY(is_in_service(&halves[newer], &newer_serves));
    SMX_FLASH_TRY(is_in_service(&halves[!newer], &older_serves));
    /* A retired half had a successor. To fall back on it would bring back old keys and PIN tries.
     */
    if (!newer_serves)
        return SMX_ERR_STORE_DAMAGED;
    *half = halves[newer];
    SMX_FLASH_TRY(find_end(half, is_clean));
    *is_clean &= !older_serves;
    return SMX_OK;
}

static smx_status erase(const smx_half *half)
{
    const smx_flash *flash = half->flash;
    for (uint32_t at = 0; at < half->len; at += flash->page_len)
        SMX_FLASH_TRY(flash->erase(flash->state, (half->start + at) / flash->page_len));
    bool erased = false;
    SMX_FLASH_TRY(smx_half_is_erased(half, &erased, 0, half->len));
    return erased ? SMX_OK : SMX_ERR_STORE_IO;
}

static smx_status copy_committed(smx_half *half, const smx_half *from)
{
    smx_survey survey;
    smx_entry entry;
    smx_status status = SMX_OK;
    smx_survey_start(&survey, from, from->committed_end, &smx_lowest_id, &smx_highest_id);
    while ((status = smx_survey_next(&survey, &entry)) == SMX_OK)
        SMX_FLASH_TRY(smx_entry_copy(half, from, &entry));
    if (status != SMX_ERR_NOT_FOUND)
        return status;
    return half->end != SMX_HALF_ENTRIES_AT ? smx_half_commit(half) : SMX_OK;
}

static smx_status copy_uncommitted(smx_half *half, const smx_half *from)
{
    smx_entry entry;
    for (uint32_t at = from->committed_end; at < from->end; at += smx_entry_size(entry.len)) {
        SMX_FLASH_TRY(smx_entry_read(from, &entry, at));
        SMX_FLASH_TRY(smx_entry_copy(half, from, &entry));
    }
    return SMX_OK;
}

smx_status smx_half_compact(smx_half *half)
{
    smx_half old = *half, next = other_half(half);
    next.sequence = old.sequence + 1;
    if (next.sequence == 0)
        return SMX_ERR_STORE_FULL;
    SMX_FLASH_TRY(erase(&next));
    SMX_FLASH_TRY(copy_committed(&next, &old));
    SMX_FLASH_TRY(copy_uncommitted(&next, &old));

    uint8_t block[SMX_BLOCK];
    make_label(block, next.sequence, next.len);
    SMX_FLASH_TRY(smx_half_program(&next, 0, block, SMX_BLOCK));
    *half = next;
    memset(block, 0, SMX_BLOCK);
    return old.sequence != 0 ? smx_half_program(&old, SMX_HALF_RETIRED_AT, block, SMX_BLOCK)
                             : SMX_OK;
}
