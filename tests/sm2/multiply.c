/* The tables and the scalar multiplications against OpenSSL, above all in the exceptional cases. */
#include "fixtures.h"

static mpz_t s, t, d;

static smx_sm2_affine decoded(const uint8_t point[65])
{
    smx_sm2_affine affine;
    EXPECT_OK(smx_sm2_point_decode(&affine, point, 65));
    return affine;
}

static void expect_affine(const smx_sm2_affine *actual, const uint8_t expected[65])
{
    smx_sm2_affine affine = decoded(expected);
    EXPECT_BYTES(actual, &affine, sizeof affine);
}

static void expect_jacobian(const smx_sm2_jacobian *actual, const uint8_t expected[65])
{
    smx_sm2_affine affine = {actual->x, actual->y};
    EXPECT(smx_u256_is_zero(&actual->z) == (expected[0] == 0));
    if (expected[0] != 0) {
        smx_sm2_normalize(&affine, &actual->z, 1);
        expect_affine(&affine, expected);
    }
}

TEST(every_entry_of_the_base_table_is_right)
{
    const size_t row_bits =
        SMX_SM2_WINDOWS(SMX_SM2_BASE_WINDOW) / SMX_SM2_BASE_ROWS * SMX_SM2_BASE_WINDOW;
    uint8_t multiple[65], step[65];
    mpz_init(s);
    for (size_t row = 0; row < SMX_SM2_BASE_ROWS; row++) {
        mpz_ui_pow_ui(s, 2, row * row_bits);
        reference_mul(multiple, s, NULL, NULL);
        reference_add(step, multiple, multiple);
        for (size_t i = 0; i < SMX_COUNT(smx_sm2_base_table[row]); i++) {
            test_context("row %zu, entry %zu", row, i);
            expect_affine(&smx_sm2_base_table[row][i], multiple);
            reference_add(multiple, multiple, step);
        }
    }
}

/* Checks k and n - k times G, by every route that takes a secret scalar. */
static void check_secret_scalar(const mpz_t k, const uint8_t expected[65])
{
    smx_u256 scalars[SMX_SM2_SHARED_INVERSION], z;
    smx_sm2_affine points[SMX_SM2_SHARED_INVERSION], wanted[2] = {decoded(expected)};
    wanted[1] = wanted[0];
    smx_mod_negate_if(&wanted[1].y, 1, &smx_sm2_p);
    for (size_t i = 0; i < 4; i++) {
        scalars[i] = from_gmp(k);
        smx_mod_negate_if(&scalars[i], i % 2, &smx_sm2_n);
    }
    smx_sm2_public_points(points, scalars, 4);
    EXPECT_BYTES(points, wanted, sizeof wanted);
    EXPECT_BYTES(points + 2, wanted, sizeof wanted);
    for (size_t i = 0; i < 2; i++) {
        smx_sm2_public_point(&points[i], &scalars[i]);
        smx_sm2_mul(&points[2 + i], &z, &scalars[i], &smx_sm2_base_table[0][0]);
        smx_sm2_normalize(&points[2 + i], &z, 1);
    }
    EXPECT_BYTES(points, wanted, sizeof wanted);
    EXPECT_BYTES(points + 2, wanted, sizeof wanted);
}

/* A doubling in the last addition would show within two windows' worth of 0 or n. */
TEST_EACH_BACK_END(secret_scalars_near_zero_and_n)
{
    uint8_t base[65], multiple[65] = {0};
    mpz_init_set_ui(s, 1);
    reference_mul(base, s, NULL, NULL);
    for (; mpz_cmp_ui(s, 2 << SMX_SM2_BASE_WINDOW) <= 0; mpz_add_ui(s, s, 1)) {
        test_context("k = %lu", mpz_get_ui(s));
        reference_add(multiple, multiple, base);
        check_secret_scalar(s, multiple);
    }
}

TEST_EACH_BACK_END(secret_scalars_of_one_bit_and_of_long_runs)
{
    uint8_t multiple[65];
    mpz_init_set_ui(s, 1);
    reference_mul(multiple, s, NULL, NULL);
    for (size_t bit = 0; bit < (test_is_emulated() ? 20 : 256); bit++, mpz_mul_2exp(s, s, 1)) {
        test_context("k = 2^%zu", bit);
        check_secret_scalar(s, multiple);
        reference_add(multiple, multiple, multiple);
    }
    for (size_t i = 0; i < 40; i++) {
        test_context("case %zu", i);
        do
            pick_residue(s, order(), i % 4 != 0);
        while (mpz_sgn(s) == 0);
        reference_mul(multiple, s, NULL, NULL);
        check_secret_scalar(s, multiple);
    }
}

