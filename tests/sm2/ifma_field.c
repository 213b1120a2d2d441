/* The field of the IFMA kernel against GMP. */
#include "bignum/reference.h"
#include "sm2/curve.h"

#ifdef SMX_SM2_HAS_IFMA
#include "ifma_probe.h"

static mpz_t p, a, b, expected, actual, r_inverse;

static void read_lane(mpz_t r, const lanes *limbs, size_t count, unsigned bits, size_t lane)
{
    mpz_set_ui(r, 0);
    while (count-- > 0) {
        int64_t limb = limbs[count][lane];
        mpz_mul_2exp(r, r, bits);
        if (limb < 0 && bits < 64)
            mpz_sub_ui(r, r, 0 - (uint64_t)limb);
        else
            mpz_add_ui(r, r, (uint64_t)limb);
    }
}

/* It must have clean limbs, be under 2^bits, and equal `expected` modulo p. */
static void expect_factor(const factor *result, size_t lane, size_t bits)
{
    for (size_t i = 0; i < 5; i++)
        EXPECT((result->limb[i][lane] & ~LIMB_MASK) == 0);
    read_lane(actual, result->limb, 5, 52, lane);
    EXPECT(mpz_sizeinbase(actual, 2) <= bits);
    EXPECT(mpz_congruent_p(actual, expected, p));
}

/* Any factor at all; or one within 2 of a multiple of p, where reduction is hardest to get right.
 */
static void pick_factor(factor *r, size_t lane, size_t style)
{
    mpz_mul_ui(a, p, 1 + random_below(16));
    mpz_add_ui(a, a, random_below(5));
    mpz_sub_ui(a, a, 2);
    for (size_t i = 0; i < 5; i++, mpz_fdiv_q_2exp(a, a, 52)) {
        uint64_t limb = style == 0 ? mpz_get_ui(a) : style < 4 ? edgy_word() : random_word();
        r->limb[i][lane] = (int64_t)limb & LIMB_MASK;
    }
}

static void pick_inputs(probe_inputs *in, size_t lane)
{
    pick_factor(&in->a, lane, lane);
    pick_factor(&in->b, lane, lane < 4 ? random_below(4) : lane);
    for (size_t i = 0; i < 5; i++)
        in->any.limb[i][lane] =
            (int64_t)(lane < 4 ? edgy_word() : random_word()) >> (2 + random_below(4) * 5);
    for (size_t i = 0; i < 4; i++)
        in->words[i][lane] = (int64_t)(lane < 4 ? edgy_word() : random_word());
}

static void check_lane(const probe_results *out, const probe_inputs *in, size_t lane)
{
    read_lane(a, in->a.limb, 5, 52, lane);
    read_lane(b, in->b.limb, 5, 52, lane);
    mpz_mul(actual, a, r_inverse);
    mpz_mul(expected, actual, b);
    mpz_mul(b, actual, a);
    expect_factor(&out->product, lane, 258);
    mpz_set(expected, b);
    expect_factor(&out->square, lane, 258);

    read_lane(expected, in->any.limb, 5, 52, lane);
    expect_factor(&out->settled, lane, 258);

    read_lane(expected, in->words, 4, 64, lane);
    mpz_mul_2exp(expected, expected, 4);
    expect_factor(&out->from_words, lane, 260);

    read_lane(actual, out->to_words, 4, 64, lane);
    EXPECT(mpz_cmp(actual, p) < 0);
    mpz_mul_2exp(actual, actual, 4);
    EXPECT(mpz_congruent_p(actual, a, p));
}

/* Natively, a million products: each probe makes three in each lane. */
TEST(ifma_field_matches_gmp)
{
    bool native = (smx_sm2_ifma.id.needs & ~smx_cpu_present()) == 0;
    mpz_inits(p, a, b, expected, actual, r_inverse, NULL);
    to_gmp(p, &smx_sm2_p.value);
    mpz_setbit(r_inverse, 260);
    EXPECT(mpz_invert(r_inverse, r_inverse, p));
    for (size_t i = 0; i < (native ? 45000 : 3000); i++) {
        probe_inputs in;
        probe_results out;
        for (size_t lane = 0; lane < 8; lane++)
            pick_inputs(&in, lane);
        (i < 3000 ? emulated_ifma_probe : ifma_probe)(&out, &in);
        for (size_t lane = 0; lane < 8; lane++)
            check_lane(&out, &in, lane);
    }
}
#endif
