/* The file that holds one application, as docs/backup.md describes it. Both the card and its host
 * read the header. */
#ifndef SMX_TOKEN_APDU_BACKUP_FORMAT_H
#define SMX_TOKEN_APDU_BACKUP_FORMAT_H

#include "base/bytes.h"
#include "token/apdu/constants.h"

#define SMX_BACKUP_MAGIC "SSFB"

enum {
    SMX_BACKUP_VERSION = 1,
    SMX_BACKUP_KEY_LEN = 32,
    SMX_BACKUP_BLOCK_LEN = 16,
    SMX_BACKUP_TAG_LEN = 32,
    SMX_BACKUP_RECEIPT_LEN = 16,
    SMX_BACKUP_ENTRY_HEADER_LEN = 6, /* kind:1 part:1 chunk:2 length:2 */
    SMX_BACKUP_CHUNK_LEN = 1024,
    SMX_BACKUP_MAX_CIPHERTEXT_LEN = 1 << 30
};

typedef struct {
    uint8_t magic[4], version[4];
    uint8_t salt[16], iv[SMX_BACKUP_BLOCK_LEN];
    uint8_t len[4]; /* of the ciphertext, which the tag follows */
} smx_backup_header;

_Static_assert(sizeof(smx_backup_header) == 44, "the layout has no padding");

/* What the commands of recovery say of a backup that they refuse. */
enum {
    SMX_SW_NOT_A_BACKUP = SMX_SW_BAD_VALUE,
    SMX_SW_BACKUP_VERSION = SMX_SW_UNSUPPORTED_ALGORITHM,
    SMX_SW_BACKUP_ALTERED = SMX_SW_VERIFICATION_FAILED,
    SMX_SW_BACKUP_FOREIGN = SMX_SW_NO_KEY_PAIR,
    SMX_SW_BACKUP_MALFORMED = SMX_SW_BAD_DATA
};

static inline smx_sw smx_backup_read_header(uint32_t *len, const smx_backup_header *header)
{
    *len = smx_load_be32(header->len);
    if (memcmp(header->magic, SMX_BACKUP_MAGIC, sizeof header->magic) != 0)
        return SMX_SW_NOT_A_BACKUP;
    if (smx_load_be32(header->version) != SMX_BACKUP_VERSION)
        return SMX_SW_BACKUP_VERSION;
    if (*len == 0 || *len % SMX_BACKUP_BLOCK_LEN != 0 || *len > SMX_BACKUP_MAX_CIPHERTEXT_LEN)
        return SMX_SW_BACKUP_MALFORMED;
    return SMX_SW_OK;
}

#endif
