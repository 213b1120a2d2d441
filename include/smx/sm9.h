/* SM9 (GM/T 0044, GB/T 38635): identity-based signatures, key encapsulation, encryption and key
 * exchange.
 *
 * A key centre holds a master key, publishes its public key, and extracts a user key for each
 * identity. Signatures have one such set of keys, smx_sm9_sign_*, and all the rest another,
 * smx_sm9_encrypt_*. Never use one master secret for both.
 *
 * Everything here is in raw form. Numbers are 32 bytes, big-endian, with their leading zeros. A
 * point is 04 || x || y, and may come in without the 04. In G2 a coordinate is two numbers, the
 * coefficient of u first. Any other length, or a point off the curve, is SMX_ERR_BAD_POINT, and a
 * point of the twist that is not in G2 is SMX_ERR_WRONG_SUBGROUP.
 *
 * An identity is any bytes; more than SMX_SM9_MAX_ID_LEN is SMX_ERR_ID_TOO_LONG. `hid` is the byte
 * that the key centre chose for extraction. A master key cannot serve one identity in 2^256: that
 * is SMX_ERR_NEW_MASTER_KEY_NEEDED. A key that was wiped, or whose set-up failed, gives
 * SMX_ERR_STATE.
 *
 * A prepared key is a copy of a key with tables that make it faster. Each function named _prepared
 * gives the same results as its twin.
 *
 * A call takes under 32 KiB of stack, or 12 KiB in a build with small tables and no SIMD kernels.
 */
#ifndef SMX_SM9_H
#define SMX_SM9_H

#include <smx/random.h>
#include <smx/sm3.h>

#define SMX_SM9_MASTER_KEY_LEN 32
#define SMX_SM9_G1_LEN 65
#define SMX_SM9_G2_LEN 129
#define SMX_SM9_SIGNATURE_LEN 97 /* h, then the point S with its 04 */
#define SMX_SM9_MAX_ID_LEN 8191

/* The usual values of `hid`. Some peers use SMX_SM9_HID_ENCRYPT for key exchange too. */
#define SMX_SM9_HID_SIGN 1
#define SMX_SM9_HID_EXCHANGE 2
#define SMX_SM9_HID_ENCRYPT 3

SMX_BEGIN_DECLS

/* Keys for signatures */

typedef struct {
    SMX_OPAQUE(256);
} smx_sm9_sign_public_key;

typedef struct {
    SMX_OPAQUE(320);
} smx_sm9_sign_master_key;

typedef struct {
    SMX_OPAQUE(512);
} smx_sm9_sign_user_key;

