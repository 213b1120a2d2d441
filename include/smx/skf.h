/* SKF (GM/T 0016): the interface of cryptographic tokens. Link with smx-skf; see docs/skf.md.
 *
 * Every function returns SAR_OK or the cause of its failure, and any thread may call it. A handle
 * that is NULL, closed or of the wrong kind gives SAR_INVALIDHANDLEERR.
 *
 * Where an output has a length, that holds the capacity on entry. A NULL buffer asks for the size,
 * and a short one gives it with SAR_BUFFER_TOO_SMALL; neither advances an operation. A list is
 * names that each end with NUL, and then one more NUL. */
#ifndef SMX_SKF_H
#define SMX_SKF_H

#include <smx/base.h>
#include <smx/skf_types.h>

SMX_BEGIN_DECLS

/* Devices */

/* Blocks until a device comes or goes. After SAR_BUFFER_TOO_SMALL or a size query, the event waits
 * for the next call. A cancelled wait gives SAR_NOT_EVENTERR. */
SMX_API ULONG DEVAPI SKF_WaitForDevEvent(LPSTR szDevName, ULONG *pulDevNameLen, ULONG *pulEvent);
SMX_API ULONG DEVAPI SKF_CancelWaitForDevEvent(void);
SMX_API ULONG DEVAPI SKF_EnumDev(BOOL bPresent, LPSTR szNameList, ULONG *pulSize);
SMX_API ULONG DEVAPI SKF_ConnectDev(LPSTR szName, DEVHANDLE *phDev);
/* Drops the lock and every right, and closes every handle of the connection. */
SMX_API ULONG DEVAPI SKF_DisConnectDev(DEVHANDLE hDev);
SMX_API ULONG DEVAPI SKF_GetDevState(LPSTR szDevName, ULONG *pulDevState);
SMX_API ULONG DEVAPI SKF_SetLabel(DEVHANDLE hDev, LPSTR szLabel);
SMX_API ULONG DEVAPI SKF_GetDevInfo(DEVHANDLE hDev, DEVINFO *pDevInfo);
/* Keeps out every other connection. The timeout is in ms, and 0xFFFFFFFF never ends. The lock is a
 * flag, not a count. */
SMX_API ULONG DEVAPI SKF_LockDev(DEVHANDLE hDev, ULONG ulTimeOut);
SMX_API ULONG DEVAPI SKF_UnlockDev(DEVHANDLE hDev);
/* Sends one command of GM/T 0017, and returns its data and status word. There is no size query. */
SMX_API ULONG DEVAPI SKF_Transmit(DEVHANDLE hDev, BYTE *pbCommand, ULONG ulCommandLen, BYTE *pbData,
                                  ULONG *pulDataLen);

/* Access control. `pulRetryCount` may be NULL. */

/* Takes the last SKF_GenRandom, zero-filled to a block and encrypted under the device key. */
SMX_API ULONG DEVAPI SKF_DevAuth(DEVHANDLE hDev, BYTE *pbAuthData, ULONG ulLen);
SMX_API ULONG DEVAPI SKF_ChangeDevAuthKey(DEVHANDLE hDev, BYTE *pbKeyValue, ULONG ulKeyLen);
SMX_API ULONG DEVAPI SKF_GetPINInfo(HAPPLICATION hApplication, ULONG ulPINType,
                                    ULONG *pulMaxRetryCount, ULONG *pulRemainRetryCount,
                                    BOOL *pbDefaultPin);
SMX_API ULONG DEVAPI SKF_VerifyPIN(HAPPLICATION hApplication, ULONG ulPINType, LPSTR szPIN,
                                   ULONG *pulRetryCount);
SMX_API ULONG DEVAPI SKF_ChangePIN(HAPPLICATION hApplication, ULONG ulPINType, LPSTR szOldPin,
                                   LPSTR szNewPin, ULONG *pulRetryCount);
SMX_API ULONG DEVAPI SKF_UnblockPIN(HAPPLICATION hApplication, LPSTR szAdminPIN, LPSTR szNewUserPIN,
                                    ULONG *pulRetryCount);
SMX_API ULONG DEVAPI SKF_ClearSecureState(HAPPLICATION hApplication);

/* Applications */

