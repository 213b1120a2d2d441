/* A backup's plaintext: the records of one application, each as
 *
 *     kind:1 part:1 chunk:2 length:2 content
 *
 * in the order of their ids. Serial numbers stay behind: a head starts the next object. */
#ifndef SMX_TOKEN_BACKUP_BODY_H
#define SMX_TOKEN_BACKUP_BODY_H

#include "token/backup/backup.h"

enum {
    SMX_ENTRY_PLACE_LEN = 3, /* the part and the chunk, as they stand in an id */
    SMX_ENTRY_LEN_AT = 1 + SMX_ENTRY_PLACE_LEN
};

/* Reading from the store (body_source.c) */

/* Measures the body. 6A84 if a backup cannot hold it. */
SMX_MUST_USE smx_sw smx_body_open(smx_records *records, smx_body_source *source, size_t *len,
                                  uint32_t application);

/* The next bytes, which must lie within that length. 6985 if the store has changed since. */
SMX_MUST_USE smx_sw smx_body_read(smx_records *records, smx_body_source *source, uint8_t *out,
                                  size_t len);

/* Writing to the store (body_sink.c). The sink starts as zeros. What it writes may be committed at
 * any point, for no command can reach it before smx_body_publish. */

/* Goes first in each transaction. 6985 if another connection has swept the earlier ones away. */
SMX_MUST_USE smx_sw smx_body_resume(smx_records *records, const smx_body_sink *sink);

SMX_MUST_USE smx_sw smx_body_write(smx_records *records, smx_body_sink *sink, const uint8_t *in,
                                   size_t len);
SMX_MUST_USE smx_sw smx_body_publish(smx_records *records, const smx_body_sink *sink);

#endif
