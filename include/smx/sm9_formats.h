/* SM9 signatures, ciphertexts and keys in the DER forms of GM/T 0080, and in the key files of GmSSL
 * and gmsm.
 *
 * A parameter named `file` may be binary, hex or base64, in any form that <smx/text.h> decodes.
 * One named `in` or `der` is binary. No output may overlap an input. */
#ifndef SMX_SM9_FORMATS_H
#define SMX_SM9_FORMATS_H

#include <smx/key_file.h>
#include <smx/sm9.h>
#include <smx/text.h>

#define SMX_SM9_DER_SIGNATURE_LEN 104

/* Capacities that are always enough. */
#define SMX_SM9_MAX_CIPHERTEXT_LEN(message_len) ((message_len) + 160)
#define SMX_SM9_MAX_WRITTEN_KEY_LEN 640

SMX_BEGIN_DECLS

/* Signatures: h || S, and SM9Signature. */

SMX_API SMX_MUST_USE smx_status smx_sm9_signature_to_der(uint8_t *out, size_t capacity,
                                                         size_t *written,
                                                         const uint8_t signature[97]);

/* Strict, so that a signature has one encoding. */
SMX_API SMX_MUST_USE smx_status smx_sm9_signature_from_der(uint8_t signature[97],
                                                           const uint8_t *der, size_t len);

/* DER, or h || S with or without the 04 of S, whichever the file holds. */
SMX_API SMX_MUST_USE smx_status smx_sm9_signature_read(uint8_t signature[97], const void *file,
                                                       size_t len);

/* Ciphertexts. For one that may be text, call smx_decode_any first. */

/* A `layout` parameter is one of these, and an `accept` parameter an OR of them. */
#define SMX_SM9_DER 1U         /* SM9Cipher */
#define SMX_SM9_C1C3C2 2U      /* with C1 as 04 || x || y */
#define SMX_SM9_C1C3C2_BARE 4U /* without the 04, as in the examples of GM/T 0044 */
#define SMX_SM9_ANY_LAYOUT 7U

/* Add it to either: in the CBC, OFB and CFB forms, C2 starts with the IV, as gmsm has it, and the
 * cipher's `iv` must be NULL. Nothing in a ciphertext shows whether it does, and the wrong choice
 * gives a wrong message without an error. */
#define SMX_SM9_IV_IN_C2 0x10000U

SMX_API SMX_MUST_USE smx_status smx_sm9_encrypt(const smx_sm9_encrypt_public_key *key, uint8_t *out,
                                                size_t capacity, size_t *written, unsigned layout,
                                                const smx_sm9_cipher *cipher, const uint8_t *id,
                                                size_t id_len, uint8_t hid, const uint8_t *in,
                                                size_t len, const smx_rng *rng);
SMX_API SMX_MUST_USE smx_status smx_sm9_encrypt_prepared(
    const smx_sm9_prepared_encrypt_key *key, uint8_t *out, size_t capacity, size_t *written,
    unsigned layout, const smx_sm9_cipher *cipher, const uint8_t *id, size_t id_len, uint8_t hid,
    const uint8_t *in, size_t len, const smx_rng *rng);

/* Finds the layout among those accepted. C3 does not cover the form that DER states, so one that is
 * not the cipher's is SMX_ERR_WRONG_FORM. A capacity of `len` is enough. A failure leaves no
 * plaintext. */
SMX_API SMX_MUST_USE smx_status smx_sm9_decrypt(const smx_sm9_encrypt_user_key *key, uint8_t *out,
                                                size_t capacity, size_t *written, unsigned accept,
                                                const smx_sm9_cipher *cipher, const uint8_t *id,
                                                size_t id_len, const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_sm9_decrypt_prepared(const smx_sm9_prepared_decrypt_key *key,
                                                         uint8_t *out, size_t capacity,
                                                         size_t *written, unsigned accept,
                                                         const smx_sm9_cipher *cipher,
                                                         const uint8_t *id, size_t id_len,
                                                         const uint8_t *in, size_t len);

/* The form that a DER ciphertext states, which anyone may have changed. */
SMX_API SMX_MUST_USE smx_status smx_sm9_ciphertext_form(smx_sm9_form *form, const uint8_t *der,
                                                        size_t len);

/* Key files */

typedef enum {
    SMX_SM9_SIGN_PUBLIC = 1,
    SMX_SM9_SIGN_MASTER = 2,
    SMX_SM9_SIGN_USER = 4,
    SMX_SM9_ENCRYPT_PUBLIC = 8,
    SMX_SM9_ENCRYPT_MASTER = 16,
    SMX_SM9_ENCRYPT_USER = 32
} smx_sm9_key_kind;

#define SMX_SM9_ANY_SIGN_KEY 0x07U
#define SMX_SM9_ANY_ENCRYPT_KEY 0x38U

/* A key of any kind. To write one, set `kind` and its member. */
typedef struct {
    smx_sm9_key_kind kind;
    union {
        smx_sm9_sign_public_key sign_public;
        smx_sm9_sign_master_key sign_master;
        smx_sm9_sign_user_key sign_user;
        smx_sm9_encrypt_public_key encrypt_public;
        smx_sm9_encrypt_master_key encrypt_master;
        smx_sm9_encrypt_user_key encrypt_user;
    } as;
} smx_sm9_key;

/* Reads a key of a kind in `accept`, an OR of kinds, and leaves `key` wiped on failure. A file of
 * a private key serves for its public key too, unless it is bare.
 *
 * A bare number or point, raw or as in GM/T 0080, fits two kinds: if both are accepted, it is
 * SMX_ERR_AMBIGUOUS_KEY. A bare user key for signing needs `public_key`, its key centre's, or it is
 * SMX_ERR_NO_PUBLIC_KEY. That may otherwise be NULL; if not, a file must agree with it.
 *
 * With a NULL `passphrase` an encrypted key gives SMX_ERR_PASSPHRASE_NEEDED. */
SMX_API SMX_MUST_USE smx_status smx_sm9_key_read(smx_sm9_key *key, unsigned accept,
                                                 const void *file, size_t len,
                                                 const smx_passphrase *passphrase,
                                                 const smx_sm9_key *public_key);

/* SMX_KEY_PEM and SMX_KEY_DER hold the public key, and are SMX_ERR_NO_PUBLIC_KEY for a user key
 * that has none. SMX_KEY_GMT0080_DER and SMX_KEY_HEX are bare. */
SMX_API SMX_MUST_USE smx_status smx_sm9_key_write(const smx_sm9_key *key, uint8_t *out,
                                                  size_t capacity, size_t *written,
                                                  smx_key_format format);

/* A master or user key as PKCS #8 under PBES2 with SM4-CBC, as SMX_KEY_PEM or SMX_KEY_DER. GmSSL
 * reads only SMX_PRF_HMAC_SM3; the other functions come from `passphrase->foreign`. */
SMX_API SMX_MUST_USE smx_status smx_sm9_key_write_encrypted(
    const smx_sm9_key *key, uint8_t *out, size_t capacity, size_t *written, smx_key_format format,
    const smx_passphrase *passphrase, smx_prf prf, uint32_t rounds, const smx_rng *rng);

/* Replaces a key with its key centre's public key. SMX_ERR_NO_PUBLIC_KEY leaves it as it was. */
SMX_API SMX_MUST_USE smx_status smx_sm9_key_make_public(smx_sm9_key *key);

SMX_API void smx_sm9_key_wipe(smx_sm9_key *key);

SMX_END_DECLS
#endif
