/* The card API of GM/T 0056: a function for each method of the package com.guomi, and of the Java
 * Card classes that its factories return. A constant is SMX_GM_ and the standard's name.
 *
 *  - The caller supplies each object's memory. An object is never moved or copied, and is wiped,
 *    by itself or with its context, before that memory is put to another use. A constructor that
 *    fails leaves it wiped.
 *  - An output that does not fit gives SMX_GM_OUT_OF_BOUNDS, changes nothing and sets `*written`
 *    to the size needed. Outputs may overlap inputs in any way.
 *  - A buffer may be NULL if its length is 0. Otherwise NULL gives SMX_GM_NULL_POINTER.
 *  - A context, its objects and the keys that they use serve one thread at a time.
 */
#ifndef SMX_GM_H
#define SMX_GM_H

#include <smx/random.h>

#define SMX_GM_PACKAGE_AID "\xA0\x00\x00\x00\x00\x53\x43\x43\x41\x01"
#define SMX_GM_PACKAGE_AID_LEN 10

SMX_BEGIN_DECLS

/* The exception that a method throws. The high byte names its class and the low byte its reason. */
typedef enum {
    SMX_GM_OK = 0,

    /* CryptoException */
    SMX_GM_ILLEGAL_VALUE = 0x001,
    SMX_GM_UNINITIALIZED_KEY = 0x002,
    SMX_GM_NO_SUCH_ALGORITHM = 0x003,
    SMX_GM_INVALID_INIT = 0x004,
    SMX_GM_ILLEGAL_USE = 0x005,

    /* GBAUException, from <smx/gba.h> alone */
    SMX_GBA_U_BOOTSTRAP_NOT_DONE = 0x101,
    SMX_GBA_U_NAF_DERIVATION_NOT_DONE = 0x102,
    SMX_GBA_U_UNALLOWED_ACCESS = 0x103,
    SMX_GBA_U_INCORRECT_NAF_ID = 0x104,
    SMX_GBA_U_INCORRECT_ADF_AID = 0x105,

    SMX_GM_NULL_POINTER = 0x200,   /* NullPointerException */
    SMX_GM_OUT_OF_BOUNDS = 0x300,  /* ArrayIndexOutOfBoundsException */
    SMX_GM_NO_RESOURCE = 0x405,    /* SystemException: a constructor's buffer is full */
    SMX_GM_PLATFORM_FAILED = 0x500 /* the generator, the store or the table of algorithms */
} smx_gm_result;

#define SMX_GM_EXCEPTION_CLASS(result) ((unsigned)(result) >> 8)
#define SMX_GM_REASON(result) (0xFFU & (unsigned)(result))

/* A phrase that names the cause. Never NULL. */
SMX_API const char *smx_gm_result_string(smx_gm_result result);

/* Java's checks of an array, an offset and a length, for a native method to make first. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_check_array(const void *array, size_t array_len,
                                                      int32_t offset, int32_t len);

/* The identifiers of the card's capabilities: SM4 in ECB, CBC and OFB, SM3, SM2 and SM9. */
SMX_API const uint8_t *smx_gm_capabilities(size_t *count);

/* Java Card's constants */

enum {
    SMX_GM_MODE_DECRYPT = 1,
    SMX_GM_MODE_ENCRYPT = 2,
    SMX_GM_MODE_SIGN = 1,
    SMX_GM_MODE_VERIFY = 2
};

enum {
    SMX_GM_CIPHER_AES_CBC = 1,
    SMX_GM_CIPHER_AES_ECB = 2,
    SMX_GM_CIPHER_KOREAN_SEED_CBC = 5,
    SMX_GM_CIPHER_KOREAN_SEED_ECB = 6,
    SMX_GM_CIPHER_SM4_ECB = 11,
    SMX_GM_CIPHER_SM4_CBC = 12,
    SMX_GM_CIPHER_SM2 = 13
};

enum {
    SMX_GM_PAD_NULL = 0,
    SMX_GM_PAD_NOPAD = 1,
    SMX_GM_PAD_ISO9797_M1 = 2,
    SMX_GM_PAD_ISO9797_M2 = 3,
    SMX_GM_PAD_PKCS5 = 6
};

