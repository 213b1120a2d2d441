/* SM2 on the card: key pairs, signatures and encryption. */
#include "token/skf/blobs.h"
#include "token/skf/operation.h"

enum {
    FORM_DIGEST = 2 /* P1 of ECCSignData */
};

/* Older headers give SGD_SM2_1 the number that is now SGD_SM2. */
ULONG DEVAPI SKF_GenECCKeyPair(HCONTAINER hContainer, ULONG ulAlgId, ECCPUBLICKEYBLOB *pBlob)
{
    skf_call call;
    if (smx_skf_open_command(&call, hContainer, SKF_CONTAINER, SMX_INS_GEN_ECC_KEY_PAIR, 0) &&
        skf_valid(&call, pBlob != NULL) &&
        skf_require(&call, ulAlgId == SGD_SM2_1 || ulAlgId == SGD_SM2, SAR_NOTSUPPORTYETERR)) {
        smx_client_put32(call.client, SKF_ECC_BITS);
        if (smx_skf_run(&call, SKF_PAIR_LEN))
            smx_skf_write_point(pBlob, call.client->reply);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFE_GenExtECCKey(DEVHANDLE hDev, PECCPRIVATEKEYBLOB pPriBlob,
                               PECCPUBLICKEYBLOB pPubBlob)
{
    skf_call call;
    if (smx_skf_open_command(&call, hDev, SKF_DEVICE, SMX_INS_GEN_EXT_ECC_KEY, 0) &&
        skf_valid(&call, pPriBlob != NULL && pPubBlob != NULL)) {
        smx_client_put16(call.client, SKF_ECC_BITS);
        if (smx_skf_run(&call, SKF_PAIR_LEN + SKF_NUMBER_LEN)) {
            smx_skf_write_point(pPubBlob, call.client->reply);
            smx_skf_write_private_key(pPriBlob, call.client->reply + SKF_PAIR_LEN);
        }
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_ImportECCKeyPair(HCONTAINER hContainer, PENVELOPEDKEYBLOB pEnvelopedKeyBlob)
{
    const ENVELOPEDKEYBLOB *envelope = pEnvelopedKeyBlob;
    uint8_t point[SKF_PAIR_LEN];
    skf_call call;
    if (smx_skf_open_command(&call, hContainer, SKF_CONTAINER, SMX_INS_IMPORT_ECC_KEY_PAIR, 0) &&
        skf_valid(&call, envelope != NULL) && smx_skf_read_point(&call, point, &envelope->PubKey)) {
        smx_client_put32(call.client, envelope->Version);
        smx_client_put32(call.client, envelope->ulSymmAlgID);
        smx_client_put32(call.client, envelope->ulBits);
        smx_client_put_lv32(call.client, envelope->cbEncryptedPriKey,
                            sizeof envelope->cbEncryptedPriKey);
        smx_client_put(call.client, point, sizeof point);
        if (smx_skf_put_ciphertext(&call, &envelope->ECCCipherBlob))
            smx_skf_run(&call, 0);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_ImportPlainECCKeyPair(HCONTAINER hContainer, PECCPRIVATEKEYBLOB pPriBlob,
                                       PECCPUBLICKEYBLOB pPubBlob, UINT pKeyType)
{
    skf_call call;
    uint8_t pair = pKeyType == KEY_TYPE_SIGVER ? SKF_SIGNING_PAIR : SKF_ENCRYPTION_PAIR;
    if (smx_skf_open_command(&call, hContainer, SKF_CONTAINER, SMX_INS_IMPORT_PLAIN_ECC_KEY_PAIR,
                             pair) &&
        skf_valid(&call, pKeyType == KEY_TYPE_SIGVER || pKeyType == KEY_TYPE_ENCDEC) &&
        smx_skf_put_public_key(&call, pPubBlob) && smx_skf_put_private_number(&call, pPriBlob))
        smx_skf_run(&call, 0);
    return smx_skf_leave(&call);
}

/* Signatures */

ULONG DEVAPI SKF_ECCSignData(HCONTAINER hContainer, BYTE *pbData, ULONG ulDataLen,
                             PECCSIGNATUREBLOB pSignature)
{
    skf_call call;
    if (smx_skf_open_command(&call, hContainer, SKF_CONTAINER, SMX_INS_ECC_SIGN_DATA,
                             FORM_DIGEST) &&
        skf_valid(&call, pSignature != NULL) && skf_is_digest(&call, pbData, ulDataLen)) {
        smx_client_put(call.client, pbData, ulDataLen);
        if (smx_skf_run(&call, 4 + SKF_PAIR_LEN) && smx_skf_expect32(&call, SKF_ECC_BITS))
            smx_skf_write_signature(pSignature, smx_client_take(call.client, SKF_PAIR_LEN));
    }
    return smx_skf_leave(&call);
}

static bool verify(skf_call *call, const ECCPUBLICKEYBLOB *key, const uint8_t *digest,
                   const ECCSIGNATUREBLOB *blob)
{
    uint8_t signature[SKF_PAIR_LEN];
    smx_skf_begin(call, SMX_INS_ECC_VERIFY, 0, 0);
    if (!smx_skf_put_public_key(call, key) || !smx_skf_read_signature(call, signature, blob))
        return false;
    smx_client_put_lv32(call->client, digest, SMX_SM3_DIGEST_LEN);
    smx_client_put(call->client, signature, sizeof signature);
    return smx_skf_run(call, 0);
}

ULONG DEVAPI SKF_ECCVerify(DEVHANDLE hDev, ECCPUBLICKEYBLOB *pECCPubKeyBlob, BYTE *pbData,
                           ULONG ulDataLen, PECCSIGNATUREBLOB pSignature)
{
    skf_call call;
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) && skf_is_digest(&call, pbData, ulDataLen))
        verify(&call, pECCPubKeyBlob, pbData, pSignature);
    return smx_skf_leave(&call);
}

/* Vendors disagree on whether SKF_ExtECCSign and SKF_ExtECCVerify take a digest or a message, so
 * the length decides. `key` is read only for a message. */
static bool digest_either(skf_call *call, uint8_t digest[32], const smx_sm2_public_key *key,
                          const BYTE *in, size_t len)
{
    smx_sm3_ctx hash;
    if (!skf_given(call, in, len))
        return false;
    if (len == SMX_SM3_DIGEST_LEN) {
        memcpy(digest, in, len);
        return true;
    }
    if (!skf_engine(call,
                    smx_sm2_digest_init(key, &hash, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN)))
        return false;
    smx_sm3_update(&hash, in, len);
    smx_sm3_final(&hash, digest);
    return true;
}

ULONG DEVAPI SKF_ExtECCVerify(DEVHANDLE hDev, ECCPUBLICKEYBLOB *pECCPubKeyBlob, BYTE *pbData,
                              ULONG ulDataLen, PECCSIGNATUREBLOB pSignature)
{
    skf_call call;
    smx_sm2_public_key key;
    uint8_t digest[SMX_SM3_DIGEST_LEN];
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) &&
        (ulDataLen == sizeof digest || smx_skf_read_public_key(&call, &key, pECCPubKeyBlob)) &&
        digest_either(&call, digest, &key, pbData, ulDataLen))
        verify(&call, pECCPubKeyBlob, digest, pSignature);
    return smx_skf_leave(&call);
}

static bool begin_with_private_key(skf_call *call, uint8_t ins, const ECCPRIVATEKEYBLOB *key)
{
    smx_skf_begin(call, ins, 0, 0);
    smx_client_put32(call->client, SKF_ECC_BITS);
    return smx_skf_put_private_number(call, key);
}

ULONG DEVAPI SKF_ExtECCSign(DEVHANDLE hDev, ECCPRIVATEKEYBLOB *pECCPriKeyBlob, BYTE *pbData,
                            ULONG ulDataLen, PECCSIGNATUREBLOB pSignature)
{
    skf_call call;
    smx_sm2_private_key key;
    uint8_t digest[SMX_SM3_DIGEST_LEN];
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) && skf_valid(&call, pSignature != NULL) &&
        (ulDataLen == sizeof digest || smx_skf_read_private_key(&call, &key, pECCPriKeyBlob)) &&
        digest_either(&call, digest, smx_sm2_public_key_of(&key), pbData, ulDataLen) &&
        begin_with_private_key(&call, SMX_INS_EXT_ECC_SIGN, pECCPriKeyBlob)) {
        smx_client_put_lv32(call.client, digest, sizeof digest);
        if (smx_skf_run(&call, SKF_PAIR_LEN))
            smx_skf_write_signature(pSignature, call.client->reply);
    }
    smx_sm2_private_key_wipe(&key);
    return smx_skf_leave(&call);
}

