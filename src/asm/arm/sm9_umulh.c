/* The SM9 field with MUL and UMULH. */
#include "asm/arm/kernels.h"

#ifdef SMX_HAS_UMULH
#include "asm/arm/limbs.h"

#define P smx_sm9_p.value

/* For a sum under 32p. As p < 183 * 2^248, its top bits give a quotient that is short by at most 1.
 */
SMX_INLINE smx_u256 settled(accumulator sum)
{
    uint64_t quotient = (sum.high << 8 | sum.low.limb[3] >> 56) * ((1 << 24) / 183) >> 24;
    smx_u256 multiple = plus_product((accumulator){0}, P, quotient).low;
    return reduced((accumulator){.low = minus(sum, multiple).low}, P);
}

SMX_INLINE accumulator montgomery_sum(const smx_u256 *const *a, const smx_u256 *const *b,
                                      size_t count)
{
    accumulator sum = {0};
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++) {
        for (size_t j = 0; j < count; j++)
            sum = plus_product(sum, *a[j], b[j]->limb[i]);
        sum = without_lowest_limb(plus_product(sum, P, sum.low.limb[0] * smx_sm9_p.minus_inverse));
    }
    return sum;
}

static void sum_of_products(smx_u256 *r, const smx_u256 *const *a, const smx_u256 *const *b,
                            size_t count)
{
    *r = settled(montgomery_sum(a, b, count));
}

static void mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    *r = reduced(montgomery_sum(&a, &b, 1), P);
}

static void add(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        r[i] = modular_sum(a[i], b[i], P);
}

static void sub(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        r[i] = modular_difference(a[i], b[i], P);
}

static void scale(smx_u256 *r, const smx_u256 *a, size_t factor, size_t count)
{
    for (size_t i = 0; i < count; i++)
        r[i] = settled(plus_product((accumulator){0}, a[i], factor));
}

static void wrap(smx_u256 *r, const smx_u256 *a, size_t count)
{
    for (size_t i = 0; i < count; i++)
        r[i] = modular_difference((smx_u256){{0}}, modular_sum(a[i], a[i], P), P);
}

#include "asm/sm9_formulas.h"

const smx_sm9_field_kernel smx_sm9_umulh = {.id = {"umulh", SMX_CPU_NEON}, FIELD_FUNCTIONS};
#endif