SMX_API ULONG DEVAPI SKF_CreateApplication(DEVHANDLE hDev, LPSTR szAppName, LPSTR szAdminPin,
                                           DWORD dwAdminPinRetryCount, LPSTR szUserPin,
                                           DWORD dwUserPinRetryCount, DWORD dwCreateFileRights,
                                           HAPPLICATION *phApplication);
SMX_API ULONG DEVAPI SKF_EnumApplication(DEVHANDLE hDev, LPSTR szAppName, ULONG *pulSize);
SMX_API ULONG DEVAPI SKF_DeleteApplication(DEVHANDLE hDev, LPSTR szAppName);
SMX_API ULONG DEVAPI SKF_OpenApplication(DEVHANDLE hDev, LPSTR szAppName,
                                         HAPPLICATION *phApplication);
SMX_API ULONG DEVAPI SKF_CloseApplication(HAPPLICATION hApplication);

/* Files, of a fixed size up to 65535 bytes */

SMX_API ULONG DEVAPI SKF_CreateFile(HAPPLICATION hApplication, LPSTR szFileName, ULONG ulFileSize,
                                    ULONG ulReadRights, ULONG ulWriteRights);
SMX_API ULONG DEVAPI SKF_DeleteFile(HAPPLICATION hApplication, LPSTR szFileName);
SMX_API ULONG DEVAPI SKF_EnumFiles(HAPPLICATION hApplication, LPSTR szFileList, ULONG *pulSize);
SMX_API ULONG DEVAPI SKF_GetFileInfo(HAPPLICATION hApplication, LPSTR szFileName,
                                     FILEATTRIBUTE *pFileInfo);
SMX_API ULONG DEVAPI SKF_ReadFile(HAPPLICATION hApplication, LPSTR szFileName, ULONG ulOffset,
                                  ULONG ulSize, BYTE *pbOutData, ULONG *pulOutLen);
SMX_API ULONG DEVAPI SKF_WriteFile(HAPPLICATION hApplication, LPSTR szFileName, ULONG ulOffset,
                                   BYTE *pbData, ULONG ulSize);

/* Containers */

SMX_API ULONG DEVAPI SKF_CreateContainer(HAPPLICATION hApplication, LPSTR szContainerName,
                                         HCONTAINER *phContainer);
SMX_API ULONG DEVAPI SKF_DeleteContainer(HAPPLICATION hApplication, LPSTR szContainerName);
SMX_API ULONG DEVAPI SKF_OpenContainer(HAPPLICATION hApplication, LPSTR szContainerName,
                                       HCONTAINER *phContainer);
SMX_API ULONG DEVAPI SKF_CloseContainer(HCONTAINER hContainer);
SMX_API ULONG DEVAPI SKF_EnumContainer(HAPPLICATION hApplication, LPSTR szContainerName,
                                       ULONG *pulSize);
SMX_API ULONG DEVAPI SKF_GetContainerType(HCONTAINER hContainer, ULONG *pulContainerType);
SMX_API ULONG DEVAPI SKF_ImportCertificate(HCONTAINER hContainer, BOOL bSignFlag, BYTE *pbCert,
                                           ULONG ulCertLen);
SMX_API ULONG DEVAPI SKF_ExportCertificate(HCONTAINER hContainer, BOOL bSignFlag, BYTE *pbCert,
                                           ULONG *pulCertLen);

/* Random numbers and RSA */

SMX_API ULONG DEVAPI SKF_GenRandom(DEVHANDLE hDev, BYTE *pbRandom, ULONG ulRandomLen);
SMX_API ULONG DEVAPI SKF_GenRSAKeyPair(HCONTAINER hContainer, ULONG ulBitsLen,
                                       RSAPUBLICKEYBLOB *pBlob);
SMX_API ULONG DEVAPI SKF_ImportRSAKeyPair(HCONTAINER hContainer, ULONG ulSymAlgId,
                                          BYTE *pbWrappedKey, ULONG ulWrappedKeyLen,
                                          BYTE *pbEncryptedData, ULONG ulEncryptedDataLen);
