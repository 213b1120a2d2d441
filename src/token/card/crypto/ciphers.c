/* The commands that encrypt and decrypt with a symmetric key, and CBC-MAC. */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/session_keys.h"

static smx_cipher_key cipher_key_of(const smx_session_key *key)
{
    smx_cipher_key result = {.secret = smx_span_of(&key->secret)};
#if SMX_CARD_PREPARES_SM4
    result.sm4 = &key->sm4;
#endif
    return result;
}

static void take_iv_and_feedback(smx_card_call *call, smx_cipher_settings *settings)
{
    settings->iv = smx_take_lv16(call);
    settings->feedback_bits = smx_take32(call);
}

static smx_sw admit_init(smx_card_call *call, smx_session_key **key, smx_cipher_settings *settings)
{
    uint16_t id = smx_take16(call);
    settings->algorithm = smx_take32(call);
    take_iv_and_feedback(call, settings);
    SMX_TRY(smx_admit_with_key(call, key, id));
    return (*key)->operation == SMX_IDLE ? SMX_SW_OK : SMX_SW_CONDITIONS_NOT_MET;
}

static smx_sw init(smx_card_call *call, smx_operation operation)
{
    smx_session_key *key;
    smx_cipher_settings settings;
    SMX_TRY(admit_init(call, &key, &settings));
    SMX_TRY(smx_cipher_start(call, &key->stream.cipher, &settings, cipher_key_of(key),
                             operation == SMX_DECRYPTING));
    key->operation = (uint8_t)operation;
    return SMX_SW_OK;
}

static smx_sw step(smx_card_call *call, smx_operation operation, bool is_last)
{
    uint16_t id = smx_take16(call);
    smx_span data = smx_take_rest_in_place(call);
    smx_session_key *key;
    SMX_TRY(smx_admit_with_key(call, &key, id));
    if (key->operation != operation)
        return SMX_SW_CONDITIONS_NOT_MET;
    smx_sw sw = smx_cipher_reply(call, &key->stream.cipher, data, is_last);
    if (is_last)
        smx_end_operation(key);
    return sw;
}

smx_sw smx_crypto_encrypt_init(smx_card_call *call)
{
    return init(call, SMX_ENCRYPTING);
}

smx_sw smx_crypto_encrypt_update(smx_card_call *call)
{
    return step(call, SMX_ENCRYPTING, false);
}

smx_sw smx_crypto_encrypt_final(smx_card_call *call)
{
    return step(call, SMX_ENCRYPTING, true);
}

smx_sw smx_crypto_decrypt_init(smx_card_call *call)
{
    return init(call, SMX_DECRYPTING);
}

smx_sw smx_crypto_decrypt_update(smx_card_call *call)
{
    return step(call, SMX_DECRYPTING, false);
}

smx_sw smx_crypto_decrypt_final(smx_card_call *call)
{
    return step(call, SMX_DECRYPTING, true);
}

smx_sw smx_crypto_ext_cipher(smx_card_call *call)
{
    smx_cipher_settings settings = {.algorithm = smx_take32(call)};
    smx_cipher_key key = {.secret = smx_take_lv16(call)};
    take_iv_and_feedback(call, &settings);
    smx_span data = smx_take_lv32(call);
    SMX_TRY(smx_card_admit(call));

    smx_cipher_stream stream;
    SMX_TRY(smx_cipher_start(call, &stream, &settings, key,
                             call->command->ins == SMX_INS_EXT_SYMM_KEY_DECRYPT));
    smx_sw sw = smx_cipher_reply(call, &stream, data, true);
    SMX_WIPE(stream);
    return sw;
}

/* The MAC is the last block of CBC encryption from any IV, whichever of SM4's ids asks for it. */
smx_sw smx_crypto_mac_init(smx_card_call *call)
{
    static const uint8_t zeros[SMX_SM4_BLOCK_LEN];
    smx_session_key *key;
    smx_cipher_settings settings;
    SMX_TRY(admit_init(call, &key, &settings));
    const smx_cipher_family *family = smx_cipher_family_of(call, settings.algorithm);
    if (family == NULL || family->id != SMX_ALG_SM4)
        return SMX_SW_UNSUPPORTED_ALGORITHM;

    settings.algorithm = SMX_ALG_SM4 + SMX_ALG_CBC;
    if (settings.iv.len == 0)
        settings.iv = (smx_span){zeros, sizeof zeros};
    SMX_TRY(smx_cipher_start(call, &key->stream.mac.cbc, &settings, cipher_key_of(key), false));
    key->operation = SMX_IN_MAC;
    return SMX_SW_OK;
}

static smx_sw absorb(smx_session_key *key, smx_span data)
{
    if (data.len % SMX_SM4_BLOCK_LEN != 0)
        return SMX_SW_WRONG_LENGTH;
    smx_mac_stream *mac = &key->stream.mac;
    uint8_t blocks[16 * SMX_SM4_BLOCK_LEN];
    smx_status status = SMX_OK;
    for (size_t at = 0, part; status == SMX_OK && at < data.len; at += part) {
        size_t written;
        part = smx_min(data.len - at, sizeof blocks);
        status = smx_sm4_update(&mac->cbc.sm4, blocks, part, &written, data.bytes + at, part);
        memcpy(mac->last_block, blocks + part - SMX_SM4_BLOCK_LEN, SMX_SM4_BLOCK_LEN);
        key->has_mac = true;
    }
    SMX_WIPE(blocks);
    return smx_ok_or(status, SMX_SW_INTERNAL_ERROR);
}

smx_sw smx_crypto_mac_update(smx_card_call *call)
{
    smx_session_key *key;
    smx_span data;
    SMX_TRY(smx_admit_to_mac(call, &key, &data, SMX_IN_MAC));
    return absorb(key, data);
}

smx_sw smx_crypto_mac_final(smx_card_call *call)
{
    smx_session_key *key;
    smx_span data;
    SMX_TRY(smx_admit_to_mac(call, &key, &data, SMX_IN_MAC));
    smx_sw sw = absorb(key, data);
    if (sw == SMX_SW_OK && !key->has_mac)
        sw = SMX_SW_WRONG_LENGTH;
    if (sw == SMX_SW_OK)
        smx_put(call, key->stream.mac.last_block, SMX_SM4_BLOCK_LEN);
    smx_end_operation(key);
    return sw;
}