enum {
    SMX_GM_SIG_CIPHER_AES_MAC128 = 6,
    SMX_GM_SIG_CIPHER_HMAC = 7,
    SMX_GM_SIG_CIPHER_KOREAN_SEED_MAC = 8,
    SMX_GM_SIG_CIPHER_SM2 = 11,
    SMX_GM_SIG_CIPHER_SM4_MAC128 = 12
};

/* MessageDigest.ALG_ */
enum {
    SMX_GM_DIGEST_NULL = 0,
    SMX_GM_DIGEST_SHA_256 = 4,
    SMX_GM_DIGEST_SHA_384 = 5,
    SMX_GM_DIGEST_SHA_512 = 6,
    SMX_GM_DIGEST_SM3 = 12
};

/* Contexts */

/* The objects of one applet. A constructor also takes NULL for its context: the object then sees
 * no event, and draws from the system's generator. */
typedef struct {
    SMX_OPAQUE(64);
} smx_gm_context;

/* `rng` outlives the context, and is NULL for the system's. */
SMX_API void smx_gm_context_init(smx_gm_context *context, const smx_rng *rng);

/* Clears keys of SMX_GM_TYPE_SM4_TRANSIENT_DESELECT, and puts each object that has no external
 * access back to where its init left it. */
SMX_API void smx_gm_context_deselect(smx_gm_context *context);

/* The same for all transient keys and all objects. A key exchange loses its parameters. */
SMX_API void smx_gm_context_reset(smx_gm_context *context);

/* Wipes every object of the context too. */
SMX_API void smx_gm_context_wipe(smx_gm_context *context);

/* GMKeyBuilder, Key, SM4Key, SM2Key, SM2PrivateKey and SM2PublicKey */

enum {
    SMX_GM_TYPE_SM4_TRANSIENT_RESET = 0x84,
    SMX_GM_TYPE_SM4_TRANSIENT_DESELECT = 0x85,
    SMX_GM_TYPE_SM4 = 0x86,
    SMX_GM_TYPE_SM2_PUBLIC = 0x8D,
    SMX_GM_TYPE_SM2_PRIVATE = 0x8E,
    SMX_GM_LENGTH_SM4 = 128,
    SMX_GM_LENGTH_SM2_FP_256 = 256
};

typedef struct {
    SMX_OPAQUE(384);
} smx_gm_key;

/* `key_encryption` changes nothing. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_build(smx_gm_key *key, smx_gm_context *context,
                                                    uint8_t type, int bits, int key_encryption);
SMX_API int smx_gm_key_is_initialized(const smx_gm_key *key);
SMX_API void smx_gm_key_clear(smx_gm_key *key);
SMX_API uint8_t smx_gm_key_get_type(const smx_gm_key *key);
SMX_API int smx_gm_key_get_size(const smx_gm_key *key);
SMX_API void smx_gm_key_wipe(smx_gm_key *key);

/* A key of another type gives SMX_GM_ILLEGAL_VALUE, and a refused value leaves the old one. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_set_key(smx_gm_key *key, const uint8_t value[16]);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_get_key(const smx_gm_key *key, uint8_t *out,
                                                      size_t capacity, size_t *written);

/* S has 32 bytes, and is from 1 to n - 2. W is x || y, and is on the curve. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_set_s(smx_gm_key *key, const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_get_s(const smx_gm_key *key, uint8_t *out,
                                                    size_t capacity, size_t *written);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_set_w(smx_gm_key *key, const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_get_w(const smx_gm_key *key, uint8_t *out,
                                                    size_t capacity, size_t *written);

/* The curve, from either kind of SM2 key. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_get_a(const smx_gm_key *key, uint8_t *out,
                                                    size_t capacity, size_t *written);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_get_b(const smx_gm_key *key, uint8_t *out,
                                                    size_t capacity, size_t *written);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_get_g(const smx_gm_key *key, uint8_t *out,
                                                    size_t capacity, size_t *written);

/* GMKeyPair */

enum {
    SMX_GM_ALG_SM2_FP = 0x7F
};

