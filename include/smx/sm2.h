/* SM2 (GB/T 32918) on its recommended curve: signatures, encryption and key exchange.
 *
 * Everything here is in raw form. Numbers are 32 bytes, big-endian, with their leading zeros, and a
 * signature is r || s. A point comes in as 65 bytes (04 || x || y), 64 (x || y) or 33 (02 or 03,
 * then x); anything else, or a point off the curve, is SMX_ERR_BAD_POINT.
 *
 * An ID of length 0 is always the empty ID, never the default. One longer than SMX_SM2_MAX_ID_LEN
 * is SMX_ERR_ID_TOO_LONG. A key that was wiped, or whose set-up failed, gives SMX_ERR_STATE.
 */
#ifndef SMX_SM2_H
#define SMX_SM2_H

#include <smx/random.h>
#include <smx/sm3.h>

#define SMX_SM2_PRIVATE_KEY_LEN 32
#define SMX_SM2_SIGNATURE_LEN 64
#define SMX_SM2_MAX_POINT_LEN 65
#define SMX_SM2_MAX_ID_LEN 8191

/* The ID that GM/T 0009 prescribes where the parties have agreed on no other. */
#define SMX_SM2_DEFAULT_ID ((const uint8_t *)"1234567812345678")
#define SMX_SM2_DEFAULT_ID_LEN 16

SMX_BEGIN_DECLS

/* Points */

/* The value of each form is its length in bytes. */
typedef enum {
    SMX_SM2_POINT_COMPRESSED = 33,
    SMX_SM2_POINT_BARE = 64,
    SMX_SM2_POINT_UNCOMPRESSED = 65
} smx_sm2_point_form;

SMX_API SMX_MUST_USE smx_status smx_sm2_point_check(const uint8_t *point, size_t len);

/* Checks a point and writes it in `form`. `out` may overlap `point` in any way. */
SMX_API SMX_MUST_USE smx_status smx_sm2_point_convert(uint8_t *out, smx_sm2_point_form form,
                                                      const uint8_t *point, size_t len);

/* Keys */

typedef struct {
    SMX_OPAQUE(160);
} smx_sm2_public_key;

typedef struct {
    SMX_OPAQUE(320);
} smx_sm2_private_key;

SMX_API SMX_MUST_USE smx_status smx_sm2_public_key_from_bytes(smx_sm2_public_key *key,
                                                              const uint8_t *point, size_t len);

/* Writes `form` bytes. SMX_ERR_ARGUMENT if there is no such form. */
SMX_API SMX_MUST_USE smx_status smx_sm2_public_key_to_bytes(const smx_sm2_public_key *key,
                                                            uint8_t *out, smx_sm2_point_form form);

SMX_API SMX_MUST_USE smx_status smx_sm2_private_key_generate(smx_sm2_private_key *key,
                                                             const smx_rng *rng);

/* SMX_ERR_BAD_PRIVATE_KEY unless d is from 1 to n - 2. */
SMX_API SMX_MUST_USE smx_status smx_sm2_private_key_from_bytes(smx_sm2_private_key *key,
                                                               const uint8_t d[32]);
SMX_API SMX_MUST_USE smx_status smx_sm2_private_key_to_bytes(const smx_sm2_private_key *key,
                                                             uint8_t d[32]);

/* The result points into `key`. Copy it to keep it longer. */
SMX_API const smx_sm2_public_key *smx_sm2_public_key_of(const smx_sm2_private_key *key);

SMX_API void smx_sm2_private_key_wipe(smx_sm2_private_key *key);

/* Signatures */

/* The nonce is a hash of the key, the digest and 32 bytes from `rng`, so a generator that repeats
 * itself cannot reveal the key. One that reports a failure fails the call. */
SMX_API SMX_MUST_USE smx_status smx_sm2_sign(const smx_sm2_private_key *key, uint8_t signature[64],
                                             const uint8_t *id, size_t id_len,
                                             const uint8_t *message, size_t len,
                                             const smx_rng *rng);

/* SMX_OK or SMX_ERR_BAD_SIGNATURE. All its inputs count as public: its time depends on them. */
SMX_API SMX_MUST_USE smx_status smx_sm2_verify(const smx_sm2_public_key *key,
                                               const uint8_t signature[64], const uint8_t *id,
                                               size_t id_len, const uint8_t *message, size_t len);

/* Z, the hash of the signer's ID, the curve and the public key. */
SMX_API SMX_MUST_USE smx_status smx_sm2_z(const smx_sm2_public_key *key, uint8_t z[32],
                                          const uint8_t *id, size_t id_len);

/* For a streamed message: starts `hash` with Z. Pass the message to smx_sm3_update, and the result
 * of smx_sm3_final to a function that takes a digest. */
SMX_API SMX_MUST_USE smx_status smx_sm2_digest_init(const smx_sm2_public_key *key,
                                                    smx_sm3_ctx *hash, const uint8_t *id,
                                                    size_t id_len);

