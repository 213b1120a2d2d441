#ifndef SMX_TESTS_PROVIDER_LIBRARY_H
#define SMX_TESTS_PROVIDER_LIBRARY_H

#include <openssl/evp.h>
#include <openssl/provider.h>
#include <stdlib.h>

#include "base/base.h"

/* The provider linked into this program, set up as docs/provider.md sets up the module. */
SMX_INLINE OSSL_LIB_CTX *library_with_smx(void)
{
    OSSL_LIB_CTX *library = OSSL_LIB_CTX_new();
    if (library == NULL || !OSSL_PROVIDER_add_builtin(library, "smx", OSSL_provider_init) ||
        !OSSL_PROVIDER_load(library, "default") || !OSSL_PROVIDER_load(library, "smx") ||
        !EVP_set_default_properties(library, "?provider=smx"))
        abort();
    return library;
}

#endif