/* Two references. It holds no secret, and needs no wiping. */
typedef struct {
    SMX_OPAQUE(32);
} smx_gm_key_pair;

/* Builds both keys, in the memory given for them. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_pair_new(smx_gm_key_pair *pair,
                                                       smx_gm_context *context,
                                                       smx_gm_key *public_key,
                                                       smx_gm_key *private_key, uint8_t algorithm,
                                                       int bits);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_pair_from_keys(smx_gm_key_pair *pair,
                                                             smx_gm_key *public_key,
                                                             smx_gm_key *private_key);

/* Draws from the generator of the private key's context. A failure leaves both keys as they were.
 */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_key_pair_generate(smx_gm_key_pair *pair);
SMX_API smx_gm_key *smx_gm_key_pair_get_public(const smx_gm_key_pair *pair);
SMX_API smx_gm_key *smx_gm_key_pair_get_private(const smx_gm_key_pair *pair);

/* GMMessageDigest and MessageDigest */

/* No standard defines the two longer hashes: they give SMX_GM_NO_SUCH_ALGORITHM. */
enum {
    SMX_GM_ALG_SM3_256 = 0x81,
    SMX_GM_ALG_SM3_384 = 0x84,
    SMX_GM_ALG_SM3_512 = 0x85,
    SMX_GM_LENGTH_SM3_256 = 32,
    SMX_GM_LENGTH_SM3_384 = 48,
    SMX_GM_LENGTH_SM3_512 = 64
};

typedef struct {
    SMX_OPAQUE(192);
} smx_gm_digest;

SMX_API SMX_MUST_USE smx_gm_result smx_gm_digest_new(smx_gm_digest *digest, smx_gm_context *context,
                                                     uint8_t algorithm, int external_access);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_digest_update(smx_gm_digest *digest, const uint8_t *in,
                                                        size_t len);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_digest_do_final(smx_gm_digest *digest, uint8_t *out,
                                                          size_t capacity, size_t *written,
                                                          const uint8_t *in, size_t len);
SMX_API void smx_gm_digest_reset(smx_gm_digest *digest);
SMX_API uint8_t smx_gm_digest_get_length(const smx_gm_digest *digest);
SMX_API uint8_t smx_gm_digest_get_algorithm(const smx_gm_digest *digest);
SMX_API void smx_gm_digest_wipe(smx_gm_digest *digest);

/* GMCipher and Cipher */

enum {
    SMX_GM_ALG_SM4_CBC_NOPAD = 0x89,
    SMX_GM_ALG_SM4_CBC_ISO9797_M1 = 0x8A,
    SMX_GM_ALG_SM4_CBC_ISO9797_M2 = 0x8B,
    SMX_GM_ALG_SM4_CBC_PKCS5 = 0x8C,
    SMX_GM_ALG_SM4_ECB_NOPAD = 0x8D,
    SMX_GM_ALG_SM4_ECB_ISO9797_M1 = 0x8E,
    SMX_GM_ALG_SM4_ECB_ISO9797_M2 = 0x8F,
    SMX_GM_ALG_SM4_ECB_PKCS5 = 0x90,
    SMX_GM_ALG_SM2_WITH_SM3_NOPAD = 0xA1 /* x || y || C3 || C2 */
};

typedef struct {
    SMX_OPAQUE(448);
} smx_gm_cipher;

