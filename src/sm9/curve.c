/* y^2 = x^3 + b over Fp or Fp2, by the formulas of Renes, Costello and Batina. Both curves have odd
 * order, so the formulas have no exceptions. */
#include "sm9/serial.h"

void smx_sm9_curve_add(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, size_t degree)
{
    const smx_sm9_field_kernel *field = smx_sm9_field();
    smx_sm9_product *mul = smx_sm9_product_for(field, degree);
    smx_u256 straight[6], crossed[6], sum[2], difference[2], second[6];
    smx_u256 *xx = straight, *yy = xx + degree, *zz = yy + degree;
    smx_u256 *xy = crossed, *yz = xy + degree, *xz = yz + degree;
    smx_sm9_triple_products(straight, crossed, a, b, degree);
    smx_sm9_times_b(zz, zz, 3, degree);
    smx_sm9_times_b(xz, xz, 3, degree);
    field->scale(xx, xx, 3, degree);
    field->add(sum, yy, zz, degree);
    field->sub(difference, yy, zz, degree);

    mul(r, xy, difference);
    mul(second, yz, xz);
    mul(r + degree, sum, difference);
    mul(second + degree, xx, xz);
    mul(r + 2 * degree, yz, sum);
    mul(second + 2 * degree, xx, xy);
    field->sub(r, r, second, degree);
    field->add(r + degree, r + degree, second + degree, 2 * degree);
}

static void square(const smx_sm9_field_kernel *field, smx_u256 *r, const smx_u256 *a, size_t degree)
{
    if (degree == 1)
        field->mul(r, a, a);
    else
        field->square2(r, a);
}

/* With c = 3b z^2, the double is (2xy (y^2 - 3c), (y^2 + 3c)^2 - 12 c^2, 8 y^3 z), and the tangent
 * is (-3 x^2, 2yz, y^2 - c). */
void smx_sm9_curve_twice(smx_u256 *point, smx_u256 *tangent_or_null, size_t degree)
{
    const smx_sm9_field_kernel *field = smx_sm9_field();
    smx_sm9_product *mul = smx_sm9_product_for(field, degree);
    smx_u256 *x = point, *y = x + degree, *z = y + degree, *line = tangent_or_null;
    smx_u256 two_y[2], yy[2], c[2], three_c[2], t[2];
    field->add(two_y, y, y, degree);
    square(field, c, z, degree);
    square(field, yy, y, degree);
    mul(z, z, two_y);
    smx_sm9_times_b(c, c, 3, degree);
    if (line != NULL) {
        square(field, t, x, degree);
        field->wrap(line, t, degree);
        field->sub(line, line, t, degree);
        memcpy(line + degree, z, degree * sizeof *z);
        field->sub(line + 2 * degree, yy, c, degree);
    }
    mul(x, x, two_y);
    field->scale(three_c, c, 3, degree);
    field->scale(t, yy, 4, degree);
    square(field, c, c, degree);
    mul(z, z, t);
    field->add(y, yy, three_c, degree);
    field->sub(t, yy, three_c, degree);
    square(field, y, y, degree);
    field->scale(c, c, 12, degree);
    mul(x, x, t);
    field->sub(y, y, c, degree);
}

/* The cross product of the two points. */
void smx_sm9_curve_chord(smx_sm9_element *line, const smx_sm9_element *a, const smx_sm9_element *b)
{
    const smx_sm9_field_kernel *field = smx_sm9_field();
    smx_u256 forward[6], backward[6];
    for (size_t i = 0; i < 6; i += 2) {
        size_t next = (i + 2) % 6, last = (i + 4) % 6;
        field->mul2(forward + i, a->number + next, b->number + last);
        field->mul2(backward + i, a->number + last, b->number + next);
    }
    field->sub(line->number, forward, backward, 6);
}
