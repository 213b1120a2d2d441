/* What the parts of the OpenSSL provider share. Functions return as OpenSSL's do: 1 or 0. */
#ifndef SMX_PROVIDER_PROVIDER_H
#define SMX_PROVIDER_PROVIDER_H

#include <openssl/core_dispatch.h>
#include <openssl/core_names.h>
#include <openssl/crypto.h>
#include <openssl/params.h>
#include <openssl/proverr.h>
#include <smx/smx.h>

#include "base/base.h"

/* One for each library context that loads the module. Errors go through the core's functions,
 * since a program with a libcrypto of its own has another queue than the one we link with. */
typedef struct {
    const OSSL_CORE_HANDLE *core;
    OSSL_FUNC_core_new_error_fn *new_error;
    OSSL_FUNC_core_set_error_debug_fn *set_error_debug;
    OSSL_FUNC_core_vset_error_fn *vset_error;
} smx_provider;

extern const OSSL_DISPATCH smx_provider_sm3[], smx_provider_ecb[], smx_provider_cbc[],
    smx_provider_cfb[], smx_provider_ofb[], smx_provider_ctr[], smx_provider_gcm[],
    smx_provider_ccm[], smx_provider_xts[], smx_provider_sm2_keys[], smx_provider_sm2_signature[],
    smx_provider_sm2_encryption[];

#define SM2_OID "1.2.156.10197.1.301"
#define SM3_OID "1.2.156.10197.1.401"

/* clang-format off */
#define DISPATCH(id, function) {OSSL_FUNC_##id, (void (*)(void))(function)}
#define DISPATCH_END {0, NULL}
/* clang-format on */

/* Errors. `reason` is one of OpenSSL's PROV_R_ codes, which programs know from its own provider. */

/* Returns 0, for the caller to pass on. */
int smx_provider_raise(const smx_provider *provider, const char *file, int line,
                       const char *function, int reason, const char *cause);

#define FAIL(provider, reason, cause) \
    smx_provider_raise(provider, __FILE__, __LINE__, __func__, reason, cause)

/* 1 for SMX_OK. Any other status is raised. */
int smx_provider_check(const smx_provider *provider, smx_status status);

/* A copy of `model`, or zeros if that is NULL. */
void *smx_provider_new(const smx_provider *provider, const void *model, size_t size);

/* Wipes first. `object` may be NULL. */
void smx_provider_free(void *object, size_t size);

/* Parameters. A handler returns 0 once it has dealt with one, as it does for a name that it does
 * not know, or else the reason to raise. */

typedef int smx_param_getter(void *object, OSSL_PARAM *param);
typedef int smx_param_setter(void *object, const OSSL_PARAM *param);

int smx_params_get(const smx_provider *provider, void *object, OSSL_PARAM params[],
                   smx_param_getter *get);
int smx_params_set(const smx_provider *provider, void *object, const OSSL_PARAM params[],
                   smx_param_setter *set);

SMX_INLINE bool param_is(const OSSL_PARAM *param, const char *name)
{
    return param->key[0] == name[0] && strcmp(param->key, name) == 0;
}

SMX_INLINE bool param_has_bytes(const OSSL_PARAM *param)
{
    return param->data_type == OSSL_PARAM_OCTET_STRING && param->data != NULL;
}

/* These return as handlers do. */
int smx_param_put_size(OSSL_PARAM *param, size_t value);
int smx_param_put_text(OSSL_PARAM *param, const char *text);
int smx_param_put_bytes(OSSL_PARAM *param, const void *bytes, size_t len);
int smx_param_take_uint(const OSSL_PARAM *param, unsigned *value);
int smx_param_take_size(const OSSL_PARAM *param, size_t *value, size_t least, size_t most,
                        int reason_if_outside);

/* A number that describes an algorithm, and so is asked for without any context. */
typedef struct {
    const char *name;
    size_t value;
} smx_fact;

int smx_params_put_facts(OSSL_PARAM params[], const smx_fact *facts, size_t count);

/* Where the parameter's text is among `choices`, in either case of letters; -1 if nowhere. */
int smx_param_choice(const OSSL_PARAM *param, const char *const *choices, size_t count);

/* Defines a function that gives OpenSSL a list of parameter names, whatever it is passed. */
#define PARAM_LIST(name, arguments, ...)                                \
    static const OSSL_PARAM *name arguments                             \
    {                                                                   \
        static const OSSL_PARAM list[] = {__VA_ARGS__, OSSL_PARAM_END}; \
        return list;                                                    \
    }
#define OF_PROVIDER (ossl_unused void *provider)
#define OF_CONTEXT (ossl_unused void *context, ossl_unused void *provider)

#endif
