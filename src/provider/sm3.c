/* SM3, as provider-digest(7) describes a digest. */
#include "provider/provider.h"

typedef struct {
    const smx_provider *provider;
    smx_sm3_ctx hash;
} digest;

static void *new_context(void *provider)
{
    digest fresh = {.provider = provider};
    return smx_provider_new(provider, &fresh, sizeof fresh);
}

static void *copy_context(void *context)
{
    const digest *self = context;
    return smx_provider_new(self->provider, self, sizeof *self);
}

static void free_context(void *context)
{
    smx_provider_free(context, sizeof(digest));
}

static int init(void *context, ossl_unused const OSSL_PARAM params[])
{
    smx_sm3_init(&((digest *)context)->hash);
    return 1;
}

static int update(void *context, const uint8_t *in, size_t len)
{
    smx_sm3_update(&((digest *)context)->hash, in, len);
    return 1;
}

static int final(void *context, uint8_t *out, size_t *written, size_t capacity)
{
    digest *self = context;
    if (capacity < SMX_SM3_DIGEST_LEN)
        return smx_provider_check(self->provider, SMX_ERR_BUFFER_TOO_SMALL);
    smx_sm3_final(&self->hash, out);
    *written = SMX_SM3_DIGEST_LEN;
    return 1;
}

PARAM_LIST(gettable, OF_PROVIDER, OSSL_PARAM_size_t(OSSL_DIGEST_PARAM_BLOCK_SIZE, NULL),
           OSSL_PARAM_size_t(OSSL_DIGEST_PARAM_SIZE, NULL),
           OSSL_PARAM_int(OSSL_DIGEST_PARAM_XOF, NULL),
           OSSL_PARAM_int(OSSL_DIGEST_PARAM_ALGID_ABSENT, NULL))

static int get_params(OSSL_PARAM params[])
{
    static const smx_fact facts[] = {
        {OSSL_DIGEST_PARAM_BLOCK_SIZE, SMX_SM3_BLOCK_LEN},
        {OSSL_DIGEST_PARAM_SIZE, SMX_SM3_DIGEST_LEN},
        {OSSL_DIGEST_PARAM_XOF, 0},
        {OSSL_DIGEST_PARAM_ALGID_ABSENT, 0},
    };
    return smx_params_put_facts(params, facts, SMX_COUNT(facts));
}

const OSSL_DISPATCH smx_provider_sm3[] = {
    DISPATCH(DIGEST_NEWCTX, new_context),
    DISPATCH(DIGEST_DUPCTX, copy_context),
    DISPATCH(DIGEST_FREECTX, free_context),
    DISPATCH(DIGEST_INIT, init),
    DISPATCH(DIGEST_UPDATE, update),
    DISPATCH(DIGEST_FINAL, final),
    DISPATCH(DIGEST_GETTABLE_PARAMS, gettable),
    DISPATCH(DIGEST_GET_PARAMS, get_params),
    DISPATCH_END,
};
