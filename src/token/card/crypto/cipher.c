#include "token/card/crypto/cipher.h"

/* So that one number names a mode for both. */
_Static_assert((int)SMX_CARD_ECB == SMX_SM4_ECB && (int)SMX_CARD_CBC == SMX_SM4_CBC &&
                   (int)SMX_CARD_CFB == SMX_SM4_CFB && (int)SMX_CARD_CFB8 == SMX_SM4_CFB8 &&
                   (int)SMX_CARD_OFB == SMX_SM4_OFB,
               "the platform numbers the modes as the engine does");

static smx_sw choose_mode(smx_sm4_mode *mode, const smx_cipher_family *family,
                          const smx_cipher_settings *settings)
{
    uint32_t feedback = settings->feedback_bits;
    switch (settings->algorithm - family->id) {
    case SMX_ALG_ECB:
        *mode = SMX_SM4_ECB;
        return SMX_SW_OK;
    case SMX_ALG_CBC:
        *mode = SMX_SM4_CBC;
        break;
    case SMX_ALG_CFB:
        if (feedback != 0 && feedback != 8 && feedback != 8U * family->block_len)
            return SMX_SW_BAD_VALUE;
        *mode = feedback == 8 ? SMX_SM4_CFB8 : SMX_SM4_CFB;
        break;
    case SMX_ALG_OFB:
        *mode = SMX_SM4_OFB;
        break;
    case SMX_ALG_CTR:
        *mode = SMX_SM4_CTR;
        break;
    default:
        return SMX_SW_UNSUPPORTED_ALGORITHM;
    }
    return settings->iv.len == family->block_len ? SMX_SW_OK : SMX_SW_BAD_VALUE;
}

smx_sw smx_cipher_start(const smx_card_call *call, smx_cipher_stream *stream,
                        const smx_cipher_settings *settings, smx_cipher_key key, bool decrypt)
{
    const smx_cipher_family *family = smx_cipher_family_of(call, settings->algorithm);
    smx_sm4_mode mode;
    if (family == NULL)
        return SMX_SW_UNSUPPORTED_ALGORITHM;
    SMX_TRY(choose_mode(&mode, family, settings));
    if (key.secret.len != family->key_len)
        return SMX_SW_BAD_VALUE;

    stream->block_len = family->block_len;
    stream->is_sm4 = family->platform == 0;
    stream->may_end_in_part = mode != SMX_SM4_ECB && mode != SMX_SM4_CBC;
    if (!stream->is_sm4) {
        stream->platform = (smx_card_cipher_ctx){.cipher = family->platform,
                                                 .mode = (smx_card_mode)mode,
                                                 .decrypt = decrypt,
                                                 .key_len = key.secret.len};
        memcpy(stream->platform.key, key.secret.bytes, key.secret.len);
        if (mode != SMX_SM4_ECB)
            memcpy(stream->platform.iv, settings->iv.bytes, settings->iv.len);
        return SMX_SW_OK;
    }
    smx_sm4_key expanded;
    if (key.sm4 == NULL)
        smx_sm4_set_key(&expanded, key.secret.bytes);
    smx_status status = (decrypt ? smx_sm4_decrypt_init : smx_sm4_encrypt_init)(
        &stream->sm4, key.sm4 != NULL ? key.sm4 : &expanded, mode, SMX_PADDING_NONE,
        settings->iv.bytes);
    if (key.sm4 == NULL)
        smx_sm4_key_wipe(&expanded);
    return smx_ok_or(status, SMX_SW_INTERNAL_ERROR);
}

smx_sw smx_cipher_reply(smx_card_call *call, smx_cipher_stream *stream, smx_span in, bool is_last)
{
    if ((in.len & (stream->block_len - 1U)) != 0 && !(is_last && stream->may_end_in_part))
        return SMX_SW_WRONG_LENGTH;
    if (in.len == 0)
        return SMX_SW_OK;
    uint8_t *out = smx_reserve(call, in.len);
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;

    const smx_card_algorithms *platform = smx_platform_algorithms(call);
    size_t written;
    return smx_ok_or(
        stream->is_sm4
            ? smx_sm4_update(&stream->sm4, out, in.len, &written, in.bytes, in.len)
            : platform->cipher(platform->state, &stream->platform, out, in.bytes, in.len),
        SMX_SW_BAD_DATA);
}

void smx_sm4_ecb_open(const uint8_t key[SMX_SM4_KEY_LEN], uint8_t *out, const uint8_t *in,
                      size_t len)
{
    smx_sm4_key prepared;
    smx_sm4_set_key(&prepared, key);
    for (size_t at = 0; len - at >= SMX_SM4_BLOCK_LEN; at += SMX_SM4_BLOCK_LEN)
        smx_sm4_decrypt_block(&prepared, out + at, in + at);
    smx_sm4_key_wipe(&prepared);
}