SMX_API SMX_MUST_USE smx_status smx_sm9_sign_public_key_from_bytes(smx_sm9_sign_public_key *key,
                                                                   const uint8_t *point,
                                                                   size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm9_sign_public_key_to_bytes(const smx_sm9_sign_public_key *key,
                                                                 uint8_t point[129]);

SMX_API SMX_MUST_USE smx_status smx_sm9_sign_master_key_generate(smx_sm9_sign_master_key *key,
                                                                 const smx_rng *rng);

/* SMX_ERR_BAD_PRIVATE_KEY unless the secret is from 1 to N - 1. */
SMX_API SMX_MUST_USE smx_status smx_sm9_sign_master_key_from_bytes(smx_sm9_sign_master_key *key,
                                                                   const uint8_t secret[32]);
SMX_API SMX_MUST_USE smx_status smx_sm9_sign_master_key_to_bytes(const smx_sm9_sign_master_key *key,
                                                                 uint8_t secret[32]);

SMX_API SMX_MUST_USE smx_status smx_sm9_sign_extract(const smx_sm9_sign_master_key *master,
                                                     smx_sm9_sign_user_key *key, const uint8_t *id,
                                                     size_t id_len, uint8_t hid);

/* A user key keeps a copy of its key centre's public key. */
SMX_API SMX_MUST_USE smx_status smx_sm9_sign_user_key_from_bytes(
    smx_sm9_sign_user_key *key, const smx_sm9_sign_public_key *public_key, const uint8_t *point,
    size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm9_sign_user_key_to_bytes(const smx_sm9_sign_user_key *key,
                                                               uint8_t point[65]);

/* SMX_ERR_KEY_MISMATCH unless this is the key that its key centre extracts for this identity. */
SMX_API SMX_MUST_USE smx_status smx_sm9_sign_user_key_check(const smx_sm9_sign_user_key *key,
                                                            const uint8_t *id, size_t id_len,
                                                            uint8_t hid);

/* The result points into `key`. Copy it to keep it longer. */
SMX_API const smx_sm9_sign_public_key *
smx_sm9_sign_public_key_of_master(const smx_sm9_sign_master_key *key);
SMX_API const smx_sm9_sign_public_key *
smx_sm9_sign_public_key_of_user(const smx_sm9_sign_user_key *key);

SMX_API void smx_sm9_sign_master_key_wipe(smx_sm9_sign_master_key *key);
SMX_API void smx_sm9_sign_user_key_wipe(smx_sm9_sign_user_key *key);

/* Keys for encapsulation, encryption and exchange: as above, with G1 and G2 changing places. */

typedef struct {
    SMX_OPAQUE(256);
} smx_sm9_encrypt_public_key;

typedef struct {
    SMX_OPAQUE(320);
} smx_sm9_encrypt_master_key;

typedef struct {
    SMX_OPAQUE(512);
} smx_sm9_encrypt_user_key;

SMX_API SMX_MUST_USE smx_status smx_sm9_encrypt_public_key_from_bytes(
    smx_sm9_encrypt_public_key *key, const uint8_t *point, size_t len);
SMX_API SMX_MUST_USE smx_status
smx_sm9_encrypt_public_key_to_bytes(const smx_sm9_encrypt_public_key *key, uint8_t point[65]);

SMX_API SMX_MUST_USE smx_status smx_sm9_encrypt_master_key_generate(smx_sm9_encrypt_master_key *key,
                                                                    const smx_rng *rng);
SMX_API SMX_MUST_USE smx_status
smx_sm9_encrypt_master_key_from_bytes(smx_sm9_encrypt_master_key *key, const uint8_t secret[32]);
SMX_API SMX_MUST_USE smx_status
smx_sm9_encrypt_master_key_to_bytes(const smx_sm9_encrypt_master_key *key, uint8_t secret[32]);

SMX_API SMX_MUST_USE smx_status smx_sm9_encrypt_extract(const smx_sm9_encrypt_master_key *master,
                                                        smx_sm9_encrypt_user_key *key,
                                                        const uint8_t *id, size_t id_len,
                                                        uint8_t hid);

/* Decryption needs no public key, so `public_key` may be NULL. The user key's copy then counts as
 * not set up, and the key cannot be checked. */
SMX_API SMX_MUST_USE smx_status smx_sm9_encrypt_user_key_from_bytes(
    smx_sm9_encrypt_user_key *key, const smx_sm9_encrypt_public_key *public_key,
    const uint8_t *point, size_t len);
SMX_API SMX_MUST_USE smx_status
smx_sm9_encrypt_user_key_to_bytes(const smx_sm9_encrypt_user_key *key, uint8_t point[129]);
SMX_API SMX_MUST_USE smx_status smx_sm9_encrypt_user_key_check(const smx_sm9_encrypt_user_key *key,
                                                               const uint8_t *id, size_t id_len,
                                                               uint8_t hid);

SMX_API const smx_sm9_encrypt_public_key *
smx_sm9_encrypt_public_key_of_master(const smx_sm9_encrypt_master_key *key);
SMX_API const smx_sm9_encrypt_public_key *
smx_sm9_encrypt_public_key_of_user(const smx_sm9_encrypt_user_key *key);

SMX_API void smx_sm9_encrypt_master_key_wipe(smx_sm9_encrypt_master_key *key);
SMX_API void smx_sm9_encrypt_user_key_wipe(smx_sm9_encrypt_user_key *key);

/* Prepared keys. The two made from user keys are as secret as those. */

typedef struct {
    SMX_OPAQUE(62464);
} smx_sm9_prepared_sign_key;

typedef struct {
    SMX_OPAQUE(32768);
} smx_sm9_prepared_verify_key;

typedef struct {
    SMX_OPAQUE(74752);
} smx_sm9_prepared_encrypt_key;

typedef struct {
    SMX_OPAQUE(10752);
} smx_sm9_prepared_decrypt_key;

SMX_API SMX_MUST_USE smx_status smx_sm9_prepare_sign(smx_sm9_prepared_sign_key *prepared,
                                                     const smx_sm9_sign_user_key *key);
SMX_API SMX_MUST_USE smx_status smx_sm9_prepare_verify(smx_sm9_prepared_verify_key *prepared,
                                                       const smx_sm9_sign_public_key *key);
SMX_API SMX_MUST_USE smx_status smx_sm9_prepare_encrypt(smx_sm9_prepared_encrypt_key *prepared,
                                                        const smx_sm9_encrypt_public_key *key);
SMX_API SMX_MUST_USE smx_status smx_sm9_prepare_decrypt(smx_sm9_prepared_decrypt_key *prepared,
                                                        const smx_sm9_encrypt_user_key *key);

SMX_API void smx_sm9_prepared_sign_key_wipe(smx_sm9_prepared_sign_key *key);
SMX_API void smx_sm9_prepared_decrypt_key_wipe(smx_sm9_prepared_decrypt_key *key);

/* Signatures */

/* The nonce is a hash of the key, the message and 32 bytes from `rng`, so a generator that repeats
 * itself cannot reveal the key. One that reports a failure fails the call. */
SMX_API SMX_MUST_USE smx_status smx_sm9_sign(const smx_sm9_sign_user_key *key,
                                             uint8_t signature[97], const uint8_t *message,
                                             size_t len, const smx_rng *rng);
SMX_API SMX_MUST_USE smx_status smx_sm9_sign_prepared(const smx_sm9_prepared_sign_key *key,
                                                      uint8_t signature[97], const uint8_t *message,
                                                      size_t len, const smx_rng *rng);

/* SMX_ERR_BAD_SIGNATURE for any fault of the signature, a point off the curve included. All the
 * inputs count as public: the time depends on them. */
SMX_API SMX_MUST_USE smx_status smx_sm9_verify(const smx_sm9_sign_public_key *key,
                                               const uint8_t signature[97], const uint8_t *id,
                                               size_t id_len, uint8_t hid, const uint8_t *message,
                                               size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm9_verify_prepared(const smx_sm9_prepared_verify_key *key,
                                                        const uint8_t signature[97],
                                                        const uint8_t *id, size_t id_len,
                                                        uint8_t hid, const uint8_t *message,
                                                        size_t len);

/* For a streamed message: start `hash` with this, pass the message to smx_sm3_update, and give
 * `hash` itself, without smx_sm3_final, to a function below. They leave it as it is. */
SMX_API void smx_sm9_hash_init(smx_sm3_ctx *hash);

SMX_API SMX_MUST_USE smx_status smx_sm9_sign_hash(const smx_sm9_sign_user_key *key,
                                                  uint8_t signature[97], const smx_sm3_ctx *hash,
                                                  const smx_rng *rng);
SMX_API SMX_MUST_USE smx_status smx_sm9_sign_prepared_hash(const smx_sm9_prepared_sign_key *key,
                                                           uint8_t signature[97],
                                                           const smx_sm3_ctx *hash,
                                                           const smx_rng *rng);
SMX_API SMX_MUST_USE smx_status smx_sm9_verify_hash(const smx_sm9_sign_public_key *key,
                                                    const uint8_t signature[97], const uint8_t *id,
                                                    size_t id_len, uint8_t hid,
                                                    const smx_sm3_ctx *hash);
SMX_API SMX_MUST_USE smx_status smx_sm9_verify_prepared_hash(const smx_sm9_prepared_verify_key *key,
                                                             const uint8_t signature[97],
                                                             const uint8_t *id, size_t id_len,
                                                             uint8_t hid, const smx_sm3_ctx *hash);

/* Key encapsulation. `id` is the recipient's. A shared key has from 1 to 32 * (2^32 - 1) bytes:
 * SMX_ERR_ARGUMENT for none, and SMX_ERR_OUTPUT_TOO_LONG for more. A failure writes nothing. */

/* Gives the point C as x || y. */
SMX_API SMX_MUST_USE smx_status smx_sm9_encapsulate(const smx_sm9_encrypt_public_key *key,
                                                    uint8_t *shared_key, size_t shared_key_len,
                                                    uint8_t c[64], const uint8_t *id, size_t id_len,
                                                    uint8_t hid, const smx_rng *rng);
SMX_API SMX_MUST_USE smx_status smx_sm9_encapsulate_prepared(
    const smx_sm9_prepared_encrypt_key *key, uint8_t *shared_key, size_t shared_key_len,
    uint8_t c[64], const uint8_t *id, size_t id_len, uint8_t hid, const smx_rng *rng);

/* Nothing authenticates C: another point, key or identity just gives another shared key. One of all
 * zeros is SMX_ERR_BAD_CIPHERTEXT. */
SMX_API SMX_MUST_USE smx_status smx_sm9_decapsulate(const smx_sm9_encrypt_user_key *key,
                                                    uint8_t *shared_key, size_t shared_key_len,
                                                    const uint8_t *id, size_t id_len,
                                                    const uint8_t *c, size_t c_len);
SMX_API SMX_MUST_USE smx_status smx_sm9_decapsulate_prepared(
    const smx_sm9_prepared_decrypt_key *key, uint8_t *shared_key, size_t shared_key_len,
    const uint8_t *id, size_t id_len, const uint8_t *c, size_t c_len);

/* Encryption */

/* How C2 is made. The values are those of EnType in GM/T 0080. ECB and CBC pad by PKCS #7, which
 * adds 1 to 16 bytes; in the other forms C2 is as long as the message. */
typedef enum {
    SMX_SM9_STREAM = 0,
    SMX_SM9_SM4_ECB = 1,
    SMX_SM9_SM4_CBC = 2,
    SMX_SM9_SM4_OFB = 4,
    SMX_SM9_SM4_CFB = 8
} smx_sm9_form;

/* How C3 is made. Decryption accepts only the one named. */
typedef enum {
    SMX_SM9_TAG_STANDARD = 0,  /* SM3(C2 || K2) */
    SMX_SM9_TAG_GMSSL_HMAC = 1 /* HMAC-SM3 of C2 under K2, as GmSSL has it */
} smx_sm9_tag;

/* A NULL cipher, or one of all zeros, is the stream form with the standard tag.
 *
 * A NULL `iv` is 16 zeros, which is safe because each message has its own SM4 key. C3 covers
 * neither the form nor the IV: agree on them, rather than take them from whoever sent C2. */
typedef struct {
    smx_sm9_form form;
    smx_sm9_tag tag;
    const uint8_t *iv;
} smx_sm9_cipher;

/* The three parts of a ciphertext: the point C1 as x || y, the tag C3, and C2, which may equal
 * `in`. C1 and C3 are written last, and nothing is written on failure. The stream form gives
 * SMX_ERR_INPUT_TOO_SHORT for an empty message, and every form SMX_ERR_INPUT_TOO_LONG past
 * 32 * (2^32 - 2) bytes. */
SMX_API SMX_MUST_USE smx_status smx_sm9_encrypt_parts(
    const smx_sm9_encrypt_public_key *key, uint8_t c1[64], uint8_t c3[32], uint8_t *c2,
    size_t capacity, size_t *written, const smx_sm9_cipher *cipher, const uint8_t *id,
    size_t id_len, uint8_t hid, const uint8_t *in, size_t len, const smx_rng *rng);
SMX_API SMX_MUST_USE smx_status smx_sm9_encrypt_prepared_parts(
    const smx_sm9_prepared_encrypt_key *key, uint8_t c1[64], uint8_t c3[32], uint8_t *c2,
    size_t capacity, size_t *written, const smx_sm9_cipher *cipher, const uint8_t *id,
    size_t id_len, uint8_t hid, const uint8_t *in, size_t len, const smx_rng *rng);

/* `out` needs room for `len` bytes and may equal `c2`. It is untouched unless C3 is right, so also
 * on SMX_ERR_BAD_CIPHERTEXT. After SMX_ERR_BAD_PADDING it holds zeros. */
SMX_API SMX_MUST_USE smx_status smx_sm9_decrypt_parts(
    const smx_sm9_encrypt_user_key *key, uint8_t *out, size_t capacity, size_t *written,
    const smx_sm9_cipher *cipher, const uint8_t *id, size_t id_len, const uint8_t *c1,
    size_t c1_len, const uint8_t c3[32], const uint8_t *c2, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm9_decrypt_prepared_parts(
    const smx_sm9_prepared_decrypt_key *key, uint8_t *out, size_t capacity, size_t *written,
    const smx_sm9_cipher *cipher, const uint8_t *id, size_t id_len, const uint8_t *c1,
    size_t c1_len, const uint8_t c3[32], const uint8_t *c2, size_t len);

/* Key exchange. Each side starts and sends its point, derives the key from the peer's point and
 * sends its confirmation, and then checks the peer's. The confirmations are optional; without them
 * nothing shows that the peer has the same key. */

typedef enum {
    SMX_SM9_INITIATOR = 1, /* the standard's user A */
    SMX_SM9_RESPONDER = 2
} smx_sm9_role;

/* Serves one exchange, and must never be copied. */
typedef struct {
    SMX_OPAQUE(640);
} smx_sm9_exchange;

SMX_API SMX_MUST_USE smx_status smx_sm9_exchange_start(smx_sm9_exchange *exchange,
                                                       uint8_t point[65], smx_sm9_role role,
                                                       const smx_sm9_encrypt_public_key *key,
                                                       const uint8_t *peer_id, size_t peer_id_len,
                                                       uint8_t hid, const smx_rng *rng);
SMX_API SMX_MUST_USE smx_status
smx_sm9_exchange_start_prepared(smx_sm9_exchange *exchange, uint8_t point[65], smx_sm9_role role,
                                const smx_sm9_prepared_encrypt_key *key, const uint8_t *peer_id,
                                size_t peer_id_len, uint8_t hid, const smx_rng *rng);

/* Works once, and then gives SMX_ERR_STATE. `peer_id` must be the one that the exchange started
 * with, or it is SMX_ERR_ARGUMENT. `confirmation` may be NULL. A failure writes nothing and ends
 * the exchange. */
SMX_API SMX_MUST_USE smx_status smx_sm9_exchange_derive(
    smx_sm9_exchange *exchange, uint8_t *shared_key, size_t shared_key_len,
    uint8_t confirmation[32], const smx_sm9_encrypt_user_key *key, const uint8_t *id, size_t id_len,
    const uint8_t *peer_id, size_t peer_id_len, const uint8_t *peer_point, size_t peer_point_len);
SMX_API SMX_MUST_USE smx_status smx_sm9_exchange_derive_prepared(
    smx_sm9_exchange *exchange, uint8_t *shared_key, size_t shared_key_len,
    uint8_t confirmation[32], const smx_sm9_prepared_decrypt_key *key, const uint8_t *id,
    size_t id_len, const uint8_t *peer_id, size_t peer_id_len, const uint8_t *peer_point,
    size_t peer_point_len);

/* SMX_OK, or SMX_ERR_BAD_CONFIRMATION: then discard the key. Either way it wipes the exchange. */
SMX_API SMX_MUST_USE smx_status smx_sm9_exchange_confirm(smx_sm9_exchange *exchange,
                                                         const uint8_t peer_confirmation[32]);

SMX_API void smx_sm9_exchange_wipe(smx_sm9_exchange *exchange);

SMX_END_DECLS
#endif
