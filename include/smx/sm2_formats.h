/* SM2 signatures, ciphertexts and keys in the forms that other tools read and write.
 *
 * A parameter named `file` may be binary, hex or base64, in any form that <smx/text.h> decodes.
 * One named `in` or `der` is binary. No output may overlap an input. */
#ifndef SMX_SM2_FORMATS_H
#define SMX_SM2_FORMATS_H

#include <smx/key_file.h>
#include <smx/sm2.h>
#include <smx/text.h>

/* Capacities that are always enough. */
#define SMX_SM2_MAX_DER_SIGNATURE_LEN 72
#define SMX_SM2_MAX_CIPHERTEXT_LEN(message_len) ((message_len) + 124)
#define SMX_SM2_MAX_WRITTEN_KEY_LEN 512 /* from any function that writes or wraps a key */

SMX_BEGIN_DECLS

/* Signatures: r || s, and SM2Signature of GB/T 35276. */

SMX_API SMX_MUST_USE smx_status smx_sm2_signature_to_der(uint8_t *out, size_t capacity,
                                                         size_t *written,
                                                         const uint8_t signature[64]);

/* Strict, so that a signature has one encoding. */
SMX_API SMX_MUST_USE smx_status smx_sm2_signature_from_der(uint8_t signature[64],
                                                           const uint8_t *der, size_t len);

/* DER or r || s, whichever the file holds. */
SMX_API SMX_MUST_USE smx_status smx_sm2_signature_read(uint8_t signature[64], const void *file,
                                                       size_t len);

/* Ciphertexts. For one that may be text, call smx_decode_any first. */

typedef enum {
    SMX_SM2_DER = 1,         /* SM2Cipher of GB/T 35276 */
    SMX_SM2_C1C3C2 = 2,      /* the order of GB/T 32918.4, with C1 as 04 || x || y */
    SMX_SM2_C1C2C3 = 4,      /* the older order */
    SMX_SM2_C1C3C2_BARE = 8, /* the same two without the 04 */
    SMX_SM2_C1C2C3_BARE = 16
} smx_sm2_layout;

/* An `accept` parameter is one layout, or an OR of layouts and these. */
#define SMX_SM2_ANY_LAYOUT 0x1fU
#define SMX_SM2_ALLOW_TRAILING 0x10000U /* ignore what follows a DER ciphertext */

/* "der", "c1c3c2", "c1c2c3", "c1c3c2-bare" or "c1c2c3-bare"; NULL if there is no such layout. */
SMX_API const char *smx_sm2_layout_name(smx_sm2_layout layout);

/* The reverse, in either case of letters. SMX_ERR_ARGUMENT if there is no such name. */
SMX_API SMX_MUST_USE smx_status smx_sm2_layout_from_name(smx_sm2_layout *layout, const char *name);

/* The length of DER varies with C1, so it needs room for the longest that it could be. */
SMX_API SMX_MUST_USE smx_status smx_sm2_encrypt(const smx_sm2_public_key *key, uint8_t *out,
                                                size_t capacity, size_t *written,
                                                smx_sm2_layout layout, const uint8_t *in,
                                                size_t len, const smx_rng *rng);

/* Tries each accepted layout that fits until C3 matches, and reports it in `found`, which may be
 * NULL. A capacity of `len` is enough. A failure leaves no plaintext. */
SMX_API SMX_MUST_USE smx_status smx_sm2_decrypt(const smx_sm2_private_key *key, uint8_t *out,
                                                size_t capacity, size_t *written,
                                                smx_sm2_layout *found, unsigned accept,
                                                const uint8_t *in, size_t len);

/* Needs no key, and so cannot tell C1C3C2 from C1C2C3: SMX_ERR_AMBIGUOUS_LAYOUT if more than one
 * accepted layout fits. A capacity of SMX_SM2_MAX_CIPHERTEXT_LEN(len) is enough. */
SMX_API SMX_MUST_USE smx_status smx_sm2_ciphertext_convert(uint8_t *out, size_t capacity,
                                                           size_t *written, smx_sm2_layout layout,
                                                           unsigned accept, const uint8_t *in,
                                                           size_t len);

/* Key files. A function that fails to read a key leaves it wiped. */

/* Reads PKCS #8, plain or encrypted, or SEC 1, each also as PEM; or the bare number. With a NULL
 * `passphrase` an encrypted key gives SMX_ERR_PASSPHRASE_NEEDED: ask for one, and call again. */
SMX_API SMX_MUST_USE smx_status smx_sm2_private_key_read(smx_sm2_private_key *key, const void *file,
                                                         size_t len,
                                                         const smx_passphrase *passphrase);

/* Reads SubjectPublicKeyInfo or an X.509 certificate, each also as PEM; a bare point; or the public
 * half of PKCS #8 or SEC 1, which is what `passphrase` is for. It does not verify a certificate.
 * A bare number gives SMX_ERR_NO_PUBLIC_KEY, since it may be a public key cut short. */
SMX_API SMX_MUST_USE smx_status smx_sm2_public_key_read(smx_sm2_public_key *key, const void *file,
                                                        size_t len,
                                                        const smx_passphrase *passphrase);

SMX_API SMX_MUST_USE smx_status smx_sm2_public_key_write(const smx_sm2_public_key *key,
                                                         uint8_t *out, size_t capacity,
                                                         size_t *written, smx_key_format format);

SMX_API SMX_MUST_USE smx_status smx_sm2_private_key_write(const smx_sm2_private_key *key,
                                                          uint8_t *out, size_t capacity,
                                                          size_t *written, smx_key_format format);

/* PKCS #8 under PBES2 with SM4-CBC, as SMX_KEY_PEM or SMX_KEY_DER. OpenSSL 3.0 cannot read
 * SMX_PRF_HMAC_SM3; the other functions come from `passphrase->foreign`. */
SMX_API SMX_MUST_USE smx_status smx_sm2_private_key_write_encrypted(
    const smx_sm2_private_key *key, uint8_t *out, size_t capacity, size_t *written,
    smx_key_format format, const smx_passphrase *passphrase, smx_prf prf, uint32_t rounds,
    const smx_rng *rng);

/* Enveloped keys: a key pair encrypted to another, as a CA delivers an encryption key. */

/* Writes SM2EnvelopedKey of GB/T 35276, in DER. */
SMX_API SMX_MUST_USE smx_status smx_sm2_private_key_wrap(const smx_sm2_public_key *recipient,
                                                         uint8_t *out, size_t capacity,
                                                         size_t *written,
                                                         const smx_sm2_private_key *key,
                                                         const smx_rng *rng);

/* Reads that, or ENVELOPEDKEYBLOB of GM/T 0016 (SKF). `key` may not be `recipient`. */
SMX_API SMX_MUST_USE smx_status smx_sm2_private_key_unwrap(const smx_sm2_private_key *recipient,
                                                           smx_sm2_private_key *key,
                                                           const void *file, size_t len);

SMX_END_DECLS
#endif
