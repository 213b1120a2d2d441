/* The field kernel in plain C. */
#include "asm/sm9_kernel.h"

/* A number under 32p: SMX_LIMBS limbs, then one more. */
typedef struct {
    smx_u256 low;
    smx_limb high;
} loose;

/* Since p < 183 * 2^248, the top bits give a quotient that leaves less than 1.2p. */
static void settle(smx_u256 *r, const loose *a)
{
    smx_limb top = a->high << 8 | a->low.limb[SMX_LIMBS - 1] >> (SMX_LIMB_BITS - 8);
    smx_u256 multiple = {{0}};
    (void)smx_limbs_add_multiple(multiple.limb, &smx_sm9_p.value, top * ((1 << 24) / 183) >> 24);
    (void)smx_u256_sub(r, &a->low, &multiple);
    smx_mod_reduce(r, r, 0, &smx_sm9_p);
}

/* a[0] b[0] + a[1] b[1] + ..., with one Montgomery reduction woven through all the products. */
static void sum_of_products(smx_u256 *r, const smx_u256 *const *a, const smx_u256 *const *b,
                            size_t count)
{
    loose sum = {{{0}}, 0};
    smx_limb *limb = sum.low.limb;
    for (size_t i = 0; i < SMX_LIMBS; i++) {
        smx_wide above = sum.high;
        for (size_t j = 0; j < count; j++)
            above += smx_limbs_add_multiple(limb, a[j], b[j]->limb[i]);
        above += smx_limbs_add_multiple(limb, &smx_sm9_p.value,
                                        limb[0] * (smx_limb)smx_sm9_p.minus_inverse);
        SMX_UNROLL
        for (size_t j = 1; j < SMX_LIMBS; j++)
            limb[j - 1] = limb[j];
        limb[SMX_LIMBS - 1] = (smx_limb)above;
        sum.high = (smx_limb)(above >> SMX_LIMB_BITS);
    }
    settle(r, &sum);
}

static void add(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        smx_mod_add(r + i, a + i, b + i, &smx_sm9_p);
}

static void sub(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        smx_mod_sub(r + i, a + i, b + i, &smx_sm9_p);
}

static void scale(smx_u256 *r, const smx_u256 *a, size_t factor, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        loose product = {{{0}}, 0};
        product.high = smx_limbs_add_multiple(product.low.limb, a + i, (smx_limb)factor);
        settle(r + i, &product);
    }
}

static void wrap(smx_u256 *r, const smx_u256 *a, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        loose twice;
        (void)smx_u256_sub(&twice.low, &smx_sm9_p.value, a + i);
        twice.high = smx_u256_add(&twice.low, &twice.low, &twice.low);
        settle(r + i, &twice);
    }
}

static void mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_mod_mul(r, a, b, &smx_sm9_p);
}

#include "asm/sm9_formulas.h"

const smx_sm9_field_kernel smx_sm9_portable = {.id = {"portable", 0}, FIELD_FUNCTIONS};
