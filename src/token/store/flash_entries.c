/* The entries of the flash log: a block of header, then the body padded to whole blocks. */
#include "token/store/flash_log.h"

/* Compiled in, and without the C library's allocator or the 64-bit hashes. */
#define XXH_INLINE_ALL
#define XXH_NO_STDLIB
#define XXH_NO_LONG_LONG
#define XXH_NO_INLINE_HINTS 1
#include <xxhash.h>

enum {
    ID_AT = 4,
    POSITION_AT = ID_AT + SMX_STORE_ID_LEN,
    BODY_CHECK_AT = POSITION_AT + 4,
    PIECE_LEN = 4 * SMX_BLOCK
};

uint32_t smx_checksum(const uint8_t *in, size_t len, uint32_t seed)
{
    SMX_ASSUME(in != NULL);
    return XXH32(in, len, seed);
}

smx_status smx_half_read(const smx_half *half, uint8_t *out, uint32_t at, size_t len)
{
    return half->flash->read(half->flash->state, out, half->start + at, len);
}

smx_status smx_half_program(const smx_half *half, uint32_t at, const uint8_t *in, size_t len)
{
    const smx_flash *flash = half->flash;
    for (uint32_t done = 0, step = 0; done < len; done += step) {
        step = (uint32_t)smx_min(len - done, flash->page_len - (at + done) % flash->page_len);
        SMX_FLASH_TRY(flash->program(flash->state, half->start + at + done, in + done, step));
    }
    /* A worn cell must fail the write now, and not the record later. */
    for (uint32_t done = 0; done < len; done += SMX_BLOCK) {
        uint8_t block[SMX_BLOCK];
        SMX_FLASH_TRY(smx_half_read(half, block, at + done, SMX_BLOCK));
        if (memcmp(block, in + done, SMX_BLOCK) != 0)
            return SMX_ERR_STORE_IO;
    }
    return SMX_OK;
}

smx_status smx_half_is_erased(const smx_half *half, bool *erased, uint32_t from, uint32_t to)
{
    uint8_t all = 0xff;
    for (uint32_t at = from; at < to && all == 0xff; at += SMX_BLOCK) {
        uint8_t block[SMX_BLOCK];
        SMX_FLASH_TRY(smx_half_read(half, block, at, SMX_BLOCK));
        for (size_t i = 0; i < SMX_BLOCK; i++)
            all &= block[i];
    }
    *erased = all == 0xff;
    return SMX_OK;
}

static bool has_possible_len(const smx_entry *entry)
{
    switch (entry->kind) {
    case SMX_ENTRY_RECORD:
        return entry->len != 0 && entry->len <= SMX_STORE_MAX_RECORD_LEN;
    case SMX_ENTRY_REMOVAL:
        return entry->len == SMX_STORE_ID_LEN;
    default:
        return entry->kind == SMX_ENTRY_COMMIT && entry->len == 0;
    }
}

smx_status smx_entry_read(const smx_half *half, smx_entry *entry, uint32_t at)
{
    uint8_t header[SMX_BLOCK];
    if (at >= half->len)
        return SMX_ERR_STORE_DAMAGED;
    SMX_FLASH_TRY(smx_half_read(half, header, at, SMX_BLOCK));
    uint32_t kind_and_len = smx_load_be32(header);
    entry->kind = (uint16_t)(kind_and_len >> 16);
    entry->len = (uint16_t)kind_and_len;
    memcpy(entry->id.bytes, header + ID_AT, SMX_STORE_ID_LEN);
    entry->at = smx_load_be32(header + POSITION_AT);
    entry->body_check = smx_load_be32(header + BODY_CHECK_AT);
    bool is_sound = entry->at == at && has_possible_len(entry) &&
                    smx_entry_size(entry->len) <= half->len - at &&
                    smx_load_be32(header + SMX_BLOCK_CHECK_AT) ==
                        smx_checksum(header, SMX_BLOCK_CHECK_AT, half->sequence);
    return is_sound ? SMX_OK : SMX_ERR_STORE_DAMAGED;
}

