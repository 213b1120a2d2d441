/* The tower kernel whose elements are plain arrays of numbers. */
#include "sm9/serial.h"

static void load(smx_sm9_group group, smx_sm9_element *r, const smx_u256 *a)
{
    memcpy(r->number, a, group * sizeof *a);
}

static void store(smx_sm9_group group, smx_u256 *r, const smx_sm9_element *a)
{
    memcpy(r, a->number, group * sizeof *r);
}

static void scale(smx_sm9_group group, smx_sm9_element *r, const smx_sm9_element *a,
                  const smx_u256 *factors)
{
    for (size_t i = 0; i < group; i++)
        smx_sm9_field()->mul(r->number + i, a->number + i, factors + i);
}

static void add(smx_sm9_group group, smx_sm9_element *r, const smx_sm9_element *a,
                const smx_sm9_element *b)
{
    if (group == SMX_SM9_GT)
        smx_sm9_fp12_mul(r->number, a->number, b->number);
    else
        smx_sm9_curve_add(r->number, a->number, b->number, smx_sm9_degree(group));
}

static void twice(smx_sm9_group group, smx_sm9_element *a, unsigned times)
{
    for (; times != 0; times--) {
        if (group == SMX_SM9_GT)
            smx_sm9_field()->cyclotomic_square(a->number);
        else
            smx_sm9_curve_twice(a->number, NULL, smx_sm9_degree(group));
    }
}

/* The numbers that change sign are a point's y, and those at odd powers of w. */
static void negate_if(smx_sm9_group group, smx_sm9_element *a, smx_limb bit)
{
    static const smx_u256 zero;
    unsigned changing = group == SMX_SM9_G1 ? 0x002 : group == SMX_SM9_G2 ? 0x00c : 0xa5a;
    for (smx_u256 *number = a->number, negative; changing != 0; changing >>= 1, number++) {
        if (changing & 1) {
            smx_sm9_field()->sub(&negative, &zero, number, 1);
            smx_u256_copy_if(number, &negative, bit);
        }
    }
}

static void pick(smx_sm9_group group, smx_sm9_element *r, const smx_u256 *table, size_t count,
                 size_t index, smx_limb negative)
{
    smx_sm9_field()->lookup(group, r->number, table, count, index);
    negate_if(group, r, negative);
}

static void tangent(smx_sm9_element *line, smx_sm9_element *point)
{
    smx_sm9_curve_twice(point->number, line->number, 2);
}

const smx_sm9_tower_kernel smx_sm9_serial = {
    .id = {"serial", 0},
    .load = load,
    .store = store,
    .pick = pick,
    .scale = scale,
    .add = add,
    .twice = twice,
    .negate_if = negate_if,
    .tangent = tangent,
    .chord = smx_sm9_curve_chord,
    .square = smx_sm9_fp12_square,
    .mul_line = smx_sm9_fp12_mul_line,
    .mul_monic_line = smx_sm9_fp12_mul_monic_line,
};
