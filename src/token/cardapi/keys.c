/* GMKeyBuilder, and the interfaces of the keys that it builds. */
#include "token/cardapi/keys.h"

#include "sm2/curve.h"

static const struct key_type {
    uint8_t type, kind, lifetime;
} types[] = {
    {SMX_GM_TYPE_SM4_TRANSIENT_RESET, SMX_GM_SECRET_KEY, SMX_UNTIL_RESET},
    {SMX_GM_TYPE_SM4_TRANSIENT_DESELECT, SMX_GM_SECRET_KEY, SMX_UNTIL_DESELECT},
    {SMX_GM_TYPE_SM4, SMX_GM_SECRET_KEY, SMX_UNTIL_WIPED},
    {SMX_GM_TYPE_SM2_PUBLIC, SMX_GM_PUBLIC_KEY, SMX_UNTIL_WIPED},
    {SMX_GM_TYPE_SM2_PRIVATE, SMX_GM_PRIVATE_KEY, SMX_UNTIL_WIPED},
};

static int bits_of(unsigned kind)
{
    if (kind == 0)
        return 0;
    return kind == SMX_GM_SECRET_KEY ? SMX_GM_LENGTH_SM4 : SMX_GM_LENGTH_SM2_FP_256;
}

static void forget(smx_gm_object *object)
{
    smx_gm_key_state *state = (smx_gm_key_state *)object;
    SMX_WIPE(state->value);
    state->is_set = false;
    state->version++;
}

smx_gm_result smx_gm_key_build(smx_gm_key *key, smx_gm_context *context, uint8_t type, int bits,
                               int key_encryption)
{
    smx_gm_key_state *state = (smx_gm_key_state *)key;
    (void)key_encryption;
    smx_gm_object_clear(key, sizeof *key, context);
    for (const struct key_type *row = types; row < types + SMX_COUNT(types); row++) {
        if (row->type == type && bits_of(row->kind) == bits) {
            state->type = type;
            state->kind = row->kind;
            smx_gm_object_enlist(&state->object, sizeof *key, context, row->lifetime, forget);
            return SMX_GM_OK;
        }
    }
    return SMX_GM_NO_SUCH_ALGORITHM;
}

int smx_gm_key_is_initialized(const smx_gm_key *key)
{
    return smx_gm_key_state_of(key)->is_set;
}

void smx_gm_key_clear(smx_gm_key *key)
{
    forget((smx_gm_object *)key);
}

uint8_t smx_gm_key_get_type(const smx_gm_key *key)
{
    return smx_gm_key_state_of(key)->type;
}

int smx_gm_key_get_size(const smx_gm_key *key)
{
    return bits_of(smx_gm_key_state_of(key)->kind);
}

void smx_gm_key_wipe(smx_gm_key *key)
{
    smx_gm_object_wipe((smx_gm_object *)key);
}

smx_gm_result smx_gm_check_key(const smx_gm_key *key, unsigned kinds, smx_gm_result if_unset)
{
    const smx_gm_key_state *state = smx_gm_key_state_of(key);
    if (state == NULL)
        return SMX_GM_NULL_POINTER;
    if ((state->kind & kinds) == 0)
        return SMX_GM_ILLEGAL_VALUE;
    return smx_gm_require(state->is_set, if_unset);
}

void smx_gm_key_assign(smx_gm_key *key, const void *value, size_t size)
{
    smx_gm_key_state *state = (smx_gm_key_state *)key;
    memcpy(&state->value, value, size);
    state->is_set = true;
    state->version++;
}

smx_gm_result smx_gm_key_set_key(smx_gm_key *key, const uint8_t value[16])
{
    smx_gm_key_state *state = (smx_gm_key_state *)key;
    SMX_GM_TRY(smx_gm_check_buffer(value, SMX_SM4_KEY_LEN));
    SMX_GM_TRY(smx_gm_check_key(key, SMX_GM_SECRET_KEY, SMX_GM_OK));
    forget(&state->object);
    memcpy(state->value.sm4.bytes, value, SMX_SM4_KEY_LEN);
    smx_sm4_set_key(&state->value.sm4.prepared, value);
    state->is_set = true;
    return SMX_GM_OK;
}

smx_gm_result smx_gm_key_get_key(const smx_gm_key *key, uint8_t *out, size_t capacity,
                                 size_t *written)
{
    *written = 0;
    SMX_GM_TRY(smx_gm_check_key(key, SMX_GM_SECRET_KEY, SMX_GM_UNINITIALIZED_KEY));
    return smx_gm_give(out, capacity, written, smx_gm_key_state_of(key)->value.sm4.bytes,
                       SMX_SM4_KEY_LEN);
}

