/* Points, keys and Z. */
#include "fixtures.h"
#include "selftest/selftest.h"

static mpz_t number;

static void expect_refused_point(const uint8_t *point, size_t len)
{
    smx_sm2_private_key key;
    smx_sm2_public_key parsed = *seeded_key(&key);
    smx_sm2_exchange exchange;
    uint8_t out[65], own_point[65], parts[33] = {0};
    memset(out, 0xa5, sizeof out);

    EXPECT_STATUS(smx_sm2_point_check(point, len), SMX_ERR_BAD_POINT);
    EXPECT_STATUS(smx_sm2_point_convert(out, SMX_SM2_POINT_BARE, point, len), SMX_ERR_BAD_POINT);
    EXPECT_STATUS(smx_sm2_decrypt_parts(&key, out, point, len, parts, parts + 32, 1),
                  SMX_ERR_BAD_POINT);
    EXPECT_OK(smx_sm2_exchange_start(&exchange, own_point, SMX_SM2_RESPONDER, &key, NULL, 0, NULL));
    EXPECT_STATUS(
        smx_sm2_exchange_derive(&exchange, out, 16, out + 16, &parsed, NULL, 0, point, len),
        SMX_ERR_BAD_POINT);
    EXPECT_FILLED(&exchange, 0, sizeof exchange);
    EXPECT_STATUS(smx_sm2_public_key_from_bytes(&parsed, point, len), SMX_ERR_BAD_POINT);
    EXPECT_STATUS(smx_sm2_public_key_to_bytes(&parsed, out, SMX_SM2_POINT_BARE), SMX_ERR_STATE);
    EXPECT_FILLED(out, 0xa5, sizeof out);
}

TEST(points_off_the_curve_or_misshapen_are_refused_everywhere)
{
    smx_sm2_private_key key;
    uint8_t good[66] = {0}, bad[65] = {0};
    point_of(good, seeded_key(&key));

    expect_refused_point(NULL, 0);
    for (size_t len = 1; len <= 66; len++) {
        if (len != 65)
            expect_refused_point(good, len);
        expect_refused_point(bad, smx_min(len, 65)); /* infinity, however it is written */
    }
    for (size_t bit = 0; bit < 8 * 65; bit += bit < 8 ? 1 : 7) {
        memcpy(bad, good, 65);
        bad[bit / 8] ^= (uint8_t)(1 << bit % 8);
        expect_refused_point(bad, 65);
    }
    memcpy(bad, good, 65);
    bad[0] = 6 + good[64] % 2; /* the hybrid form */
    expect_refused_point(bad, 65);
}

/* For small x, x + p also fits in 32 bytes. It must not pass for x. */
TEST_EACH_KERNEL(decompression_agrees_with_gmp_and_wants_x_below_p, smx_sm2_family)
{
    mpz_t p, b;
    mpz_inits(number, p, b, NULL);
    to_gmp(p, &smx_sm2_p.value);
    number_from_bytes(b, smx_sm2_parameters[1], 32);
    for (long x = 0; x < 40; x++) {
        uint8_t compressed[33] = {(uint8_t)(2 + x % 2), [32] = (uint8_t)x}, point[65], twice[65];
        mpz_set_si(number, x * x * x - 3 * x);
        mpz_add(number, number, b);
        if (mpz_legendre(number, p) != 1) {
            expect_refused_point(compressed, 33);
            continue;
        }
        EXPECT_OK(smx_sm2_point_convert(point, SMX_SM2_POINT_UNCOMPRESSED, compressed, 33));
        EXPECT_BYTES(point + 1, compressed + 1, 32);
        EXPECT(point[64] % 2 == x % 2);
        reference_add(twice, point, point); /* which checks that it is on the curve */

        mpz_add_ui(number, p, (unsigned long)x);
        number_to_bytes(compressed + 1, number);
        number_to_bytes(point + 1, number);
        expect_refused_point(compressed, 33);
        expect_refused_point(point, 65);
    }
    mpz_clears(p, b, NULL);
}

TEST(a_y_of_p_or_more_is_refused)
{
    uint8_t point[64];
    from_hex(point, "9c17043effe1a805a74a9a5e70b9d659705d3242094a566dc016f49311178d1f"
                    "0000000000000000000000000000000000000000000000000000000000000001");
    EXPECT_OK(smx_sm2_point_check(point, 64));
    from_hex(point + 32, "fffffffeffffffffffffffffffffffffffffffff000000010000000000000000");
    expect_refused_point(point, 64);
}

TEST(an_unknown_form_is_refused)
{
    smx_sm2_private_key key;
    uint8_t point[65];
    point_of(point, seeded_key(&key));
    EXPECT_STATUS(smx_sm2_point_convert(point, 32, point, 65), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_sm2_public_key_to_bytes(smx_sm2_public_key_of(&key), point, 0),
                  SMX_ERR_ARGUMENT);
}

/* 0, n - 1, n, n + 1 and 2^256 - 1. */
static void out_of_range_keys(uint8_t keys[5][32])
{
    memset(keys[0], 0, 32);
    mpz_init(number);
    mpz_sub_ui(number, order(), 1);
    for (size_t i = 1; i < 4; i++, mpz_add_ui(number, number, 1))
        number_to_bytes(keys[i], number);
    memset(keys[4], 0xff, 32);
}

