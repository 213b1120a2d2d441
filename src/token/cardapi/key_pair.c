/* GMKeyPair. */
#include "token/cardapi/keys.h"

typedef struct {
    smx_gm_key *public_key, *private_key;
} key_pair;
SMX_ASSERT_FITS(key_pair, smx_gm_key_pair);

static smx_gm_result check_halves(const smx_gm_key *public_key, const smx_gm_key *private_key)
{
    if (public_key == NULL || private_key == NULL)
        return SMX_GM_ILLEGAL_VALUE;
    unsigned first = smx_gm_key_state_of(public_key)->kind;
    unsigned second = smx_gm_key_state_of(private_key)->kind;
    if (first == SMX_GM_SECRET_KEY && second == SMX_GM_SECRET_KEY)
        return SMX_GM_NO_SUCH_ALGORITHM;
    return smx_gm_require(first == SMX_GM_PUBLIC_KEY && second == SMX_GM_PRIVATE_KEY,
                          SMX_GM_ILLEGAL_VALUE);
}

smx_gm_result smx_gm_key_pair_from_keys(smx_gm_key_pair *pair, smx_gm_key *public_key,
                                        smx_gm_key *private_key)
{
    memset(pair, 0, sizeof *pair);
    SMX_GM_TRY(check_halves(public_key, private_key));
    *(key_pair *)pair = (key_pair){public_key, private_key};
    return SMX_GM_OK;
}

smx_gm_result smx_gm_key_pair_new(smx_gm_key_pair *pair, smx_gm_context *context,
                                  smx_gm_key *public_key, smx_gm_key *private_key,
                                  uint8_t algorithm, int bits)
{
    memset(pair, 0, sizeof *pair);
    smx_gm_object_clear(public_key, sizeof *public_key, context);
    smx_gm_object_clear(private_key, sizeof *private_key, context);
    if (algorithm != SMX_GM_ALG_SM2_FP)
        return SMX_GM_NO_SUCH_ALGORITHM;
    SMX_GM_TRY(smx_gm_key_build(public_key, context, SMX_GM_TYPE_SM2_PUBLIC, bits, false));
    SMX_GM_TRY(smx_gm_key_build(private_key, context, SMX_GM_TYPE_SM2_PRIVATE, bits, false));
    return smx_gm_key_pair_from_keys(pair, public_key, private_key);
}

smx_gm_result smx_gm_key_pair_generate(smx_gm_key_pair *pair)
{
    const key_pair *keys = (const key_pair *)pair;
    smx_sm2_private_key fresh;
    SMX_GM_TRY(check_halves(keys->public_key, keys->private_key));
    const smx_rng *rng = smx_gm_object_rng(&smx_gm_key_state_of(keys->private_key)->object);
    if (smx_sm2_private_key_generate(&fresh, rng) != SMX_OK)
        return SMX_GM_PLATFORM_FAILED;
    smx_gm_key_assign(keys->private_key, &fresh, sizeof fresh);
    smx_sm2_private_key_wipe(&fresh);
    return smx_gm_generate_sm2_pubkey(keys->public_key, keys->private_key);
}

smx_gm_key *smx_gm_key_pair_get_public(const smx_gm_key_pair *pair)
{
    return ((const key_pair *)pair)->public_key;
}

smx_gm_key *smx_gm_key_pair_get_private(const smx_gm_key_pair *pair)
{
    return ((const key_pair *)pair)->private_key;
}