smx_gm_result smx_gm_read_scalar(smx_sm2_private_key *key, const uint8_t *in, size_t len)
{
    SMX_GM_TRY(smx_gm_check_buffer(in, len));
    return smx_gm_require(len == SMX_GM_NUMBER_LEN &&
                              smx_sm2_private_key_from_bytes(key, in) == SMX_OK,
                          SMX_GM_ILLEGAL_VALUE);
}

smx_gm_result smx_gm_key_set_s(smx_gm_key *key, const uint8_t *in, size_t len)
{
    smx_sm2_private_key value;
    SMX_GM_TRY(smx_gm_check_key(key, SMX_GM_PRIVATE_KEY, SMX_GM_OK));
    SMX_GM_TRY(smx_gm_read_scalar(&value, in, len));
    smx_gm_key_assign(key, &value, sizeof value);
    smx_sm2_private_key_wipe(&value);
    return SMX_GM_OK;
}

smx_gm_result smx_gm_key_get_s(const smx_gm_key *key, uint8_t *out, size_t capacity,
                               size_t *written)
{
    *written = 0;
    SMX_GM_TRY(smx_gm_check_key(key, SMX_GM_PRIVATE_KEY, SMX_GM_UNINITIALIZED_KEY));
    SMX_GM_TRY(smx_gm_check_room(out, capacity, written, SMX_GM_NUMBER_LEN));
    if (smx_sm2_private_key_to_bytes(&smx_gm_key_state_of(key)->value.private_key, out) != SMX_OK)
        return SMX_GM_UNINITIALIZED_KEY;
    *written = SMX_GM_NUMBER_LEN;
    return SMX_GM_OK;
}

smx_gm_result smx_gm_read_point(smx_sm2_public_key *key, const uint8_t *in, size_t len)
{
    SMX_GM_TRY(smx_gm_check_buffer(in, len));
    return smx_gm_require(len == SMX_GM_POINT_LEN &&
                              smx_sm2_public_key_from_bytes(key, in, len) == SMX_OK,
                          SMX_GM_ILLEGAL_VALUE);
}

smx_gm_result smx_gm_key_set_w(smx_gm_key *key, const uint8_t *in, size_t len)
{
    smx_sm2_public_key value;
    SMX_GM_TRY(smx_gm_check_key(key, SMX_GM_PUBLIC_KEY, SMX_GM_OK));
    SMX_GM_TRY(smx_gm_read_point(&value, in, len));
    smx_gm_key_assign(key, &value, sizeof value);
    return SMX_GM_OK;
}

smx_gm_result smx_gm_give_point(uint8_t *out, size_t capacity, size_t *written,
                                const smx_sm2_public_key *key)
{
    uint8_t point[SMX_GM_POINT_LEN];
    if (smx_sm2_public_key_to_bytes(key, point, SMX_SM2_POINT_BARE) != SMX_OK)
        return SMX_GM_UNINITIALIZED_KEY;
    return smx_gm_give(out, capacity, written, point, sizeof point);
}

smx_gm_result smx_gm_key_get_w(const smx_gm_key *key, uint8_t *out, size_t capacity,
                               size_t *written)
{
    *written = 0;
    SMX_GM_TRY(smx_gm_check_key(key, SMX_GM_PUBLIC_KEY, SMX_GM_UNINITIALIZED_KEY));
    return smx_gm_give_point(out, capacity, written, &smx_gm_key_state_of(key)->value.public_key);
}

/* `count` numbers out of a, b, Gx and Gy. */
static smx_gm_result give_curve(const smx_gm_key *key, uint8_t *out, size_t capacity,
                                size_t *written, size_t first, size_t count)
{
    *written = 0;
    SMX_GM_TRY(
        smx_gm_check_key(key, SMX_GM_PUBLIC_KEY | SMX_GM_PRIVATE_KEY, SMX_GM_UNINITIALIZED_KEY));
    return smx_gm_give(out, capacity, written,
                       (const uint8_t *)smx_sm2_parameters + first * SMX_GM_NUMBER_LEN,
                       count * SMX_GM_NUMBER_LEN);
}

smx_gm_result smx_gm_key_get_a(const smx_gm_key *key, uint8_t *out, size_t capacity,
                               size_t *written)
{
    return give_curve(key, out, capacity, written, 0, 1);
}

smx_gm_result smx_gm_key_get_b(const smx_gm_key *key, uint8_t *out, size_t capacity,
                               size_t *written)
{
    return give_curve(key, out, capacity, written, 1, 1);
}

smx_gm_result smx_gm_key_get_g(const smx_gm_key *key, uint8_t *out, size_t capacity,
                               size_t *written)
{
    return give_curve(key, out, capacity, written, 2, 2);
}