/* Pads as PKCS #1 v1.5 and does not hash: the caller supplies the DigestInfo. */
SMX_API ULONG DEVAPI SKF_RSASignData(HCONTAINER hContainer, BYTE *pbData, ULONG ulDataLen,
                                     BYTE *pbSignature, ULONG *pulSignLen);
SMX_API ULONG DEVAPI SKF_RSAVerify(DEVHANDLE hDev, RSAPUBLICKEYBLOB *pRSAPubKeyBlob, BYTE *pbData,
                                   ULONG ulDataLen, BYTE *pbSignature, ULONG ulSignLen);
SMX_API ULONG DEVAPI SKF_RSAExportSessionKey(HCONTAINER hContainer, ULONG ulAlgId,
                                             RSAPUBLICKEYBLOB *pPubKey, BYTE *pbData,
                                             ULONG *pulDataLen, HANDLE *phSessionKey);
SMX_API ULONG DEVAPI SKF_GenExtRSAKey(DEVHANDLE hDev, ULONG ulBitsLen, RSAPRIVATEKEYBLOB *pBlob);
SMX_API ULONG DEVAPI SKF_ExtRSAPubKeyOperation(DEVHANDLE hDev, RSAPUBLICKEYBLOB *pRSAPubKeyBlob,
                                               BYTE *pbInput, ULONG ulInputLen, BYTE *pbOutput,
                                               ULONG *pulOutputLen);
SMX_API ULONG DEVAPI SKF_ExtRSAPriKeyOperation(DEVHANDLE hDev, RSAPRIVATEKEYBLOB *pRSAPriKeyBlob,
                                               BYTE *pbInput, ULONG ulInputLen, BYTE *pbOutput,
                                               ULONG *pulOutputLen);

/* SM2. Signatures cover the 32-byte digest SM3(Z || message), which SKF_DigestInit can start. */

SMX_API ULONG DEVAPI SKF_GenECCKeyPair(HCONTAINER hContainer, ULONG ulAlgId,
                                       ECCPUBLICKEYBLOB *pBlob);
SMX_API ULONG DEVAPI SKF_ImportECCKeyPair(HCONTAINER hContainer,
                                          PENVELOPEDKEYBLOB pEnvelopedKeyBlob);
SMX_API ULONG DEVAPI SKF_ECCSignData(HCONTAINER hContainer, BYTE *pbData, ULONG ulDataLen,
                                     PECCSIGNATUREBLOB pSignature);
SMX_API ULONG DEVAPI SKF_ECCVerify(DEVHANDLE hDev, ECCPUBLICKEYBLOB *pECCPubKeyBlob, BYTE *pbData,
                                   ULONG ulDataLen, PECCSIGNATUREBLOB pSignature);
SMX_API ULONG DEVAPI SKF_ECCExportSessionKey(HCONTAINER hContainer, ULONG ulAlgId,
                                             ECCPUBLICKEYBLOB *pPubKey, PECCCIPHERBLOB pData,
                                             HANDLE *phSessionKey);
SMX_API ULONG DEVAPI SKF_ExtECCEncrypt(DEVHANDLE hDev, ECCPUBLICKEYBLOB *pECCPubKeyBlob,
                                       BYTE *pbPlainText, ULONG ulPlainTextLen,
                                       PECCCIPHERBLOB pCipherText);
SMX_API ULONG DEVAPI SKF_ExtECCDecrypt(DEVHANDLE hDev, ECCPRIVATEKEYBLOB *pECCPriKeyBlob,
                                       PECCCIPHERBLOB pCipherText, BYTE *pbPlainText,
                                       ULONG *pulPlainTextLen);
/* These two take input of any length but 32 as a message, under the default ID. */
SMX_API ULONG DEVAPI SKF_ExtECCSign(DEVHANDLE hDev, ECCPRIVATEKEYBLOB *pECCPriKeyBlob, BYTE *pbData,
                                    ULONG ulDataLen, PECCSIGNATUREBLOB pSignature);
SMX_API ULONG DEVAPI SKF_ExtECCVerify(DEVHANDLE hDev, ECCPUBLICKEYBLOB *pECCPubKeyBlob,
                                      BYTE *pbData, ULONG ulDataLen, PECCSIGNATUREBLOB pSignature);
