/* The API's rule for outputs of variable length. */
#ifndef SMX_CODEC_OUTPUT_H
#define SMX_CODEC_OUTPUT_H

#include "base/base.h"

SMX_INLINE smx_status smx_reserve(size_t capacity, size_t *written, size_t needed)
{
    *written = needed;
    return needed <= capacity ? SMX_OK : SMX_ERR_BUFFER_TOO_SMALL;
}

#endif
