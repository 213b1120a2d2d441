/* The serial kernels against GMP. */
#include "bignum/reference.h"
#include "sm2/curve.h"

static gmp_modulus p;
static mpz_t a, b, expected;

static void set_up(void)
{
    gmp_modulus_init(&p, &smx_sm2_p.value);
    mpz_inits(a, b, expected, NULL);
}

static void montgomery(mpz_t r, const mpz_t x, const mpz_t y)
{
    mpz_mul(r, x, y);
    mpz_mul(r, r, p.r_inverse);
    mpz_mod(r, r, p.value);
}

static void check_product_and_square(void)
{
    smx_u256 x = from_gmp(a), r = from_gmp(b);
    smx_sm2_active()->mul(&r, &x, &r);
    montgomery(expected, a, b);
    EXPECT_RESIDUE(&r, expected, p.value);
    smx_sm2_active()->square(&x, &x);
    montgomery(expected, a, a);
    EXPECT_RESIDUE(&x, expected, p.value);
}

/* Replaces a by a number whose Montgomery square is a or -a. */
static void aim_square(void)
{
    mpz_add_ui(expected, p.value, 1);
    mpz_fdiv_q_2exp(expected, expected, 2);
    mpz_mul(a, a, p.r);
    mpz_powm(a, a, expected, p.value);
}

TEST_EACH_KERNEL(products_match_gmp_on_carry_patterns, smx_sm2_family)
{
    set_up();
    for (size_t i = 0; i < 300000; i++) {
        pick_residue(a, p.value, true);
        pick_residue(b, p.value, true);
        if (i % 64 == 0)
            aim_square();
        if (i % 16 == 1)
            aim_product(b, a, &p);
        check_product_and_square();
    }
}

/* Two million operations a kernel: x becomes x y / R, and then x^2 / R. */
TEST_EACH_KERNEL(products_match_gmp_on_millions_of_random_cases, smx_sm2_family)
{
    set_up();
    mpz_powm_ui(a, p.r_inverse, 3, p.value);
    pick_residue(expected, p.value, false);
    smx_u256 x = from_gmp(expected);
    for (size_t i = 0; i < 1000000; i++) {
        pick_residue(b, p.value, false);
        smx_u256 y = from_gmp(b);
        smx_sm2_active()->mul(&x, &x, &y);
        smx_sm2_active()->square(&x, &x);
        mpz_mul(b, b, expected);
        mpz_mul(b, b, b);
        mpz_mul(expected, b, a);
        EXPECT_RESIDUE(&x, expected, p.value);
    }
}

/* The formulas are polynomials, so they can be checked off the curve, on coordinates that provoke
 * the carries of the additions and halvings inside them. Here coordinates are plain numbers. */
typedef struct {
    mpz_t x, y, z;
} triple;

static smx_u256 pick_coordinate(mpz_t plain, size_t index, bool aim_at_square)
{
    pick_residue(a, p.value, index % 8 != 0);
    if (aim_at_square)
        aim_square();
    else if (random_below(4) == 0)
        mpz_mod(a, p.r, p.value); /* 1, which hands the other factor's pattern on */
    mpz_mul(plain, a, p.r_inverse);
    mpz_mod(plain, plain, p.value);
    return from_gmp(a);
}

static smx_sm2_jacobian pick_point(triple *plain, size_t index)
{
    smx_sm2_jacobian point;
    point.x = pick_coordinate(plain->x, index, false);
    point.y = pick_coordinate(plain->y, index, index % 32 == 1);
    point.z = pick_coordinate(plain->z, index, index % 16 == 1);
    return point;
}

static void expect_point(const smx_sm2_jacobian *actual, triple *plain)
{
    mpz_mul(plain->x, plain->x, p.r);
    EXPECT_RESIDUE(&actual->x, plain->x, p.value);
    mpz_mul(plain->y, plain->y, p.r);
    EXPECT_RESIDUE(&actual->y, plain->y, p.value);
    mpz_mul(plain->z, plain->z, p.r);
    EXPECT_RESIDUE(&actual->z, plain->z, p.value);
}

/* The chord or tangent has the slope rise / (z run), and meets a point whose x is x + gap. */
static void follow_slope(triple *point, const mpz_t rise, const mpz_t run, const mpz_t gap)
{
    mpz_mul(point->z, point->z, run);
    mpz_mul(a, run, run);
    mpz_mul(point->y, point->y, a);
    mpz_mul(point->y, point->y, run);
    mpz_mul(b, point->x, a);
    mpz_mul(point->x, rise, rise);
    mpz_submul_ui(point->x, b, 2);
    mpz_submul(point->x, gap, a);
    mpz_sub(b, b, point->x);
    mpz_neg(point->y, point->y);
    mpz_addmul(point->y, b, rise);
}

TEST_EACH_KERNEL(point_formulas_match_gmp_on_carry_patterns, smx_sm2_family)
{
    triple plain, other;
    mpz_t rise, run, zero;
    set_up();
    mpz_inits(plain.x, plain.y, plain.z, other.x, other.y, other.z, rise, run, zero, NULL);
    for (size_t i = 0; i < 30000; i++) {
        smx_sm2_jacobian point = pick_point(&plain, i);
        smx_sm2_active()->twice(&point, 1);
        mpz_powm_ui(rise, plain.z, 4, p.value);
        mpz_submul(rise, plain.x, plain.x);
        mpz_mul_si(rise, rise, -3);
        mpz_addmul_ui(rise, p.value, mpz_odd_p(rise));
        mpz_divexact_ui(rise, rise, 2);
        mpz_set(run, plain.y);
        follow_slope(&plain, rise, run, zero);
        expect_point(&point, &plain);

        point = pick_point(&plain, i);
        smx_sm2_affine addend;
        addend.x = pick_coordinate(other.x, i, false);
        addend.y = pick_coordinate(other.y, i, false);
        smx_sm2_active()->add(&point, &addend);
        mpz_powm_ui(other.z, plain.z, 2, p.value);
        mpz_mul(run, other.x, other.z);
        mpz_sub(run, run, plain.x);
        mpz_mul(rise, other.y, other.z);
        mpz_mul(rise, rise, plain.z);
        mpz_sub(rise, rise, plain.y);
        follow_slope(&plain, rise, run, run);
        expect_point(&point, &plain);
    }
    mpz_clears(plain.x, plain.y, plain.z, other.x, other.y, other.z, rise, run, zero, NULL);
}

TEST_EACH_KERNEL(lookup_finds_every_digit_and_stays_in_its_row, smx_sm2_family)
{
    guarded area = guarded_new(sizeof(smx_sm2_base_row));
    for (int count = 2; count <= SMX_SM2_ROW_LEN(SMX_SM2_BASE_WINDOW); count *= 2) {
        for (int placement = 0; placement < PLACEMENTS; placement++) {
            size_t bytes = (size_t)count * sizeof(smx_sm2_affine);
            smx_sm2_affine *row =
                memcpy(guarded_place(area, placement, bytes), smx_sm2_base_table[1], bytes);
            for (int digit = 1 - 2 * count; digit < 2 * count; digit += 2) {
                smx_sm2_affine found, wanted = *smx_sm2_term_at(row, digit).point;
                smx_mod_negate_if(&wanted.y, digit < 0, &smx_sm2_p);
                smx_sm2_active()->lookup(&found, row, (size_t)count, digit);
                EXPECT_BYTES(&found, &wanted, sizeof found);
            }
        }
    }
    guarded_free(area);
}