/* Encryption */

static bool run_for_ciphertext(skf_call *call, ECCCIPHERBLOB *out, size_t len)
{
    return skf_valid(call, out != NULL) && smx_skf_run(call, SKF_WIRE_CIPHERTEXT_LEN + len) &&
           smx_skf_take_ciphertext(call, out, len);
}

static bool run_for_plaintext(skf_call *call, size_t len, BYTE *out, ULONG *out_len)
{
    return smx_skf_reserve(call, out, out_len, len) && smx_skf_run(call, 4 + len) &&
           smx_skf_deliver_lv(call, out, out_len);
}

ULONG DEVAPI SKF_ExtECCEncrypt(DEVHANDLE hDev, ECCPUBLICKEYBLOB *pECCPubKeyBlob, BYTE *pbPlainText,
                               ULONG ulPlainTextLen, PECCCIPHERBLOB pCipherText)
{
    skf_call call;
    if (smx_skf_open_command(&call, hDev, SKF_DEVICE, SMX_INS_EXT_ECC_ENCRYPT, 0) &&
        skf_valid(&call, pbPlainText != NULL) && smx_skf_put_public_key(&call, pECCPubKeyBlob)) {
        smx_client_put_lv32(call.client, pbPlainText, ulPlainTextLen);
        run_for_ciphertext(&call, pCipherText, ulPlainTextLen);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_ExtECCDecrypt(DEVHANDLE hDev, ECCPRIVATEKEYBLOB *pECCPriKeyBlob,
                               PECCCIPHERBLOB pCipherText, BYTE *pbPlainText,
                               ULONG *pulPlainTextLen)
{
    skf_call call;
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) && skf_valid(&call, pulPlainTextLen != NULL) &&
        begin_with_private_key(&call, SMX_INS_EXT_ECC_DECRYPT, pECCPriKeyBlob) &&
        smx_skf_put_ciphertext_parts(&call, pCipherText)) {
        /* Some callers state no capacity here: they know the size from the blob. */
        if (pbPlainText != NULL && *pulPlainTextLen == 0)
            *pulPlainTextLen = pCipherText->CipherLen;
        run_for_plaintext(&call, pCipherText->CipherLen, pbPlainText, pulPlainTextLen);
    }
    return smx_skf_leave(&call);
}