TEST(private_keys_run_from_1_to_n_minus_2)
{
    uint8_t bad[5][32], point[65], expected[65], signature[64];
    smx_sm2_private_key key;
    out_of_range_keys(bad);
    for (size_t i = 0; i < 5; i++) {
        seeded_key(&key);
        EXPECT_STATUS(smx_sm2_private_key_from_bytes(&key, bad[i]), SMX_ERR_BAD_PRIVATE_KEY);
        EXPECT_FILLED(&key, 0, sizeof key);
    }
    for (long d = -2; d <= 1; d += 3) {
        mpz_set_si(number, d);
        mpz_mod(number, number, order());
        reference_mul(expected, number, NULL, NULL);
        EXPECT_BYTES(point_of(point, key_from(&key, number)), expected, 65);
        EXPECT_OK(smx_sm2_sign_digest(&key, signature, point, NULL));
        EXPECT_OK(verify_every_way(smx_sm2_public_key_of(&key), signature, point));
    }
}

TEST(key_generation_draws_again_but_not_for_ever)
{
    uint8_t draws[6][32], d[32];
    smx_sm2_private_key key;
    out_of_range_keys(draws);
    memset(draws[5], 0x11, 32);
    EXPECT_OK(smx_sm2_private_key_generate(&key, SCRIPTED_RNG(draws[0], sizeof draws)));
    EXPECT_OK(smx_sm2_private_key_to_bytes(&key, d));
    EXPECT_BYTES(d, draws[5], 32);
    for (size_t i = 0; i < 5; i++) {
        EXPECT_STATUS(smx_sm2_private_key_generate(&key, STUCK_RNG(draws[i])), SMX_ERR_RANDOM);
        EXPECT_FILLED(&key, 0, sizeof key);
    }
    EXPECT_STATUS(smx_sm2_private_key_generate(&key, FAILING_RNG), SMX_ERR_RANDOM);
}

TEST(a_wiped_key_does_nothing)
{
    static smx_sm2_prepared_key prepared;
    smx_sm2_private_key key;
    smx_sm2_exchange exchange;
    uint8_t point[65], signature[64], out[128];
    const smx_sm2_public_key *public_key = seeded_key(&key);
    point_of(point, public_key);
    EXPECT_OK(smx_sm2_sign_digest(&key, signature, point, NULL));
    EXPECT_OK(smx_sm2_prepare(&prepared, public_key));
    smx_sm2_private_key_wipe(&key);
    EXPECT_FILLED(&key, 0, sizeof key);

    EXPECT_STATUS(smx_sm2_private_key_to_bytes(&key, out), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm2_public_key_to_bytes(public_key, out, SMX_SM2_POINT_BARE), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm2_sign(&key, out, DEFAULT_ID, NULL, 0, NULL), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm2_sign_digest(&key, out, point, NULL), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm2_verify_digest(public_key, signature, point), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm2_prepare(&prepared, public_key), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm2_verify_prepared_digest(&prepared, signature, point), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm2_encrypt_parts(public_key, out, out + 64, out + 96, point, 1, NULL),
                  SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm2_decrypt_parts(&key, out, point, 65, point, point, 1), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm2_exchange_start(&exchange, out, SMX_SM2_INITIATOR, &key, NULL, 0, NULL),
                  SMX_ERR_STATE);
}

/* d has many leading zeros, and x and then y have one. */
TEST(z_is_right_for_every_kind_of_id_and_keeps_leading_zeros)
{
    static const size_t lengths[] = {0, 1, 15, 16, 17, 31, 32, 255, 256, SMX_SM2_MAX_ID_LEN};
    static uint8_t id[SMX_SM2_MAX_ID_LEN + 1] = "1234567812345678";
    uint8_t point[65], expected[65], z[32], d[32];
    smx_sm2_private_key key;
    mpz_init(number);
    for (size_t index = 1; index <= 33; index += 32) {
        find_zero_byte(number, 1, NULL, index);
        const smx_sm2_public_key *public_key = key_from(&key, number);
        reference_mul(expected, number, NULL, NULL);
        EXPECT_BYTES(point_of(point, public_key), expected, 65);
        EXPECT_OK(smx_sm2_private_key_to_bytes(&key, d));
        number_to_bytes(expected, number);
        EXPECT_BYTES(d, expected, 32);

        for (size_t i = 0; i < SMX_COUNT(lengths); i++) {
            EXPECT_OK(smx_sm2_z(public_key, z, id, lengths[i]));
            reference_z(expected, point, id, lengths[i]);
            EXPECT_BYTES(z, expected, 32);
        }
        EXPECT_STATUS(smx_sm2_z(public_key, z, id, sizeof id), SMX_ERR_ID_TOO_LONG);
        id[15] ^= 1; /* no longer the default, whose Z the key keeps */
    }
}

TEST_EACH_LEVEL(the_self_test_passes)
{
    EXPECT(smx_sm2_known_answers.passes());
}
