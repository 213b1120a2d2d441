/* Names that vendors' manuals and headers give to functions that have another. */
#include <smx/skf.h>

ULONG DEVAPI SKF_DisconnectDev(DEVHANDLE hDev)
{
    return SKF_DisConnectDev(hDev);
}

ULONG DEVAPI SKF_ClearSecueState(HAPPLICATION hApplication)
{
    return SKF_ClearSecureState(hApplication);
}

ULONG DEVAPI SKF_GetContianerType(HCONTAINER hContainer, ULONG *pulContainerType)
{
    return SKF_GetContainerType(hContainer, pulContainerType);
}

ULONG DEVAPI SKF_ECCDecryptSignKey(HCONTAINER hContainer, PECCCIPHERBLOB pCipherText,
                                   BYTE *pbPlainText, ULONG *pulPlainTextLen)
{
    return SKFE_ECCDecryptSignKey(hContainer, pCipherText, pbPlainText, pulPlainTextLen);
}

ULONG DEVAPI SKF_ECCPrvKeyDecrypt(HCONTAINER hContainer, PECCCIPHERBLOB pCipherText,
                                  BYTE *pbPlainText, ULONG *pulPlainTextLen)
{
    return SKF_ECCDecrypt(hContainer, pCipherText, pbPlainText, pulPlainTextLen);
}
