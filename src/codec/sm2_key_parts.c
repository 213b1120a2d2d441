#include "codec/keys.h"
#include "codec/sm2_codec.h"

smx_status smx_sm2_set_d(smx_sm2_key_parts *parts, const uint8_t *number, size_t len)
{
    smx_status status = smx_align_private_number(parts->d, number, len);
    parts->has_d = status == SMX_OK;
    return status;
}

smx_status smx_sm2_set_point(smx_sm2_key_parts *parts, const uint8_t *point, size_t len)
{
    uint8_t given[SMX_SM2_MAX_POINT_LEN], full[SMX_SM2_MAX_POINT_LEN];
    if (len == 0 || len > sizeof given)
        return SMX_ERR_BAD_POINT;
    memcpy(given, point, len);
    smx_declassify(given, len); /* a public key */

    /* The hybrid form of GB/T 32918.1 section 4.2.9 repeats the parity of y in its first byte. */
    if (len == SMX_SM2_POINT_UNCOMPRESSED && given[0] == 0x06 + (given[len - 1] & 1))
        given[0] = 0x04;
    smx_status status = smx_sm2_point_convert(full, SMX_SM2_POINT_UNCOMPRESSED, given, len);
    if (status != SMX_OK)
        return status;
    /* PKCS #8 has two places for it. */
    if (parts->has_point && memcmp(parts->point, full, sizeof full) != 0)
        return SMX_ERR_KEY_MISMATCH;
    memcpy(parts->point, full, sizeof full);
    parts->has_point = true;
    return SMX_OK;
}

smx_status smx_sm2_key_from_parts(smx_sm2_private_key *key, const smx_sm2_key_parts *parts)
{
    if (!parts->has_d)
        return SMX_ERR_NO_PRIVATE_KEY;
    smx_status status = smx_sm2_private_key_from_bytes(key, parts->d);
    if (status != SMX_OK || !parts->has_point)
        return status;
    uint8_t point[SMX_SM2_POINT_UNCOMPRESSED];
    status =
        smx_sm2_public_key_to_bytes(smx_sm2_public_key_of(key), point, SMX_SM2_POINT_UNCOMPRESSED);
    if (status == SMX_OK && !smx_declassify_mask(smx_mask_equal(point, parts->point, sizeof point)))
        return SMX_ERR_KEY_MISMATCH;
    return status;
}

smx_status smx_sm2_key_to_parts(const smx_sm2_private_key *key, smx_sm2_key_parts *parts)
{
    *parts = (smx_sm2_key_parts){.has_d = true, .has_point = true};
    smx_status status = smx_sm2_private_key_to_bytes(key, parts->d);
    if (status != SMX_OK)
        return status;
    return smx_sm2_public_key_to_bytes(smx_sm2_public_key_of(key), parts->point,
                                       SMX_SM2_POINT_UNCOMPRESSED);
}
