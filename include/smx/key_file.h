/* What the key files of every algorithm share: formats, limits and passphrases. */
#ifndef SMX_KEY_FILE_H
#define SMX_KEY_FILE_H

#include <smx/base.h>

#define SMX_MAX_KEY_FILE_LEN 1048576
#define SMX_DEFAULT_PBKDF2_ROUNDS 600000
#define SMX_MAX_PBKDF2_ROUNDS 10000000

SMX_BEGIN_DECLS

/* For writing; reading finds the format. Text ends with a line feed, and has no NUL. */
typedef enum {
    SMX_KEY_PEM = 1, /* PKCS #8; a public key is SubjectPublicKeyInfo, or for SM9 as in GmSSL */
    SMX_KEY_DER = 2,
    SMX_KEY_HEX = 3,      /* the bare number, or the uncompressed point */
    SMX_KEY_SEC1_PEM = 4, /* RFC 5915, for SM2 private keys only */
    SMX_KEY_SEC1_DER = 5,
    SMX_KEY_GMT0080_DER = 6 /* for SM9 only: the bare INTEGER or BIT STRING */
} smx_key_format;

/* The pseudo-random function of PBKDF2. */
typedef enum {
    SMX_PRF_HMAC_SM3 = 1,
    SMX_PRF_HMAC_SHA1 = 2,
    SMX_PRF_HMAC_SHA224 = 3,
    SMX_PRF_HMAC_SHA256 = 4,
    SMX_PRF_HMAC_SHA384 = 5,
    SMX_PRF_HMAC_SHA512 = 6
} smx_prf;

typedef enum {
    SMX_CIPHER_SM4 = 1,
    SMX_CIPHER_AES128 = 2,
    SMX_CIPHER_AES192 = 3,
    SMX_CIPHER_AES256 = 4,
    SMX_CIPHER_DES_EDE3 = 5
} smx_cipher;

/* The algorithms that other tools encrypt key files with, and that this library does not have.
 * Neither function is asked for SM3 or SM4. Either may be NULL, and should return
 * SMX_ERR_UNSUPPORTED_ALGORITHM for what it does not know: later releases may ask for more. */
typedef struct {
    smx_status (*pbkdf2)(void *state, smx_prf prf, uint8_t *out, size_t out_len,
                         const uint8_t *passphrase, size_t passphrase_len, const uint8_t *salt,
                         size_t salt_len, uint32_t rounds);
    /* Decrypts whole blocks, and leaves the padding in place. `out` does not overlap `in`. */
    smx_status (*cbc_decrypt)(void *state, smx_cipher cipher, const uint8_t *key, uint8_t *out,
                              const uint8_t *iv, const uint8_t *in, size_t len);
    void *state;
} smx_foreign_algorithms;

typedef struct {
    const uint8_t *bytes; /* used as they are; UTF-8 is the custom */
    size_t len;
    const smx_foreign_algorithms *foreign; /* NULL for SM3 and SM4 alone */
} smx_passphrase;

SMX_END_DECLS
#endif