/* Key exchange: the initiator ("sponsor") calls the first and third, the responder the second. */
SMX_API ULONG DEVAPI SKF_GenerateAgreementDataWithECC(HCONTAINER hContainer, ULONG ulAlgId,
                                                      ECCPUBLICKEYBLOB *pTempECCPubKeyBlob,
                                                      BYTE *pbID, ULONG ulIDLen,
                                                      HANDLE *phAgreementHandle);
SMX_API ULONG DEVAPI SKF_GenerateAgreementDataAndKeyWithECC(
    HANDLE hContainer, ULONG ulAlgId, ECCPUBLICKEYBLOB *pSponsorECCPubKeyBlob,
    ECCPUBLICKEYBLOB *pSponsorTempECCPubKeyBlob, ECCPUBLICKEYBLOB *pTempECCPubKeyBlob, BYTE *pbID,
    ULONG ulIDLen, BYTE *pbSponsorID, ULONG ulSponsorIDLen, HANDLE *phKeyHandle);
SMX_API ULONG DEVAPI SKF_GenerateKeyWithECC(HANDLE hAgreementHandle,
                                            ECCPUBLICKEYBLOB *pECCPubKeyBlob,
                                            ECCPUBLICKEYBLOB *pTempECCPubKeyBlob, BYTE *pbID,
                                            ULONG ulIDLen, HANDLE *phKeyHandle);

/* Keys and ciphers. Input and output may be the same buffer. */

SMX_API ULONG DEVAPI SKF_ExportPublicKey(HCONTAINER hContainer, BOOL bSignFlag, BYTE *pbBlob,
                                         ULONG *pulBlobLen);
SMX_API ULONG DEVAPI SKF_ImportSessionKey(HCONTAINER hContainer, ULONG ulAlgId, BYTE *pbWrapedData,
                                          ULONG ulWrapedLen, HANDLE *phKey);
SMX_API ULONG DEVAPI SKF_SetSymmKey(DEVHANDLE hDev, BYTE *pbKey, ULONG ulAlgID, HANDLE *phKey);
SMX_API ULONG DEVAPI SKF_EncryptInit(HANDLE hKey, BLOCKCIPHERPARAM EncryptParam);
SMX_API ULONG DEVAPI SKF_Encrypt(HANDLE hKey, BYTE *pbData, ULONG ulDataLen, BYTE *pbEncryptedData,
                                 ULONG *pulEncryptedLen);
SMX_API ULONG DEVAPI SKF_EncryptUpdate(HANDLE hKey, BYTE *pbData, ULONG ulDataLen,
                                       BYTE *pbEncryptedData, ULONG *pulEncryptedLen);
SMX_API ULONG DEVAPI SKF_EncryptFinal(HANDLE hKey, BYTE *pbEncryptedData,
                                      ULONG *pulEncryptedDataLen);
SMX_API ULONG DEVAPI SKF_DecryptInit(HANDLE hKey, BLOCKCIPHERPARAM DecryptParam);
SMX_API ULONG DEVAPI SKF_Decrypt(HANDLE hKey, BYTE *pbEncryptedData, ULONG ulEncryptedLen,
                                 BYTE *pbData, ULONG *pulDataLen);
SMX_API ULONG DEVAPI SKF_DecryptUpdate(HANDLE hKey, BYTE *pbEncryptedData, ULONG ulEncryptedLen,
                                       BYTE *pbData, ULONG *pulDataLen);
SMX_API ULONG DEVAPI SKF_DecryptFinal(HANDLE hKey, BYTE *pbDecryptedData,
                                      ULONG *pulDecryptedDataLen);

/* Digests and CBC-MAC */

/* With SM3 and an ID that is not empty, the digest starts with Z. */
SMX_API ULONG DEVAPI SKF_DigestInit(DEVHANDLE hDev, ULONG ulAlgID, ECCPUBLICKEYBLOB *pPubKey,
                                    BYTE *pucID, ULONG ulIDLen, HANDLE *phHash);
SMX_API ULONG DEVAPI SKF_Digest(HANDLE hHash, BYTE *pbData, ULONG ulDataLen, BYTE *pbHashData,
                                ULONG *pulHashLen);
