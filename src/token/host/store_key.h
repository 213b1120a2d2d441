/* The key that seals a software token's records, and its wrapping under a passphrase. */
#ifndef SMX_TOKEN_HOST_STORE_KEY_H
#define SMX_TOKEN_HOST_STORE_KEY_H

#include "token/host/host.h"

#define SMX_STORE_KEY_LEN 16

/* The last two arguments are as in smx_soft_token_settings. */
smx_status smx_store_key_wrap(uint8_t wrapped[SMX_WRAPPED_KEY_LEN],
                              const uint8_t key[SMX_STORE_KEY_LEN],
                              const smx_passphrase *passphrase, uint32_t rounds);

/* `passphrase` is as for smx_soft_token_open. */
smx_status smx_store_key_unwrap(uint8_t key[SMX_STORE_KEY_LEN],
                                const uint8_t wrapped[SMX_WRAPPED_KEY_LEN],
                                const smx_passphrase *passphrase);

#endif
