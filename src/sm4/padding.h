#ifndef SMX_SM4_PADDING_H
#define SMX_SM4_PADDING_H

#include <smx/sm4.h>

#include "base/base.h"

/* Fills a block that holds `len` bytes, fewer than 16. */
void smx_pad_block(uint8_t block[16], smx_padding padding, size_t len);

/* How much of a last block is data. Only the verdict and that length become public. */
smx_status smx_unpad_block(size_t *len, smx_padding padding, const uint8_t block[16]);

#endif
