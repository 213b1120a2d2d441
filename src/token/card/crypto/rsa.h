/* RSA with the paddings of PKCS #1 v1.5 (RFC 8017), over the platform's raw operations. */
#ifndef SMX_TOKEN_CARD_CRYPTO_RSA_H
#define SMX_TOKEN_CARD_CRYPTO_RSA_H

#include "token/card/crypto/state.h"

typedef struct {
    uint32_t bits;
    size_t k; /* the modulus's length in bytes */
    const uint8_t *numbers;
} smx_rsa_key;

/* The bits, and then the numbers of a public or a private key. */
smx_rsa_key smx_take_rsa_key(smx_card_call *call, bool is_private);

SMX_INLINE smx_rsa_key smx_rsa_key_of(const smx_cached_key *key)
{
    return (smx_rsa_key){8U * key->rsa.k, key->rsa.k, key->rsa.numbers};
}

/* smx_card_admit, and then 6A81 on a platform without RSA. */
SMX_MUST_USE smx_sw smx_admit_to_rsa(smx_card_call *call);

/* Raw RSA on k bytes. False also for a size that the card does not offer, or for an n or e that no
 * key has. Neither writes to `out` unless k is at most SMX_MAX_RSA_MODULUS_LEN. */
SMX_MUST_USE bool smx_rsa_public(const smx_card_call *call, const smx_rsa_key *key, uint8_t *out,
                                 const uint8_t *in);
SMX_MUST_USE bool smx_rsa_private(const smx_card_call *call, const smx_rsa_key *key, uint8_t *out,
                                  const uint8_t *in);

/* Encrypts a session key into k bytes, or gives 6A9A. */
SMX_MUST_USE smx_sw smx_rsa_wrap(const smx_card_call *call, const smx_rsa_key *key, uint8_t *out,
                                 smx_span secret);

/* Decrypts a session key of `required` bytes, or of any length if that is 0. False only for what
 * anyone can see to be wrong. A block that holds no such key gives, in the same time, one derived
 * from the block and the private key: only `well_padded`, a secret mask, tells the two apart. */
SMX_MUST_USE bool smx_rsa_unwrap(const smx_card_call *call, const smx_cached_key *key,
                                 smx_secret *secret, uint32_t *well_padded, size_t required,
                                 smx_span wrapped);

#endif
