/* The bytes that a stream holds back until they make up whole blocks. */
#ifndef SMX_SM4_BACKLOG_H
#define SMX_SM4_BACKLOG_H

#include "base/base.h"

typedef struct {
    uint8_t bytes[32];
    size_t len;
} smx_backlog;

typedef void smx_block_function(void *state, uint8_t *out, const uint8_t *in, size_t blocks);

/* Puts the backlog and `in` through `process`, as far as they form whole blocks with `keep` bytes
 * (at most 16) to spare, and holds back the rest. `out` may overlap `in` in any way. */
smx_status smx_backlog_feed(smx_backlog *backlog, uint8_t *out, size_t capacity, size_t *written,
                            size_t keep, smx_block_function *process, void *state,
                            const uint8_t *in, size_t len);

#endif
