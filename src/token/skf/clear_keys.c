/* One command under a symmetric key that the caller holds. */
#include "token/skf/operation.h"

typedef struct {
    ULONG algorithm;
    const BYTE *bytes;
    size_t len;
} clear_key;

static bool begin(skf_call *call, DEVHANDLE device, uint8_t ins, clear_key key)
{
    if (!smx_skf_enter(call, device, SKF_DEVICE) || !skf_valid(call, key.bytes != NULL))
        return false;
    smx_skf_begin(call, ins, 0, 0);
    smx_client_put32(call->client, key.algorithm);
    smx_client_put_lv16(call->client, key.bytes, key.len);
    return true;
}

static bool put_mode(skf_call *call, skf_mode *mode, ULONG algorithm, const BLOCKCIPHERPARAM *param)
{
    if (!smx_skf_read_mode(call, mode, algorithm, param))
        return false;
    smx_client_put_lv16(call->client, mode->iv, mode->iv_len);
    smx_client_put32(call->client, mode->feedback_bits);
    return true;
}

ULONG DEVAPI SKFX_ExtSymmKeyEncrypt(DEVHANDLE hDev, ULONG alg, BYTE *key, ULONG keyLen,
                                    BLOCKCIPHERPARAM *param, BYTE *in, ULONG inLen, BYTE *out,
                                    ULONG *outLen)
{
    skf_call call;
    skf_mode mode;
    if (begin(&call, hDev, SMX_INS_EXT_SYMM_KEY_ENCRYPT, (clear_key){alg, key, keyLen}) &&
        put_mode(&call, &mode, alg, param) && skf_given(&call, in, inLen)) {
        uint8_t last[SMX_SM4_BLOCK_LEN];
        size_t partial_len = inLen % mode.cipher.block_len;
        size_t padding_len = mode.padded ? mode.cipher.block_len - partial_len : 0;
        smx_skf_pad(last, mode.cipher.block_len, partial_len);
        smx_client_put32(call.client, (uint32_t)(inLen + padding_len));
        smx_client_put(call.client, in, inLen);
        smx_client_put(call.client, last + partial_len, padding_len);
        if (smx_skf_reserve(&call, out, outLen, inLen + padding_len))
            smx_skf_run_and_copy(&call, out, *outLen);
    }
    return smx_skf_leave(&call);
}

static bool unpad_reply(skf_call *call, size_t *len, size_t block_len)
{
    size_t body_len = *len - block_len, last_len;
    if (!skf_require(call, *len >= block_len, SAR_INDATALENERR) ||
        !smx_skf_unpad(call, &last_len, call->client->reply + body_len, block_len))
        return false;
    *len = body_len + last_len;
    return true;
}

ULONG DEVAPI SKFX_ExtSymmKeyDecrypt(DEVHANDLE hDev, ULONG alg, BYTE *key, ULONG keyLen,
                                    BLOCKCIPHERPARAM *param, BYTE *in, ULONG inLen, BYTE *out,
                                    ULONG *outLen)
{
    skf_call call;
    skf_mode mode;
    size_t len = inLen;
    if (begin(&call, hDev, SMX_INS_EXT_SYMM_KEY_DECRYPT, (clear_key){alg, key, keyLen}) &&
        put_mode(&call, &mode, alg, param) && skf_given(&call, in, len) &&
        skf_valid(&call, outLen != NULL)) {
        smx_client_put_lv32(call.client, in, len);
        if (smx_skf_run(&call, len) &&
            (!mode.padded || unpad_reply(&call, &len, mode.cipher.block_len)))
            smx_skf_deliver(&call, out, outLen, call.client->reply, len);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_ExtHMAC(DEVHANDLE hDev, ULONG alg, BYTE *key, ULONG keyLen, BYTE *in, ULONG inLen,
                          BYTE *mac, ULONG *macLen)
{
    skf_call call;
    if (begin(&call, hDev, SMX_INS_EXT_HMAC, (clear_key){alg, key, keyLen}) &&
        skf_given(&call, in, inLen) && smx_skf_reserve(&call, mac, macLen, SMX_SM3_DIGEST_LEN)) {
        smx_client_put_lv32(call.client, in, inLen);
        smx_skf_run_and_copy(&call, mac, SMX_SM3_DIGEST_LEN);
    }
    return smx_skf_leave(&call);
}
