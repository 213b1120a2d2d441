/* Products in Fp12, as three coefficients in Fp4. */
#include "sm9/serial.h"

/* r = a + v b, in Fp4. */
static void add_times_v(const smx_sm9_field_kernel *field, smx_u256 r[4], const smx_u256 a[4],
                        const smx_u256 b[4])
{
    smx_u256 wrapped;
    field->wrap(&wrapped, b + 3, 1);
    field->add(r + 1, a + 1, b, 3);
    field->add(r, a, &wrapped, 1);
}

void smx_sm9_fp12_mul(smx_u256 r[12], const smx_u256 a[12], const smx_u256 b[12])
{
    const smx_sm9_field_kernel *field = smx_sm9_field();
    smx_u256 straight[12], crossed[12];
    smx_sm9_triple_products(straight, crossed, a, b, 4);
    add_times_v(field, r, straight, crossed + 4);
    add_times_v(field, r + 4, crossed, straight + 8);
    field->add(r + 8, crossed + 8, straight + 4, 4);
}

/* Chung and Hasan's second formula: (a - b + c)^2 yields 2ac + b^2. */
void smx_sm9_fp12_square(smx_sm9_element *f)
{
    const smx_sm9_field_kernel *field = smx_sm9_field();
    smx_u256 *a = f->number, *b = a + 4, *c = a + 8;
    smx_u256 aa[4], cc[4], two_ab[4], two_bc[4], mixed[4], two_b[4];
    field->add(two_b, b, b, 4);
    field->sub(mixed, a, b, 4);
    field->add(mixed, mixed, c, 4);
    field->square4(aa, a);
    field->square4(cc, c);
    field->mul4(two_ab, a, two_b);
    field->mul4(two_bc, c, two_b);
    field->square4(c, mixed);
    field->sub(mixed, two_ab, aa, 4);
    field->add(c, c, two_bc, 4);
    field->sub(mixed, mixed, cc, 4);
    add_times_v(field, a, aa, two_bc);
    add_times_v(field, b, two_ab, cc);
    field->add(c, c, mixed, 4);
}

typedef void by_line(smx_u256 r[4], const smx_u256 *l, const smx_u256 *a, const smx_u256 *b);

/* With its wrapped numbers in front of it, a coefficient is multiplied by v just by looking one
 * place further back. */
static void mul_sparse(const smx_sm9_field_kernel *field, by_line *third, smx_u256 f[12],
                       const smx_u256 *value)
{
    smx_u256 extended[3][7];
    for (size_t i = 0; i < 3; i++) {
        field->wrap(extended[i], f + 4 * i + 1, 3);
        memcpy(extended[i] + 3, f + 4 * i, 4 * sizeof *f);
    }
    third(f, value, extended[0] + 3, extended[1] + 2);
    third(f + 4, value, extended[1] + 3, extended[2] + 2);
    third(f + 8, value, extended[2] + 3, extended[0] + 3);
}

void smx_sm9_fp12_mul_line(smx_sm9_element *f, const smx_sm9_element *line,
                           const smx_sm9_element *at)
{
    const smx_sm9_field_kernel *field = smx_sm9_field();
    smx_u256 value[6];
    for (size_t i = 0; i < 6; i++)
        field->mul(value + i, line->number + i, at->number + i / 2);
    mul_sparse(field, field->by_line, f->number, value);
}

void smx_sm9_fp12_mul_monic_line(smx_sm9_element *f, const smx_u256 line[4],
                                 const smx_sm9_element *at)
{
    const smx_sm9_field_kernel *field = smx_sm9_field();
    smx_u256 value[4];
    for (size_t i = 0; i < 4; i++)
        field->mul(value + i, line + i, at->number + i / 2 * 2);
    mul_sparse(field, field->by_monic_line, f->number, value);
}
