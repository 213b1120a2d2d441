/* The functions on keys that serve every type of container. */
#include "token/skf/blobs.h"
#include "token/skf/operation.h"

/* The reply shows the type: SM2 and RSA keys start with their bits, and an SM9 identity with its
 * length. Each of those gives the reply another size. */
static void deliver_public_key(skf_call *call, BYTE *out, ULONG *out_len)
{
    smx_client *client = call->client;
    ECCPUBLICKEYBLOB sm2;
    RSAPUBLICKEYBLOB rsa;
    if (client->reply_len < 4 || smx_load_be32(client->reply) == client->reply_len - 4) {
        smx_skf_deliver_lv(call, out, out_len);
    } else if (client->reply_len == SKF_WIRE_PUBLIC_KEY_LEN) {
        if (smx_skf_take_public_key(call, &sm2))
            smx_skf_deliver(call, out, out_len, &sm2, sizeof sm2);
    } else if (smx_skf_take_rsa_public_key(call, &rsa)) {
        smx_skf_deliver(call, out, out_len, &rsa, sizeof rsa);
    }
}

ULONG DEVAPI SKF_ExportPublicKey(HCONTAINER hContainer, BOOL bSignFlag, BYTE *pbBlob,
                                 ULONG *pulBlobLen)
{
    skf_call call;
    if (smx_skf_open_command(&call, hContainer, SKF_CONTAINER, SMX_INS_EXPORT_PUBLIC_KEY,
                             bSignFlag ? SKF_SIGNING_PAIR : SKF_ENCRYPTION_PAIR) &&
        skf_valid(&call, pulBlobLen != NULL) && smx_skf_run(&call, SMX_ANY_LEN))
        deliver_public_key(&call, pbBlob, pulBlobLen);
    return smx_skf_leave(&call);
}

/* The length may be more than the blob needs, since sizeof counts the array that ends it. */
static bool put_wrapped_by_sm2(skf_call *call, const BYTE *wrapped, size_t len)
{
    const ECCCIPHERBLOB *blob = (const ECCCIPHERBLOB *)wrapped;
    size_t before_c2 = offsetof(ECCCIPHERBLOB, Cipher);
    if (!skf_require(call, len > before_c2 && blob->CipherLen <= len - before_c2, SAR_INDATALENERR))
        return false;
    smx_client_put32(call->client, SKF_WIRE_CIPHERTEXT_LEN + blob->CipherLen);
    return smx_skf_put_ciphertext(call, blob);
}

static bool put_wrapped(skf_call *call, smx_container_type type, const BYTE *wrapped, size_t len)
{
    if (type == SMX_CONTAINER_SM2)
        return put_wrapped_by_sm2(call, wrapped, len);
    if (type == SMX_CONTAINER_SM9) {
        smx_client_put32(call->client, (uint32_t)(4 + len));
        smx_client_put32(call->client, SKF_ECC_BITS);
        smx_client_put(call->client, wrapped, len);
        return skf_require(call, len == SKF_PAIR_LEN, SAR_INDATALENERR);
    }
    smx_client_put_lv32(call->client, wrapped, len);
    return true;
}

ULONG DEVAPI SKF_ImportSessionKey(HCONTAINER hContainer, ULONG ulAlgId, BYTE *pbWrapedData,
                                  ULONG ulWrapedLen, HANDLE *phKey)
{
    skf_call call;
    skf_container_info info;
    if (smx_skf_enter(&call, hContainer, SKF_CONTAINER) &&
        skf_valid(&call, pbWrapedData != NULL && phKey != NULL) &&
        smx_skf_container_info(&call, &info)) {
        smx_skf_begin(&call, SMX_INS_IMPORT_SESSION_KEY, 0, 0);
        smx_client_put32(call.client, ulAlgId);
        if (put_wrapped(&call, info.type, pbWrapedData, ulWrapedLen) && smx_skf_run(&call, 2))
            smx_skf_adopt_key(&call, ulAlgId, phKey);
        else if (call.outcome == SMX_SW_DECRYPTION_FAILED && info.type == SMX_CONTAINER_RSA)
            call.result = SAR_RSADECERR;
    }
    return smx_skf_leave(&call);
}

static bool import_clear(skf_call *call, ULONG algorithm, const BYTE *key, size_t len,
                         HANDLE *handle)
{
    if (!skf_valid(call, key != NULL && handle != NULL))
        return false;
    smx_skf_begin(call, SMX_INS_IMPORT_SYMM_KEY, 0, 0);
    if (call->resource == NULL)
        smx_client_put32(call->client, 0); /* no application or container: the connection's key */
    smx_client_put32(call->client, algorithm);
    smx_client_put_lv16(call->client, key, len);
    if (!smx_skf_run(call, 2) || !smx_skf_adopt_key(call, algorithm, handle))
        return false;
    if (call->resource == NULL && len == SMX_SM4_KEY_LEN)
        memcpy(call->connection->device_key.last_loaded, key, len);
    return true;
}

ULONG DEVAPI SKF_SetSymmKey(DEVHANDLE hDev, BYTE *pbKey, ULONG ulAlgID, HANDLE *phKey)
{
    skf_call call;
    skf_cipher cipher;
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) && smx_skf_find_cipher(&call, &cipher, ulAlgID))
        import_clear(&call, ulAlgID, pbKey, cipher.key_len, phKey);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_ImportSymmKey(HANDLE hDevOrContainer, ULONG alg, BYTE *key, ULONG keyLen,
                                HANDLE *phKey)
{
    skf_call call;
    bool is_device = smx_skf_kind_of(hDevOrContainer) == SKF_DEVICE;
    if (smx_skf_enter(&call, hDevOrContainer, is_device ? SKF_DEVICE : SKF_CONTAINER))
        import_clear(&call, alg, key, keyLen, phKey);
    return smx_skf_leave(&call);
}
