/* The way to OpenSSL's error queue, and allocation that reports there. */
#include <openssl/err.h>

#include "provider/provider.h"

static void set_error(const smx_provider *provider, int reason, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    provider->vset_error(provider->core, (uint32_t)ERR_PACK(ERR_LIB_PROV, 0, (unsigned)reason),
                         format, arguments);
    va_end(arguments);
}

int smx_provider_raise(const smx_provider *provider, const char *file, int line,
                       const char *function, int reason, const char *cause)
{
    provider->new_error(provider->core);
    provider->set_error_debug(provider->core, file, line, function);
    set_error(provider, reason, "smx: %s", cause);
    return 0;
}

static int reason_for(smx_status status)
{
    switch (status) {
    case SMX_ERR_BUFFER_TOO_SMALL:
        return PROV_R_OUTPUT_BUFFER_TOO_SMALL;
    case SMX_ERR_PARTIAL_BLOCK:
        return PROV_R_WRONG_FINAL_BLOCK_LENGTH;
    case SMX_ERR_INPUT_TOO_SHORT:
    case SMX_ERR_INPUT_TOO_LONG:
    case SMX_ERR_LENGTH_MISMATCH:
        return PROV_R_INVALID_INPUT_LENGTH;
    case SMX_ERR_BAD_PADDING:
    case SMX_ERR_BAD_CIPHERTEXT:
        return PROV_R_BAD_DECRYPT;
    case SMX_ERR_STATE:
        return PROV_R_INVALID_STATE;
    case SMX_ERR_BAD_TAG:
        return PROV_R_CIPHER_OPERATION_FAILED;
    case SMX_ERR_RANDOM:
        return PROV_R_GENERATE_ERROR;
    case SMX_ERR_SELF_TEST:
        return PROV_R_SELF_TEST_KAT_FAILURE;
    case SMX_ERR_NO_MEMORY:
        return ERR_R_MALLOC_FAILURE;
    default:
        return PROV_R_INVALID_DATA;
    }
}

int smx_provider_check(const smx_provider *provider, smx_status status)
{
    return status == SMX_OK || FAIL(provider, reason_for(status), smx_status_string(status));
}

void *smx_provider_new(const smx_provider *provider, const void *model, size_t size)
{
    void *object = model != NULL ? OPENSSL_memdup(model, size) : OPENSSL_zalloc(size);
    if (object == NULL)
        smx_provider_check(provider, SMX_ERR_NO_MEMORY);
    return object;
}

void smx_provider_free(void *object, size_t size)
{
    if (object != NULL)
        smx_wipe(object, size);
    OPENSSL_free(object);
}
