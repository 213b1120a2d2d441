/* src/bignum against GMP. */
#include "reference.h"

/* SM2's p and n; SM9's p and N; the largest prime under 2^256; and two far shorter. */
static const char *const primes[] = {
    "fffffffeffffffffffffffffffffffffffffffff00000000ffffffffffffffff",
    "fffffffeffffffffffffffffffffffff7203df6b21c6052b53bbf40939d54123",
    "b640000002a3a6f1d603ab4ff58ec74521f2934b1a7aeedbe56f9b27e351457d",
    "b640000002a3a6f1d603ab4ff58ec74449f2934b18ea8beee56ee19cd69ecf25",
    "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff43",
    "7fffffffffffffffffffffffffffffff",
    "d",
};

static smx_modulus modulus;
static gmp_modulus m;
static mpz_t a, b, expected;

static void use_prime(const char *hex)
{
    mpz_set_str(a, hex, 16);
    modulus.value = from_gmp(a);
    gmp_modulus_init(&m, &modulus.value);
    mpz_powm_ui(b, m.r, 2, m.value);
    modulus.r_squared = from_gmp(b);
    EXPECT(mpz_invert(b, m.value, m.r));
    mpz_fdiv_r_2exp(b, b, 64);
    mpz_export(&modulus.minus_inverse, NULL, -1, 8, 0, 0, b);
    modulus.minus_inverse = 0 - modulus.minus_inverse;
}

static void for_each_prime(size_t cases, void (*check)(size_t index))
{
    mpz_inits(a, b, expected, NULL);
    for (size_t prime = 0; prime < SMX_COUNT(primes); prime++) {
        use_prime(primes[prime]);
        test_context("modulo %s", primes[prime]);
        for (size_t i = 0; i < cases; i++) {
            pick_residue(a, m.value, i % 4 != 0);
            pick_residue(b, m.value, i % 4 != 0);
            check(i);
        }
        gmp_modulus_clear(&m);
    }
}

static void check_linear(size_t index)
{
    smx_u256 x = from_gmp(a), y = from_gmp(b), r = x;
    smx_mod_add(&r, &r, &y, &modulus);
    mpz_add(expected, a, b);
    EXPECT_RESIDUE(&r, expected, m.value);

    r = y;
    smx_mod_sub(&r, &x, &r, &modulus);
    mpz_sub(expected, a, b);
    EXPECT_RESIDUE(&r, expected, m.value);

    smx_mod_halve(&r, &x, &modulus);
    mpz_set(expected, a);
    mpz_addmul_ui(expected, m.value, mpz_odd_p(a));
    mpz_fdiv_q_2exp(expected, expected, 1);
    EXPECT_RESIDUE(&r, expected, m.value);

    r = x;
    smx_mod_negate_if(&r, index / 4 % 2, &modulus);
    mpz_mul_si(expected, a, index / 4 % 2 ? -1 : 1);
    EXPECT_RESIDUE(&r, expected, m.value);

    EXPECT(smx_u256_less(&x, &y) == (mpz_cmp(a, b) < 0));
    EXPECT(smx_u256_is_zero(&x) == (mpz_sgn(a) == 0));
}

TEST(sums_and_comparisons_match_gmp)
{
    for_each_prime(20000, check_linear);
}

static void check_product(size_t index)
{
    if (index % 16 == 1)
        aim_product(b, a, &m);
    smx_u256 r = from_gmp(a), y = from_gmp(b);
    smx_mod_mul(&r, &r, &y, &modulus);
    mpz_mul(expected, a, b);
    mpz_mul(expected, expected, m.r_inverse);
    EXPECT_RESIDUE(&r, expected, m.value);
}

TEST(montgomery_products_match_gmp)
{
    for_each_prime(30000, check_product);
}

/* The first inputs are 0 and the powers of two, which take the most steps to wear down. */
static void check_inverse(size_t index)
{
    if (index <= 256) {
        mpz_fdiv_q_2exp(a, m.r, index + 1);
        mpz_mod(a, a, m.value);
    } else if (index % 4 == 1 && mpz_invert(a, a, m.value)) {
        mpz_mul_2exp(a, a, 512);
        mpz_mod(a, a, m.value);
    }
    smx_u256 r = from_gmp(a);
    smx_mod_invert(&r, &r, &modulus);
    if (!mpz_invert(expected, a, m.value))
        mpz_set_ui(expected, 0);
    mpz_mul_2exp(expected, expected, 512);
    EXPECT_RESIDUE(&r, expected, m.value);
}

TEST(inverses_match_gmp)
{
    for_each_prime(5000, check_inverse);
}

static void check_bytes_and_bits(size_t index)
{
    uint8_t bytes[32];
    smx_u256 x = from_gmp(a), r;
    smx_u256_store(bytes, &x);
    mpz_import(expected, 32, 1, 1, 0, 0, bytes);
    EXPECT(mpz_cmp(expected, a) == 0);
    smx_u256_load(&r, bytes);
    EXPECT_BYTES(&r, &x, sizeof x);

    unsigned position = index % 256, count = 1 + (unsigned)random_below(32);
    mpz_fdiv_q_2exp(expected, a, position);
    mpz_fdiv_r_2exp(expected, expected, count);
    EXPECT(mpz_cmp_ui(expected, smx_u256_bits(&x, position, count)) == 0);
}

TEST(bytes_and_bits_match_gmp)
{
    for_each_prime(4096, check_bytes_and_bits);
}
