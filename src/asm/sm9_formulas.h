/* The rest of an SM9 field kernel in C. Include it after defining add, sub, scale, wrap, mul and
 * sum_of_products. */
#include "asm/sm9_kernel.h"

#define TERMS(...) ((const smx_u256 *const[]){__VA_ARGS__})

static void mul2(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_u256 constant;
    wrap(&constant, b + 1, 1);
    sum_of_products(&constant, TERMS(a, a + 1), TERMS(b, &constant), 2);
    sum_of_products(r + 1, TERMS(a, a + 1), TERMS(b + 1, b), 2);
    r[0] = constant;
}

static void square2(smx_u256 r[2], const smx_u256 a[2])
{
    mul2(r, a, a);
}

static void mul4(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_u256 extended[7];
    wrap(extended, b + 1, 3);
    memcpy(extended + 3, b, 4 * sizeof *b);
    for (size_t k = 0; k < 4; k++) {
        const smx_u256 *at = extended + 3 + k;
        sum_of_products(r + k, TERMS(a, a + 1, a + 2, a + 3), TERMS(at, at - 1, at - 2, at - 3), 4);
    }
}

static void square4(smx_u256 r[4], const smx_u256 a[4])
{
    smx_u256 twice[3], wrapped[2];
    add(twice, a, a, 3);
    wrap(wrapped, a + 2, 2);
    sum_of_products(r, TERMS(a, a + 2, twice + 1), TERMS(a, wrapped, wrapped + 1), 3);
    sum_of_products(r + 1, TERMS(twice, twice + 2), TERMS(a + 1, wrapped + 1), 2);
    sum_of_products(r + 2, TERMS(twice, a + 1, a + 3), TERMS(a + 2, a + 1, wrapped + 1), 3);
    sum_of_products(r + 3, TERMS(twice, twice + 1), TERMS(a + 3, a + 2), 2);
}

/* Granger and Scott: the coefficients (a, b, c) become 3 (a^2, v c^2, b^2), less twice the old
 * numbers at even powers of w, and plus twice those at odd ones. */
static void cyclotomic_square(smx_u256 f[12])
{
    smx_u256 squares[12], c_squared[4];
    square4(squares, f);
    square4(c_squared, f + 8);
    square4(squares + 8, f + 4);
    wrap(squares + 4, c_squared + 3, 1);
    memcpy(squares + 5, c_squared, 3 * sizeof *f);
    for (size_t i = 0; i < 12; i++)
        ((i / 4 + i) % 2 == 0 ? sub : add)(f + i, squares + i, f + i, 1);
    add(f, f, f, 12);
    add(f, f, squares, 12);
}

static void by_line(smx_u256 r[4], const smx_u256 l[6], const smx_u256 *a, const smx_u256 *b)
{
    for (size_t k = 0; k < 4; k++, a++, b++)
        sum_of_products(r + k, TERMS(l, l + 1, l + 2, l + 3, l + 4, l + 5),
                        TERMS(b, b - 2, a - 1, a - 3, a, a - 2), 6);
}

static void by_monic_line(smx_u256 r[4], const smx_u256 l[4], const smx_u256 *a, const smx_u256 *b)
{
    for (size_t k = 0; k < 4; k++, a++, b++) {
        sum_of_products(r + k, TERMS(l, l + 1, l + 2, l + 3), TERMS(b, b - 2, a, a - 2), 4);
        add(r + k, r + k, a - 1, 1);
    }
}

static void lookup(smx_sm9_group group, smx_u256 *restrict r, const smx_u256 *restrict table,
                   size_t count, size_t index)
{
    memset(r, 0, group * sizeof *r);
    for (size_t i = 0; i < count; i++) {
        smx_limb mask = smx_limb_mask(smx_mask_is_zero((uint32_t)(i ^ index)) & 1);
        for (size_t j = 0; j < group; j++, table++) {
            SMX_UNROLL
            for (size_t k = 0; k < SMX_LIMBS; k++)
                r[j].limb[k] |= table->limb[k] & mask;
        }
    }
}

#define FIELD_FUNCTIONS                                                                           \
    .add = add, .sub = sub, .scale = scale, .wrap = wrap, .mul = mul, .mul2 = mul2, .mul4 = mul4, \
    .square2 = square2, .square4 = square4, .cyclotomic_square = cyclotomic_square,               \
    .by_line = by_line, .by_monic_line = by_monic_line, .lookup = lookup
