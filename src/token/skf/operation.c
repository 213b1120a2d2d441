#include "token/skf/operation.h"

#include "sm4/padding.h"

static const skf_cipher families[] = {
    {SMX_ALG_SM4, 0, 16, 16},     {SMX_ALG_AES128, 0, 16, 16}, {SMX_ALG_AES192, 0, 24, 16},
    {SMX_ALG_AES256, 0, 32, 16},  {SMX_ALG_DES, 0, 8, 8},      {SMX_ALG_DES_EDE2, 0, 16, 8},
    {SMX_ALG_DES_EDE3, 0, 24, 8},
};

bool smx_skf_find_cipher(skf_call *call, skf_cipher *cipher, ULONG algorithm)
{
    for (size_t i = 0; i < SMX_COUNT(families); i++) {
        ULONG mode = algorithm - families[i].family;
        ULONG last_mode = families[i].family == SMX_ALG_SM4 ? SMX_ALG_CTR : SMX_ALG_OFB;
        if (mode != 0 && mode <= last_mode && (mode & (mode - 1)) == 0) {
            *cipher = families[i];
            cipher->mode = mode;
            return true;
        }
    }
    return skf_require(call, false, SAR_NOTSUPPORTYETERR);
}

/* Callers leave the fields that their mode does not use uninitialised. */
bool smx_skf_read_mode(skf_call *call, skf_mode *mode, ULONG algorithm,
                       const BLOCKCIPHERPARAM *param)
{
    *mode = (skf_mode){0};
    if (!skf_valid(call, param != NULL) || !smx_skf_find_cipher(call, &mode->cipher, algorithm))
        return false;
    ULONG kind = mode->cipher.mode;
    mode->any_length = kind != SMX_ALG_ECB && kind != SMX_ALG_CBC;
    mode->padded = !mode->any_length && param->PaddingType == 1;
    mode->iv = param->IV;
    mode->iv_len = kind != SMX_ALG_ECB ? mode->cipher.block_len : 0;
    mode->feedback_bits = kind == SMX_ALG_CFB ? param->FeedBitLen : 0;
    return skf_require(call, kind != SMX_ALG_MAC, SAR_NOTSUPPORTYETERR) &&
           skf_valid(call, kind == SMX_ALG_ECB || param->IVLen == mode->iv_len) &&
           skf_valid(call, mode->any_length || param->PaddingType <= 1);
}

/* The engine pads 16 bytes, so a shorter block goes at their end. */
void smx_skf_pad(uint8_t *block, size_t block_len, size_t len)
{
    uint8_t wide[SMX_SM4_BLOCK_LEN];
    smx_pad_block(wide, SMX_PADDING_PKCS7, sizeof wide - (block_len - len));
    memcpy(block + len, wide + sizeof wide - (block_len - len), block_len - len);
}

bool smx_skf_unpad(skf_call *call, size_t *len, const uint8_t *block, size_t block_len)
{
    uint8_t wide[SMX_SM4_BLOCK_LEN] = {0}; /* no padding can reach into the zeros */
    size_t before = sizeof wide - block_len;
    memcpy(wide + before, block, block_len);
    smx_status status = smx_unpad_block(len, SMX_PADDING_PKCS7, wide);
    SMX_WIPE(wide);
    *len -= before;
    return skf_require(call, status == SMX_OK, SAR_DECRYPTPADERR);
}

void smx_skf_begin_operation(skf_call *call, const skf_steps *steps, ULONG algorithm)
{
    skf_operation *operation = &call->resource->operation;
    if (operation->unfinished != NULL) {
        /* Final ends an operation even when it fails. */
        smx_skf_begin(call, operation->unfinished->final, 0, 0);
        (void)smx_client_run(call->client, SMX_ANY_LEN);
    }
    SMX_WIPE(*operation);
    smx_skf_begin(call, steps->init, 0, 0);
    smx_client_put32(call->client, algorithm);
}

bool smx_skf_start_operation(skf_call *call, const skf_steps *steps, size_t block_len)
{
    if (!smx_skf_run(call, 0))
        return false;
    call->resource->operation = (skf_operation){.unfinished = steps, .block_len = block_len};
    return true;
}

bool smx_skf_resume(skf_call *call, HANDLE handle, skf_kind kind, const skf_steps *steps)
{
    return smx_skf_enter(call, handle, kind) &&
           skf_require(call,
                       call->resource->operation.driver == handle &&
                           call->resource->operation.unfinished == steps,
                       SAR_NOTINITIALIZEERR);
}

void smx_skf_begin_step(skf_call *call, bool is_last, size_t len)
{
    skf_operation *operation = &call->resource->operation;
    const skf_steps *steps = operation->unfinished;
    uint8_t last = operation->fed || len == 0 ? steps->final : steps->whole;
    smx_skf_begin(call, is_last ? last : steps->update, 0, 0);
    operation->fed = true;
}

bool smx_skf_end_step(skf_call *call, bool is_last, smx_outcome outcome)
{
    skf_operation *operation = &call->resource->operation;
    bool succeeded = smx_skf_check(call, outcome);
    if (is_last || !succeeded) {
        operation->driver = NULL;
        SMX_WIPE(operation->held);
    }
    if (is_last && succeeded)
        operation->unfinished = NULL;
    return succeeded;
}
