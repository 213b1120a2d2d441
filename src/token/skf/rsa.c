/* RSA. A key's numbers are right-aligned in its blob, and have their own length on the wire. */
#include "token/skf/blobs.h"

enum {
    FORM_AS_GIVEN = 2, /* P1: the card pads, and does not hash */
    PUBLIC_FIELDS = 2,
    PRIVATE_FIELDS = 8,
    /* A 1024-bit private key takes about 610 bytes of DER, and a 2048-bit one about 1190. */
    MIN_2048_BIT_DER_LEN = 1024
};

/* A public blob is the start of a private one. */
#define FIELD(name)                                                            \
    {                                                                          \
        offsetof(RSAPRIVATEKEYBLOB, name), sizeof((RSAPRIVATEKEYBLOB){0}).name \
    }
static const struct {
    size_t offset, size;
} fields[PRIVATE_FIELDS] = {FIELD(Modulus),        FIELD(PublicExponent), FIELD(PrivateExponent),
                            FIELD(Prime1),         FIELD(Prime2),         FIELD(Prime1Exponent),
                            FIELD(Prime2Exponent), FIELD(Coefficient)};

static size_t number_len(size_t field, ULONG bits)
{
    size_t size = fields[field].size;
    return size == MAX_RSA_EXPONENT_LEN ? size : size * bits / (8 * MAX_RSA_MODULUS_LEN);
}

static size_t number_offset(size_t field, ULONG bits)
{
    return fields[field].offset + fields[field].size - number_len(field, bits);
}

static size_t wire_len(size_t count, ULONG bits)
{
    size_t len = 0;
    for (size_t i = 0; i < count; i++)
        len += number_len(i, bits);
    return len;
}

/* Whether a blob can hold such a key. The card takes fewer sizes. */
static bool fits_blob(ULONG bits)
{
    return bits != 0 && bits % 16 == 0 && bits <= 8 * MAX_RSA_MODULUS_LEN;
}

static bool put_key(skf_call *call, const void *blob, size_t count)
{
    ULONG bits;
    if (!skf_valid(call, blob != NULL))
        return false;
    memcpy(&bits, (const BYTE *)blob + offsetof(RSAPUBLICKEYBLOB, BitLen), sizeof bits);
    if (!skf_require(call, fits_blob(bits), SAR_RSAMODULUSLENERR))
        return false;
    smx_client_put32(call->client, bits);
    for (size_t i = 0; i < count; i++)
        smx_client_put(call->client, (const BYTE *)blob + number_offset(i, bits),
                       number_len(i, bits));
    return true;
}

static void take_key(smx_client *client, void *blob, size_t count, ULONG bits)
{
    memset(blob, 0, fields[count - 1].offset + fields[count - 1].size);
    memcpy(blob, (ULONG[]){SGD_RSA, bits}, 2 * sizeof(ULONG));
    for (size_t i = 0; i < count; i++) {
        size_t len = number_len(i, bits);
        memcpy((BYTE *)blob + number_offset(i, bits), smx_client_take(client, len), len);
    }
}

bool smx_skf_take_rsa_public_key(skf_call *call, RSAPUBLICKEYBLOB *blob)
{
    ULONG bits = smx_client_take32(call->client);
    if (!skf_require(
            call, fits_blob(bits) && smx_client_left(call->client) == wire_len(PUBLIC_FIELDS, bits),
            SKF_BAD_REPLY))
        return false;
    take_key(call->client, blob, PUBLIC_FIELDS, bits);
    return true;
}

