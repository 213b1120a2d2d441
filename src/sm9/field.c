/* What the curves and Fp12 need of their fields beyond the kernel, for any degree. */
#include "sm9/serial.h"

void smx_sm9_invert(smx_u256 *r, const smx_u256 *a, size_t degree)
{
    const smx_sm9_field_kernel *field = smx_sm9_field();
    if (degree == 1) {
        smx_mod_invert(r, a, &smx_sm9_p);
        return;
    }
    smx_u256 conjugate[2] = {a[0]}, norm[2];
    field->sub(conjugate + 1, conjugate + 1, a + 1, 1);
    field->mul2(norm, a, conjugate);
    smx_mod_invert(norm, norm, &smx_sm9_p);
    field->mul2(r, conjugate, norm);
}

void smx_sm9_times_b(smx_u256 *r, const smx_u256 *a, size_t factor, size_t degree)
{
    const smx_sm9_field_kernel *field = smx_sm9_field();
    smx_u256 times_u[2];
    if (degree == 2) {
        field->wrap(times_u, a + 1, 1);
        times_u[1] = a[0];
    }
    field->scale(r, degree == 2 ? times_u : a, 5 * factor, degree);
}

static void sum_pairs(const smx_sm9_field_kernel *field, smx_u256 *r, const smx_u256 *a,
                      size_t degree)
{
    field->add(r, a, a + degree, 2 * degree);
    field->add(r + 2 * degree, a, a + 2 * degree, degree);
}

void smx_sm9_triple_products(smx_u256 *straight, smx_u256 *crossed, const smx_u256 *a,
                             const smx_u256 *b, size_t degree)
{
    const smx_sm9_field_kernel *field = smx_sm9_field();
    smx_sm9_product *mul = smx_sm9_product_for(field, degree);
    smx_u256 a_sums[12], b_sums[12];
    sum_pairs(field, a_sums, a, degree);
    sum_pairs(field, b_sums, b, degree);
    for (size_t i = 0; i < 3 * degree; i += degree)
        mul(straight + i, a + i, b + i);
    for (size_t i = 0; i < 3 * degree; i += degree)
        mul(crossed + i, a_sums + i, b_sums + i);
    sum_pairs(field, a_sums, straight, degree);
    field->sub(crossed, crossed, a_sums, 3 * degree);
}