SMX_API ULONG DEVAPI SKF_DigestUpdate(HANDLE hHash, BYTE *pbData, ULONG ulDataLen);
SMX_API ULONG DEVAPI SKF_DigestFinal(HANDLE hHash, BYTE *pHashData, ULONG *pulHashLen);
SMX_API ULONG DEVAPI SKF_MacInit(HANDLE hKey, BLOCKCIPHERPARAM *pMacParam, HANDLE *phMac);
SMX_API ULONG DEVAPI SKF_Mac(HANDLE hMac, BYTE *pbData, ULONG ulDataLen, BYTE *pbMacData,
                             ULONG *pulMacLen);
SMX_API ULONG DEVAPI SKF_MacUpdate(HANDLE hMac, BYTE *pbData, ULONG ulDataLen);
SMX_API ULONG DEVAPI SKF_MacFinal(HANDLE hMac, BYTE *pbMacData, ULONG *pulMacDataLen);
/* Closes a key, digest, MAC or agreement. */
SMX_API ULONG DEVAPI SKF_CloseHandle(HANDLE hHandle);

/* Extensions that hardware tokens commonly have */

SMX_API ULONG DEVAPI SKF_ImportPlainECCKeyPair(HCONTAINER hContainer, PECCPRIVATEKEYBLOB pPriBlob,
                                               PECCPUBLICKEYBLOB pPubBlob, UINT pKeyType);
SMX_API ULONG DEVAPI SKF_ECCDecrypt(HCONTAINER hContainer, PECCCIPHERBLOB pCipherText,
                                    BYTE *pbPlainText, ULONG *pulPlainTextLen);
/* Refused unless the token was made to allow it. */
SMX_API ULONG DEVAPI SKFE_ECCDecryptSignKey(HCONTAINER hContainer, PECCCIPHERBLOB pCipherText,
                                            BYTE *pbPlainText, ULONG *pulPlainTextLen);
SMX_API ULONG DEVAPI SKFE_ECCDigitalEnvelopTransform(DEVHANDLE hDev, HCONTAINER hContainer,
                                                     PECCCIPHERBLOB pBeforeECCCipherBlob,
                                                     PECCPUBLICKEYBLOB pPubBlob,
                                                     PECCCIPHERBLOB pAfterECCCipherBlob);
SMX_API ULONG DEVAPI SKFE_GenExtECCKey(DEVHANDLE hDev, PECCPRIVATEKEYBLOB pPriBlob,
                                       PECCPUBLICKEYBLOB pPubBlob);
/* These four run on the host, not on the card. */
SMX_API ULONG DEVAPI SKF_ExtECCEncryptSuper(DEVHANDLE hDev, ECCPUBLICKEYBLOB *pECCPubKeyBlob,
                                            BYTE *pbPlainText, ULONG ulPlainTextLen,
                                            PECCCIPHERBLOB pCipherText);
SMX_API ULONG DEVAPI SKF_ExtECCDecryptSuper(DEVHANDLE hDev, ECCPRIVATEKEYBLOB *pECCPriKeyBlob,
                                            PECCCIPHERBLOB pCipherText, BYTE *pbPlainText,
                                            ULONG *pulPlainTextLen);
SMX_API ULONG DEVAPI SKF_ExtECCSignSuper(DEVHANDLE hDev, ECCPRIVATEKEYBLOB *pECCPriKeyBlob,
                                         BYTE *pbData, ULONG ulDataLen,
                                         PECCSIGNATUREBLOB pSignature);
SMX_API ULONG DEVAPI SKF_ExtECCVerifySuper(DEVHANDLE hDev, ECCPUBLICKEYBLOB *pECCPubKeyBlob,
                                           BYTE *pbData, ULONG ulDataLen,
                                           PECCSIGNATUREBLOB pSignature);
SMX_API ULONG DEVAPI SKFE_SetSN(DEVHANDLE hDev, CHAR *SN, UINT SNLen);
SMX_API ULONG DEVAPI SKFE_GetHwCode(DEVHANDLE hDev, BYTE *pHwCode, ULONG *pulHwCodeLen);
SMX_API ULONG DEVAPI SKFE_GetFwPublicKey(DEVHANDLE hDev, BYTE *pPublicKey, ULONG *pulLen);
SMX_API ULONG DEVAPI SKFE_GetProductInfo(DEVHANDLE hDev, PPRODUCTINFO pProductInfo);
SMX_API ULONG DEVAPI SKFE_GetPlatformType(DEVHANDLE hDev, ULONG *pulPlatformType);
SMX_API ULONG DEVAPI SKFE_IssueCard(void);
SMX_API ULONG DEVAPI SKFE_UpdateFirmware(LPSTR szDevPath, BYTE *FirmwareData, ULONG FirmwareSize);

