#include "sm9/reference.h"

gmp_modulus field_p, order_n;
static mpz_t left[12], right[12], sums[12], term;

__attribute__((constructor)) static void set_up(void)
{
    gmp_modulus_init(&field_p, &smx_sm9_p.value);
    gmp_modulus_init(&order_n, &smx_sm9_n.value);
    mpz_init(term);
    for (size_t i = 0; i < 12; i++)
        mpz_inits(left[i], right[i], sums[i], NULL);
}

static smx_u256 reduced(mpz_t a)
{
    mpz_mod(a, a, field_p.value);
    return from_gmp(a);
}

void schoolbook_combine(smx_u256 *r, long x, const smx_u256 *a, long y, const smx_u256 *b,
                        size_t count)
{
    for (size_t i = 0; i < count; i++) {
        to_gmp(left[0], a + i);
        to_gmp(right[0], b + i);
        mpz_mul_si(left[0], left[0], x);
        mpz_mul_si(right[0], right[0], y);
        mpz_add(term, left[0], right[0]);
        r[i] = reduced(term);
    }
}

/* Each field is Fp[X] / (X^degree + 2). */
void schoolbook_mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, size_t degree)
{
    for (size_t i = 0; i < degree; i++) {
        to_gmp(left[i], a + (degree == 12 ? place_of(i) : i));
        to_gmp(right[i], b + (degree == 12 ? place_of(i) : i));
    }
    for (size_t k = 0; k < degree; k++) {
        mpz_set_ui(term, 0);
        for (size_t i = k + 1; i < degree; i++)
            mpz_addmul(term, left[i], right[degree + k - i]);
        mpz_mul_si(term, term, -2);
        for (size_t i = 0; i <= k; i++)
            mpz_addmul(term, left[i], right[k - i]);
        mpz_mul(term, term, field_p.r_inverse);
        r[degree == 12 ? place_of(k) : k] = reduced(term);
    }
}

static smx_u256 inverse_of(smx_u256 a)
{
    to_gmp(term, &a);
    EXPECT(mpz_invert(term, term, field_p.value));
    mpz_mul_2exp(term, term, 512);
    return reduced(term);
}

/* In Fp or Fp2. */
static void divide(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, size_t degree)
{
    smx_u256 conjugate[2] = {b[0]}, norm[2];
    schoolbook_combine(conjugate + 1, -1, b + 1, 0, b + 1, degree - 1);
    schoolbook_mul(norm, b, conjugate, degree);
    norm[0] = inverse_of(norm[0]);
    schoolbook_mul(r, a, conjugate, degree);
    schoolbook_mul(r, r, norm, degree);
}

void schoolbook_add(smx_sm9_group group, smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    const size_t d = smx_sm9_degree(group), size = d * sizeof *a;
    smx_u256 rise[2], run[2], slope[2], sum[SMX_SM9_G2] = {{{0}}};
    if (group == SMX_SM9_GT) {
        schoolbook_mul(r, a, b, 12);
        return;
    }
    if (smx_u256_is_zero(a + 2 * d) || smx_u256_is_zero(b + 2 * d)) {
        memmove(r, smx_u256_is_zero(a + 2 * d) ? b : a, 3 * size);
        return;
    }
    if (memcmp(a, b, size) != 0) {
        schoolbook_combine(rise, 1, b + d, -1, a + d, d);
        schoolbook_combine(run, 1, b, -1, a, d);
    } else if (memcmp(a + d, b + d, size) == 0) {
        schoolbook_mul(rise, a, a, d);
        schoolbook_combine(rise, 3, rise, 0, rise, d);
        schoolbook_combine(run, 1, a + d, 1, a + d, d);
    } else {
        memset(r, 0, 3 * size);
        return;
    }
    divide(slope, rise, run, d);
    schoolbook_mul(sum, slope, slope, d);
    schoolbook_combine(sum, 1, sum, -1, a, d);
    schoolbook_combine(sum, 1, sum, -1, b, d);
    schoolbook_combine(run, 1, a, -1, sum, d);
    schoolbook_mul(rise, run, slope, d);
    schoolbook_combine(sum + d, 1, rise, -1, a + d, d);
    sum[2 * d] = SMX_SM9_ONE;
    memcpy(r, sum, 3 * size);
}

