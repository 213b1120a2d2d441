/* CBC-MAC and HMAC under a session key. */
#include "token/skf/operation.h"

typedef struct {
    skf_kind kind;
    size_t block_len, tag_len;
    skf_steps steps;
} mac_scheme;

static const mac_scheme cbc_mac = {
    SKF_MAC,
    SMX_SM4_BLOCK_LEN,
    SMX_SM4_BLOCK_LEN,
    {SMX_INS_MAC_INIT, SMX_INS_MAC, SMX_INS_MAC_UPDATE, SMX_INS_MAC_FINAL}};
static const mac_scheme hmac = {
    SKF_HMAC,
    1,
    SMX_SM3_DIGEST_LEN,
    {SMX_INS_HMAC_INIT, SMX_INS_HMAC, SMX_INS_HMAC_UPDATE, SMX_INS_HMAC_FINAL}};

static void start(skf_call *call, const mac_scheme *scheme, HANDLE *handle)
{
    if (smx_skf_start_operation(call, &scheme->steps, scheme->block_len) &&
        smx_skf_add_object(call, scheme->kind, handle) != NULL)
        call->resource->operation.driver = *handle;
}

/* Sends whole blocks and holds the rest. With a `tag_len`, the operation ends, and the reply is the
 * tag. */
static bool absorb(skf_call *call, const BYTE *in, size_t len, size_t tag_len)
{
    skf_operation *operation = &call->resource->operation;
    if (in == NULL)
        in = (const BYTE *)"";
    for (;;) {
        size_t total = operation->held_len + len;
        size_t piece_len =
            smx_min(total - total % operation->block_len, skf_max_piece_len(call->client));
        bool is_last = tag_len != 0 && piece_len == total;
        if (piece_len == 0 && !is_last)
            break;
        size_t taken = piece_len - operation->held_len;
        smx_skf_begin_step(call, is_last, piece_len);
        smx_client_put(call->client, operation->held, operation->held_len);
        smx_client_put_bulk(call->client, in, taken);
        operation->held_len = 0;
        if (!smx_skf_end_step(call, is_last, smx_client_run(call->client, is_last ? tag_len : 0)))
            return false;
        if (is_last)
            return true;
        in += taken;
        len -= taken;
    }
    smx_copy(operation->held + operation->held_len, in, len);
    operation->held_len += len;
    return true;
}

static ULONG update(const mac_scheme *scheme, HANDLE handle, const BYTE *in, size_t len)
{
    skf_call call;
    if (smx_skf_resume(&call, handle, scheme->kind, &scheme->steps) && skf_given(&call, in, len))
        absorb(&call, in, len, 0);
    return smx_skf_leave(&call);
}

/* CBC-MAC has no padding, and so no tag for an empty message. */
static bool can_finish(const mac_scheme *scheme, const skf_operation *operation, size_t len)
{
    size_t total = operation->held_len + len;
    return scheme == &hmac || (total % scheme->block_len == 0 && (total != 0 || operation->fed));
}

static ULONG finish(const mac_scheme *scheme, HANDLE handle, const BYTE *in, size_t len, BYTE *tag,
                    ULONG *tag_len)
{
    skf_call call;
    if (smx_skf_resume(&call, handle, scheme->kind, &scheme->steps) && skf_given(&call, in, len) &&
        smx_skf_reserve(&call, tag, tag_len, scheme->tag_len) &&
        skf_require(&call, can_finish(scheme, &call.resource->operation, len), SAR_INDATALENERR) &&
        absorb(&call, in, len, scheme->tag_len))
        memcpy(tag, call.client->reply, scheme->tag_len);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_MacInit(HANDLE hKey, BLOCKCIPHERPARAM *pMacParam, HANDLE *phMac)
{
    skf_call call;
    skf_cipher cipher;
    if (smx_skf_enter(&call, hKey, SKF_KEY) &&
        skf_valid(&call, pMacParam != NULL && phMac != NULL) &&
        smx_skf_find_cipher(&call, &cipher, call.resource->algorithm) &&
        skf_require(&call, cipher.family == SMX_ALG_SM4, SAR_NOTSUPPORTYETERR) &&
        skf_valid(&call, pMacParam->IVLen == 0 || pMacParam->IVLen == cipher.block_len)) {
        smx_skf_begin_operation(&call, &cbc_mac.steps, SGD_SM4_MAC);
        smx_client_put_lv16(call.client, pMacParam->IV, pMacParam->IVLen);
        smx_client_put32(call.client, 0);
        start(&call, &cbc_mac, phMac);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_Mac(HANDLE hMac, BYTE *pbData, ULONG ulDataLen, BYTE *pbMacData, ULONG *pulMacLen)
{
    return finish(&cbc_mac, hMac, pbData, ulDataLen, pbMacData, pulMacLen);
}

ULONG DEVAPI SKF_MacUpdate(HANDLE hMac, BYTE *pbData, ULONG ulDataLen)
{
    return update(&cbc_mac, hMac, pbData, ulDataLen);
}

ULONG DEVAPI SKF_MacFinal(HANDLE hMac, BYTE *pbMacData, ULONG *pulMacDataLen)
{
    return finish(&cbc_mac, hMac, NULL, 0, pbMacData, pulMacDataLen);
}

ULONG DEVAPI SKFX_HMACInit(HANDLE hKey, ULONG alg, HANDLE *phMac)
{
    skf_call call;
    if (smx_skf_enter(&call, hKey, SKF_KEY) && skf_valid(&call, phMac != NULL)) {
        smx_skf_begin_operation(&call, &hmac.steps, alg);
        start(&call, &hmac, phMac);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_HMAC(HANDLE hMac, BYTE *in, ULONG inLen, BYTE *mac, ULONG *macLen)
{
    return finish(&hmac, hMac, in, inLen, mac, macLen);
}

ULONG DEVAPI SKFX_HMACUpdate(HANDLE hMac, BYTE *in, ULONG inLen)
{
    return update(&hmac, hMac, in, inLen);
}

ULONG DEVAPI SKFX_HMACFinal(HANDLE hMac, BYTE *mac, ULONG *macLen)
{
    return finish(&hmac, hMac, NULL, 0, mac, macLen);
}
