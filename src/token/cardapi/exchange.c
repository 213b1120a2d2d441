/* GMSM2KeyExchange: GB/T 32918.3, where the applet brings the ephemeral key. */
#include "token/cardapi/keys.h"

enum {
    PARAMS = SMX_GM_PARAM_OTHER_TEMP_PUBLICKEY,
    LONGEST_KEY_LEN = 32
};

typedef struct {
    smx_gm_object object;
    uint8_t *ids;
    size_t id_capacity;        /* of each */
    uint16_t lens[1 + PARAMS]; /* by type, and 0 if not set */
    uint8_t keys[3 * SMX_GM_POINT_LEN + 3 * SMX_GM_NUMBER_LEN];
} exchange_state;
SMX_ASSERT_FITS(exchange_state, smx_gm_exchange);

/* By type. The IDs have no fixed length. */
static const uint8_t key_lens[1 + PARAMS] = {
    [SMX_GM_PARAM_THIS_FIX_PUBLICKEY] = SMX_GM_POINT_LEN,
    [SMX_GM_PARAM_THIS_FIX_PRIVATEKEY] = SMX_GM_NUMBER_LEN,
    [SMX_GM_PARAM_THIS_TEMP_PRIVATEKEY] = SMX_GM_NUMBER_LEN,
    [SMX_GM_PARAM_OTHER_FIX_PUBLICKEY] = SMX_GM_POINT_LEN,
    [SMX_GM_PARAM_THIS_TEMP_PUBLICKEY_X] = SMX_GM_NUMBER_LEN,
    [SMX_GM_PARAM_OTHER_TEMP_PUBLICKEY] = SMX_GM_POINT_LEN,
};

static bool is_param(uint8_t type)
{
    return type >= SMX_GM_PARAM_THIS_ID && type <= PARAMS;
}

static const uint8_t *param(const exchange_state *state, uint8_t type)
{
    if (key_lens[type] == 0)
        return state->ids + (type == SMX_GM_PARAM_OTHER_ID ? state->id_capacity : 0);
    size_t at = 0;
    for (size_t earlier = 0; earlier < type; earlier++)
        at += key_lens[earlier];
    return state->keys + at;
}

static void forget(smx_gm_object *object)
{
    exchange_state *state = (exchange_state *)object;
    if (state->id_capacity != 0)
        smx_wipe(state->ids, 2 * state->id_capacity);
    SMX_WIPE(state->keys);
    SMX_WIPE(state->lens);
}

smx_gm_result smx_gm_exchange_new(smx_gm_exchange *exchange, smx_gm_context *context, uint8_t *ids,
                                  size_t capacity)
{
    exchange_state *state = (exchange_state *)exchange;
    smx_gm_object_clear(exchange, sizeof *exchange, context);
    SMX_GM_TRY(smx_gm_check_buffer(ids, capacity));
    state->ids = ids;
    state->id_capacity = capacity / 2;
    smx_gm_object_enlist(&state->object, sizeof *exchange, context, SMX_UNTIL_RESET, forget);
    return SMX_GM_OK;
}

static smx_gm_result check_value(const exchange_state *state, const uint8_t *in, size_t len,
                                 uint8_t type)
{
    if (key_lens[type] == 0) {
        SMX_GM_TRY(smx_gm_require(len != 0 && len <= SMX_SM2_MAX_ID_LEN, SMX_GM_ILLEGAL_VALUE));
        return smx_gm_require(len <= state->id_capacity, SMX_GM_NO_RESOURCE);
    }
    SMX_GM_TRY(smx_gm_require(len == key_lens[type], SMX_GM_ILLEGAL_VALUE));
    if (len == SMX_GM_POINT_LEN)
        return smx_gm_require(smx_sm2_point_check(in, len) == SMX_OK, SMX_GM_ILLEGAL_VALUE);
    if (type == SMX_GM_PARAM_THIS_TEMP_PUBLICKEY_X)
        return SMX_GM_OK;
    smx_sm2_private_key key;
    smx_gm_result result = smx_gm_read_scalar(&key, in, len);
    smx_sm2_private_key_wipe(&key);
    return result;
}

smx_gm_result smx_gm_exchange_set_param(smx_gm_exchange *exchange, const uint8_t *in, size_t len,
                                        uint8_t type)
{
    exchange_state *state = (exchange_state *)exchange;
    SMX_GM_TRY(smx_gm_check_buffer(in, len));
    SMX_GM_TRY(smx_gm_require(state->object.size != 0, SMX_GM_INVALID_INIT));
    SMX_GM_TRY(smx_gm_require(is_param(type), SMX_GM_ILLEGAL_VALUE));
    SMX_GM_TRY(check_value(state, in, len, type));
    memcpy((uint8_t *)param(state, type), in, len);
    state->lens[type] = (uint16_t)len;
    return SMX_GM_OK;
}

