/* The card API of T/TAF 333: an applet encrypts and MACs with Ks_int_NAF, which it names and never
 * sees. There is a function for each method of GBAUCipher and GBAUSignature. The rules, constants
 * and contexts are those of <smx/gm.h>, and a GBAUException is a result.
 *
 * `call` is the running applet's. Each use of the key finds it anew, under the AID that the card
 * has for that applet, and gives SMX_GM_UNINITIALIZED_KEY if it is not the key that init found. */
#ifndef SMX_GBA_H
#define SMX_GBA_H

#include <smx/applet.h>
#include <smx/gm.h>

#define SMX_GBA_PACKAGE_AID "\xA0\x00\x00\x00\x87\x10\x05\xFF\xFF\xFF\xFF\x89\x13\x50\x00\x00"
#define SMX_GBA_PACKAGE_AID_LEN 16

/* For the forms of init without keyLength, and no value of a Java short. */
#define SMX_GBA_DEFAULT_KEY_LENGTH 0x10000

SMX_BEGIN_DECLS

/* The full AID of a USIM or ISIM, and a NAF_ID. */
typedef struct {
    const uint8_t *adf_aid;
    size_t adf_aid_len;
    const uint8_t *naf_id;
    size_t naf_id_len;
} smx_gba_key_name;

/* GBAUCipher */

enum {
    SMX_GBA_ALG_AES_BLOCK_128_CBC_NOPAD = 13,
    SMX_GBA_ALG_AES_BLOCK_128_ECB_NOPAD = 14,
    SMX_GBA_ALG_KOREAN_SEED_ECB_NOPAD = 16,
    SMX_GBA_ALG_KOREAN_SEED_CBC_NOPAD = 17,
    SMX_GBA_ALG_AES_CBC_ISO9797_M1 = 22,
    SMX_GBA_ALG_AES_CBC_ISO9797_M2 = 23,
    SMX_GBA_ALG_AES_CBC_PKCS5 = 24,
    SMX_GBA_ALG_AES_ECB_ISO9797_M1 = 25,
    SMX_GBA_ALG_AES_ECB_ISO9797_M2 = 26,
    SMX_GBA_ALG_AES_ECB_PKCS5 = 27,
    SMX_GBA_ALG_SM4_CBC_NOPAD = 0x89,
    SMX_GBA_ALG_SM4_CBC_ISO9797_M1 = 0x8A,
    SMX_GBA_ALG_SM4_CBC_ISO9797_M2 = 0x8B,
    SMX_GBA_ALG_SM4_CBC_PKCS5 = 0x8C
};

typedef struct {
    SMX_OPAQUE(768);
} smx_gba_cipher;

/* SMX_GM_NO_SUCH_ALGORITHM also for one that the platform lacks. */
SMX_API SMX_MUST_USE smx_gm_result smx_gba_cipher_new(smx_gba_cipher *cipher,
                                                      const smx_applet_call *call,
                                                      smx_gm_context *context, uint8_t algorithm,
                                                      int external_access);

/* Any SMX_GM_CIPHER_ but SM2, with any SMX_GM_PAD_. */
SMX_API SMX_MUST_USE smx_gm_result smx_gba_cipher_new_from_components(
    smx_gba_cipher *cipher, const smx_applet_call *call, smx_gm_context *context,
    uint8_t cipher_algorithm, uint8_t padding, int external_access);

/* All four forms: `iv` is NULL in those without one. The key is the leftmost `key_bits` of
 * Ks_int_NAF: 128, or for AES also 192 or 256. A failure leaves the cipher uninitialised. */
SMX_API SMX_MUST_USE smx_gm_result smx_gba_cipher_init(smx_gba_cipher *cipher,
                                                       smx_applet_call *call, uint8_t mode,
                                                       const smx_gba_key_name *key,
                                                       const uint8_t *iv, size_t iv_len,
                                                       int32_t key_bits);