/* The commands that GM/T 0017-2023 added, under names of smx's own: HMAC, and calls that take keys
 * in clear */

SMX_API ULONG DEVAPI SKFX_ImportSymmKey(HANDLE hDevOrContainer, ULONG alg, BYTE *key, ULONG keyLen,
                                        HANDLE *phKey);
SMX_API ULONG DEVAPI SKFX_HMACInit(HANDLE hKey, ULONG alg, HANDLE *phMac);
SMX_API ULONG DEVAPI SKFX_HMAC(HANDLE hMac, BYTE *in, ULONG inLen, BYTE *mac, ULONG *macLen);
SMX_API ULONG DEVAPI SKFX_HMACUpdate(HANDLE hMac, BYTE *in, ULONG inLen);
SMX_API ULONG DEVAPI SKFX_HMACFinal(HANDLE hMac, BYTE *mac, ULONG *macLen);
SMX_API ULONG DEVAPI SKFX_ExtSymmKeyEncrypt(DEVHANDLE hDev, ULONG alg, BYTE *key, ULONG keyLen,
                                            BLOCKCIPHERPARAM *param, BYTE *in, ULONG inLen,
                                            BYTE *out, ULONG *outLen);
SMX_API ULONG DEVAPI SKFX_ExtSymmKeyDecrypt(DEVHANDLE hDev, ULONG alg, BYTE *key, ULONG keyLen,
                                            BLOCKCIPHERPARAM *param, BYTE *in, ULONG inLen,
                                            BYTE *out, ULONG *outLen);
SMX_API ULONG DEVAPI SKFX_ExtHMAC(DEVHANDLE hDev, ULONG alg, BYTE *key, ULONG keyLen, BYTE *in,
                                  ULONG inLen, BYTE *mac, ULONG *macLen);

/* SM9, with values in the form of GM/T 0017 Annex D. A point of G1 has 64 bytes and one of G2 128.
 * A NULL master key means the one that the application holds. */

SMX_API ULONG DEVAPI SKFX_ImportSM9MasterPublicKey(HAPPLICATION hApp, BOOL bSign, BYTE *point,
                                                   ULONG pointLen);
SMX_API ULONG DEVAPI SKFX_ExportSM9MasterPublicKey(HAPPLICATION hApp, BOOL bSign, BYTE *point,
                                                   ULONG *pointLen);
SMX_API ULONG DEVAPI SKFX_GenSM9EncMasterKeyPair(HAPPLICATION hApp, BYTE pub[64]);
SMX_API ULONG DEVAPI SKFX_ImportSM9UserKey(HCONTAINER hCon, ULONG kindP1, BYTE *envelope,
                                           ULONG envelopeLen);
SMX_API ULONG DEVAPI SKFX_SM9SignData(HCONTAINER hCon, BYTE digest[32], BYTE sig[96]);
SMX_API ULONG DEVAPI SKFX_SM9Verify(HAPPLICATION hApp, BYTE *signMaster, BYTE *id, ULONG idLen,
                                    BYTE digest[32], BYTE sig[96]);
SMX_API ULONG DEVAPI SKFX_SM9KeyEncapsulate(HAPPLICATION hApp, ULONG alg, BYTE *encMaster, BYTE *id,
                                            ULONG idLen, BYTE package[64], HANDLE *phKey);
SMX_API ULONG DEVAPI SKFX_SM9KeyDecapsulate(HCONTAINER hCon, ULONG alg, BYTE package[64],
                                            HANDLE *phKey);
SMX_API ULONG DEVAPI SKFX_SM9Encrypt(HAPPLICATION hApp, ULONG sm9Alg, BYTE *encMaster, BYTE *id,
                                     ULONG idLen, BYTE *iv, ULONG ivLen, BYTE *in, ULONG inLen,
                                     BYTE *out, ULONG *outLen);