/* `buffer` is where SM2 keeps what smx_gm_cipher_update is given, and outlives the cipher. SM4
 * needs none, nor does a message that comes whole to smx_gm_cipher_do_final. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_cipher_new(smx_gm_cipher *cipher, smx_gm_context *context,
                                                     uint8_t algorithm, int external_access,
                                                     uint8_t *buffer, size_t capacity);

/* `iv` is NULL for the form without one. The cipher refers to `key` and keeps no copy: once that is
 * cleared or set again, it gives SMX_GM_UNINITIALIZED_KEY. A failure leaves it uninitialised. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_cipher_init(smx_gm_cipher *cipher, const smx_gm_key *key,
                                                      uint8_t mode, const uint8_t *iv,
                                                      size_t iv_len);

/* Writes whole blocks, and when it will remove padding holds the last one back. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_cipher_update(smx_gm_cipher *cipher, uint8_t *out,
                                                        size_t capacity, size_t *written,
                                                        const uint8_t *in, size_t len);

/* Ends the message, as SMX_GM_ILLEGAL_USE does too. The next one has an IV of zeros. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_cipher_do_final(smx_gm_cipher *cipher, uint8_t *out,
                                                          size_t capacity, size_t *written,
                                                          const uint8_t *in, size_t len);
SMX_API uint8_t smx_gm_cipher_get_algorithm(const smx_gm_cipher *cipher);
SMX_API uint8_t smx_gm_cipher_get_cipher_algorithm(const smx_gm_cipher *cipher);
SMX_API uint8_t smx_gm_cipher_get_padding_algorithm(const smx_gm_cipher *cipher);
SMX_API void smx_gm_cipher_wipe(smx_gm_cipher *cipher);

/* GMSignature and Signature */

/* The MACs are plain CBC-MAC, which is forgeable once messages differ in length. */
enum {
    SMX_GM_ALG_SM4_MAC4_NOPAD = 0x89,
    SMX_GM_ALG_SM4_MAC8_NOPAD = 0x8A,
    SMX_GM_ALG_SM4_MAC4_ISO9797_M1 = 0x8B,
    SMX_GM_ALG_SM4_MAC8_ISO9797_M1 = 0x8C,
    SMX_GM_ALG_SM4_MAC4_ISO9797_M2 = 0x8D,
    SMX_GM_ALG_SM4_MAC8_ISO9797_M2 = 0x8E,
    SMX_GM_ALG_SM4_MAC4_PKCS5 = 0x8F,
    SMX_GM_ALG_SM4_MAC8_PKCS5 = 0x90,
    SMX_GM_ALG_SM4_MAC16_NOPAD = 0xAA,
    SMX_GM_ALG_SM4_MAC16_ISO9797_M1 = 0xAB,
    SMX_GM_ALG_SM4_MAC16_ISO9797_M2 = 0xAC,
    SMX_GM_ALG_SM4_MAC16_PKCS5 = 0xAD,
    SMX_GM_ALG_SM2_SM3_256 = 0xA1,        /* of Z || message: the caller supplies Z */
    SMX_GM_ALG_SM2_SM3_256_INPUT_E = 0xB0 /* of e, which has 32 bytes */
};

typedef struct {
    SMX_OPAQUE(448);
} smx_gm_signature;

SMX_API SMX_MUST_USE smx_gm_result smx_gm_signature_new(smx_gm_signature *signature,
                                                        smx_gm_context *context, uint8_t algorithm,
                                                        int external_access);

/* As smx_gm_cipher_init. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_signature_init(smx_gm_signature *signature,
                                                         const smx_gm_key *key, uint8_t mode,
                                                         const uint8_t *iv, size_t iv_len);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_signature_update(smx_gm_signature *signature,
                                                           const uint8_t *in, size_t len);

/* Each ends the message as smx_gm_cipher_do_final does. A wrong signature is no exception: it gives
 * SMX_GM_OK and 0 in `*is_valid`, which is 1 only for a right one. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_signature_sign(smx_gm_signature *signature, uint8_t *out,
                                                         size_t capacity, size_t *written,
                                                         const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_signature_verify(smx_gm_signature *signature,
                                                           int *is_valid, const uint8_t *in,
                                                           size_t len, const uint8_t *claimed,
                                                           size_t claimed_len);

/* For SM2, with e as the hash. They discard what smx_gm_signature_update was given. */
SMX_API SMX_MUST_USE smx_gm_result
smx_gm_signature_sign_precomputed_hash(smx_gm_signature *signature, uint8_t *out, size_t capacity,
                                       size_t *written, const uint8_t *hash, size_t hash_len);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_signature_verify_precomputed_hash(
    smx_gm_signature *signature, int *is_valid, const uint8_t *hash, size_t hash_len,
    const uint8_t *claimed, size_t claimed_len);