static ULONG decrypt(HCONTAINER container, uint8_t pair, const ECCCIPHERBLOB *in, BYTE *out,
                     ULONG *out_len)
{
    skf_call call;
    if (smx_skf_open_command(&call, container, SKF_CONTAINER, SMX_INS_ECC_DECRYPT, pair) &&
        smx_skf_put_ciphertext(&call, in))
        run_for_plaintext(&call, in->CipherLen, out, out_len);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_ECCDecrypt(HCONTAINER hContainer, PECCCIPHERBLOB pCipherText, BYTE *pbPlainText,
                            ULONG *pulPlainTextLen)
{
    return decrypt(hContainer, SKF_ENCRYPTION_PAIR, pCipherText, pbPlainText, pulPlainTextLen);
}

ULONG DEVAPI SKFE_ECCDecryptSignKey(HCONTAINER hContainer, PECCCIPHERBLOB pCipherText,
                                    BYTE *pbPlainText, ULONG *pulPlainTextLen)
{
    return decrypt(hContainer, SKF_SIGNING_PAIR, pCipherText, pbPlainText, pulPlainTextLen);
}

ULONG DEVAPI SKFE_ECCDigitalEnvelopTransform(DEVHANDLE hDev, HCONTAINER hContainer,
                                             PECCCIPHERBLOB pBeforeECCCipherBlob,
                                             PECCPUBLICKEYBLOB pPubBlob,
                                             PECCCIPHERBLOB pAfterECCCipherBlob)
{
    skf_call call;
    if (smx_skf_open_command(&call, hContainer, SKF_CONTAINER, SMX_INS_ECC_ENVELOPE_TRANSFORM, 0) &&
        skf_require(&call, hDev == smx_skf_handle_of(call.device), SAR_INVALIDHANDLEERR) &&
        smx_skf_put_ciphertext(&call, pBeforeECCCipherBlob) &&
        smx_skf_put_public_key(&call, pPubBlob))
        run_for_ciphertext(&call, pAfterECCCipherBlob, pBeforeECCCipherBlob->CipherLen);
    return smx_skf_leave(&call);
}

/* The caller has made room for a key of this length, whatever the card sends. */
static bool session_key_len(skf_call *call, size_t *len, ULONG algorithm)
{
    skf_cipher cipher = {.key_len = SMX_SM3_DIGEST_LEN};
    bool is_hmac = algorithm == SGD_SM3_HMAC || algorithm == SGD_SHA256_HMAC ||
                   algorithm == SGD_SM3 || algorithm == SGD_SHA256;
    bool known = is_hmac || smx_skf_find_cipher(call, &cipher, algorithm);
    *len = cipher.key_len;
    return known;
}

ULONG DEVAPI SKF_ECCExportSessionKey(HCONTAINER hContainer, ULONG ulAlgId,
                                     ECCPUBLICKEYBLOB *pPubKey, PECCCIPHERBLOB pData,
                                     HANDLE *phSessionKey)
{
    skf_call call;
    size_t len;
    if (smx_skf_open_command(&call, hContainer, SKF_CONTAINER, SMX_INS_ECC_EXPORT_SESSION_KEY, 0) &&
        skf_valid(&call, pData != NULL && phSessionKey != NULL) &&
        session_key_len(&call, &len, ulAlgId) && smx_skf_put_public_key(&call, pPubKey)) {
        smx_client_put32(call.client, ulAlgId);
        if (smx_skf_run(&call, SKF_WIRE_CIPHERTEXT_LEN + len + 2) &&
            smx_skf_take_ciphertext(&call, pData, len))
            smx_skf_adopt_key(&call, ulAlgId, phSessionKey);
    }
    return smx_skf_leave(&call);
}
