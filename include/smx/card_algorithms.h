/* The algorithms that a card offers and that smx does not implement. The platform supplies bare
 * primitives; padding, HMAC and policy stay in the card. No call leaves anything to release. */
#ifndef SMX_CARD_ALGORITHMS_H
#define SMX_CARD_ALGORITHMS_H

#include <smx/random.h>

/* An RSA key whose modulus has k bytes is a row of big-endian numbers with their leading zeros:
 * n and e make the public key, and d, p, q, dP, dQ and qInv follow in the private key. */
#define SMX_CARD_RSA_PUBLIC_KEY_LEN(k) ((k) + 4)
#define SMX_CARD_RSA_PRIVATE_KEY_LEN(k) (2 * (k) + 4 + 5 * ((k) / 2))

SMX_BEGIN_DECLS

/* Each algorithm is one bit, so that a table can list those it has. */
typedef enum {
    SMX_CARD_SHA1 = 0x1,
    SMX_CARD_SHA256 = 0x2,
    SMX_CARD_SHA384 = 0x4,
    SMX_CARD_SHA512 = 0x8
} smx_card_hash;

typedef enum {
    SMX_CARD_AES = 0x1, /* keys of 16, 24 or 32 bytes */
    SMX_CARD_DES = 0x2, /* a key of 8 bytes, or triple DES with 16 or 24; parity is ignored */
    SMX_CARD_SEED = 0x4 /* a key of 16 bytes; ECB and CBC only */
} smx_card_cipher;

typedef enum {
    SMX_CARD_ECB = 1,
    SMX_CARD_CBC = 2,
    SMX_CARD_CFB = 3,
    SMX_CARD_CFB8 = 4,
    SMX_CARD_OFB = 5
} smx_card_mode;

/* Room for all of a hash's state. The card may abandon one by wiping it. */
typedef struct {
    SMX_OPAQUE(256);
} smx_card_hash_ctx;

typedef struct {
    smx_card_cipher cipher;
    smx_card_mode mode;
    int decrypt;
    size_t key_len;
    uint8_t key[32];
    uint8_t iv[16]; /* one block */
} smx_card_cipher_ctx;

/* Later releases add members at the end, and use only those that `size` covers. Leave zero whatever
 * the platform lacks: the card then refuses the commands that need it. Cards on several threads
 * may share a table. */
typedef struct smx_card_algorithms {
    size_t size; /* sizeof(smx_card_algorithms) */
    void *state;

    uint32_t hashes; /* an OR of smx_card_hash */
    void (*hash_init)(void *state, smx_card_hash_ctx *ctx, smx_card_hash hash);
    void (*hash_update)(void *state, smx_card_hash_ctx *ctx, const uint8_t *in, size_t len);
    /* Also reports a failure of the two above. */
    smx_status (*hash_final)(void *state, smx_card_hash_ctx *ctx, uint8_t *digest);

    uint32_t ciphers; /* an OR of smx_card_cipher */
    /* Never pads, and leaves in `ctx->iv` what the next call needs. Only the last call of a CFB or
     * OFB message brings a partial block. `len` is from 1 to 65535, and `out` may equal `in`. */
    smx_status (*cipher)(void *state, smx_card_cipher_ctx *ctx, uint8_t *out, const uint8_t *in,
                         size_t len);

    /* RSA, all three or none, for a modulus of exactly 8 * `k` bits. The exponent of a new key is
     * 65537; `rng` is the card's generator, for a platform that has no other. */
    smx_status (*rsa_generate)(void *state, uint8_t *private_key, size_t k, const smx_rng *rng);
    /* Raw RSA on `k` bytes; `out` does not overlap `in`. A number that is not below n must fail.
     * The key may be anyone's, and malformed. Time must not depend on `in` or `out`, and a private
     * operation must never release a result that a fault has made wrong. */
    smx_status (*rsa_public)(void *state, const uint8_t *public_key, size_t k, uint8_t *out,
                             const uint8_t *in);
    smx_status (*rsa_private)(void *state, const uint8_t *private_key, size_t k, uint8_t *out,
                              const uint8_t *in);
} smx_card_algorithms;

SMX_END_DECLS
#endif