smx_status smx_entry_read_body(const smx_half *half, uint8_t *out, const smx_entry *entry)
{
    SMX_FLASH_TRY(smx_half_read(half, out, entry->at + SMX_BLOCK, entry->len));
    return smx_checksum(out, entry->len, 0) == entry->body_check ? SMX_OK : SMX_ERR_STORE_DAMAGED;
}

/* Checks a body piece by piece, and programs it at `at` of `copy`, if there is one. */
static smx_status pass_body(const smx_half *half, const smx_entry *entry, const smx_half *copy,
                            uint32_t at)
{
    XXH32_state_t hash;
    XXH32_reset(&hash, 0);
    for (uint32_t done = 0; done < entry->len; done += PIECE_LEN) {
        uint8_t piece[PIECE_LEN];
        size_t len = smx_min(entry->len - done, PIECE_LEN);
        size_t padded_len = smx_entry_size(len) - SMX_BLOCK;
        SMX_FLASH_TRY(smx_half_read(half, piece, entry->at + SMX_BLOCK + done, padded_len));
        XXH32_update(&hash, piece, len);
        if (copy != NULL)
            SMX_FLASH_TRY(smx_half_program(copy, at + done, piece, padded_len));
    }
    return XXH32_digest(&hash) == entry->body_check ? SMX_OK : SMX_ERR_STORE_DAMAGED;
}

smx_status smx_entry_check_body(const smx_half *half, const smx_entry *entry)
{
    return pass_body(half, entry, NULL, 0);
}

/* The header goes last, and ends the entry. */
static smx_status finish_entry(smx_half *half, const smx_entry *entry)
{
    uint8_t header[SMX_BLOCK];
    smx_store_be32(header, (uint32_t)entry->kind << 16 | entry->len);
    memcpy(header + ID_AT, entry->id.bytes, SMX_STORE_ID_LEN);
    smx_store_be32(header + POSITION_AT, half->end);
    smx_store_be32(header + BODY_CHECK_AT, entry->body_check);
    smx_store_be32(header + SMX_BLOCK_CHECK_AT,
                   smx_checksum(header, SMX_BLOCK_CHECK_AT, half->sequence));
    SMX_FLASH_TRY(smx_half_program(half, half->end, header, SMX_BLOCK));
    half->end += smx_entry_size(entry->len);
    return SMX_OK;
}

smx_status smx_entry_append(smx_half *half, smx_entry_kind kind, const smx_record_id *id,
                            const uint8_t *body, size_t len)
{
    uint32_t at = half->end + SMX_BLOCK, whole = (uint32_t)(len - len % SMX_BLOCK);
    SMX_FLASH_TRY(smx_half_program(half, at, body, whole));
    if (whole != len) {
        uint8_t last[SMX_BLOCK] = {0};
        memcpy(last, body + whole, len - whole);
        SMX_FLASH_TRY(smx_half_program(half, at + whole, last, SMX_BLOCK));
    }
    return finish_entry(half, &(smx_entry){.id = *id,
                                           .body_check = smx_checksum(body, len, 0),
                                           .kind = (uint16_t)kind,
                                           .len = (uint16_t)len});
}

smx_status smx_entry_copy(smx_half *half, const smx_half *from, const smx_entry *entry)
{
    SMX_FLASH_TRY(pass_body(from, entry, half, half->end + SMX_BLOCK));
    return finish_entry(half, entry);
}

/* The first mark commits. The second shows that the first was once whole, so that damage to it is
 * not taken for a power cut, which would undo the transaction. */
smx_status smx_half_commit(smx_half *half)
{
    for (int mark = 0; mark < 2; mark++) {
        SMX_FLASH_TRY(
            smx_entry_append(half, SMX_ENTRY_COMMIT, &smx_lowest_id, smx_lowest_id.bytes, 0));
        half->committed_end = half->end;
    }
    return SMX_OK;
}