SMX_API SMX_MUST_USE smx_gm_result smx_gba_cipher_update(smx_gba_cipher *cipher,
                                                         smx_applet_call *call, uint8_t *out,
                                                         size_t capacity, size_t *written,
                                                         const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_gm_result smx_gba_cipher_do_final(smx_gba_cipher *cipher,
                                                           smx_applet_call *call, uint8_t *out,
                                                           size_t capacity, size_t *written,
                                                           const uint8_t *in, size_t len);

/* 0 for a pair of components that no constant names. */
SMX_API uint8_t smx_gba_cipher_get_algorithm(const smx_gba_cipher *cipher);
SMX_API uint8_t smx_gba_cipher_get_cipher_algorithm(const smx_gba_cipher *cipher);
SMX_API uint8_t smx_gba_cipher_get_padding_algorithm(const smx_gba_cipher *cipher);
SMX_API void smx_gba_cipher_wipe(smx_gba_cipher *cipher);

/* GBAUSignature */

/* The two of block ciphers are plain CBC-MAC, which is forgeable once messages differ in length. */
enum {
    SMX_GBA_ALG_AES_MAC_128_NOPAD = 18,
    SMX_GBA_ALG_HMAC_SHA_256 = 25,
    SMX_GBA_ALG_HMAC_SHA_384 = 26,
    SMX_GBA_ALG_HMAC_SHA_512 = 27,
    SMX_GBA_ALG_KOREAN_SEED_MAC_NOPAD = 32,
    SMX_GBA_ALG_HMAC_SM3 = 0xC0
};

typedef struct {
    SMX_OPAQUE(768);
} smx_gba_signature;

SMX_API SMX_MUST_USE smx_gm_result smx_gba_signature_new(smx_gba_signature *signature,
                                                         const smx_applet_call *call,
                                                         smx_gm_context *context, uint8_t algorithm,
                                                         int external_access);

/* An SMX_GM_DIGEST_, an SMX_GM_SIG_CIPHER_, and SMX_GM_PAD_NULL or SMX_GM_PAD_NOPAD. */
SMX_API SMX_MUST_USE smx_gm_result smx_gba_signature_new_from_components(
    smx_gba_signature *signature, const smx_applet_call *call, smx_gm_context *context,
    uint8_t digest_algorithm, uint8_t cipher_algorithm, uint8_t padding, int external_access);

/* As smx_gba_cipher_init. An HMAC takes 128, 192 or, by default, 256 bits. */
SMX_API SMX_MUST_USE smx_gm_result smx_gba_signature_init(smx_gba_signature *signature,
                                                          smx_applet_call *call, uint8_t mode,
                                                          const smx_gba_key_name *key,
                                                          const uint8_t *iv, size_t iv_len,
                                                          int32_t key_bits);
SMX_API SMX_MUST_USE smx_gm_result smx_gba_signature_update(smx_gba_signature *signature,
                                                            smx_applet_call *call,
                                                            const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_gm_result smx_gba_signature_sign(smx_gba_signature *signature,
                                                          smx_applet_call *call, uint8_t *out,
                                                          size_t capacity, size_t *written,
                                                          const uint8_t *in, size_t len);

/* A wrong MAC gives SMX_GM_OK and 0 in `*is_valid`, which is 1 only for a right one. */
SMX_API SMX_MUST_USE smx_gm_result smx_gba_signature_verify(smx_gba_signature *signature,
                                                            smx_applet_call *call, int *is_valid,
                                                            const uint8_t *in, size_t len,
                                                            const uint8_t *claimed,
                                                            size_t claimed_len);

/* No algorithm here signs a hash: with a key at hand, these three give SMX_GM_ILLEGAL_USE. */
SMX_API SMX_MUST_USE smx_gm_result smx_gba_signature_set_initial_digest(
    smx_gba_signature *signature, smx_applet_call *call, const uint8_t *digest, size_t digest_len,
    const uint8_t *count, size_t count_len);
SMX_API SMX_MUST_USE smx_gm_result smx_gba_signature_sign_precomputed_hash(
    smx_gba_signature *signature, smx_applet_call *call, uint8_t *out, size_t capacity,
    size_t *written, const uint8_t *hash, size_t hash_len);
SMX_API SMX_MUST_USE smx_gm_result smx_gba_signature_verify_precomputed_hash(
    smx_gba_signature *signature, smx_applet_call *call, int *is_valid, const uint8_t *hash,
    size_t hash_len, const uint8_t *claimed, size_t claimed_len);

SMX_API SMX_MUST_USE smx_gm_result smx_gba_signature_get_length(const smx_gba_signature *signature,
                                                                smx_applet_call *call, size_t *len);
SMX_API uint8_t smx_gba_signature_get_algorithm(const smx_gba_signature *signature);
SMX_API uint8_t smx_gba_signature_get_cipher_algorithm(const smx_gba_signature *signature);
SMX_API uint8_t smx_gba_signature_get_padding_algorithm(const smx_gba_signature *signature);
SMX_API uint8_t smx_gba_signature_get_message_digest_algorithm(const smx_gba_signature *signature);
SMX_API void smx_gba_signature_wipe(smx_gba_signature *signature);

SMX_END_DECLS
#endif
