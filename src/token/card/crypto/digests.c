/* The digest and HMAC commands. */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/session_keys.h"
#include "token/card/crypto/wire.h"

smx_sw smx_crypto_digest_init(smx_card_call *call)
{
    bool with_z = call->command->p2 == SMX_HASH_SM3 && smx_untaken(call) != 0;
    const uint8_t *pub = with_z ? smx_take(call, SMX_PUB_LEN) : NULL;
    smx_span id = with_z ? smx_take_sm2_id(call) : (smx_span){NULL, 0};
    SMX_TRY(smx_card_admit(call));

    /* After a refusal, no data may go into the digest before. */
    smx_hash_stream *stream = &call->crypto->digest;
    SMX_WIPE(*stream);
    smx_hash_kind kind = smx_hash_numbered(call, call->command->p2);
    if (kind == SMX_NO_HASH)
        return SMX_SW_UNSUPPORTED_HASH;
    smx_sm2_public_key key;
    uint8_t z[SMX_SM3_DIGEST_LEN];
    if (with_z && (!smx_read_pub(&key, pub) || smx_sm2_z(&key, z, id.bytes, id.len) != SMX_OK))
        return SMX_SW_BAD_VALUE;
    smx_hash_start(call, stream, kind);
    if (with_z)
        smx_hash_absorb(call, stream, (smx_span){z, sizeof z});
    return SMX_SW_OK;
}

smx_sw smx_crypto_digest_update(smx_card_call *call)
{
    smx_span data = smx_take_rest(call);
    SMX_TRY(smx_card_admit(call));
    if (call->crypto->digest.kind == SMX_NO_HASH)
        return SMX_SW_NOT_ALLOWED;
    smx_hash_absorb(call, &call->crypto->digest, data);
    return SMX_SW_OK;
}

smx_sw smx_crypto_digest_final(smx_card_call *call)
{
    SMX_TRY(smx_crypto_digest_update(call));
    uint8_t digest[SMX_MAX_DIGEST_LEN];
    size_t len = smx_digest_len(call->crypto->digest.kind);
    SMX_TRY(smx_hash_finish(call, &call->crypto->digest, digest));
    smx_put(call, digest, len);
    SMX_WIPE(digest);
    return SMX_SW_OK;
}

smx_sw smx_crypto_hmac_init(smx_card_call *call)
{
    uint16_t id = smx_take16(call);
    uint32_t algorithm = smx_take32(call);
    smx_take_rest(call); /* some hosts send what MACInit takes */
    smx_session_key *key;
    SMX_TRY(smx_admit_with_key(call, &key, id));
    if (key->operation != SMX_IDLE)
        return SMX_SW_CONDITIONS_NOT_MET;
    smx_hash_kind kind = smx_hash_of_hmac(call, algorithm);
    if (kind == SMX_NO_HASH)
        return SMX_SW_BAD_VALUE;
    smx_hmac_start(call, &key->stream.hmac, kind, smx_span_of(&key->secret));
    key->operation = SMX_IN_HMAC;
    return SMX_SW_OK;
}

smx_sw smx_crypto_hmac_update(smx_card_call *call)
{
    smx_session_key *key;
    smx_span data;
    SMX_TRY(smx_admit_to_mac(call, &key, &data, SMX_IN_HMAC));
    smx_hash_absorb(call, &key->stream.hmac, data);
    return SMX_SW_OK;
}

static smx_sw reply_hmac(smx_card_call *call, smx_hash_stream *stream, smx_span key, smx_span data)
{
    uint8_t tag[SMX_HMAC_LEN];
    smx_hash_absorb(call, stream, data);
    SMX_TRY(smx_hmac_finish(call, stream, tag, key));
    smx_put(call, tag, sizeof tag);
    SMX_WIPE(tag);
    return SMX_SW_OK;
}

smx_sw smx_crypto_hmac_final(smx_card_call *call)
{
    smx_session_key *key;
    smx_span data;
    SMX_TRY(smx_admit_to_mac(call, &key, &data, SMX_IN_HMAC));
    smx_sw sw = reply_hmac(call, &key->stream.hmac, smx_span_of(&key->secret), data);
    smx_end_operation(key);
    return sw;
}

smx_sw smx_crypto_ext_hmac(smx_card_call *call)
{
    uint32_t algorithm = smx_take32(call);
    smx_span key = smx_take_lv16(call);
    smx_span data = smx_take_lv32(call);
    SMX_TRY(smx_card_admit(call));
    smx_hash_kind kind = smx_hash_of_hmac(call, algorithm);
    if (kind == SMX_NO_HASH)
        return SMX_SW_UNSUPPORTED_ALGORITHM;
    smx_hash_stream stream;
    smx_hmac_start(call, &stream, kind, key);
    return reply_hmac(call, &stream, key, data);
}