void schoolbook_multiple(smx_sm9_group group, smx_u256 *r, const mpz_t k, const smx_u256 *a)
{
    smx_u256 sum[SMX_SM9_GT] = {{{0}}};
    if (group == SMX_SM9_GT)
        sum[0] = SMX_SM9_ONE;
    for (size_t bit = mpz_sizeinbase(k, 2); bit-- != 0;) {
        schoolbook_add(group, sum, sum, sum);
        if (mpz_tstbit(k, bit))
            schoolbook_add(group, sum, sum, a);
    }
    memcpy(r, sum, group * sizeof *r);
}

/* Atkin's method, since p is 5 modulo 8. False if there is no root. */
static bool square_root(smx_u256 *r, smx_u256 a)
{
    mpz_ptr plain = sums[0], v = sums[1], root = sums[2];
    to_gmp(plain, &a);
    mpz_mul(plain, plain, field_p.r_inverse);
    mpz_mul_2exp(v, plain, 1);
    mpz_fdiv_q_2exp(term, field_p.value, 3);
    mpz_powm(v, v, term, field_p.value);
    mpz_mul(root, plain, v);
    mpz_mul(term, root, v);
    mpz_mul_2exp(term, term, 1);
    mpz_sub_ui(term, term, 1);
    mpz_mul(root, root, term);
    mpz_mul_2exp(root, root, 256);
    *r = reduced(root);
    return mpz_legendre(plain, field_p.value) == 1;
}

/* If y^2 = s, then (2 y0)^2 = 2 (s0 +- the root of the norm of s), and s1 = 2 y0 y1. */
void seeded_twist_point(smx_u256 point[SMX_SM9_G2])
{
    smx_u256 *x = point, *y = point + 2, s[2], squares[2], root, two;
    point[4] = SMX_SM9_ONE;
    point[5] = (smx_u256){{0}};
    do {
        pick_numbers(x, 2, UNIFORM);
        schoolbook_mul(s, x, x, 2);
        schoolbook_mul(s, s, x, 2);
        schoolbook_combine(s + 1, 1, s + 1, 5, &SMX_SM9_ONE, 1);
        schoolbook_mul(squares, s, s, 1);
        schoolbook_mul(squares + 1, s + 1, s + 1, 1);
        schoolbook_combine(&root, 1, squares, 2, squares + 1, 1);
        if (!square_root(&root, root))
            root = (smx_u256){{0}};
        schoolbook_combine(y, 2, s, 2, &root, 1);
    } while (smx_u256_is_zero(&root) || !square_root(y, *y));
    divide(y + 1, s + 1, y, 1);
    schoolbook_combine(&two, 2, &SMX_SM9_ONE, 0, &SMX_SM9_ONE, 1);
    divide(y, y, &two, 1);
}

static void pick_number(mpz_t r, number_style style)
{
    if (style == EXTREME) {
        mpz_set_si(r, random_below(4) == 0 ? (long)random_below(3) : -1 - (long)random_below(2));
    } else if (style == EDGY_IN_LANES) {
        mpz_set_ui(r, 0);
        for (size_t i = 0; i < 5; i++) {
            uint64_t limb = edgy_word() >> (i == 0 ? 17 : 12);
            mpz_import(term, 1, 1, sizeof limb, 0, 0, &limb);
            mpz_mul_2exp(r, r, 52);
            mpz_add(r, r, term);
        }
        mpz_mul_2exp(r, r, 252); /* the lanes hold 16 times a number */
        mpz_mul(r, r, field_p.r_inverse);
    } else {
        pick_residue(r, field_p.value, style == EDGY);
    }
}

void pick_numbers(smx_u256 *r, size_t count, number_style style)
{
    for (size_t i = 0; i < count; i++) {
        pick_number(sums[0], style);
        r[i] = reduced(sums[0]);
    }
}

void aim(number_function *function, smx_u256 *in, size_t inputs, size_t outputs, number_style style)
{
    smx_u256 *input = in + random_below(inputs), at_zero[12], at_one[12], slope, target;
    size_t k = random_below(outputs);
    pick_numbers(&target, 1, style);
    *input = (smx_u256){{0}};
    function(at_zero, in);
    *input = SMX_SM9_ONE;
    function(at_one, in);
    schoolbook_combine(&slope, 1, at_one + k, -1, at_zero + k, 1);
    schoolbook_combine(input, 1, &target, -1, at_zero + k, 1);
    if (!smx_u256_is_zero(&slope))
        divide(input, input, &slope, 1);
}
