/* The commands that sign and verify with SM2. */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/stored_keys.h"

static const uint8_t *take_digest_field(smx_card_call *call)
{
    smx_span digest = smx_take_lv32(call);
    smx_require_layout(call, digest.len == SMX_SM3_DIGEST_LEN);
    return digest.bytes;
}

smx_sw smx_crypto_ecc_sign_data(smx_card_call *call)
{
    bool is_message = call->command->p1 == SMX_FORM_MESSAGE;
    smx_span id = is_message ? smx_take_sm2_id(call) : (smx_span){NULL, 0};
    smx_span data = smx_take_rest(call);
    smx_require_layout(call, is_message || data.len == SMX_SM3_DIGEST_LEN);
    smx_cached_key *key;
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_key_in(call, &key, SMX_SLOT_SIGNING, SMX_CONTAINER_SM2));
    if (id.len > SMX_SM2_MAX_ID_LEN)
        return SMX_SW_BAD_VALUE;

    uint8_t *out = smx_reserve(call, 4 + SMX_SM2_SIGNATURE_LEN);
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;
    smx_store_be32(out, SMX_ECC_BITS);
    return smx_ok_or(is_message ? smx_sm2_sign(&key->sm2, out + 4, id.bytes, id.len, data.bytes,
                                               data.len, call->rng)
                                : smx_sm2_sign_digest(&key->sm2, out + 4, data.bytes, call->rng),
                     SMX_SW_SIGNING_FAILED);
}

smx_sw smx_crypto_ecc_verify(smx_card_call *call)
{
    const uint8_t *pub = smx_take(call, SMX_PUB_LEN);
    const uint8_t *digest = take_digest_field(call);
    const uint8_t *signature = smx_take(call, SMX_SM2_SIGNATURE_LEN);
    SMX_TRY(smx_card_admit(call));
    smx_sm2_public_key key;
    if (!smx_read_pub(&key, pub))
        return SMX_SW_VERIFICATION_FAILED;
    return smx_ok_or(smx_sm2_verify_digest(&key, signature, digest), SMX_SW_VERIFICATION_FAILED);
}

smx_sw smx_crypto_ext_ecc_sign(smx_card_call *call)
{
    uint32_t bits = smx_take32(call);
    const uint8_t *d = smx_take(call, SMX_SM2_PRIVATE_KEY_LEN);
    const uint8_t *digest = take_digest_field(call);
    SMX_TRY(smx_card_admit(call));
    uint8_t *out = smx_reserve(call, SMX_SM2_SIGNATURE_LEN);
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;

    smx_sm2_private_key key;
    bool done = bits == SMX_ECC_BITS && smx_sm2_private_key_from_bytes(&key, d) == SMX_OK &&
                smx_sm2_sign_digest(&key, out, digest, call->rng) == SMX_OK;
    smx_sm2_private_key_wipe(&key);
    return done ? SMX_SW_OK : SMX_SW_SIGNING_FAILED;
}
