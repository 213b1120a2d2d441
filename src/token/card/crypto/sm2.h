/* SM2 encryption in the wire's form, for the commands that carry keys with it. */
#ifndef SMX_TOKEN_CARD_CRYPTO_SM2_H
#define SMX_TOKEN_CARD_CRYPTO_SM2_H

#include "token/card/crypto/wire.h"

/* Appends the ciphertext of `plain`, or gives 6A9A. */
SMX_MUST_USE smx_sw smx_sm2_reply_sealed(smx_card_call *call, const smx_sm2_public_key *key,
                                         smx_span plain);

/* `out` gets as many bytes as C2 has. Every failure is 6A9B. */
SMX_MUST_USE smx_sw smx_sm2_open(const smx_sm2_private_key *key, uint8_t *out,
                                 const smx_ciphertext *ciphertext);

#endif