SMX_API ULONG DEVAPI SKFX_SM9Decrypt(HCONTAINER hCon, BYTE *iv, ULONG ivLen, BYTE *in, ULONG inLen,
                                     BYTE *out, ULONG *outLen);
SMX_API ULONG DEVAPI SKFX_SM9GenerateAgreementData(HCONTAINER hCon, ULONG alg, BYTE *peerId,
                                                   ULONG peerIdLen, BYTE ra[64],
                                                   HANDLE *phAgreement);
SMX_API ULONG DEVAPI SKFX_SM9GenerateAgreementDataAndKey(HCONTAINER hCon, ULONG alg, BYTE ra[64],
                                                         BYTE *peerId, ULONG peerIdLen, BYTE rb[64],
                                                         HANDLE *phKey);
SMX_API ULONG DEVAPI SKFX_SM9GenerateKey(HANDLE hAgreement, BYTE rb[64], HANDLE *phKey);
SMX_API ULONG DEVAPI SKFX_ExtSM9Sign(DEVHANDLE hDev, BYTE signMaster[128], BYTE userKey[64],
                                     BYTE digest[32], BYTE sig[96]);
SMX_API ULONG DEVAPI SKFX_ExtSM9Decrypt(DEVHANDLE hDev, BYTE userKey[128], BYTE *id, ULONG idLen,
                                        BYTE *iv, ULONG ivLen, BYTE *in, ULONG inLen, BYTE *out,
                                        ULONG *outLen);

/* Key derivation for IKE, IPsec and TLCP (GM/T 0017 Annex F). A key of 0 bits gets a NULL handle.
 * If `wrapKey` is not NULL, out[i] receives key i encrypted to it. Derived keys encrypt as CBC. */

/* SKEYID_d, SKEYID_a and SKEYID_e. */
SMX_API ULONG DEVAPI SKFX_GenKeyWithIKE(HCONTAINER hCon, BYTE *ni, ULONG niLen, BYTE *nr,
                                        ULONG nrLen, BYTE ckyI[8], BYTE ckyR[8], ULONG prf,
                                        ULONG bits[3], ECCPUBLICKEYBLOB *wrapKey, HANDLE keys[3],
                                        ECCCIPHERBLOB *out[3]);
/* The cipher key and the MAC key. */
SMX_API ULONG DEVAPI SKFX_GenKeyWithIPSEC(HANDLE hSkeyidD, BYTE protocol, BYTE spi[4], BYTE *ni,
                                          ULONG niLen, BYTE *nr, ULONG nrLen, ULONG prf,
                                          ULONG bits[2], ECCPUBLICKEYBLOB *wrapKey, HANDLE keys[2],
                                          ECCCIPHERBLOB *out[2]);
/* The client's and the server's MAC keys, and then their cipher keys. */
SMX_API ULONG DEVAPI SKFX_GenKeyWithSSL(HANDLE hPreMaster, BYTE clientRandom[32],
                                        BYTE serverRandom[32], ULONG prf, ULONG bits[4],
                                        ULONG ivLen, BYTE *clientIV, BYTE *serverIV,
                                        ECCPUBLICKEYBLOB *wrapKey, HANDLE keys[4],
                                        ECCCIPHERBLOB *out[4]);

/* Other spellings in use */

SMX_API ULONG DEVAPI SKF_ECCDecryptSignKey(HCONTAINER hContainer, PECCCIPHERBLOB pCipherText,
                                           BYTE *pbPlainText, ULONG *pulPlainTextLen);
SMX_API ULONG DEVAPI SKF_GetContianerType(HCONTAINER hContainer, ULONG *pulContainerType);
SMX_API ULONG DEVAPI SKF_DisconnectDev(DEVHANDLE hDev);
SMX_API ULONG DEVAPI SKF_ClearSecueState(HAPPLICATION hApplication);
SMX_API ULONG DEVAPI SKF_ECCPrvKeyDecrypt(HCONTAINER hContainer, PECCCIPHERBLOB pCipherText,
                                          BYTE *pbPlainText, ULONG *pulPlainTextLen);

SMX_END_DECLS
#endif
