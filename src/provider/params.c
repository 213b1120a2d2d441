/* Walking through OpenSSL's lists of parameters. */
#include <strings.h>

#include "provider/provider.h"

int smx_params_get(const smx_provider *provider, void *object, OSSL_PARAM params[],
                   smx_param_getter *get)
{
    for (OSSL_PARAM *param = params; param != NULL && param->key != NULL; param++) {
        int reason = get(object, param);
        if (reason != 0)
            return FAIL(provider, reason, param->key);
    }
    return 1;
}

int smx_params_set(const smx_provider *provider, void *object, const OSSL_PARAM params[],
                   smx_param_setter *set)
{
    for (const OSSL_PARAM *param = params; param != NULL && param->key != NULL; param++) {
        int reason = set(object, param);
        if (reason != 0)
            return FAIL(provider, reason, param->key);
    }
    return 1;
}

static int outcome(int done)
{
    return done ? 0 : PROV_R_FAILED_TO_SET_PARAMETER;
}

int smx_param_put_size(OSSL_PARAM *param, size_t value)
{
    return outcome(OSSL_PARAM_set_size_t(param, value));
}

int smx_param_put_text(OSSL_PARAM *param, const char *text)
{
    return outcome(param->data_type == OSSL_PARAM_UTF8_PTR
                       ? OSSL_PARAM_set_utf8_ptr(param, text)
                       : OSSL_PARAM_set_utf8_string(param, text));
}

int smx_param_put_bytes(OSSL_PARAM *param, const void *bytes, size_t len)
{
    return outcome(param->data_type == OSSL_PARAM_OCTET_PTR
                       ? OSSL_PARAM_set_octet_ptr(param, bytes, len)
                       : OSSL_PARAM_set_octet_string(param, bytes, len));
}

int smx_param_take_uint(const OSSL_PARAM *param, unsigned *value)
{
    return OSSL_PARAM_get_uint(param, value) ? 0 : PROV_R_FAILED_TO_GET_PARAMETER;
}

int smx_param_take_size(const OSSL_PARAM *param, size_t *value, size_t least, size_t most,
                        int reason_if_outside)
{
    size_t given = 0;
    if (!OSSL_PARAM_get_size_t(param, &given))
        return PROV_R_FAILED_TO_GET_PARAMETER;
    if (given < least || given > most)
        return reason_if_outside;
    *value = given;
    return 0;
}

int smx_params_put_facts(OSSL_PARAM params[], const smx_fact *facts, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        OSSL_PARAM *param = OSSL_PARAM_locate(params, facts[i].name);
        if (param != NULL && !OSSL_PARAM_set_size_t(param, facts[i].value))
            return 0;
    }
    return 1;
}

int smx_param_choice(const OSSL_PARAM *param, const char *const *choices, size_t count)
{
    /* Text in a parameter need not end in a zero byte. */
    char text[32], *buffer = text;
    const char *value = text;
    if (param->data_type == OSSL_PARAM_UTF8_PTR
            ? !OSSL_PARAM_get_utf8_ptr(param, &value) || value == NULL
            : !OSSL_PARAM_get_utf8_string(param, &buffer, sizeof text))
        return -1;
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(value, choices[i]) == 0)
            return (int)i;
    return -1;
}
