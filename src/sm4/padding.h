#ifndef SMX_SM4_PADDING_H
#define SMX_SM4_PADDING_H

#include <smx/sm4.h>

#include "sm4/backlog.h"

/* Fills a block that holds `len` bytes, fewer than 16. */
void smx_pad_block(uint8_t block[16], smx_padding padding, size_t len);

/* How much of a last block is data. Only the verdict and that length become public. */
smx_status smx_unpad_block(size_t *len, smx_padding padding, const uint8_t block[16]);

/* Whether encryption ends with a padded block when `held` bytes are left over. */
SMX_INLINE bool smx_padding_adds_a_block(smx_padding padding, size_t held)
{
    return padding != SMX_PADDING_NONE && (held != 0 || padding != SMX_PADDING_ZERO);
}

/* Ends a message of ECB or CBC, under any cipher with blocks of 16 bytes: pads or unpads what
 * smx_backlog_feed held back. `len` is left alone if there is no last block. */
SMX_INLINE smx_status smx_last_block(uint8_t block[16], size_t *len, const smx_backlog *backlog,
                                     smx_padding padding, bool decrypt, smx_block_function *process,
                                     void *state)
{
    size_t held = backlog->len;
    bool pad = !decrypt && smx_padding_adds_a_block(padding, held);
    if (!pad && held == 0)
        return smx_padding_adds_a_block(padding, 0) ? SMX_ERR_BAD_PADDING : SMX_OK;
    if (!pad && held != 16)
        return SMX_ERR_PARTIAL_BLOCK;

    memcpy(block, backlog->bytes, held);
    if (pad)
        smx_pad_block(block, padding, held);
    process(state, block, block, 1);
    *len = 16;
    return pad ? SMX_OK : smx_unpad_block(len, padding, block);
}

#endif
