/* A user's program, in the common part of C and C++. The macros say which libraries it calls. */
#include <smx/smx.h>
#include <stdio.h>

#ifdef WITH_CARD
#include <smx/card.h>
#endif
#ifdef WITH_LIBCRYPTO
#include <smx/libcrypto.h>
#endif
#ifdef WITH_SKF
#include <smx/skf.h>
#endif
#ifdef WITH_OPENSSL
#include <openssl/evp.h>
#endif

int main(void)
{
    uint8_t digest[SMX_SM3_DIGEST_LEN];
    smx_sm3(digest, "abc", 3);
#ifdef WITH_CARD
    if (smx_card_size() == 0)
        return 1;
#endif
#ifdef WITH_LIBCRYPTO
    if (smx_card_libcrypto() == NULL)
        return 1;
#endif
#ifdef WITH_SKF
    if (SKF_DisConnectDev(NULL) != SAR_INVALIDHANDLEERR)
        return 1;
#endif
#ifdef WITH_OPENSSL
    uint8_t theirs[SMX_SM3_DIGEST_LEN];
    if (!EVP_Digest("abc", 3, theirs, NULL, EVP_sm3(), NULL) || !smx_equal(digest, theirs, 32))
        return 1;
#endif
    for (size_t i = 0; i < sizeof digest; i++)
        printf("%02x", digest[i]);
    return 0;
}
