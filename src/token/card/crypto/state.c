#include "token/card/crypto/state.h"

#include "token/card/crypto/stored_keys.h"

static bool is_within(smx_card_owner owner, smx_card_owner scope)
{
    return owner.application == scope.application &&
           (scope.container == 0 || owner.container == scope.container);
}

void smx_crypto_forget(smx_crypto_state *state, smx_card_owner owner)
{
    for (size_t i = 0; i < SMX_CARD_SESSION_KEYS; i++)
        if (is_within(state->keys[i].owner, owner))
            SMX_WIPE(state->keys[i]);
    for (size_t i = 0; i < SMX_CARD_AGREEMENTS; i++)
        if (is_within(state->agreements[i].owner, owner))
            SMX_WIPE(state->agreements[i]);
    for (size_t i = 0; i < SMX_CARD_CACHED_KEYS; i++)
        if (is_within(state->cache[i].owner, owner))
            smx_evict_key(state, &state->cache[i]);
}
