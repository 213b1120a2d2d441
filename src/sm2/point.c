/* Points as bytes (GB/T 32918.1 section 4.2). */
#include "sm2/sm2.h"

enum {
    TAG_EVEN_Y = 2,
    TAG_ODD_Y = 3,
    TAG_UNCOMPRESSED = 4
};

static bool load_coordinate(smx_u256 *r, const uint8_t in[32])
{
    smx_u256_load(r, in);
    if (!smx_u256_less(r, &smx_sm2_p.value))
        return false;
    smx_sm2_to_field(r, r);
    return true;
}

static void store_coordinate(uint8_t out[32], const smx_u256 *a)
{
    smx_u256 plain;
    smx_sm2_from_field(&plain, a);
    smx_u256_store(out, &plain);
    SMX_WIPE(plain);
}

static smx_limb parity(const smx_u256 *a)
{
    smx_u256 plain;
    smx_sm2_from_field(&plain, a);
    return plain.limb[0] & 1;
}

/* x^3 - 3x + b */
static void y_squared_at(smx_u256 *r, const smx_u256 *x)
{
    smx_u256 b;
    smx_sm2_active()->square(r, x);
    for (int i = 0; i < 3; i++)
        smx_mod_sub(r, r, &smx_sm2_one, &smx_sm2_p);
    smx_sm2_active()->mul(r, r, x);
    (void)load_coordinate(&b, smx_sm2_parameters[1]);
    smx_mod_add(r, r, &b, &smx_sm2_p);
}

/* r = r^(2^bits) * factor */
static void append_exponent(smx_u256 *r, unsigned bits, const smx_u256 *factor)
{
    while (bits-- > 0)
        smx_sm2_active()->square(r, r);
    smx_sm2_active()->mul(r, r, factor);
}

/* a^((p + 1) / 4), a square root of a if it has one. From the top, that exponent is 31 ones, a
 * zero, 128 ones, 31 zeros, a one and 62 zeros. */
static void square_root(smx_u256 *r, const smx_u256 *a)
{
    *r = *a;
    for (int i = 1; i < 31; i++)
        append_exponent(r, 1, a);
    smx_u256 ones32 = *r;
    append_exponent(&ones32, 1, a);
    for (unsigned i = 0; i < 4; i++)
        append_exponent(r, i == 0 ? 33 : 32, &ones32);
    append_exponent(r, 32, a);
    append_exponent(r, 62, &smx_sm2_one);
}

/* The curve has prime order, so every point on it is in the group. */
smx_status smx_sm2_point_decode(smx_sm2_affine *point, const uint8_t *in, size_t len)
{
    bool compressed =
        len == SMX_SM2_POINT_COMPRESSED && (in[0] == TAG_EVEN_Y || in[0] == TAG_ODD_Y);
    bool tagged = compressed || (len == SMX_SM2_POINT_UNCOMPRESSED && in[0] == TAG_UNCOMPRESSED);
    if ((!tagged && len != SMX_SM2_POINT_BARE) || !load_coordinate(&point->x, in + tagged))
        return SMX_ERR_BAD_POINT;

    smx_u256 expected, square;
    y_squared_at(&expected, &point->x);
    if (compressed) {
        square_root(&point->y, &expected);
        smx_mod_negate_if(&point->y, parity(&point->y) ^ (in[0] == TAG_ODD_Y), &smx_sm2_p);
    } else if (!load_coordinate(&point->y, in + tagged + 32)) {
        return SMX_ERR_BAD_POINT;
    }
    smx_sm2_active()->square(&square, &point->y);
    return memcmp(&square, &expected, sizeof square) == 0 ? SMX_OK : SMX_ERR_BAD_POINT;
}

void smx_sm2_point_encode(uint8_t *out, smx_sm2_point_form form, const smx_sm2_affine *point)
{
    if (form == SMX_SM2_POINT_COMPRESSED)
        *out++ = (uint8_t)(TAG_EVEN_Y + parity(&point->y));
    if (form == SMX_SM2_POINT_UNCOMPRESSED)
        *out++ = TAG_UNCOMPRESSED;
    store_coordinate(out, &point->x);
    if (form != SMX_SM2_POINT_COMPRESSED)
        store_coordinate(out + 32, &point->y);
}

static bool is_form(smx_sm2_point_form form)
{
    return form == SMX_SM2_POINT_COMPRESSED || form == SMX_SM2_POINT_BARE ||
           form == SMX_SM2_POINT_UNCOMPRESSED;
}

smx_status smx_sm2_point_check(const uint8_t *point, size_t len)
{
    smx_sm2_affine decoded;
    return smx_sm2_point_decode(&decoded, point, len);
}

smx_status smx_sm2_point_convert(uint8_t *out, smx_sm2_point_form form, const uint8_t *point,
                                 size_t len)
{
    smx_sm2_affine decoded;
    smx_status status =
        is_form(form) ? smx_sm2_point_decode(&decoded, point, len) : SMX_ERR_ARGUMENT;
    if (status == SMX_OK)
        smx_sm2_point_encode(out, form, &decoded);
    return status;
}

smx_status smx_sm2_public_key_to_bytes(const smx_sm2_public_key *key, uint8_t *out,
                                       smx_sm2_point_form form)
{
    const smx_sm2_public *public_key = (const smx_sm2_public *)key;
    if (!public_key->ready)
        return SMX_ERR_STATE;
    if (!is_form(form))
        return SMX_ERR_ARGUMENT;
    smx_sm2_point_encode(out, form, &public_key->point);
    return SMX_OK;
}