static ULONG generate(HANDLE handle, skf_kind kind, uint8_t ins, ULONG bits, void *blob,
                      size_t count)
{
    skf_call call;
    if (smx_skf_enter(&call, handle, kind) && skf_valid(&call, blob != NULL) &&
        skf_require(&call, fits_blob(bits), SAR_RSAMODULUSLENERR)) {
        smx_skf_begin(&call, ins, 0, 0);
        smx_client_put16(call.client, (uint16_t)bits);
        if (smx_skf_run(&call, wire_len(count, bits)))
            take_key(call.client, blob, count, bits);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_GenRSAKeyPair(HCONTAINER hContainer, ULONG ulBitsLen, RSAPUBLICKEYBLOB *pBlob)
{
    return generate(hContainer, SKF_CONTAINER, SMX_INS_GEN_RSA_KEY_PAIR, ulBitsLen, pBlob,
                    PUBLIC_FIELDS);
}

ULONG DEVAPI SKF_GenExtRSAKey(DEVHANDLE hDev, ULONG ulBitsLen, RSAPRIVATEKEYBLOB *pBlob)
{
    return generate(hDev, SKF_DEVICE, SMX_INS_GEN_EXT_RSA_KEY, ulBitsLen, pBlob, PRIVATE_FIELDS);
}

ULONG DEVAPI SKF_ImportRSAKeyPair(HCONTAINER hContainer, ULONG ulSymAlgId, BYTE *pbWrappedKey,
                                  ULONG ulWrappedKeyLen, BYTE *pbEncryptedData,
                                  ULONG ulEncryptedDataLen)
{
    skf_call call;
    if (smx_skf_enter(&call, hContainer, SKF_CONTAINER) &&
        skf_valid(&call, pbWrappedKey != NULL && pbEncryptedData != NULL)) {
        smx_skf_begin(&call, SMX_INS_IMPORT_RSA_KEY_PAIR, 0, 0);
        smx_client_put32(call.client, ulSymAlgId);
        smx_client_put_lv32(call.client, pbWrappedKey, ulWrappedKeyLen);
        /* The command states the key's size, which SKF does not. */
        smx_client_put32(call.client, ulEncryptedDataLen < MIN_2048_BIT_DER_LEN ? 1024 : 2048);
        smx_client_put_lv32(call.client, pbEncryptedData, ulEncryptedDataLen);
        smx_skf_run(&call, 0);
    }
    return smx_skf_leave(&call);
}

static bool reserve_signature(skf_call *call, const BYTE *out, ULONG *out_len)
{
    skf_container_info info;
    if (out != NULL && *out_len >= MAX_RSA_MODULUS_LEN)
        return true;
    return smx_skf_container_info(call, &info) &&
           skf_require(call, info.type == SMX_CONTAINER_RSA && info.signing_bits != 0,
                       SAR_KEYNOTFOUNTERR) &&
           skf_require(call, fits_blob(info.signing_bits), SKF_BAD_REPLY) &&
           smx_skf_reserve(call, out, out_len, info.signing_bits / 8);
}

ULONG DEVAPI SKF_RSASignData(HCONTAINER hContainer, BYTE *pbData, ULONG ulDataLen,
                             BYTE *pbSignature, ULONG *pulSignLen)
{
    skf_call call;
    if (smx_skf_enter(&call, hContainer, SKF_CONTAINER) &&
        skf_valid(&call, pbData != NULL && pulSignLen != NULL) &&
        reserve_signature(&call, pbSignature, pulSignLen)) {
        smx_client *client = call.client;
        smx_skf_begin(&call, SMX_INS_RSA_SIGN_DATA, FORM_AS_GIVEN, 0);
        smx_client_put(client, pbData, ulDataLen);
        if (smx_skf_run(&call, SMX_ANY_LEN) &&
            skf_require(&call, fits_blob((ULONG)(8 * client->reply_len)), SKF_BAD_REPLY))
            smx_skf_deliver(&call, pbSignature, pulSignLen, client->reply, client->reply_len);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_RSAVerify(DEVHANDLE hDev, RSAPUBLICKEYBLOB *pRSAPubKeyBlob, BYTE *pbData,
                           ULONG ulDataLen, BYTE *pbSignature, ULONG ulSignLen)
{
    skf_call call;
    if (smx_skf_open_command(&call, hDev, SKF_DEVICE, SMX_INS_RSA_VERIFY, FORM_AS_GIVEN) &&
        skf_valid(&call, pbData != NULL && pbSignature != NULL) &&
        put_key(&call, pRSAPubKeyBlob, PUBLIC_FIELDS) &&
        skf_require(&call, ulSignLen == pRSAPubKeyBlob->BitLen / 8, SAR_INDATALENERR)) {
        smx_client_put_lv32(call.client, pbData, ulDataLen);
        smx_client_put_lv16(call.client, pbSignature, ulSignLen);
        smx_skf_run(&call, 0);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_RSAExportSessionKey(HCONTAINER hContainer, ULONG ulAlgId,
                                     RSAPUBLICKEYBLOB *pPubKey, BYTE *pbData, ULONG *pulDataLen,
                                     HANDLE *phSessionKey)
{
    skf_call call;
    if (smx_skf_open_command(&call, hContainer, SKF_CONTAINER, SMX_INS_RSA_EXPORT_SESSION_KEY, 0)) {
        smx_client_put32(call.client, ulAlgId);
        if (put_key(&call, pPubKey, PUBLIC_FIELDS) &&
            smx_skf_reserve(&call, pbData, pulDataLen, pPubKey->BitLen / 8) &&
            skf_valid(&call, phSessionKey != NULL) && smx_skf_run(&call, 2 + (size_t)*pulDataLen) &&
            smx_skf_adopt_key(&call, ulAlgId, phSessionKey))
            memcpy(pbData, smx_client_take(call.client, *pulDataLen), *pulDataLen);
    }
    return smx_skf_leave(&call);
}

static void exponentiate(skf_call *call, ULONG bits, const BYTE *in, size_t len, BYTE *out,
                         ULONG *out_len)
{
    if (skf_valid(call, in != NULL) && skf_require(call, len == bits / 8, SAR_INDATALENERR) &&
        smx_skf_reserve(call, out, out_len, len)) {
        smx_client_put_lv32(call->client, in, len);
        smx_skf_run_and_copy(call, out, len);
    }
}

ULONG DEVAPI SKF_ExtRSAPubKeyOperation(DEVHANDLE hDev, RSAPUBLICKEYBLOB *pRSAPubKeyBlob,
                                       BYTE *pbInput, ULONG ulInputLen, BYTE *pbOutput,
                                       ULONG *pulOutputLen)
{
    skf_call call;
    if (smx_skf_open_command(&call, hDev, SKF_DEVICE, SMX_INS_EXT_RSA_PUB_KEY_OPERATION, 0) &&
        put_key(&call, pRSAPubKeyBlob, PUBLIC_FIELDS))
        exponentiate(&call, pRSAPubKeyBlob->BitLen, pbInput, ulInputLen, pbOutput, pulOutputLen);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_ExtRSAPriKeyOperation(DEVHANDLE hDev, RSAPRIVATEKEYBLOB *pRSAPriKeyBlob,
                                       BYTE *pbInput, ULONG ulInputLen, BYTE *pbOutput,
                                       ULONG *pulOutputLen)
{
    skf_call call;
    if (smx_skf_open_command(&call, hDev, SKF_DEVICE, SMX_INS_EXT_RSA_PRI_KEY_OPERATION, 0) &&
        put_key(&call, pRSAPriKeyBlob, PRIVATE_FIELDS))
        exponentiate(&call, pRSAPriKeyBlob->BitLen, pbInput, ulInputLen, pbOutput, pulOutputLen);
    return smx_skf_leave(&call);
}