/* Always SMX_GM_ILLEGAL_USE. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_signature_set_initial_digest(smx_gm_signature *signature,
                                                                       const uint8_t *digest,
                                                                       size_t digest_len,
                                                                       const uint8_t *count,
                                                                       size_t count_len);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_signature_get_length(const smx_gm_signature *signature,
                                                               size_t *len);
SMX_API uint8_t smx_gm_signature_get_algorithm(const smx_gm_signature *signature);
SMX_API uint8_t smx_gm_signature_get_cipher_algorithm(const smx_gm_signature *signature);
SMX_API uint8_t smx_gm_signature_get_padding_algorithm(const smx_gm_signature *signature);
SMX_API uint8_t smx_gm_signature_get_message_digest_algorithm(const smx_gm_signature *signature);
SMX_API void smx_gm_signature_wipe(smx_gm_signature *signature);

/* GMSM2KeyExchange */

enum {
    SMX_GM_RECIVE_MODE = 0, /* the responder, as the standard spells it */
    SMX_GM_SEND_MODE = 1,
    SMX_GM_KEY_LEN_8 = 8,
    SMX_GM_KEY_LEN_16 = 16
};

/* An ID has 1 to 8191 bytes, a public key 64, and the others 32. */
enum {
    SMX_GM_PARAM_THIS_ID = 1,
    SMX_GM_PARAM_OTHER_ID = 2,
    SMX_GM_PARAM_THIS_FIX_PUBLICKEY = 3,
    SMX_GM_PARAM_THIS_FIX_PRIVATEKEY = 4,
    SMX_GM_PARAM_THIS_TEMP_PRIVATEKEY = 5,
    SMX_GM_PARAM_OTHER_FIX_PUBLICKEY = 6,
    SMX_GM_PARAM_THIS_TEMP_PUBLICKEY_X = 7,
    SMX_GM_PARAM_OTHER_TEMP_PUBLICKEY = 8
};

typedef struct {
    SMX_OPAQUE(448);
} smx_gm_exchange;

/* Each ID is kept in one half of `ids`, which outlives the exchange. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_exchange_new(smx_gm_exchange *exchange,
                                                       smx_gm_context *context, uint8_t *ids,
                                                       size_t capacity);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_exchange_set_param(smx_gm_exchange *exchange,
                                                             const uint8_t *in, size_t len,
                                                             uint8_t type);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_exchange_get_param(const smx_gm_exchange *exchange,
                                                             uint8_t *out, size_t capacity,
                                                             size_t *written, uint8_t type);
SMX_API int smx_gm_exchange_is_initialized(const smx_gm_exchange *exchange);
SMX_API void smx_gm_exchange_reset_param(smx_gm_exchange *exchange);

/* SM2KeyExchange: writes a key of 8, 16 or 32 bytes. SMX_GM_ILLEGAL_VALUE also if this side's
 * public values do not belong to its private ones. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_exchange_derive(const smx_gm_exchange *exchange,
                                                          uint8_t *out, size_t len, uint8_t mode);
SMX_API void smx_gm_exchange_wipe(smx_gm_exchange *exchange);

/* GMCipherExtend */

enum {
    SMX_GM_PARAM_FP_256 = 1
};

SMX_API SMX_MUST_USE smx_gm_result smx_gm_get_za(uint8_t *out, size_t capacity, size_t *written,
                                                 const uint8_t *id, size_t id_len,
                                                 const uint8_t point[64], uint8_t type);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_get_za_of_key(uint8_t *out, size_t capacity,
                                                        size_t *written, const uint8_t *id,
                                                        size_t id_len, const smx_gm_key *public_key,
                                                        uint8_t type);

/* The two forms of generateSM2Pubkey, which both return 64 in Java. */
SMX_API SMX_MUST_USE smx_gm_result smx_gm_generate_sm2_pubkey(smx_gm_key *public_key,
                                                              const smx_gm_key *private_key);
SMX_API SMX_MUST_USE smx_gm_result smx_gm_generate_sm2_pubkey_bytes(uint8_t *out, size_t capacity,
                                                                    size_t *written,
                                                                    const smx_gm_key *private_key);

SMX_END_DECLS
#endif
