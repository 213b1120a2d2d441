/* The cryptograms of GM/T 0017 Annex B, which a host makes and the card makes again to compare.
 * The bytes of keys and values are secret throughout; lengths are not. */
#ifndef SMX_TOKEN_APDU_SECURE_MESSAGING_H
#define SMX_TOKEN_APDU_SECURE_MESSAGING_H

#include <smx/sm4.h>

#include "token/apdu/apdu.h"

enum {
    SMX_CHALLENGE_LEN = 8,
    SMX_COMMAND_MAC_LEN = 4,
    SMX_MAX_WRAPPED_LEN = 32
};

/* `len` is at most 16 here and below. */
void smx_pin_key(uint8_t key[16], const uint8_t *pin, size_t len);

/* Encrypts the value behind its length, padded. Returns 16 or 32. */
size_t smx_wrap_value(const smx_sm4_key *key, uint8_t out[SMX_MAX_WRAPPED_LEN],
                      const uint8_t *value, size_t len);

/* Encrypts the value filled up with zeros, as Annex C does. */
void smx_bare_value(const smx_sm4_key *key, uint8_t out[16], const uint8_t *value, size_t len);

/* The MAC of a command whose data before the MAC is `data`: at most an id and a wrapped value. */
void smx_command_mac(const smx_sm4_key *key, uint8_t mac[SMX_COMMAND_MAC_LEN],
                     const uint8_t challenge[SMX_CHALLENGE_LEN], uint8_t ins, uint8_t p2,
                     const uint8_t *data, size_t len);

#endif
