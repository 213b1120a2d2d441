/* GBAUCipher and GBAUSignature: operations whose key lies in an ADF. */
#include <smx/usim.h>

#include "token/cardapi/operation.h"
#include "token/gba/access.h"

typedef struct {
    smx_gm_operation operation;
    smx_gba_key_stamp stamp;
    smx_aid adf;
    uint8_t key_len, naf_id_len;
    uint8_t naf_id[SMX_USIM_RECORD_LEN]; /* no grant has a longer one */
} named_operation;
SMX_ASSERT_FITS(named_operation, smx_gba_cipher);
SMX_ASSERT_FITS(named_operation, smx_gba_signature);

#define PADDED(nopad, name)                                                     \
    SMX_GM_PADDED(SMX_GBA_ALG_##nopad##_NOPAD, SMX_GBA_ALG_##name##_ISO9797_M1, \
                  SMX_GBA_ALG_##name##_ISO9797_M2, SMX_GBA_ALG_##name##_PKCS5)
#define UNPADDED(name)                                  \
    {                                                   \
        [SMX_GM_PAD_NOPAD] = SMX_GBA_ALG_##name##_NOPAD \
    }

static const smx_gm_family ciphers[] = {
    {SMX_SCHEME_CBC, .cipher_component = SMX_GM_CIPHER_SM4_CBC,
     .algorithms = PADDED(SM4_CBC, SM4_CBC)},
    {SMX_SCHEME_ECB, .cipher_component = SMX_GM_CIPHER_SM4_ECB},
    {SMX_SCHEME_CBC, SMX_CARD_AES, .cipher_component = SMX_GM_CIPHER_AES_CBC,
     .algorithms = PADDED(AES_BLOCK_128_CBC, AES_CBC)},
    {SMX_SCHEME_ECB, SMX_CARD_AES, .cipher_component = SMX_GM_CIPHER_AES_ECB,
     .algorithms = PADDED(AES_BLOCK_128_ECB, AES_ECB)},
    {SMX_SCHEME_CBC, SMX_CARD_SEED, .cipher_component = SMX_GM_CIPHER_KOREAN_SEED_CBC,
     .algorithms = UNPADDED(KOREAN_SEED_CBC)},
    {SMX_SCHEME_ECB, SMX_CARD_SEED, .cipher_component = SMX_GM_CIPHER_KOREAN_SEED_ECB,
     .algorithms = UNPADDED(KOREAN_SEED_ECB)},
};

#define HMAC(kind, name, len)                                                        \
    {                                                                                \
        SMX_SCHEME_HMAC, 0, kind, len, SMX_GM_SIG_CIPHER_HMAC, SMX_GM_DIGEST_##name, \
        {                                                                            \
            [SMX_GM_PAD_NULL] = SMX_GBA_ALG_HMAC_##name                              \
        }                                                                            \
    }

static const smx_gm_family signatures[] = {
    HMAC(SMX_HASH_SM3, SM3, 32),
    HMAC(SMX_HASH_SHA256, SHA_256, 32),
    HMAC(SMX_HASH_SHA384, SHA_384, 48),
    HMAC(SMX_HASH_SHA512, SHA_512, 64),
    {SMX_SCHEME_CBC, SMX_CARD_AES, .signature_len = 16,
     .cipher_component = SMX_GM_SIG_CIPHER_AES_MAC128, .algorithms = UNPADDED(AES_MAC_128)},
    {SMX_SCHEME_CBC, SMX_CARD_SEED, .signature_len = 16,
     .cipher_component = SMX_GM_SIG_CIPHER_KOREAN_SEED_MAC,
     .algorithms = UNPADDED(KOREAN_SEED_MAC)},
};

static const smx_gm_family *family_of_components(const smx_gm_family *families, size_t count,
                                                 uint8_t digest, uint8_t cipher)
{
    for (const smx_gm_family *family = families; family < families + count; family++) {
        if (family->digest_component == digest && family->cipher_component == cipher)
            return family;
    }
    return NULL;
}

static bool is_offered(const smx_gm_family *family, const smx_card_algorithms *table)
{
    if (family->scheme == SMX_SCHEME_HMAC)
        return smx_has_hash(table, family->hash);
    return (smx_usable_algorithms(table)->ciphers & family->platform_cipher) ==
           family->platform_cipher;
}

/* The name is the applet's to change, so it is checked here as it is in init. */
static smx_gm_result borrow(const smx_gm_operation *operation, smx_gm_loan *loan, void *lender)
{
    const named_operation *named = (const named_operation *)operation;
    const smx_gba_key_name name = {named->adf.bytes, named->adf.len, named->naf_id,
                                   named->naf_id_len};
    smx_gba_key_stamp stamp;
    smx_gm_result result = smx_gba_fetch_key(lender, loan->bytes, &stamp, &name, false);
    if (result == SMX_GBA_U_UNALLOWED_ACCESS || result == SMX_GBA_U_INCORRECT_NAF_ID ||
        result == SMX_GM_PLATFORM_FAILED)
        return result;
    if (result != SMX_GM_OK || stamp.adf != named->stamp.adf ||
        stamp.derived_at != named->stamp.derived_at)
        return SMX_GM_UNINITIALIZED_KEY;

    const smx_gm_family *family = operation->suite.family;
    loan->len = named->key_len;
    loan->platform = smx_applet_algorithms(lender);
    if (family->scheme != SMX_SCHEME_HMAC && family->platform_cipher == 0) {
        smx_sm4_set_key(&loan->expanded, loan->bytes);
        loan->sm4 = &loan->expanded;
    }
    return SMX_GM_OK;
}

_Static_assert(sizeof(smx_gba_cipher) == sizeof(smx_gba_signature), "one constructor serves both");

static smx_gm_result construct(void *memory, const smx_applet_call *call, smx_gm_context *context,
                               smx_gm_suite suite, int external_access)
{
    if (suite.family != NULL && !is_offered(suite.family, smx_applet_algorithms(call)))
        suite.family = NULL;
    return smx_gm_operation_new(memory, sizeof(smx_gba_cipher), context, suite, external_access,
                                borrow);
}

/* 0 if the length does not suit the algorithm. */
static uint8_t key_len_for(const smx_gm_family *family, int32_t bits)
{
    bool is_hmac = family->scheme == SMX_SCHEME_HMAC;
    if (bits == SMX_GBA_DEFAULT_KEY_LENGTH)
        return is_hmac ? 32 : 16;
    bool takes_longer = is_hmac || family->platform_cipher == SMX_CARD_AES;
    return bits == 128 || (takes_longer && (bits == 192 || bits == 256)) ? (uint8_t)(bits / 8) : 0;
}

static smx_gm_result check_name(const smx_gba_key_name *name)
{
    SMX_GM_TRY(smx_gm_require(name != NULL, SMX_GM_NULL_POINTER));
    SMX_GM_TRY(smx_gm_check_buffer(name->adf_aid, name->adf_aid_len));
    return smx_gm_check_buffer(name->naf_id, name->naf_id_len);
}

static smx_gm_result init(named_operation *named, smx_applet_call *call, uint8_t mode,
                          const smx_gba_key_name *name, const uint8_t *iv, size_t iv_len,
                          int32_t key_bits)
{
    smx_gm_operation *operation = &named->operation;
    smx_gm_result result = smx_gm_begin_init(operation, mode, SMX_GM_ILLEGAL_USE, iv, iv_len);
    /* Arrays come first, then the mode and the key's length, and only then the IV. */
    SMX_GM_TRY(check_name(name));
    SMX_GM_TRY(result == SMX_GM_ILLEGAL_VALUE ? SMX_GM_OK : result);
    named->key_len = key_len_for(operation->suite.family, key_bits);
    SMX_GM_TRY(smx_gm_require(named->key_len != 0, SMX_GM_ILLEGAL_USE));
    SMX_GM_TRY(result);

    uint8_t key[32];
    result = smx_gba_fetch_key(call, key, &named->stamp, name, true);
    SMX_WIPE(key);
    SMX_GM_TRY(result);
    named->adf.len = (uint8_t)name->adf_aid_len;
    named->naf_id_len = (uint8_t)name->naf_id_len;
    smx_copy(named->adf.bytes, name->adf_aid, name->adf_aid_len);
    smx_copy(named->naf_id, name->naf_id, name->naf_id_len);
    smx_gm_finish_init(operation, mode, iv);
    return SMX_GM_OK;
}

smx_gm_result smx_gba_cipher_new(smx_gba_cipher *cipher, const smx_applet_call *call,
                                 smx_gm_context *context, uint8_t algorithm, int external_access)
{
    return construct(cipher, call, context,
                     smx_gm_suite_named(ciphers, ciphers + SMX_COUNT(ciphers), algorithm),
                     external_access);
}

smx_gm_result smx_gba_cipher_new_from_components(smx_gba_cipher *cipher,
                                                 const smx_applet_call *call,
                                                 smx_gm_context *context, uint8_t cipher_algorithm,
                                                 uint8_t padding, int external_access)
{
    smx_gm_suite suite = {NULL, padding == SMX_GM_PAD_NULL ? SMX_GM_PAD_NOPAD : padding};
    if (padding <= SMX_GM_PAD_ISO9797_M2 || padding == SMX_GM_PAD_PKCS5)
        suite.family =
            family_of_components(ciphers, SMX_COUNT(ciphers), SMX_GM_DIGEST_NULL, cipher_algorithm);
    return construct(cipher, call, context, suite, external_access);
}

smx_gm_result smx_gba_cipher_init(smx_gba_cipher *cipher, smx_applet_call *call, uint8_t mode,
                                  const smx_gba_key_name *key, const uint8_t *iv, size_t iv_len,
                                  int32_t key_bits)
{
    return init((named_operation *)cipher, call, mode, key, iv, iv_len, key_bits);
}

smx_gm_result smx_gba_cipher_update(smx_gba_cipher *cipher, smx_applet_call *call, uint8_t *out,
                                    size_t capacity, size_t *written, const uint8_t *in, size_t len)
{
    return smx_gm_transform((smx_gm_operation *)cipher, call, out, capacity, written,
                            (smx_span){in, len}, false);
}

smx_gm_result smx_gba_cipher_do_final(smx_gba_cipher *cipher, smx_applet_call *call, uint8_t *out,
                                      size_t capacity, size_t *written, const uint8_t *in,
                                      size_t len)
{
    return smx_gm_transform((smx_gm_operation *)cipher, call, out, capacity, written,
                            (smx_span){in, len}, true);
}

uint8_t smx_gba_cipher_get_algorithm(const smx_gba_cipher *cipher)
{
    return smx_gm_algorithm_of(cipher);
}

uint8_t smx_gba_cipher_get_cipher_algorithm(const smx_gba_cipher *cipher)
{
    return smx_gm_cipher_component_of(cipher);
}

uint8_t smx_gba_cipher_get_padding_algorithm(const smx_gba_cipher *cipher)
{
    return smx_gm_padding_component_of(cipher);
}

void smx_gba_cipher_wipe(smx_gba_cipher *cipher)
{
    smx_gm_object_wipe((smx_gm_object *)cipher);
}

smx_gm_result smx_gba_signature_new(smx_gba_signature *signature, const smx_applet_call *call,
                                    smx_gm_context *context, uint8_t algorithm, int external_access)
{
    return construct(signature, call, context,
                     smx_gm_suite_named(signatures, signatures + SMX_COUNT(signatures), algorithm),
                     external_access);
}

smx_gm_result smx_gba_signature_new_from_components(
    smx_gba_signature *signature, const smx_applet_call *call, smx_gm_context *context,
    uint8_t digest_algorithm, uint8_t cipher_algorithm, uint8_t padding, int external_access)
{
    smx_gm_suite suite = {NULL, cipher_algorithm == SMX_GM_SIG_CIPHER_HMAC ? SMX_GM_PAD_NULL
                                                                           : SMX_GM_PAD_NOPAD};
    if (padding <= SMX_GM_PAD_NOPAD)
        suite.family = family_of_components(signatures, SMX_COUNT(signatures), digest_algorithm,
                                            cipher_algorithm);
    return construct(signature, call, context, suite, external_access);
}

smx_gm_result smx_gba_signature_init(smx_gba_signature *signature, smx_applet_call *call,
                                     uint8_t mode, const smx_gba_key_name *key, const uint8_t *iv,
                                     size_t iv_len, int32_t key_bits)
{
    return init((named_operation *)signature, call, mode, key, iv, iv_len, key_bits);
}

smx_gm_result smx_gba_signature_update(smx_gba_signature *signature, smx_applet_call *call,
                                       const uint8_t *in, size_t len)
{
    return smx_gm_absorb((smx_gm_operation *)signature, call, (smx_span){in, len});
}

smx_gm_result smx_gba_signature_sign(smx_gba_signature *signature, smx_applet_call *call,
                                     uint8_t *out, size_t capacity, size_t *written,
                                     const uint8_t *in, size_t len)
{
    return smx_gm_sign((smx_gm_operation *)signature, call, out, capacity, written,
                       (smx_span){in, len}, false);
}

smx_gm_result smx_gba_signature_verify(smx_gba_signature *signature, smx_applet_call *call,
                                       int *is_valid, const uint8_t *in, size_t len,
                                       const uint8_t *claimed, size_t claimed_len)
{
    return smx_gm_verify((smx_gm_operation *)signature, call, is_valid, (smx_span){in, len}, false,
                         (smx_span){claimed, claimed_len});
}

smx_gm_result smx_gba_signature_set_initial_digest(smx_gba_signature *signature,
                                                   smx_applet_call *call, const uint8_t *digest,
                                                   size_t digest_len, const uint8_t *count,
                                                   size_t count_len)
{
    size_t len;
    SMX_GM_TRY(smx_gm_check_buffer(digest, digest_len));
    SMX_GM_TRY(smx_gm_check_buffer(count, count_len));
    SMX_GM_TRY(smx_gba_signature_get_length(signature, call, &len));
    return SMX_GM_ILLEGAL_USE;
}

smx_gm_result smx_gba_signature_sign_precomputed_hash(smx_gba_signature *signature,
                                                      smx_applet_call *call, uint8_t *out,
                                                      size_t capacity, size_t *written,
                                                      const uint8_t *hash, size_t hash_len)
{
    return smx_gm_sign((smx_gm_operation *)signature, call, out, capacity, written,
                       (smx_span){hash, hash_len}, true);
}

smx_gm_result smx_gba_signature_verify_precomputed_hash(smx_gba_signature *signature,
                                                        smx_applet_call *call, int *is_valid,
                                                        const uint8_t *hash, size_t hash_len,
                                                        const uint8_t *claimed, size_t claimed_len)
{
    return smx_gm_verify((smx_gm_operation *)signature, call, is_valid, (smx_span){hash, hash_len},
                         true, (smx_span){claimed, claimed_len});
}

smx_gm_result smx_gba_signature_get_length(const smx_gba_signature *signature,
                                           smx_applet_call *call, size_t *len)
{
    return smx_gm_signature_len((const smx_gm_operation *)signature, call, len);
}

uint8_t smx_gba_signature_get_algorithm(const smx_gba_signature *signature)
{
    return smx_gm_algorithm_of(signature);
}

uint8_t smx_gba_signature_get_cipher_algorithm(const smx_gba_signature *signature)
{
    return smx_gm_cipher_component_of(signature);
}

uint8_t smx_gba_signature_get_padding_algorithm(const smx_gba_signature *signature)
{
    return smx_gm_padding_component_of(signature);
}

uint8_t smx_gba_signature_get_message_digest_algorithm(const smx_gba_signature *signature)
{
    return smx_gm_digest_component_of(signature);
}

void smx_gba_signature_wipe(smx_gba_signature *signature)
{
    smx_gm_object_wipe((smx_gm_object *)signature);
}
