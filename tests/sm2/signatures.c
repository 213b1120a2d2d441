/* Signing and verifying. Most cases choose the digest last, so that the equation holds and nothing
 * but the check under test can refuse the signature. */
#include "fixtures.h"

static smx_sm2_private_key key;
static const smx_sm2_public_key *public_key;
static uint8_t point[65], signature[64], digest[32];
static mpz_t d, r, s, t, x;

static void use_key(void)
{
    public_key = key_from(&key, d);
    point_of(point, public_key);
}

static void set_up(void)
{
    mpz_inits(d, r, s, t, x, NULL);
    pick_residue(d, order(), false);
    pick_residue(r, order(), false);
    pick_residue(s, order(), false);
    use_key();
}

/* Sets the digest to r - x, and verifies r and s. */
static smx_status verify_claiming_x(const smx_sm2_public_key *signer)
{
    mpz_sub(t, r, x);
    mpz_mod(t, t, order());
    number_to_bytes(digest, t);
    number_to_bytes(signature, r);
    number_to_bytes(signature + 32, s);
    return verify_every_way(signer, signature, digest);
}

static smx_status verify_with_fitting_digest(void)
{
    uint8_t sum[65];
    mpz_add(t, r, s);
    reference_mul(sum, s, t, point);
    number_from_bytes(x, sum + 1, 32);
    return verify_claiming_x(public_key);
}

TEST_EACH_BACK_END(r_and_s_must_run_from_1_to_n_minus_1)
{
    set_up();
    mpz_ptr halves[] = {r, s};
    for (size_t i = 0; i < 2; i++) {
        for (unsigned long value = 0; value < 2; value++) {
            mpz_set_ui(halves[i], value);
            EXPECT_STATUS(verify_with_fitting_digest(),
                          value == 1 ? SMX_OK : SMX_ERR_BAD_SIGNATURE);
            mpz_add(halves[i], halves[i], order());
            EXPECT_STATUS(verify_with_fitting_digest(), SMX_ERR_BAD_SIGNATURE);
        }
        mpz_sub_ui(halves[i], order(), 1);
        EXPECT_OK(verify_with_fitting_digest());
        pick_residue(halves[i], order(), false);
    }
}

/* The first would be a signature under every key. */
TEST_EACH_BACK_END(r_plus_s_of_n_and_a_sum_of_infinity_are_refused)
{
    set_up();
    mpz_sub(s, order(), r);
    EXPECT_STATUS(verify_with_fitting_digest(), SMX_ERR_BAD_SIGNATURE);

    pick_residue(t, order(), false);
    mpz_mul(s, t, d);
    mpz_neg(s, s);
    mpz_mod(s, s, order());
    mpz_sub(r, t, s);
    mpz_mod(r, r, order());
    EXPECT_STATUS(verify_with_fitting_digest(), SMX_ERR_BAD_SIGNATURE);
}

/* Under the key 1, with t = +-2^252, the top window of s meets t P or its negative. */
TEST_EACH_BACK_END(valid_signatures_pass_through_exceptional_additions)
{
    set_up();
    mpz_set_ui(d, 1);
    use_key();
    for (long sign = -1; sign <= 1; sign += 2) {
        mpz_ui_pow_ui(s, 2, 252);
        mpz_mul_si(r, s, sign);
        mpz_add_ui(s, s, 12345);
        mpz_sub(r, r, s);
        mpz_mod(r, r, order());
        EXPECT_OK(verify_with_fitting_digest());
    }
}

/* Makes a key for which s G + t P is the first point whose x is `x` or more, and updates x. */
static void key_for_sum_at_x(smx_sm2_public_key *signer)
{
    uint8_t compressed[33] = {2}, sum[65];
    for (;; mpz_add_ui(x, x, 1)) {
        number_to_bytes(compressed + 1, x);
        if (smx_sm2_point_convert(sum, SMX_SM2_POINT_UNCOMPRESSED, compressed, 33) == SMX_OK)
            break;
    }
    mpz_add(t, r, s);
    EXPECT(mpz_invert(t, t, order()));
    mpz_mul(d, s, t);
    mpz_neg(d, d);
    reference_mul(point, d, t, sum);
    EXPECT_OK(smx_sm2_public_key_from_bytes(signer, point, 65));
}

