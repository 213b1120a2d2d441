/* Stands between OpenSSL and the real module, which SMX_SPY_MODULE names, to show what a program
 * has smx do: each call that does an algorithm's work adds a line to the file SMX_SPY_LOG. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#include "provider/provider.h"

typedef void any_function(void);

/* Each function below has at most six parameters, all pointers or sizes, and returns one word. */
typedef void *watched_function(void *, void *, void *, void *, void *, void *);

static const struct {
    int operation, function;
    const char *verb;
} watched[] = {
    {OSSL_OP_DIGEST, OSSL_FUNC_DIGEST_FINAL, "digest"},
    {OSSL_OP_CIPHER, OSSL_FUNC_CIPHER_UPDATE, "update"},
    {OSSL_OP_CIPHER, OSSL_FUNC_CIPHER_CIPHER, "update"},
    {OSSL_OP_KEYMGMT, OSSL_FUNC_KEYMGMT_GEN, "generate"},
    {OSSL_OP_SIGNATURE, OSSL_FUNC_SIGNATURE_SIGN, "sign"},
    {OSSL_OP_SIGNATURE, OSSL_FUNC_SIGNATURE_DIGEST_SIGN, "sign"},
    {OSSL_OP_SIGNATURE, OSSL_FUNC_SIGNATURE_DIGEST_SIGN_FINAL, "sign"},
    {OSSL_OP_SIGNATURE, OSSL_FUNC_SIGNATURE_VERIFY, "verify"},
    {OSSL_OP_SIGNATURE, OSSL_FUNC_SIGNATURE_DIGEST_VERIFY, "verify"},
    {OSSL_OP_SIGNATURE, OSSL_FUNC_SIGNATURE_DIGEST_VERIFY_FINAL, "verify"},
    {OSSL_OP_ASYM_CIPHER, OSSL_FUNC_ASYM_CIPHER_ENCRYPT, "encrypt"},
    {OSSL_OP_ASYM_CIPHER, OSSL_FUNC_ASYM_CIPHER_DECRYPT, "decrypt"},
};

/* clang-format off */
#define TEN(X, n) X(n##0) X(n##1) X(n##2) X(n##3) X(n##4) X(n##5) X(n##6) X(n##7) X(n##8) X(n##9)
#define EACH_TAP(X) TEN(X, ) TEN(X, 1) TEN(X, 2)
/* clang-format on */

static struct {
    any_function *real;
    const char *names, *verb;
} taps[30];
static size_t tap_count;

static watched_function *report(size_t tap)
{
    FILE *log = fopen(getenv("SMX_SPY_LOG"), "a");
    const char *names = taps[tap].names;
    if (log == NULL ||
        fprintf(log, "%.*s %s\n", (int)strcspn(names, ":"), names, taps[tap].verb) < 0 ||
        fclose(log) != 0)
        abort();
    return (watched_function *)taps[tap].real;
}

#define DEFINE_TAP(n)                                                         \
    static void *tap##n(void *a, void *b, void *c, void *d, void *e, void *f) \
    {                                                                         \
        return report(n)(a, b, c, d, e, f);                                   \
    }
EACH_TAP(DEFINE_TAP)

static any_function *tapped(int operation, const char *names, const OSSL_DISPATCH *entry)
{
#define NAME_TAP(n) tap##n,
    static watched_function *const functions[] = {EACH_TAP(NAME_TAP)};
    for (size_t i = 0; i < SMX_COUNT(watched); i++) {
        if (watched[i].operation != operation || watched[i].function != entry->function_id)
            continue;
        if (tap_count == SMX_COUNT(taps))
            abort();
        taps[tap_count].real = entry->function;
        taps[tap_count].names = names;
        taps[tap_count].verb = watched[i].verb;
        return (any_function *)functions[tap_count++];
    }
    return entry->function;
}

static OSSL_FUNC_provider_query_operation_fn *real_query;

static const OSSL_ALGORITHM *query(void *provider, int operation, int *no_cache)
{
    static OSSL_ALGORITHM copies[OSSL_OP_ASYM_CIPHER + 1][16];
    static OSSL_DISPATCH tables[OSSL_OP_ASYM_CIPHER + 1][16][32];
    const OSSL_ALGORITHM *real = real_query(provider, operation, no_cache);
    if (real == NULL)
        return NULL;
    for (size_t i = 0; real[i].algorithm_names != NULL; i++) {
        if (copies[operation][i].algorithm_names != NULL)
            break;
        OSSL_DISPATCH *table = tables[operation][i];
        copies[operation][i] = real[i];
        copies[operation][i].implementation = table;
        for (const OSSL_DISPATCH *entry = real[i].implementation; entry->function_id != 0; entry++)
            *table++ = (OSSL_DISPATCH){entry->function_id,
                                       tapped(operation, real[i].algorithm_names, entry)};
    }
    return copies[operation];
}

SMX_API int OSSL_provider_init(const OSSL_CORE_HANDLE *handle, const OSSL_DISPATCH *in,
                               const OSSL_DISPATCH **out, void **provctx)
{
    static OSSL_DISPATCH functions[16];
    void *module = dlopen(getenv("SMX_SPY_MODULE"), RTLD_NOW);
    OSSL_provider_init_fn *init =
        module != NULL ? (OSSL_provider_init_fn *)dlsym(module, "OSSL_provider_init") : NULL;
    if (init == NULL || !init(handle, in, out, provctx))
        return 0;
    for (size_t i = 0; (*out)[i].function_id != 0; i++) {
        functions[i] = (*out)[i];
        if (functions[i].function_id == OSSL_FUNC_PROVIDER_QUERY_OPERATION) {
            real_query = OSSL_FUNC_provider_query_operation(&functions[i]);
            functions[i].function = (any_function *)query;
        }
    }
    *out = functions;
    return 1;
}
