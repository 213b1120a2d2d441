/* GMCipherExtend. */
#include "token/cardapi/keys.h"

static smx_gm_result give_z(uint8_t *out, size_t capacity, size_t *written, const uint8_t *id,
                            size_t id_len, const smx_sm2_public_key *key, uint8_t type)
{
    uint8_t z[SMX_SM3_DIGEST_LEN];
    SMX_GM_TRY(smx_gm_check_buffer(id, id_len));
    if (type != SMX_GM_PARAM_FP_256 || id_len == 0 || smx_sm2_z(key, z, id, id_len) != SMX_OK)
        return SMX_GM_ILLEGAL_VALUE;
    return smx_gm_give(out, capacity, written, z, sizeof z);
}

smx_gm_result smx_gm_get_za(uint8_t *out, size_t capacity, size_t *written, const uint8_t *id,
                            size_t id_len, const uint8_t point[64], uint8_t type)
{
    smx_sm2_public_key key;
    *written = 0;
    SMX_GM_TRY(smx_gm_read_point(&key, point, SMX_GM_POINT_LEN));
    return give_z(out, capacity, written, id, id_len, &key, type);
}

smx_gm_result smx_gm_get_za_of_key(uint8_t *out, size_t capacity, size_t *written,
                                   const uint8_t *id, size_t id_len, const smx_gm_key *public_key,
                                   uint8_t type)
{
    *written = 0;
    SMX_GM_TRY(smx_gm_check_key(public_key, SMX_GM_PUBLIC_KEY, SMX_GM_ILLEGAL_VALUE));
    return give_z(out, capacity, written, id, id_len,
                  &smx_gm_key_state_of(public_key)->value.public_key, type);
}

static const smx_sm2_public_key *public_half(const smx_gm_key *private_key)
{
    return smx_sm2_public_key_of(&smx_gm_key_state_of(private_key)->value.private_key);
}

smx_gm_result smx_gm_generate_sm2_pubkey(smx_gm_key *public_key, const smx_gm_key *private_key)
{
    SMX_GM_TRY(smx_gm_check_key(public_key, SMX_GM_PUBLIC_KEY, SMX_GM_OK));
    SMX_GM_TRY(smx_gm_check_key(private_key, SMX_GM_PRIVATE_KEY, SMX_GM_INVALID_INIT));
    smx_gm_key_assign(public_key, public_half(private_key), sizeof(smx_sm2_public_key));
    return SMX_GM_OK;
}

smx_gm_result smx_gm_generate_sm2_pubkey_bytes(uint8_t *out, size_t capacity, size_t *written,
                                               const smx_gm_key *private_key)
{
    *written = 0;
    SMX_GM_TRY(smx_gm_check_key(private_key, SMX_GM_PRIVATE_KEY, SMX_GM_INVALID_INIT));
    return smx_gm_give_point(out, capacity, written, public_half(private_key));
}