TEST_EACH_BACK_END(x_is_compared_modulo_n_and_not_modulo_p)
{
    smx_sm2_public_key signer;
    set_up();
    mpz_set(x, order());
    key_for_sum_at_x(&signer);
    EXPECT_OK(verify_claiming_x(&signer));

    mpz_set_ui(x, 0);
    key_for_sum_at_x(&signer);
    EXPECT_OK(verify_claiming_x(&signer));
    to_gmp(d, &smx_sm2_p.value);
    mpz_add(x, x, d);
    EXPECT_STATUS(verify_claiming_x(&signer), SMX_ERR_BAD_SIGNATURE);
    mpz_sub(x, x, d);
    mpz_setbit(x, 256);
    EXPECT_STATUS(verify_claiming_x(&signer), SMX_ERR_BAD_SIGNATURE);
}

/* Signs with the nonce k, and a digest that makes the signature's first half r. */
static bool sign_for_r(const mpz_t k)
{
    uint8_t nonce[32], product[65];
    reference_mul(product, k, NULL, NULL);
    number_from_bytes(x, product + 1, 32);
    mpz_sub(t, r, x);
    mpz_mod(t, t, order());
    number_to_bytes(digest, t);
    number_to_bytes(nonce, k);
    return sign_with_nonce(&key, signature, digest, nonce);
}

/* k = s + (r + s) d */
static void nonce_for_r_and_s(mpz_t k)
{
    mpz_add(k, r, s);
    mpz_mul(k, k, d);
    mpz_add(k, k, s);
    mpz_mod(k, k, order());
}

TEST(signing_keeps_leading_zeros_and_rejects_the_nonces_that_the_standard_does)
{
    mpz_t k;
    uint8_t expected[64];
    set_up();
    mpz_init(k);
    for (size_t zeros = 1; zeros < 32; zeros += 6) {
        mpz_fdiv_r_2exp(r, r, 256 - 8 * zeros);
        mpz_fdiv_r_2exp(s, s, 256 - 8 * zeros);
        nonce_for_r_and_s(k);
        EXPECT(sign_for_r(k));
        number_to_bytes(expected, r);
        number_to_bytes(expected + 32, s);
        EXPECT_BYTES(signature, expected, 64);
        EXPECT_OK(verify_every_way(public_key, signature, digest));
    }
    mpz_set_ui(s, 0);
    nonce_for_r_and_s(k);
    EXPECT(!sign_for_r(k));
    mpz_sub(r, order(), k);
    EXPECT(!sign_for_r(k));
    mpz_set_ui(r, 0);
    EXPECT(!sign_for_r(k));
    EXPECT_BYTES(signature, expected, 64);
    mpz_clear(k);
}

TEST(a_digest_of_n_or_more_is_taken_modulo_n)
{
    set_up();
    memset(digest, 0xff, 32);
    EXPECT_OK(smx_sm2_sign_digest(&key, signature, digest, NULL));
    EXPECT_OK(verify_every_way(public_key, signature, digest));
    number_from_bytes(t, digest, 32);
    mpz_mod(t, t, order());
    number_to_bytes(digest, t);
    EXPECT_OK(verify_every_way(public_key, signature, digest));
}

