/* What SM9's commands (Annex D) share. A container has one key for encryption, encapsulation and
 * agreement, so all three use SMX_SM9_HID_ENCRYPT. */
#ifndef SMX_TOKEN_CARD_CRYPTO_SM9_H
#define SMX_TOKEN_CARD_CRYPTO_SM9_H

#include "token/card/crypto/wire.h"

/* Each checks its points. `points` is the master public key and then the user's key. */
SMX_MUST_USE smx_status smx_set_up_sm9_key(smx_cached_key *key, smx_key_slot slot, smx_span id,
                                           const uint8_t *points);
SMX_MUST_USE smx_status smx_set_up_sm9_master(smx_cached_key *key, smx_key_slot slot,
                                              smx_span point);

/* Tables that hold `key` prepared for that use, or NULL. A key earns them by being used. */
#if SMX_CARD_PREPARES_SM9
const smx_sm9_tables *smx_sm9_tables_for(smx_card_call *call, smx_cached_key *key, smx_sm9_use use);
void smx_drop_sm9_tables(smx_crypto_state *state, const smx_cached_key *key);
#else
#define smx_sm9_tables_for(call, key, use) ((void)(call), (void)(key), (const smx_sm9_tables *)NULL)
#define smx_drop_sm9_tables(state, key) ((void)(state))
#endif

/* Fills `secret->len` bytes from a key package. Every failure is 6A9B. */
SMX_MUST_USE smx_sw smx_sm9_open_package(smx_card_call *call, smx_cached_key *key,
                                         smx_secret *secret, const uint8_t package[SMX_POINT_LEN]);

/* The cipher that an algorithm id or a mode's number names. 6A99, or 6A80 for the IV. */
SMX_MUST_USE smx_sw smx_sm9_cipher_of(smx_sm9_cipher *cipher, uint32_t algorithm, smx_span iv);

#endif
