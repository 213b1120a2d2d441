/* SM2 keys, as provider-keymgmt(7) describes key management. */
#include "provider/sm2.h"

void *smx_key_new(void *provider)
{
    smx_provider_key empty = {.provider = provider};
    return smx_provider_new(provider, &empty, sizeof empty);
}

void smx_key_free(void *key)
{
    smx_provider_free(key, sizeof(smx_provider_key));
}

void *smx_key_copy(const void *object, int selection)
{
    const smx_provider_key *key = object;
    smx_provider_key *copy = smx_provider_new(key->provider, key, sizeof *key);
    if (copy != NULL && !(selection & OSSL_KEYMGMT_SELECT_PRIVATE_KEY)) {
        smx_sm2_private_key_wipe(&copy->private_key);
        copy->has_private = false;
        copy->has_public &= (selection & OSSL_KEYMGMT_SELECT_PUBLIC_KEY) != 0;
    }
    return copy;
}

smx_status smx_key_complete(smx_provider_key *key, bool from_private)
{
    if (from_private)
        key->public_key = *smx_sm2_public_key_of(&key->private_key);
    key->has_private = from_private;
    key->has_public = true;
    return smx_sm2_z(&key->public_key, key->z_without_id, NULL, 0);
}

static int has(const void *object, int selection)
{
    const smx_provider_key *key = object;
    return key != NULL && (key->has_public || !(selection & OSSL_KEYMGMT_SELECT_PUBLIC_KEY)) &&
           (key->has_private || !(selection & OSSL_KEYMGMT_SELECT_PRIVATE_KEY));
}

int smx_key_require(const smx_provider_key *key, bool needs_private)
{
    if (needs_private)
        return key->has_private ||
               FAIL(key->provider, PROV_R_NOT_A_PRIVATE_KEY, "the key has no private half");
    return key->has_public ||
           FAIL(key->provider, PROV_R_NOT_A_PUBLIC_KEY, "the key has no public half");
}

int smx_key_hold(smx_provider_key *held, const smx_provider_key *key)
{
    if (key != NULL)
        *held = *key;
    return key != NULL || held->has_public ||
           FAIL(held->provider, PROV_R_NO_KEY_SET, "the operation has no key");
}

int smx_param_require_sm3(const OSSL_PARAM *param)
{
    static const char *const names[] = {"SM3", SM3_OID, "RSA-SM3", "sm3WithRSAEncryption"};
    return smx_param_choice(param, names, SMX_COUNT(names)) >= 0 ? 0 : PROV_R_INVALID_DIGEST;
}

/* Whatever a key holds has passed the full check already. */
static int validate(const void *key, int selection, ossl_unused int thoroughness)
{
    return !(selection & OSSL_KEYMGMT_SELECT_KEYPAIR) ||
           smx_key_require(key, selection & OSSL_KEYMGMT_SELECT_PRIVATE_KEY);
}

/* A private key always comes with its public key, which settles the matter. */
static int match(const void *first, const void *second, int selection)
{
    const smx_provider_key *keys[] = {first, second};
    uint8_t points[2][SMX_SM2_POINT_BARE];
    if (!(selection & OSSL_KEYMGMT_SELECT_KEYPAIR))
        return 1;
    for (size_t i = 0; i < 2; i++)
        if (!keys[i]->has_public || smx_sm2_public_key_to_bytes(&keys[i]->public_key, points[i],
                                                                SMX_SM2_POINT_BARE) != SMX_OK)
            return 0;
    return memcmp(points[0], points[1], sizeof points[0]) == 0;
}

typedef struct {
    smx_provider_key model;
    bool wants_pair; /* or else only the curve */
} generation;

static void end_generation(void *context)
{
    OPENSSL_free(context);
}

static int set_generation_params(void *context, const OSSL_PARAM params[])
{
    return smx_key_set_curve_and_style(&((generation *)context)->model, params);
}

static void *start_generation(void *provider, int selection, const OSSL_PARAM params[])
{
    generation fresh = {{.provider = provider}, selection & OSSL_KEYMGMT_SELECT_KEYPAIR};
    return set_generation_params(&fresh, params) ? smx_provider_new(provider, &fresh, sizeof fresh)
                                                 : NULL;
}