/* `digest` is e = SM3(Z || message), and is used as it stands. */
SMX_API SMX_MUST_USE smx_status smx_sm2_sign_digest(const smx_sm2_private_key *key,
                                                    uint8_t signature[64], const uint8_t digest[32],
                                                    const smx_rng *rng);
SMX_API SMX_MUST_USE smx_status smx_sm2_verify_digest(const smx_sm2_public_key *key,
                                                      const uint8_t signature[64],
                                                      const uint8_t digest[32]);

/* A public key with a table of its multiples, which verifies several times as fast. */
typedef struct {
    SMX_OPAQUE(33024);
} smx_sm2_prepared_key;

SMX_API SMX_MUST_USE smx_status smx_sm2_prepare(smx_sm2_prepared_key *prepared,
                                                const smx_sm2_public_key *key);
SMX_API SMX_MUST_USE smx_status smx_sm2_verify_prepared(const smx_sm2_prepared_key *key,
                                                        const uint8_t signature[64],
                                                        const uint8_t *id, size_t id_len,
                                                        const uint8_t *message, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm2_verify_prepared_digest(const smx_sm2_prepared_key *key,
                                                               const uint8_t signature[64],
                                                               const uint8_t digest[32]);

/* One member of a batch; each may have its own key. If `digest` is not NULL it is e, and the ID and
 * the message are not read. `status` gets what the single call would have returned. */
typedef struct {
    const smx_sm2_private_key *key;
    uint8_t *signature;
    const uint8_t *id;
    size_t id_len;
    const uint8_t *message;
    size_t len;
    const uint8_t *digest;
    smx_status status;
} smx_sm2_sign_job;

typedef struct {
    const smx_sm2_public_key *key;
    const uint8_t *signature;
    const uint8_t *id;
    size_t id_len;
    const uint8_t *message;
    size_t len;
    const uint8_t *digest;
    smx_status status;
} smx_sm2_verify_job;

/* Each returns how many jobs failed. A job that fails does not affect the others. */
SMX_API SMX_MUST_USE size_t smx_sm2_sign_batch(smx_sm2_sign_job *jobs, size_t count,
                                               const smx_rng *rng);
SMX_API SMX_MUST_USE size_t smx_sm2_verify_batch(smx_sm2_verify_job *jobs, size_t count);

/* Encryption */

/* The three parts of a ciphertext: the point C1 as x || y, the hash C3, and C2, which has `len`
 * bytes and may equal `in`. C1 and C3 are written last, and nothing is written on failure.
 * SMX_ERR_INPUT_TOO_SHORT for an empty message, SMX_ERR_INPUT_TOO_LONG past 32 * (2^32 - 1) bytes.
 */
SMX_API SMX_MUST_USE smx_status smx_sm2_encrypt_parts(const smx_sm2_public_key *key, uint8_t c1[64],
                                                      uint8_t c3[32], uint8_t *c2,
                                                      const uint8_t *in, size_t len,
                                                      const smx_rng *rng);

/* `out` gets `len` bytes and may equal `c2`; C1 and C3 are read before it is written. On
 * SMX_ERR_BAD_CIPHERTEXT it is zeroed, and on any other failure untouched. */
SMX_API SMX_MUST_USE smx_status smx_sm2_decrypt_parts(const smx_sm2_private_key *key, uint8_t *out,
                                                      const uint8_t *c1, size_t c1_len,
                                                      const uint8_t c3[32], const uint8_t *c2,
                                                      size_t len);

/* Key exchange. Each side starts and sends its point, derives the key from the peer's point and
 * sends its confirmation, and then checks the peer's. The confirmations are optional; without them
 * nothing shows that the peer has the same key. */

typedef enum {
    SMX_SM2_INITIATOR = 1, /* the standard's user A */
    SMX_SM2_RESPONDER = 2
} smx_sm2_role;

/* Serves one exchange, and must never be copied. */
typedef struct {
    SMX_OPAQUE(256);
} smx_sm2_exchange;

SMX_API SMX_MUST_USE smx_status smx_sm2_exchange_start(smx_sm2_exchange *exchange,
                                                       uint8_t point[65], smx_sm2_role role,
                                                       const smx_sm2_private_key *key,
                                                       const uint8_t *id, size_t id_len,
                                                       const smx_rng *rng);

/* Works once, and then gives SMX_ERR_STATE. `confirmation` may be NULL. A failure writes nothing
 * and ends the exchange. */
SMX_API SMX_MUST_USE smx_status smx_sm2_exchange_derive(
    smx_sm2_exchange *exchange, uint8_t *shared_key, size_t shared_key_len,
    uint8_t confirmation[32], const smx_sm2_public_key *peer_key, const uint8_t *peer_id,
    size_t peer_id_len, const uint8_t *peer_point, size_t peer_point_len);

/* SMX_OK, or SMX_ERR_BAD_CONFIRMATION: then discard the key. Either way it wipes the exchange. */
SMX_API SMX_MUST_USE smx_status smx_sm2_exchange_confirm(smx_sm2_exchange *exchange,
                                                         const uint8_t peer_confirmation[32]);

SMX_API void smx_sm2_exchange_wipe(smx_sm2_exchange *exchange);

SMX_END_DECLS
#endif
