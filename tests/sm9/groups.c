/* The laws of the three groups and of the pairing, on seeded elements. */
#include "sm9/fixtures.h"

static void expect_element(smx_sm9_group group, smx_u256 *actual, const smx_u256 *expected)
{
    if (group != GT)
        smx_sm9_normalize(group, actual);
    EXPECT_BYTES(actual, expected, group * sizeof *actual);
}

static void seeded_element(smx_sm9_group group, smx_u256 r[GT])
{
    smx_u256 point[G2];
    seeded_point(group == GT ? G1 : group, point);
    if (group == GT)
        pair(r, point, smx_sm9_p2);
    else
        memcpy(r, point, group * sizeof *r);
}

/* 0 and 1, their negatives, the endomorphisms' eigenvalues, and what recodes to all zeros. */
static void special_scalar(mpz_t k, size_t which)
{
    static const char *const values[] = {
        "0",
        "1",
        "2",
        "-1",
        "-2",
        "d8000000019062ed0000b98b0cb27658",
        "1e600000005474de26804e46a9a65c91e2bf5f68bcd8990e5",
    };
    const smx_u256 *offsets[] = {&smx_sm9_two_way.offset, &smx_sm9_four_way.offset,
                                 &smx_sm9_comb_offset};
    if (which < SMX_COUNT(values)) {
        mpz_set_str(k, values[which], 16);
    } else if (which - SMX_COUNT(values) < SMX_COUNT(offsets)) {
        to_gmp(k, offsets[which - SMX_COUNT(values)]);
        mpz_neg(k, k);
    } else {
        pick_residue(k, order_n.value, which % 2 == 0);
    }
    mpz_mod(k, k, order_n.value);
}

/* The first few go against GMP. After that the two methods, which share no recoding, check each
 * other. */
TEST_EACH_SM9_KERNEL(multiples_match_the_schoolbook)
{
    static smx_u256 comb[SMX_SM9_COMB_LEN * GT];
    mpz_t number;
    mpz_init(number);
    for (smx_sm9_group group = G1; group <= GT; group *= 2) {
        smx_u256 a[GT], actual[GT], expected[GT];
        seeded_element(group, a);
        smx_sm9_comb_build(group, comb, a);
        for (size_t i = 0; i < (test_is_emulated() ? 12 : 60); i++) {
            test_context("group %d, scalar %zu", group, i);
            special_scalar(number, i);
            smx_u256 k = from_gmp(number);
            smx_sm9_mul(group, expected, &k, a);
            if (group != GT)
                smx_sm9_normalize(group, expected);
            smx_sm9_comb_mul(group, actual, &k, comb);
            expect_element(group, actual, expected);
            if (i < 12) {
                schoolbook_multiple(group, actual, number, a);
                EXPECT_BYTES(actual, expected, group * sizeof *a);
            }
        }
    }
    mpz_clear(number);
}

TEST_EACH_SM9_KERNEL(addition_has_no_exceptions)
{
    for (smx_sm9_group curve = G1; curve <= G2; curve *= 2) {
        const size_t d = smx_sm9_degree(curve);
        smx_u256 affine[4][G2] = {{{{0}}}}, projective[4][G2], z[2], actual[G2], expected[G2];
        seeded_point(curve, affine[0]);
        seeded_point(curve, affine[1]);
        memcpy(affine[2], affine[0], sizeof affine[0]);
        schoolbook_combine(affine[2] + d, -1, affine[0] + d, 0, affine[0] + d, d);
        for (size_t i = 0; i < 4; i++) {
            pick_numbers(z, d, UNIFORM);
            for (size_t j = 0; j < curve; j += d)
                schoolbook_mul(projective[i] + j, affine[i] + j, z, d);
        }
        projective[3][d] = SMX_SM9_ONE; /* infinity */
        for (size_t i = 0; i < 16; i++) {
            smx_sm9_add(curve, actual, projective[i / 4], projective[i % 4]);
            EXPECT(!smx_u256_is_zero(actual + d));
            schoolbook_add(curve, expected, affine[i / 4], affine[i % 4]);
            expect_element(curve, actual, expected);
        }
    }
}

TEST_EACH_SM9_KERNEL(every_group_has_order_n)
{
    for (smx_sm9_group group = G1; group <= GT; group *= 2) {
        smx_u256 a[GT], multiple[GT], identity[GT] = {{{0}}};
        if (group == GT)
            identity[0] = SMX_SM9_ONE;
        for (int i = 0; i < 2; i++) {
            seeded_element(group, a);
            EXPECT(memcmp(a, identity, group * sizeof *a) != 0);
            schoolbook_multiple(group, multiple, order_n.value, a);
            EXPECT_BYTES(multiple, identity, group * sizeof *a);
        }
    }
}

TEST_EACH_SM9_KERNEL(the_pairing_is_bilinear)
{
    for (int i = 0; i < (test_is_emulated() ? 1 : 8); i++) {
        smx_u256 a = seeded_scalar(), b = seeded_scalar(), p[G1], q[G2], actual[GT], expected[GT];
        seeded_point(G1, p);
        seeded_point(G2, q);
        pair(expected, p, q);
        smx_sm9_mul(GT, expected, &a, expected);
        smx_sm9_mul(GT, expected, &b, expected);
        smx_sm9_mul(G1, p, &a, p); /* both are now projective */
        smx_sm9_mul(G2, q, &b, q);
        pair(actual, p, q);
        EXPECT_BYTES(actual, expected, sizeof actual);
    }
}

/* Verification meets infinity when S is -h P1. */
TEST_EACH_SM9_KERNEL(two_pairs_multiply_with_or_without_lines)
{
    static smx_sm9_lines lines[2];
    smx_u256 p[2][G1], q[2][G2], alone[2][GT], product[GT], actual[GT];
    const smx_u256 infinity[G1] = {{{0}}, seeded_scalar()};
    for (size_t i = 0; i < 2; i++) {
        seeded_point(G1, p[i]);
        seeded_point(G2, q[i]);
        smx_sm9_lines_build(&lines[i], q[i]);
        pair(alone[i], p[i], q[i]);
    }
    schoolbook_mul(product, alone[0], alone[1], 12);
    for (size_t cached = 0; cached < 4; cached++) {
        smx_sm9_pair pairs[] = {{p[0], q[0], cached & 1 ? &lines[0] : NULL},
                                {p[1], q[1], cached & 2 ? &lines[1] : NULL}};
        smx_sm9_pairing(actual, pairs, 2);
        EXPECT_BYTES(actual, product, sizeof actual);
        pairs[1].g1 = infinity;
        smx_sm9_pairing(actual, pairs, 2);
        EXPECT_BYTES(actual, alone[0], sizeof actual);
    }
}

TEST(hashes_reduce_as_gmp_does)
{
    mpz_t expected, modulus;
    mpz_inits(expected, modulus, NULL);
    mpz_sub_ui(modulus, order_n.value, 1);
    for (size_t len = 1; len < 500; len++) {
        uint8_t input[500], digest[40];
        smx_sm3_ctx hash;
        smx_u256 h;
        random_fill(input, len);
        EXPECT_OK(smx_sm3_kdf(digest, sizeof digest, input, len));
        mpz_import(expected, sizeof digest, 1, 1, 0, 0, digest);
        mpz_mod(expected, expected, modulus);
        mpz_add_ui(expected, expected, 1);
        smx_sm3_init(&hash);
        smx_sm3_update(&hash, input, len);
        smx_sm9_hash_to_scalar(&h, &hash);
        EXPECT_RESIDUE(&h, expected, order_n.value);
    }
    mpz_clears(expected, modulus, NULL);
}
