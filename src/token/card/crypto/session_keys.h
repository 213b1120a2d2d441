/* The session keys and the unfinished agreements of a connection. Each belongs to call->owner. */
#ifndef SMX_TOKEN_CARD_CRYPTO_SESSION_KEYS_H
#define SMX_TOKEN_CARD_CRYPTO_SESSION_KEYS_H

#include "token/card/crypto/state.h"

SMX_INLINE smx_span smx_span_of(const smx_secret *secret)
{
    return (smx_span){secret->bytes, secret->len};
}

/* Keeps a key and writes its id, or gives 6A84. Nothing takes it back, so do this last. */
SMX_MUST_USE smx_sw smx_add_session_key(smx_card_call *call, uint8_t id[2], smx_span bytes);
size_t smx_free_session_keys(const smx_card_call *call);

/* The last step of a handler that makes a key: if it has succeeded `so_far`, keeps the key and
 * appends its id to the reply. Wipes `secret` either way. */
SMX_MUST_USE smx_sw smx_reply_session_key(smx_card_call *call, smx_secret *secret, smx_sw so_far);

/* A random key for an algorithm. 6A99, or 6F00 if the generator fails. */
SMX_MUST_USE smx_sw smx_draw_secret(const smx_card_call *call, smx_secret *secret,
                                    uint32_t algorithm);

/* Admits the call, and then finds the key that it names or gives 6A8C. */
SMX_MUST_USE smx_sw smx_admit_with_key(smx_card_call *call, smx_session_key **key, uint16_t id);

/* The same for the data commands of a MAC or an HMAC: 6986 unless the key is in that operation. */
SMX_MUST_USE smx_sw smx_admit_to_mac(smx_card_call *call, smx_session_key **key, smx_span *data,
                                     smx_operation operation);

void smx_end_operation(smx_session_key *key);

/* The last step of a handler that starts an agreement: if it has succeeded `so_far`, moves the
 * agreement into a free slot, or the oldest, and appends its handle. Wipes `agreement`. */
SMX_MUST_USE smx_sw smx_reply_agreement(smx_card_call *call, smx_agreement *agreement,
                                        smx_sw so_far);

/* NULL if there is none. The caller wipes it, so that a handle works once. */
smx_agreement *smx_find_agreement(smx_card_call *call, uint32_t handle, smx_container_type type);

#endif