TEST_EACH_BACK_END(a_changed_bit_fails)
{
    set_up();
    EXPECT_OK(smx_sm2_sign_digest(&key, signature, digest, SEEDED_RNG));
    for (size_t bit = 0; bit < 8 * 96; bit += test_is_emulated() ? 191 : 17) {
        uint8_t *byte = bit < 512 ? &signature[bit / 8] : &digest[bit / 8 - 64];
        *byte ^= (uint8_t)(1 << bit % 8);
        EXPECT_STATUS(verify_every_way(public_key, signature, digest), SMX_ERR_BAD_SIGNATURE);
        *byte ^= (uint8_t)(1 << bit % 8);
    }
    EXPECT_OK(verify_every_way(public_key, signature, digest));
}

TEST(default_explicit_and_empty_ids_and_a_digest_are_four_choices)
{
    static smx_sm2_prepared_key prepared;
    static const uint8_t message[32] = "as long as a digest";
    const vector_field ids[] = {{DEFAULT_ID}, {(const uint8_t *)"alice", 5}, {NULL, 0}};
    set_up();
    EXPECT_OK(smx_sm2_prepare(&prepared, public_key));
    for (size_t signer = 0; signer < 4; signer++) {
        EXPECT_OK(signer < 3 ? smx_sm2_sign(&key, signature, ids[signer].bytes, ids[signer].len,
                                            message, 32, NULL)
                             : smx_sm2_sign_digest(&key, signature, message, NULL));
        for (size_t i = 0; i < 3; i++) {
            smx_status verdict = i == signer ? SMX_OK : SMX_ERR_BAD_SIGNATURE;
            EXPECT_STATUS(
                smx_sm2_verify(public_key, signature, ids[i].bytes, ids[i].len, message, 32),
                verdict);
            EXPECT_STATUS(smx_sm2_verify_prepared(&prepared, signature, ids[i].bytes, ids[i].len,
                                                  message, 32),
                          verdict);
        }
        EXPECT((smx_sm2_verify_digest(public_key, signature, message) == SMX_OK) == (signer == 3));
    }
    EXPECT_STATUS(smx_sm2_sign(&key, signature, message, 8192, NULL, 0, NULL), SMX_ERR_ID_TOO_LONG);
    EXPECT_STATUS(smx_sm2_verify(public_key, signature, message, 8192, NULL, 0),
                  SMX_ERR_ID_TOO_LONG);
}

/* Signs singly or as a batch, and works out the nonce that was used. */
static void nonce_used(uint8_t nonce[32], bool batch, const smx_rng *rng)
{
    smx_sm2_sign_job job = {.key = &key, .signature = signature, .digest = digest};
    if (batch)
        EXPECT(smx_sm2_sign_batch(&job, 1, rng) == 0);
    else
        EXPECT_OK(smx_sm2_sign_digest(&key, signature, digest, rng));
    EXPECT_OK(smx_sm2_verify_digest(public_key, signature, digest));
    number_from_bytes(r, signature, 32);
    number_from_bytes(s, signature + 32, 32);
    nonce_for_r_and_s(t);
    number_to_bytes(nonce, t);
}

TEST(the_nonce_depends_on_the_generator_the_digest_and_the_key)
{
    set_up();
    for (int batch = 0; batch < 2; batch++) {
        uint8_t stuck[32] = {0}, nonces[4][32];
        nonce_used(nonces[0], batch, STUCK_RNG(stuck));
        digest[31] ^= 1;
        nonce_used(nonces[1], batch, STUCK_RNG(stuck));
        mpz_add_ui(d, d, 1);
        use_key();
        nonce_used(nonces[2], batch, STUCK_RNG(stuck));
        stuck[31] ^= 1;
        nonce_used(nonces[3], batch, STUCK_RNG(stuck));
        for (size_t i = 0; i < 3; i++)
            EXPECT(memcmp(nonces[i], nonces[i + 1], 32) != 0);
    }
}

TEST(a_failing_generator_fails_the_signature)
{
    set_up();
    EXPECT_STATUS(smx_sm2_sign(&key, signature, DEFAULT_ID, NULL, 0, FAILING_RNG), SMX_ERR_RANDOM);
    EXPECT_FILLED(signature, 0, 64);
}
