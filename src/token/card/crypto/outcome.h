/* Two common ways to a status word. */
#ifndef SMX_TOKEN_CARD_CRYPTO_OUTCOME_H
#define SMX_TOKEN_CARD_CRYPTO_OUTCOME_H

#include "base/base.h"
#include "token/card/call.h"

/* For a handler that must not act unless its reply will fit. */
SMX_INLINE smx_sw smx_require_room(const smx_card_call *call, size_t len)
{
    return len <= smx_reply_room(call) ? SMX_SW_OK : SMX_SW_REPLY_TOO_LONG;
}

/* The status word for the outcome of a call to the engine. */
SMX_INLINE smx_sw smx_ok_or(smx_status status, smx_sw failure)
{
    return status == SMX_OK ? SMX_SW_OK : failure;
}

#endif
