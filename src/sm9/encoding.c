/* Points and elements of GT as bytes (GM/T 0044.1 section 6.2): the highest coefficient first. */
#include "sm9/groups.h"

static void encode_number(uint8_t out[32], const smx_u256 *a)
{
    static const smx_u256 plain_one = {{1}};
    smx_u256 plain;
    smx_sm9_field()->mul(&plain, a, &plain_one);
    smx_u256_store(out, &plain);
}

/* Returns 1 if the number was below p. If not, it becomes 0. */
static smx_limb decode_number(smx_u256 *r, const uint8_t in[32])
{
    static const smx_u256 zero;
    smx_u256_load(r, in);
    smx_limb in_range = smx_u256_less(r, &smx_sm9_p.value);
    smx_u256_copy_if(r, &zero, in_range ^ 1);
    smx_sm9_field()->mul(r, r, &smx_sm9_p.r_squared);
    return in_range;
}

void smx_sm9_gt_encode(uint8_t out[SMX_SM9_GT_LEN], const smx_u256 f[SMX_SM9_GT])
{
    static const uint8_t order[SMX_SM9_GT] = {11, 9, 10, 8, 7, 5, 6, 4, 3, 1, 2, 0};
    for (size_t i = 0; i < SMX_SM9_GT; i++)
        encode_number(out + 32 * i, f + order[i]);
}

void smx_sm9_normalize(smx_sm9_group curve, smx_u256 *point)
{
    size_t degree = smx_sm9_degree(curve);
    smx_u256 inverse[2];
    smx_sm9_invert(inverse, point + 2 * degree, degree);
    for (size_t i = 0; i < curve; i += degree)
        smx_sm9_product_for(smx_sm9_field(), degree)(point + i, point + i, inverse);
}

void smx_sm9_point_encode(smx_sm9_group curve, uint8_t *out, const smx_u256 *point)
{
    size_t degree = smx_sm9_degree(curve);
    smx_u256 affine[SMX_SM9_G2];
    memcpy(affine, point, curve * sizeof *point);
    smx_sm9_normalize(curve, affine);
    for (size_t i = 0; i < 2 * degree; i++)
        encode_number(out + 32 * i, affine + (i ^ (degree - 1)));
}

static smx_limb is_zero(const smx_u256 *a, size_t degree)
{
    return smx_u256_is_zero(a) & smx_u256_is_zero(a + degree - 1);
}

smx_limb smx_sm9_is_infinity(smx_sm9_group curve, const smx_u256 *point)
{
    size_t degree = smx_sm9_degree(curve);
    return is_zero(point + 2 * degree, degree);
}

/* For a point with z = 1. */
static smx_limb is_on_curve(const smx_u256 *point, size_t degree)
{
    const smx_sm9_field_kernel *field = smx_sm9_field();
    smx_sm9_product *mul = smx_sm9_product_for(field, degree);
    smx_u256 excess[2], term[2];
    mul(excess, point, point);
    mul(excess, excess, point);
    smx_sm9_times_b(term, point + 2 * degree, 1, degree);
    field->add(excess, excess, term, degree);
    mul(term, point + degree, point + degree);
    field->sub(excess, excess, term, degree);
    return is_zero(excess, degree);
}

/* The endomorphism is a root of X^2 - (6t^2 + 1) X + p all over the twist. So a point on which it
 * acts as 6t^2 is killed by p - 6t^2, which is N. */
static smx_limb is_in_g2(const smx_u256 point[SMX_SM9_G2])
{
    const smx_sm9_tower_kernel *tower = smx_sm9_tower();
    smx_sm9_element multiple, sum;
    smx_u256 difference[SMX_SM9_G2];
    tower->load(SMX_SM9_G2, &multiple, point);
    smx_sm9_endomorphism(SMX_SM9_G2, &sum, &multiple, 1);
    tower->negate_if(SMX_SM9_G2, &sum, 1);
    smx_sm9_times_t(SMX_SM9_G2, &multiple);
    smx_sm9_times_t(SMX_SM9_G2, &multiple);
    for (int i = 0; i < 2; i++) {
        tower->twice(SMX_SM9_G2, &multiple, 1);
        tower->add(SMX_SM9_G2, &sum, &sum, &multiple);
    }
    tower->store(SMX_SM9_G2, difference, &sum);
    return smx_sm9_is_infinity(SMX_SM9_G2, difference);
}

smx_status smx_sm9_point_decode(smx_sm9_group curve, smx_u256 *point, const uint8_t *in, size_t len)
{
    size_t degree = smx_sm9_degree(curve);
    smx_limb valid = 1;
    if (len == smx_sm9_point_len(curve) + 1)
        valid = smx_mask_is_zero(*in++ ^ 4U) & 1;
    else if (len != smx_sm9_point_len(curve))
        return SMX_ERR_BAD_POINT;

    memset(point, 0, curve * sizeof *point);
    for (size_t i = 0; i < 2 * degree; i++)
        valid &= decode_number(point + (i ^ (degree - 1)), in + 32 * i);
    point[2 * degree] = SMX_SM9_ONE;

    /* The caller is told both verdicts. G1 is the whole of its curve. */
    if (!smx_declassify_mask((uint32_t)(valid & is_on_curve(point, degree))))
        return SMX_ERR_BAD_POINT;
    if (curve == SMX_SM9_G2 && !smx_declassify_mask((uint32_t)is_in_g2(point)))
        return SMX_ERR_WRONG_SUBGROUP;
    return SMX_OK;
}
