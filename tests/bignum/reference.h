/* GMP as the reference for 256-bit arithmetic, and inputs that provoke carries. */
#ifndef SMX_TESTS_BIGNUM_REFERENCE_H
#define SMX_TESTS_BIGNUM_REFERENCE_H

#include <gmp.h>
#include <stdio.h>

#include "bignum/bignum.h"
#include "support/test.h"

static inline void to_gmp(mpz_t r, const smx_u256 *a)
{
    mpz_import(r, SMX_LIMBS, -1, sizeof(smx_limb), 0, 0, a->limb);
}

/* For 0 <= a < 2^256. */
static inline smx_u256 from_gmp(const mpz_t a)
{
    smx_u256 r = {{0}};
    EXPECT(mpz_sgn(a) >= 0 && mpz_sizeinbase(a, 2) <= 256);
    mpz_export(r.limb, NULL, -1, sizeof(smx_limb), 0, 0, a);
    return r;
}

/* Reduces `expected`, which the caller may use afterwards. */
#define EXPECT_RESIDUE(actual, expected, modulus)       \
    do {                                                \
        mpz_mod(expected, expected, modulus);           \
        smx_u256 residue = from_gmp(expected);          \
        EXPECT_BYTES(actual, &residue, sizeof residue); \
    } while (0)

/* Random bits almost never make a carry run through a limb. These words do: every 32-bit half is
 * at or beside 0, 2^31 or 2^32, or now and then random. */
static inline uint64_t edgy_word(void)
{
    static const uint32_t halves[] = {0,          0,          0,          0,          1,
                                      1,          2,          0x7fffffff, 0x80000000, 0xfffffffe,
                                      UINT32_MAX, UINT32_MAX, UINT32_MAX, UINT32_MAX, UINT32_MAX};
    uint64_t dice = random_word(), word = 0;
    for (int i = 0; i < 2; i++, dice >>= 4)
        word = word << 32 |
               (dice % 16 < SMX_COUNT(halves) ? halves[dice % 16] : (uint32_t)(dice >> 20));
    return word;
}

/* A number below `modulus`: uniform, or edgy, or as far below the modulus as an edgy one. */
static inline void pick_residue(mpz_t r, const mpz_t modulus, bool edgy)
{
    uint64_t words[4], dice = random_word();
    for (size_t i = 0; i < 4; i++)
        words[i] = edgy ? edgy_word() : random_word();
    mpz_import(r, edgy && dice % 8 == 0 ? 1 : 4, -1, sizeof words[0], 0, 0, words);
    if (edgy && dice / 8 % 4 == 0)
        mpz_neg(r, r);
    mpz_mod(r, r, modulus);
}

/* A modulus with R = 2^256 and its inverse. */
typedef struct {
    mpz_t value, r, r_inverse;
} gmp_modulus;

static inline void gmp_modulus_init(gmp_modulus *m, const smx_u256 *value)
{
    mpz_inits(m->value, m->r, m->r_inverse, NULL);
    to_gmp(m->value, value);
    mpz_setbit(m->r, 256);
    EXPECT(mpz_invert(m->r_inverse, m->r, m->value));
}

static inline void gmp_modulus_clear(gmp_modulus *m)
{
    mpz_clears(m->value, m->r, m->r_inverse, NULL);
}

/* Replaces b so that the Montgomery product of a and b is the old b: then the edges are in the
 * result, where the last carries and the final subtraction meet them. */
static inline void aim_product(mpz_t b, const mpz_t a, const gmp_modulus *m)
{
    mpz_t inverse;
    mpz_init(inverse);
    if (mpz_invert(inverse, a, m->value)) {
        mpz_mul(b, b, inverse);
        mpz_mul(b, b, m->r);
        mpz_mod(b, b, m->value);
    }
    mpz_clear(inverse);
}

#endif
