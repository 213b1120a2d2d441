/* GMCipher and GMSignature: operations whose key is a key object. */
#include "token/cardapi/keys.h"
#include "token/cardapi/operation.h"

typedef struct {
    smx_gm_operation operation;
    const smx_gm_key *key;
    uint32_t version;
} keyed_operation;
SMX_ASSERT_FITS(keyed_operation, smx_gm_cipher);
SMX_ASSERT_FITS(keyed_operation, smx_gm_signature);

#define SM4_ALGORITHMS(name)                                                         \
    SMX_GM_PADDED(SMX_GM_ALG_SM4_##name##_NOPAD, SMX_GM_ALG_SM4_##name##_ISO9797_M1, \
                  SMX_GM_ALG_SM4_##name##_ISO9797_M2, SMX_GM_ALG_SM4_##name##_PKCS5)

static const smx_gm_family ciphers[] = {
    {SMX_SCHEME_CBC, .cipher_component = SMX_GM_CIPHER_SM4_CBC, .algorithms = SM4_ALGORITHMS(CBC)},
    {SMX_SCHEME_ECB, .cipher_component = SMX_GM_CIPHER_SM4_ECB, .algorithms = SM4_ALGORITHMS(ECB)},
    {SMX_SCHEME_SM2, .cipher_component = SMX_GM_CIPHER_SM2,
     .algorithms = {[SMX_GM_PAD_NOPAD] = SMX_GM_ALG_SM2_WITH_SM3_NOPAD}},
};

static const smx_gm_family signatures[] = {
    {SMX_SCHEME_CBC, .signature_len = 4, .algorithms = SM4_ALGORITHMS(MAC4)},
    {SMX_SCHEME_CBC, .signature_len = 8, .algorithms = SM4_ALGORITHMS(MAC8)},
    {SMX_SCHEME_CBC, .signature_len = 16, .cipher_component = SMX_GM_SIG_CIPHER_SM4_MAC128,
     .algorithms = SM4_ALGORITHMS(MAC16)},
    {SMX_SCHEME_SM2, .hash = SMX_HASH_SM3, .signature_len = SMX_SM2_SIGNATURE_LEN,
     .cipher_component = SMX_GM_SIG_CIPHER_SM2, .digest_component = SMX_GM_DIGEST_SM3,
     .algorithms = {[SMX_GM_PAD_NULL] = SMX_GM_ALG_SM2_SM3_256}},
    {SMX_SCHEME_SM2, .signature_len = SMX_SM2_SIGNATURE_LEN,
     .cipher_component = SMX_GM_SIG_CIPHER_SM2,
     .algorithms = {[SMX_GM_PAD_NULL] = SMX_GM_ALG_SM2_SM3_256_INPUT_E}},
};

static smx_gm_key_kind kind_needed(const smx_gm_operation *operation, uint8_t mode)
{
    if (operation->suite.family->scheme != SMX_SCHEME_SM2)
        return SMX_GM_SECRET_KEY;
    return mode == SMX_GM_MODE_SIGN ? SMX_GM_PRIVATE_KEY : SMX_GM_PUBLIC_KEY;
}

static smx_gm_result borrow(const smx_gm_operation *operation, smx_gm_loan *loan, void *lender)
{
    const keyed_operation *keyed = (const keyed_operation *)operation;
    const smx_gm_key_state *key = smx_gm_key_state_of(keyed->key);
    (void)lender;
    if (!key->is_set || key->version != keyed->version ||
        key->kind != kind_needed(operation, operation->mode))
        return SMX_GM_UNINITIALIZED_KEY;
    loan->sm4 = &key->value.sm4.prepared;
    loan->public_key = &key->value.public_key;
    loan->private_key = &key->value.private_key;
    return SMX_GM_OK;
}

static smx_gm_result init(keyed_operation *keyed, const smx_gm_key *key, uint8_t mode,
                          const uint8_t *iv, size_t iv_len)
{
    smx_gm_operation *operation = &keyed->operation;
    SMX_GM_TRY(smx_gm_begin_init(operation, mode, SMX_GM_ILLEGAL_VALUE, iv, iv_len));
    SMX_GM_TRY(smx_gm_check_key(key, kind_needed(operation, mode), SMX_GM_UNINITIALIZED_KEY));
    keyed->key = key;
    keyed->version = smx_gm_key_state_of(key)->version;
    smx_gm_finish_init(operation, mode, iv);
    return SMX_GM_OK;
}

smx_gm_result smx_gm_cipher_new(smx_gm_cipher *cipher, smx_gm_context *context, uint8_t algorithm,
                                int external_access, uint8_t *buffer, size_t capacity)
{
    smx_gm_suite suite = smx_gm_suite_named(ciphers, ciphers + SMX_COUNT(ciphers), algorithm);
    smx_gm_object_clear(cipher, sizeof *cipher, context);
    SMX_GM_TRY(smx_gm_check_buffer(buffer, capacity));
    SMX_GM_TRY(
        smx_gm_operation_new(cipher, sizeof *cipher, context, suite, external_access, borrow));
    if (suite.family->scheme == SMX_SCHEME_SM2)
        ((smx_gm_operation *)cipher)->buffer = (smx_span){buffer, capacity};
    return SMX_GM_OK;
}

smx_gm_result smx_gm_cipher_init(smx_gm_cipher *cipher, const smx_gm_key *key, uint8_t mode,
                                 const uint8_t *iv, size_t iv_len)
{
    return init((keyed_operation *)cipher, key, mode, iv, iv_len);
}

smx_gm_result smx_gm_cipher_update(smx_gm_cipher *cipher, uint8_t *out, size_t capacity,
                                   size_t *written, const uint8_t *in, size_t len)
{
    return smx_gm_transform((smx_gm_operation *)cipher, NULL, out, capacity, written,
                            (smx_span){in, len}, false);
}

smx_gm_result smx_gm_cipher_do_final(smx_gm_cipher *cipher, uint8_t *out, size_t capacity,
                                     size_t *written, const uint8_t *in, size_t len)
{
    return smx_gm_transform((smx_gm_operation *)cipher, NULL, out, capacity, written,
                            (smx_span){in, len}, true);
}

uint8_t smx_gm_cipher_get_algorithm(const smx_gm_cipher *cipher)
{
    return smx_gm_algorithm_of(cipher);
}

uint8_t smx_gm_cipher_get_cipher_algorithm(const smx_gm_cipher *cipher)
{
    return smx_gm_cipher_component_of(cipher);
}

uint8_t smx_gm_cipher_get_padding_algorithm(const smx_gm_cipher *cipher)
{
    return smx_gm_padding_component_of(cipher);
}

void smx_gm_cipher_wipe(smx_gm_cipher *cipher)
{
    smx_gm_object_wipe((smx_gm_object *)cipher);
}

smx_gm_result smx_gm_signature_new(smx_gm_signature *signature, smx_gm_context *context,
                                   uint8_t algorithm, int external_access)
{
    smx_gm_suite suite =
        smx_gm_suite_named(signatures, signatures + SMX_COUNT(signatures), algorithm);
    return smx_gm_operation_new(signature, sizeof *signature, context, suite, external_access,
                                borrow);
}

smx_gm_result smx_gm_signature_init(smx_gm_signature *signature, const smx_gm_key *key,
                                    uint8_t mode, const uint8_t *iv, size_t iv_len)
{
    return init((keyed_operation *)signature, key, mode, iv, iv_len);
}

smx_gm_result smx_gm_signature_update(smx_gm_signature *signature, const uint8_t *in, size_t len)
{
    return smx_gm_absorb((smx_gm_operation *)signature, NULL, (smx_span){in, len});
}

smx_gm_result smx_gm_signature_sign(smx_gm_signature *signature, uint8_t *out, size_t capacity,
                                    size_t *written, const uint8_t *in, size_t len)
{
    return smx_gm_sign((smx_gm_operation *)signature, NULL, out, capacity, written,
                       (smx_span){in, len}, false);
}

smx_gm_result smx_gm_signature_verify(smx_gm_signature *signature, int *is_valid, const uint8_t *in,
                                      size_t len, const uint8_t *claimed, size_t claimed_len)
{
    return smx_gm_verify((smx_gm_operation *)signature, NULL, is_valid, (smx_span){in, len}, false,
                         (smx_span){claimed, claimed_len});
}

smx_gm_result smx_gm_signature_sign_precomputed_hash(smx_gm_signature *signature, uint8_t *out,
                                                     size_t capacity, size_t *written,
                                                     const uint8_t *hash, size_t hash_len)
{
    return smx_gm_sign((smx_gm_operation *)signature, NULL, out, capacity, written,
                       (smx_span){hash, hash_len}, true);
}

smx_gm_result smx_gm_signature_verify_precomputed_hash(smx_gm_signature *signature, int *is_valid,
                                                       const uint8_t *hash, size_t hash_len,
                                                       const uint8_t *claimed, size_t claimed_len)
{
    return smx_gm_verify((smx_gm_operation *)signature, NULL, is_valid, (smx_span){hash, hash_len},
                         true, (smx_span){claimed, claimed_len});
}

smx_gm_result smx_gm_signature_set_initial_digest(smx_gm_signature *signature,
                                                  const uint8_t *digest, size_t digest_len,
                                                  const uint8_t *count, size_t count_len)
{
    (void)signature, (void)digest, (void)digest_len, (void)count, (void)count_len;
    return SMX_GM_ILLEGAL_USE;
}

smx_gm_result smx_gm_signature_get_length(const smx_gm_signature *signature, size_t *len)
{
    return smx_gm_signature_len((const smx_gm_operation *)signature, NULL, len);
}

uint8_t smx_gm_signature_get_algorithm(const smx_gm_signature *signature)
{
    return smx_gm_algorithm_of(signature);
}

uint8_t smx_gm_signature_get_cipher_algorithm(const smx_gm_signature *signature)
{
    return smx_gm_cipher_component_of(signature);
}

uint8_t smx_gm_signature_get_padding_algorithm(const smx_gm_signature *signature)
{
    return smx_gm_padding_component_of(signature);
}

uint8_t smx_gm_signature_get_message_digest_algorithm(const smx_gm_signature *signature)
{
    return smx_gm_digest_component_of(signature);
}

void smx_gm_signature_wipe(smx_gm_signature *signature)
{
    smx_gm_object_wipe((smx_gm_object *)signature);
}
