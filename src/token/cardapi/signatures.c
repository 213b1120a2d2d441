/* The methods of Signature, for CBC-MAC, HMAC and SM2. */
#include "token/cardapi/operation.h"

enum {
    DIGEST_LEN = SMX_SM3_DIGEST_LEN,
    LONGEST_SIGNATURE_LEN = 64
};

static smx_span secret_of(const smx_gm_loan *key)
{
    return (smx_span){key->bytes, key->len};
}

static void absorb_hashed(smx_gm_operation *operation, const smx_gm_loan *key, smx_span in)
{
    const smx_gm_family *family = operation->suite.family;
    smx_hash_stream *hash = &operation->message.hash;
    if (hash->kind == SMX_NO_HASH && family->scheme == SMX_SCHEME_HMAC)
        smx_hmac_start_on(key->platform, hash, family->hash, secret_of(key));
    else if (hash->kind == SMX_NO_HASH)
        smx_hash_start_on(key->platform, hash, family->hash);
    smx_hash_absorb_on(key->platform, hash, in);
}

static smx_gm_result absorb(smx_gm_operation *operation, const smx_gm_loan *key, smx_span in)
{
    const smx_gm_family *family = operation->suite.family;
    if (family->scheme == SMX_SCHEME_CBC)
        SMX_GM_TRY(smx_gm_cbc_mac(operation, key, NULL, in));
    else if (family->hash != SMX_NO_HASH)
        absorb_hashed(operation, key, in);
    else if (operation->len < DIGEST_LEN) /* the count refuses any more */
        smx_copy(operation->message.digest + operation->len, in.bytes,
                 smx_min(in.len, DIGEST_LEN - operation->len));
    smx_gm_count(operation, in.len);
    return SMX_GM_OK;
}

/* Ends the message, and gives its MAC, or for SM2 the number e. */
static smx_gm_result condense(smx_gm_operation *operation, const smx_gm_loan *key,
                              uint8_t value[LONGEST_SIGNATURE_LEN], smx_span in, bool is_hash)
{
    const smx_gm_family *family = operation->suite.family;
    if (is_hash) {
        SMX_GM_TRY(smx_gm_require(in.len == DIGEST_LEN, SMX_GM_ILLEGAL_USE));
        memcpy(value, in.bytes, DIGEST_LEN);
        return SMX_GM_OK;
    }
    if (family->scheme == SMX_SCHEME_CBC)
        return smx_gm_cbc_mac(operation, key, value, in);

    SMX_GM_TRY(absorb(operation, key, in));
    if (family->hash == SMX_NO_HASH) {
        memcpy(value, operation->message.digest, DIGEST_LEN);
        return smx_gm_require(operation->len == DIGEST_LEN, SMX_GM_ILLEGAL_USE);
    }
    smx_hash_stream *hash = &operation->message.hash;
    smx_sw sw = family->scheme == SMX_SCHEME_HMAC
                    ? smx_hmac_finish_on(key->platform, hash, value, secret_of(key))
                    : smx_hash_finish_on(key->platform, hash, value);
    return smx_gm_require(sw == SMX_SW_OK, SMX_GM_PLATFORM_FAILED);
}

static bool is_sm2(const smx_gm_operation *operation)
{
    return operation->suite.family->scheme == SMX_SCHEME_SM2;
}

/* What the last call of a message must wipe. */
typedef struct {
    smx_gm_loan key;
    uint8_t value[LONGEST_SIGNATURE_LEN];
} ending;

static smx_gm_result begin_ending(const smx_gm_operation *operation, ending *end, void *lender,
                                  uint8_t mode, bool is_hash)
{
    SMX_GM_TRY(smx_gm_borrow_key(operation, &end->key, lender, mode));
    return smx_gm_require(!is_hash || is_sm2(operation), SMX_GM_ILLEGAL_USE);
}

static smx_gm_result conclude_ending(smx_gm_operation *operation, ending *end, smx_gm_result result)
{
    SMX_WIPE(end->value);
    return smx_gm_conclude(operation, &end->key, true, result);
}

smx_gm_result smx_gm_absorb(smx_gm_operation *operation, void *lender, smx_span in)
{
    smx_gm_loan key;
    SMX_GM_TRY(smx_gm_check_buffer(in.bytes, in.len));
    smx_gm_result result = smx_gm_borrow_key(operation, &key, lender, SMX_GM_ANY_MODE);
    if (result == SMX_GM_OK)
        result = absorb(operation, &key, in);
    return smx_gm_conclude(operation, &key, false, result);
}

static smx_gm_result sign(smx_gm_operation *operation, ending *end, uint8_t *out, size_t capacity,
                          size_t *written, smx_span in, bool is_hash)
{
    size_t len = operation->suite.family->signature_len;
    SMX_GM_TRY(smx_gm_check_room(out, capacity, written, len));
    SMX_GM_TRY(condense(operation, &end->key, end->value, in, is_hash));
    if (!is_sm2(operation))
        memcpy(out, end->value, len);
    else if (smx_sm2_sign_digest(end->key.private_key, out, end->value,
                                 smx_gm_object_rng(&operation->object)) != SMX_OK)
        return SMX_GM_PLATFORM_FAILED;
    *written = len;
    return SMX_GM_OK;
}

smx_gm_result smx_gm_sign(smx_gm_operation *operation, void *lender, uint8_t *out, size_t capacity,
                          size_t *written, smx_span in, bool is_hash)
{
    ending end;
    *written = 0;
    SMX_GM_TRY(smx_gm_check_buffer(in.bytes, in.len));
    SMX_GM_TRY(smx_gm_check_buffer(out, capacity));
    smx_gm_result result = begin_ending(operation, &end, lender, SMX_GM_MODE_SIGN, is_hash);
    if (result == SMX_GM_OK)
        result = sign(operation, &end, out, capacity, written, in, is_hash);
    return conclude_ending(operation, &end, result);
}

static bool matches(const smx_gm_operation *operation, const ending *end, smx_span claimed)
{
    if (claimed.len != operation->suite.family->signature_len)
        return false;
    return SMX_OK == (is_sm2(operation)
                          ? smx_sm2_verify_digest(end->key.public_key, claimed.bytes, end->value)
                          : smx_check_tag(end->value, claimed.bytes, claimed.len));
}

smx_gm_result smx_gm_verify(smx_gm_operation *operation, void *lender, int *is_valid, smx_span in,
                            bool is_hash, smx_span claimed)
{
    ending end;
    *is_valid = false;
    SMX_GM_TRY(smx_gm_check_buffer(in.bytes, in.len));
    SMX_GM_TRY(smx_gm_check_buffer(claimed.bytes, claimed.len));
    smx_gm_result result = begin_ending(operation, &end, lender, SMX_GM_MODE_VERIFY, is_hash);
    if (result == SMX_GM_OK)
        result = condense(operation, &end.key, end.value, in, is_hash);
    *is_valid = result == SMX_GM_OK && matches(operation, &end, claimed);
    return conclude_ending(operation, &end, result);
}

smx_gm_result smx_gm_signature_len(const smx_gm_operation *operation, void *lender, size_t *len)
{
    smx_gm_loan key;
    smx_gm_result result = smx_gm_borrow_key(operation, &key, lender, SMX_GM_ANY_MODE);
    SMX_WIPE(key);
    *len = result == SMX_GM_OK ? operation->suite.family->signature_len : 0;
    return result;
}