static int set_template(void *context, void *key)
{
    if (key != NULL)
        ((generation *)context)->model.style = ((const smx_provider_key *)key)->style;
    return key != NULL;
}

static void *generate(void *context, ossl_unused OSSL_CALLBACK *progress,
                      ossl_unused void *listener)
{
    const generation *self = context;
    smx_provider_key *key = smx_key_copy(&self->model, OSSL_KEYMGMT_SELECT_ALL);
    if (key == NULL || !self->wants_pair)
        return key;
    if (smx_provider_check(key->provider, smx_sm2_private_key_generate(&key->private_key, NULL)) &&
        smx_provider_check(key->provider, smx_key_complete(key, true)))
        return key;
    smx_key_free(key);
    return NULL;
}

#define TEXT(name) OSSL_PARAM_utf8_string(OSSL_PKEY_PARAM_##name, NULL, 0)
#define BYTES(name) OSSL_PARAM_octet_string(OSSL_PKEY_PARAM_##name, NULL, 0)
#define NUMBER(name) OSSL_PARAM_BN(OSSL_PKEY_PARAM_##name, NULL, 0)
#define INT(name) OSSL_PARAM_int(OSSL_PKEY_PARAM_##name, NULL)

#define STYLE TEXT(EC_ENCODING), TEXT(EC_POINT_CONVERSION_FORMAT), INT(EC_INCLUDE_PUBLIC)
#define CURVE                                                                        \
    TEXT(GROUP_NAME), TEXT(EC_FIELD_TYPE), NUMBER(EC_P), NUMBER(EC_A), NUMBER(EC_B), \
        BYTES(EC_GENERATOR), NUMBER(EC_ORDER), NUMBER(EC_COFACTOR)
#define WHOLE_KEY \
    CURVE, STYLE, INT(EC_DECODED_FROM_EXPLICIT_PARAMS), BYTES(PUB_KEY), NUMBER(PRIV_KEY)

PARAM_LIST(transferable, (ossl_unused int selection), WHOLE_KEY)
PARAM_LIST(gettable, OF_PROVIDER, WHOLE_KEY, INT(BITS), INT(SECURITY_BITS), INT(MAX_SIZE),
           TEXT(DEFAULT_DIGEST), BYTES(ENCODED_PUBLIC_KEY), NUMBER(EC_PUB_X), NUMBER(EC_PUB_Y))
PARAM_LIST(settable, OF_PROVIDER, STYLE, BYTES(ENCODED_PUBLIC_KEY))
PARAM_LIST(settable_for_generation, OF_CONTEXT, CURVE, STYLE)

const OSSL_DISPATCH smx_provider_sm2_keys[] = {
    DISPATCH(KEYMGMT_NEW, smx_key_new),
    DISPATCH(KEYMGMT_DUP, smx_key_copy),
    DISPATCH(KEYMGMT_FREE, smx_key_free),
    DISPATCH(KEYMGMT_HAS, has),
    DISPATCH(KEYMGMT_VALIDATE, validate),
    DISPATCH(KEYMGMT_MATCH, match),
    DISPATCH(KEYMGMT_IMPORT, smx_key_import),
    DISPATCH(KEYMGMT_IMPORT_TYPES, transferable),
    DISPATCH(KEYMGMT_EXPORT, smx_key_export),
    DISPATCH(KEYMGMT_EXPORT_TYPES, transferable),
    DISPATCH(KEYMGMT_GET_PARAMS, smx_key_get),
    DISPATCH(KEYMGMT_GETTABLE_PARAMS, gettable),
    DISPATCH(KEYMGMT_SET_PARAMS, smx_key_set),
    DISPATCH(KEYMGMT_SETTABLE_PARAMS, settable),
    DISPATCH(KEYMGMT_GEN_INIT, start_generation),
    DISPATCH(KEYMGMT_GEN_SET_TEMPLATE, set_template),
    DISPATCH(KEYMGMT_GEN_SET_PARAMS, set_generation_params),
    DISPATCH(KEYMGMT_GEN_SETTABLE_PARAMS, settable_for_generation),
    DISPATCH(KEYMGMT_GEN, generate),
    DISPATCH(KEYMGMT_GEN_CLEANUP, end_generation),
    DISPATCH_END,
};