/* s G + t P, where P = d G. */
static void check_public_sum(const smx_sm2_affine *point, const smx_sm2_comb *comb)
{
    uint8_t expected[65];
    smx_sm2_jacobian sum;
    mpz_t total;
    mpz_mod(s, s, order());
    mpz_mod(t, t, order());
    mpz_init_set(total, s);
    mpz_addmul(total, t, d);
    mpz_mod(total, total, order());
    memset(expected, 0, sizeof expected);
    if (mpz_sgn(total) != 0) {
        /* The tests above vouch for this route, which is far quicker than OpenSSL's. */
        smx_u256 k = from_gmp(total);
        smx_sm2_affine product;
        smx_sm2_public_point(&product, &k);
        smx_sm2_point_encode(expected, SMX_SM2_POINT_UNCOMPRESSED, &product);
    }
    mpz_clear(total);

    smx_u256 for_base = from_gmp(s), for_point = from_gmp(t);
    smx_sm2_mul_both_vartime(&sum, &for_base, &for_point, point);
    expect_jacobian(&sum, expected);
    if (mpz_sgn(s) != 0 && mpz_sgn(t) != 0) {
        smx_sm2_comb_mul_both_vartime(&sum, &for_base, &for_point, comb);
        expect_jacobian(&sum, expected);
    }
}

/* With P a small multiple of G, equal and opposite points meet all the time. */
TEST_EACH_BACK_END(public_sums_through_doublings_and_infinity)
{
    static const long multipliers[] = {1, -1, 2, -3, 64};
    static smx_sm2_comb comb;
    uint8_t bytes[65];
    mpz_inits(s, t, d, NULL);
    for (size_t i = 0; i < SMX_COUNT(multipliers); i++) {
        mpz_set_si(d, multipliers[i]);
        reference_mul(bytes, d, NULL, NULL);
        smx_sm2_affine point = decoded(bytes);
        smx_sm2_comb_build(&comb, &point);
        for (long j = 0; j < (test_is_emulated() ? 10 : 49); j++) {
            test_context("d = %ld, case %ld", multipliers[i], j);
            mpz_set_si(s, j / 7 - 3);
            mpz_set_si(t, j % 7 - 3);
            check_public_sum(&point, &comb);

            /* s = +-t d, exactly or but for the last few bits; or no relation at all. */
            pick_residue(t, order(), j % 3 != 0);
            mpz_mul_si(s, t, j % 2 == 0 ? multipliers[i] : -multipliers[i]);
            mpz_add_ui(s, s, j % 4 < 2 ? 0 : random_below(256));
            if (j % 5 == 0)
                pick_residue(s, order(), true);
            check_public_sum(&point, &comb);
        }
    }
}

/* The lanes add the comb's columns first, and then eight rows of the base table at a time. So if P
 * is a table entry over the first column's worth, the first lane meets that entry or its negative.
 */
TEST_EACH_BACK_END(prepared_sums_through_a_collision_in_one_lane)
{
    static smx_sm2_comb comb;
    uint8_t bytes[65];
    mpz_inits(s, t, d, NULL);
    for (int sign = -1; sign <= 1; sign += 2) {
        /* t = 1 has a minus at every position but the top, and s = 65 has 1 as its lowest digit. */
        mpz_set_ui(d, 0);
        for (unsigned position = 0; position < 256; position += 8)
            mpz_setbit(d, position);
        EXPECT(mpz_invert(d, d, order()));
        mpz_mul_si(d, d, sign);
        reference_mul(bytes, d, NULL, NULL);
        smx_sm2_affine point = decoded(bytes);
        smx_sm2_comb_build(&comb, &point);
        mpz_set_ui(s, 65);
        mpz_set_ui(t, 1);
        check_public_sum(&point, &comb);
    }
}

TEST_EACH_KERNEL(any_number_of_points_share_inversions, smx_sm2_family)
{
    enum {
        MOST = 2 * SMX_SM2_SHARED_INVERSION + 1
    };
    smx_sm2_affine points[MOST], expected[MOST];
    smx_u256 z[MOST];
    for (size_t count = 0; count <= MOST; count++) {
        for (size_t i = 0; i < count; i++) {
            smx_u256 k = {{(smx_limb)(i + 1)}};
            smx_sm2_mul_base(&points[i], &z[i], &k);
            if (i + 1 == count)
                smx_sm2_public_point(&expected[i], &k);
        }
        smx_sm2_normalize(points, z, count);
        EXPECT_BYTES(points, expected, count * sizeof points[0]);
    }
}
