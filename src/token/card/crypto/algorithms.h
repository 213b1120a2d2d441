/* Which algorithms this card offers: that depends on its platform and on SMX_CARD_LEGACY. */
#ifndef SMX_TOKEN_CARD_CRYPTO_ALGORITHMS_H
#define SMX_TOKEN_CARD_CRYPTO_ALGORITHMS_H

#include "token/card/crypto/outcome.h"

/* The platform's table, or an empty one. */
const smx_card_algorithms *smx_usable_algorithms(const smx_card_algorithms *table);

SMX_INLINE const smx_card_algorithms *smx_platform_algorithms(const smx_card_call *call)
{
    return smx_usable_algorithms(call->algorithms);
}

/* Whole blocks of ECB, or of CBC if there is an `iv`, which is moved on. For AES and SEED. */
SMX_MUST_USE smx_status smx_platform_blocks(const smx_card_algorithms *table,
                                            smx_card_cipher cipher, smx_span key, bool decrypt,
                                            uint8_t *out, uint8_t *iv, const uint8_t *in,
                                            size_t len);

typedef struct {
    uint16_t id;      /* less the mode */
    uint8_t modes;    /* an OR of SMX_ALG_ECB and its like */
    uint8_t platform; /* smx_card_cipher, or 0 for SM4 */
    uint8_t key_len, block_len;
} smx_cipher_family;

/* NULL unless the card offers that cipher in that mode. */
const smx_cipher_family *smx_cipher_family_of(const smx_card_call *call, uint32_t algorithm);

/* Numbered as in the P2 of DigestInit, which offers the first three. */
typedef enum {
    SMX_NO_HASH = 0,
    SMX_HASH_SM3 = 1,
    SMX_HASH_SHA1 = 2,
    SMX_HASH_SHA256 = 3,
    SMX_HASH_SHA384,
    SMX_HASH_SHA512
} smx_hash_kind;

/* Each gives SMX_NO_HASH for what the card does not offer. */
smx_hash_kind smx_hash_numbered(const smx_card_call *call, uint8_t number);
smx_hash_kind smx_hash_of_hmac(const smx_card_call *call, uint32_t algorithm);

/* The length of a new session key for a cipher or an HMAC, or 6A99. */
SMX_MUST_USE smx_sw smx_new_key_len(const smx_card_call *call, uint8_t *len, uint32_t algorithm);

/* The same for a key from outside, where an HMAC's may have any length: `len` is then 0. */
SMX_MUST_USE smx_sw smx_imported_key_len(const smx_card_call *call, uint8_t *len,
                                         uint32_t algorithm);

bool smx_offers_rsa(const smx_card_call *call);
bool smx_offers_rsa_bits(const smx_card_call *call, uint32_t bits);

#endif
