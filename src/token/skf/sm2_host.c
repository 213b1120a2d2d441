/* SM2 with the caller's keys, in the engine. These check the handle, and then leave the connection
 * free for other threads. */
#include "token/skf/blobs.h"

static bool is_connected(skf_call *call, DEVHANDLE device)
{
    smx_skf_enter_quietly(call, device, SKF_DEVICE);
    return smx_skf_leave(call) == SAR_OK;
}

ULONG DEVAPI SKF_ExtECCEncryptSuper(DEVHANDLE hDev, ECCPUBLICKEYBLOB *pECCPubKeyBlob,
                                    BYTE *pbPlainText, ULONG ulPlainTextLen,
                                    PECCCIPHERBLOB pCipherText)
{
    skf_call call;
    smx_sm2_public_key key;
    uint8_t c1[SKF_PAIR_LEN], c3[SMX_SM3_DIGEST_LEN];
    if (is_connected(&call, hDev) && skf_valid(&call, pbPlainText != NULL && pCipherText != NULL) &&
        smx_skf_read_public_key(&call, &key, pECCPubKeyBlob) &&
        skf_engine(&call, smx_sm2_encrypt_parts(&key, c1, c3, SKF_C2(pCipherText), pbPlainText,
                                                ulPlainTextLen, NULL)))
        smx_skf_write_ciphertext(pCipherText, c1, c3, ulPlainTextLen);
    return call.result;
}

ULONG DEVAPI SKF_ExtECCDecryptSuper(DEVHANDLE hDev, ECCPRIVATEKEYBLOB *pECCPriKeyBlob,
                                    PECCCIPHERBLOB pCipherText, BYTE *pbPlainText,
                                    ULONG *pulPlainTextLen)
{
    skf_call call;
    smx_sm2_private_key key;
    uint8_t c1[SKF_PAIR_LEN];
    if (is_connected(&call, hDev) && smx_skf_read_c1(&call, c1, pCipherText) &&
        smx_skf_reserve(&call, pbPlainText, pulPlainTextLen, pCipherText->CipherLen) &&
        smx_skf_read_private_key(&call, &key, pECCPriKeyBlob))
        skf_engine(&call, smx_sm2_decrypt_parts(&key, pbPlainText, c1, sizeof c1, pCipherText->HASH,
                                                SKF_C2(pCipherText), pCipherText->CipherLen));
    smx_sm2_private_key_wipe(&key);
    return call.result;
}

ULONG DEVAPI SKF_ExtECCSignSuper(DEVHANDLE hDev, ECCPRIVATEKEYBLOB *pECCPriKeyBlob, BYTE *pbData,
                                 ULONG ulDataLen, PECCSIGNATUREBLOB pSignature)
{
    skf_call call;
    smx_sm2_private_key key;
    uint8_t signature[SKF_PAIR_LEN];
    if (is_connected(&call, hDev) && skf_valid(&call, pSignature != NULL) &&
        skf_is_digest(&call, pbData, ulDataLen) &&
        smx_skf_read_private_key(&call, &key, pECCPriKeyBlob) &&
        skf_engine(&call, smx_sm2_sign_digest(&key, signature, pbData, NULL)))
        smx_skf_write_signature(pSignature, signature);
    smx_sm2_private_key_wipe(&key);
    return call.result;
}

ULONG DEVAPI SKF_ExtECCVerifySuper(DEVHANDLE hDev, ECCPUBLICKEYBLOB *pECCPubKeyBlob, BYTE *pbData,
                                   ULONG ulDataLen, PECCSIGNATUREBLOB pSignature)
{
    skf_call call;
    smx_sm2_public_key key;
    uint8_t signature[SKF_PAIR_LEN];
    if (is_connected(&call, hDev) && skf_is_digest(&call, pbData, ulDataLen) &&
        smx_skf_read_signature(&call, signature, pSignature) &&
        smx_skf_read_public_key(&call, &key, pECCPubKeyBlob))
        skf_engine(&call, smx_sm2_verify_digest(&key, signature, pbData));
    return call.result;
}