smx_gm_result smx_gm_exchange_get_param(const smx_gm_exchange *exchange, uint8_t *out,
                                        size_t capacity, size_t *written, uint8_t type)
{
    const exchange_state *state = (const exchange_state *)exchange;
    *written = 0;
    SMX_GM_TRY(smx_gm_require(is_param(type), SMX_GM_ILLEGAL_VALUE));
    SMX_GM_TRY(smx_gm_require(state->lens[type] != 0, SMX_GM_UNINITIALIZED_KEY));
    return smx_gm_give(out, capacity, written, param(state, type), state->lens[type]);
}

int smx_gm_exchange_is_initialized(const smx_gm_exchange *exchange)
{
    for (size_t type = SMX_GM_PARAM_THIS_ID; type <= PARAMS; type++) {
        if (((const exchange_state *)exchange)->lens[type] == 0)
            return false;
    }
    return true;
}

void smx_gm_exchange_reset_param(smx_gm_exchange *exchange)
{
    forget((smx_gm_object *)exchange);
}

/* The engine draws its ephemeral key, so this generator gives it the applet's. */
static smx_status replay_ephemeral_key(void *state, uint8_t *out, size_t len)
{
    if (len != SMX_GM_NUMBER_LEN)
        return SMX_ERR_RANDOM;
    memcpy(out, param(state, SMX_GM_PARAM_THIS_TEMP_PRIVATEKEY), len);
    return SMX_OK;
}

static bool is_param_value(const exchange_state *state, uint8_t type, const uint8_t *value)
{
    /* Both are public keys. */
    return smx_declassify_mask(smx_mask_equal(param(state, type), value, key_lens[type]));
}

typedef struct {
    smx_sm2_private_key own;
    smx_sm2_exchange exchange;
} exchange_secrets;

static bool start(const exchange_state *state, exchange_secrets *secrets, smx_sm2_role role)
{
    const smx_rng replay = {replay_ephemeral_key, (void *)state};
    uint8_t fixed[SMX_GM_POINT_LEN], ephemeral[SMX_SM2_POINT_UNCOMPRESSED];
    return smx_sm2_private_key_from_bytes(
               &secrets->own, param(state, SMX_GM_PARAM_THIS_FIX_PRIVATEKEY)) == SMX_OK &&
           smx_sm2_public_key_to_bytes(smx_sm2_public_key_of(&secrets->own), fixed,
                                       SMX_SM2_POINT_BARE) == SMX_OK &&
           is_param_value(state, SMX_GM_PARAM_THIS_FIX_PUBLICKEY, fixed) &&
           smx_sm2_exchange_start(&secrets->exchange, ephemeral, role, &secrets->own,
                                  param(state, SMX_GM_PARAM_THIS_ID),
                                  state->lens[SMX_GM_PARAM_THIS_ID], &replay) == SMX_OK &&
           is_param_value(state, SMX_GM_PARAM_THIS_TEMP_PUBLICKEY_X, ephemeral + 1);
}

static bool finish(const exchange_state *state, exchange_secrets *secrets, uint8_t *out, size_t len)
{
    smx_sm2_public_key peer;
    return smx_gm_read_point(&peer, param(state, SMX_GM_PARAM_OTHER_FIX_PUBLICKEY),
                             SMX_GM_POINT_LEN) == SMX_GM_OK &&
           smx_sm2_exchange_derive(
               &secrets->exchange, out, len, NULL, &peer, param(state, SMX_GM_PARAM_OTHER_ID),
               state->lens[SMX_GM_PARAM_OTHER_ID], param(state, SMX_GM_PARAM_OTHER_TEMP_PUBLICKEY),
               SMX_GM_POINT_LEN) == SMX_OK;
}

smx_gm_result smx_gm_exchange_derive(const smx_gm_exchange *exchange, uint8_t *out, size_t len,
                                     uint8_t mode)
{
    const exchange_state *state = (const exchange_state *)exchange;
    SMX_GM_TRY(smx_gm_check_buffer(out, len));
    SMX_GM_TRY(smx_gm_require(smx_gm_exchange_is_initialized(exchange), SMX_GM_UNINITIALIZED_KEY));
    if ((len != SMX_GM_KEY_LEN_8 && len != SMX_GM_KEY_LEN_16 && len != LONGEST_KEY_LEN) ||
        (mode != SMX_GM_SEND_MODE && mode != SMX_GM_RECIVE_MODE))
        return SMX_GM_ILLEGAL_VALUE;

    exchange_secrets secrets;
    smx_sm2_role role = mode == SMX_GM_SEND_MODE ? SMX_SM2_INITIATOR : SMX_SM2_RESPONDER;
    bool agreed = start(state, &secrets, role) && finish(state, &secrets, out, len);
    SMX_WIPE(secrets);
    return smx_gm_require(agreed, SMX_GM_ILLEGAL_VALUE);
}

void smx_gm_exchange_wipe(smx_gm_exchange *exchange)
{
    smx_gm_object_wipe((smx_gm_object *)exchange);
}
