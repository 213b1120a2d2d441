/* The module's one exported function, and the algorithms that it offers under OpenSSL's names. */
#include "provider/provider.h"

/* clang-format off */
#define ALGORITHM(names, functions) {names, "provider=smx", functions, NULL}
/* clang-format on */
#define SM4_OID "1.2.156.10197.1.104"

static const OSSL_ALGORITHM digests[] = {ALGORITHM("SM3:" SM3_OID, smx_provider_sm3), {0}};

static const OSSL_ALGORITHM ciphers[] = {
    ALGORITHM("SM4-ECB:" SM4_OID ".1", smx_provider_ecb),
    ALGORITHM("SM4-CBC:SM4:" SM4_OID ".2", smx_provider_cbc),
    ALGORITHM("SM4-OFB:SM4-OFB128:" SM4_OID ".3", smx_provider_ofb),
    ALGORITHM("SM4-CFB:SM4-CFB128:" SM4_OID ".4", smx_provider_cfb),
    ALGORITHM("SM4-CTR:" SM4_OID ".7", smx_provider_ctr),
    ALGORITHM("SM4-GCM:" SM4_OID ".8", smx_provider_gcm),
    ALGORITHM("SM4-CCM:" SM4_OID ".9", smx_provider_ccm),
    ALGORITHM("SM4-XTS:" SM4_OID ".10", smx_provider_xts),
    {0},
};

static const OSSL_ALGORITHM keys[] = {ALGORITHM("SM2:" SM2_OID, smx_provider_sm2_keys), {0}};
static const OSSL_ALGORITHM signatures[] = {ALGORITHM("SM2:" SM2_OID, smx_provider_sm2_signature),
                                            {0}};
static const OSSL_ALGORITHM encryption[] = {ALGORITHM("SM2:" SM2_OID, smx_provider_sm2_encryption),
                                            {0}};

static const OSSL_ALGORITHM *algorithms(ossl_unused void *provider, int operation, int *no_cache)
{
    *no_cache = 0;
    switch (operation) {
    case OSSL_OP_DIGEST:
        return digests;
    case OSSL_OP_CIPHER:
        return ciphers;
    case OSSL_OP_KEYMGMT:
        return keys;
    case OSSL_OP_SIGNATURE:
        return signatures;
    case OSSL_OP_ASYM_CIPHER:
        return encryption;
    default:
        return NULL;
    }
}

PARAM_LIST(gettable, OF_PROVIDER, OSSL_PARAM_utf8_ptr(OSSL_PROV_PARAM_NAME, NULL, 0),
           OSSL_PARAM_utf8_ptr(OSSL_PROV_PARAM_VERSION, NULL, 0),
           OSSL_PARAM_utf8_ptr(OSSL_PROV_PARAM_BUILDINFO, NULL, 0),
           OSSL_PARAM_int(OSSL_PROV_PARAM_STATUS, NULL))

static int get_param(ossl_unused void *provider, OSSL_PARAM *param)
{
    if (param_is(param, OSSL_PROV_PARAM_NAME))
        return smx_param_put_text(param, "smx");
    if (param_is(param, OSSL_PROV_PARAM_VERSION))
        return smx_param_put_text(param, smx_version());
    if (param_is(param, OSSL_PROV_PARAM_BUILDINFO))
        return smx_param_put_text(param, smx_cpu_level());
    return param_is(param, OSSL_PROV_PARAM_STATUS) ? smx_param_put_size(param, 1) : 0;
}

static int get_params(void *provider, OSSL_PARAM params[])
{
    return smx_params_get(provider, provider, params, get_param);
}

static int self_test(void *provider)
{
    return smx_provider_check(provider, smx_self_test());
}

static void teardown(void *provider)
{
    OPENSSL_free(provider);
}

SMX_API int OSSL_provider_init(const OSSL_CORE_HANDLE *handle, const OSSL_DISPATCH *in,
                               const OSSL_DISPATCH **out, void **provctx)
{
    static const OSSL_DISPATCH functions[] = {
        DISPATCH(PROVIDER_QUERY_OPERATION, algorithms),
        DISPATCH(PROVIDER_GETTABLE_PARAMS, gettable),
        DISPATCH(PROVIDER_GET_PARAMS, get_params),
        DISPATCH(PROVIDER_SELF_TEST, self_test),
        DISPATCH(PROVIDER_TEARDOWN, teardown),
        DISPATCH_END,
    };
    smx_provider provider = {.core = handle};
    for (; in->function_id != 0; in++) {
        if (in->function_id == OSSL_FUNC_CORE_NEW_ERROR)
            provider.new_error = OSSL_FUNC_core_new_error(in);
        else if (in->function_id == OSSL_FUNC_CORE_SET_ERROR_DEBUG)
            provider.set_error_debug = OSSL_FUNC_core_set_error_debug(in);
        else if (in->function_id == OSSL_FUNC_CORE_VSET_ERROR)
            provider.vset_error = OSSL_FUNC_core_vset_error(in);
    }
    if (!provider.new_error || !provider.set_error_debug || !provider.vset_error)
        return 0;
    *out = functions;
    *provctx = smx_provider_new(&provider, &provider, sizeof provider);
    return *provctx != NULL;
}
