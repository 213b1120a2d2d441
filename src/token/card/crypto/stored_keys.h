/* The keys in the store, and a cache that spares their next use a read and a set-up.
 *
 * A container's key is stored as what ExportPublicKey answers, and then the rest:
 *
 *     RSA   bits:4 n e        d p q dP dQ qInv
 *     SM2   bits:4 x y        d
 *     SM9   length:4 ID       the master public key, the user's key
 *
 * An application's master public key is a point, and its temporary master key the secret number.
 * No point has a leading 04. */
#ifndef SMX_TOKEN_CARD_CRYPTO_STORED_KEYS_H
#define SMX_TOKEN_CARD_CRYPTO_STORED_KEYS_H

#include "token/card/crypto/wire.h"

enum {
    SMX_MAX_KEY_RECORD_LEN = 4 + SMX_MAX_RSA_KEY_LEN
};

/* The key in a slot of call->owner, good until the next is asked for. 6A95 if there is none. Where
 * the call names no container, it is the application's SM9 master public key. */
SMX_MUST_USE smx_sw smx_any_key_in(smx_card_call *call, smx_cached_key **key, smx_key_slot slot);

/* The same, with 6A95 also for a key of another type. */
SMX_MUST_USE smx_sw smx_key_in(smx_card_call *call, smx_cached_key **key, smx_key_slot slot,
                               smx_container_type type);

/* 6985 unless the container can take a key of this type. */
SMX_MUST_USE smx_sw smx_require_container_for(smx_card_call *call, smx_container_type type);

void smx_evict_key(smx_crypto_state *state, smx_cached_key *key);

#endif
