/* An SM2 key as the provider holds it. The curve is always the standard's. */
#ifndef SMX_PROVIDER_SM2_H
#define SMX_PROVIDER_SM2_H

#include "provider/provider.h"

/* How OpenSSL's encoders are to write a key. Zero is the usual way. */
typedef struct {
    enum {
        POINT_UNCOMPRESSED,
        POINT_COMPRESSED,
        POINT_HYBRID
    } point_format;
    bool explicit_curve, decoded_from_explicit, omits_public;
} smx_key_style;

/* Each part is checked as it comes in. An operation keeps a copy, so nothing counts references. */
typedef struct {
    const smx_provider *provider;
    bool has_public, has_private;
    smx_sm2_public_key public_key;
    uint8_t z_without_id[32]; /* saves most signatures four blocks of SM3 */
    smx_sm2_private_key private_key;
    smx_key_style style;
} smx_provider_key;

OSSL_FUNC_keymgmt_new_fn smx_key_new;
OSSL_FUNC_keymgmt_dup_fn smx_key_copy;
OSSL_FUNC_keymgmt_free_fn smx_key_free;

/* Completes a key whose private half, or else whose public half, has just been set. */
smx_status smx_key_complete(smx_provider_key *key, bool from_private);

/* Keys to and from lists of parameters, as EVP_PKEY-EC(7) names them. */
OSSL_FUNC_keymgmt_import_fn smx_key_import;
OSSL_FUNC_keymgmt_export_fn smx_key_export;
OSSL_FUNC_keymgmt_get_params_fn smx_key_get;
OSSL_FUNC_keymgmt_set_params_fn smx_key_set;
int smx_key_set_curve_and_style(smx_provider_key *key, const OSSL_PARAM params[]);

/* Fails, and says why, unless `key` has the half that is needed. */
int smx_key_require(const smx_provider_key *key, bool needs_private);

/* Starts an operation: copies `key` to `held`, or for NULL keeps the one that is there. */
int smx_key_hold(smx_provider_key *held, const smx_provider_key *key);

/* Handles the parameter "digest", which can only name SM3. */
int smx_param_require_sm3(const OSSL_PARAM *param);

#endif
