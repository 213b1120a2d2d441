/* Each field kernel against GMP, on inputs and results that provoke carries. */
#include "sm9/fixtures.h"

#define FIELD smx_sm9_field()

/* An operation, as the kernel has it and by the book. Inputs lie one after another. */
#define OPERATION(name, by_kernel, by_book)                    \
    static void kernel_##name(smx_u256 *r, const smx_u256 *in) \
    {                                                          \
        by_kernel;                                             \
    }                                                          \
    static void book_##name(smx_u256 *r, const smx_u256 *in)   \
    {                                                          \
        by_book;                                               \
    }

/* r += l a, in Fp. */
static void add_product(smx_u256 *r, const smx_u256 *l, const smx_u256 *a)
{
    smx_u256 product;
    schoolbook_mul(&product, l, a, 1);
    schoolbook_combine(r, 1, r, 1, &product, 1);
}

/* The numbers of a line come last, after seven for `a` and seven for `b`. */
static void times_line(smx_u256 *r, const smx_u256 *in, bool monic)
{
    const smx_u256 *a = in + 3, *b = in + 10, *l = in + 14, one[2] = {SMX_SM9_ONE};
    const smx_u256 *middle = monic ? one : l + 2, *last = l + (monic ? 2 : 4);
    memset(r, 0, 4 * sizeof *r);
    for (ptrdiff_t k = 0; k < 4; k++) {
        for (ptrdiff_t i = 0; i < 2; i++) {
            add_product(r + k, l + i, b + k - 2 * i);
            add_product(r + k, middle + i, a + k - 1 - 2 * i);
            add_product(r + k, last + i, a + k - 2 * i);
        }
    }
}

/* Granger and Scott's formula, for any element at all. */
static void compressed_square(smx_u256 *r, const smx_u256 *f)
{
    const smx_u256 v[4] = {{{0}}, SMX_SM9_ONE};
    schoolbook_mul(r, f, f, 4);
    schoolbook_mul(r + 4, f + 8, f + 8, 4);
    schoolbook_mul(r + 4, r + 4, v, 4);
    schoolbook_mul(r + 8, f + 4, f + 4, 4);
    for (size_t power = 0; power < 12; power++) {
        size_t i = place_of(power);
        schoolbook_combine(r + i, 3, r + i, power % 2 == 0 ? -2 : 2, f + i, 1);
    }
}

OPERATION(add, FIELD->add(r, in, in + 3, 3), schoolbook_combine(r, 1, in, 1, in + 3, 3))
OPERATION(sub, FIELD->sub(r, in, in + 3, 3), schoolbook_combine(r, 1, in, -1, in + 3, 3))
OPERATION(wrap, FIELD->wrap(r, in, 3), schoolbook_combine(r, -2, in, 0, in, 3))
OPERATION(triple, FIELD->scale(r, in, 3, 2), schoolbook_combine(r, 3, in, 0, in, 2))
OPERATION(times_15, FIELD->scale(r, in, 15, 1), schoolbook_combine(r, 15, in, 0, in, 1))
OPERATION(times_16, FIELD->scale(r, in, 16, 1), schoolbook_combine(r, 16, in, 0, in, 1))
OPERATION(mul, FIELD->mul(r, in, in + 1), schoolbook_mul(r, in, in + 1, 1))
OPERATION(mul2, FIELD->mul2(r, in, in + 2), schoolbook_mul(r, in, in + 2, 2))
OPERATION(mul4, FIELD->mul4(r, in, in + 4), schoolbook_mul(r, in, in + 4, 4))
OPERATION(square2, FIELD->square2(r, in), schoolbook_mul(r, in, in, 2))
OPERATION(square4, FIELD->square4(r, in), schoolbook_mul(r, in, in, 4))
OPERATION(cyclotomic_square, FIELD->cyclotomic_square(memmove(r, in, 12 * sizeof *r)),
          compressed_square(r, in))
OPERATION(by_line, FIELD->by_line(r, in + 14, in + 3, in + 10), times_line(r, in, false))
OPERATION(by_monic_line, FIELD->by_monic_line(r, in + 14, in + 3, in + 10), times_line(r, in, true))

typedef struct {
    const char *name;
    number_function *by_kernel, *by_book;
    size_t inputs, outputs;
    bool in_place;
} operation;

#define NAMED(name) #name, kernel_##name, book_##name

static const operation operations[] = {
    {NAMED(add), 6, 3, true},       {NAMED(sub), 6, 3, true},
    {NAMED(wrap), 3, 3, true},      {NAMED(triple), 2, 2, true},
    {NAMED(times_15), 1, 1, true},  {NAMED(times_16), 1, 1, true},
    {NAMED(mul), 2, 1, true},       {NAMED(mul2), 4, 2, true},
    {NAMED(mul4), 8, 4, false},     {NAMED(square2), 2, 2, true},
    {NAMED(square4), 4, 4, false},  {NAMED(cyclotomic_square), 12, 12, false},
    {NAMED(by_line), 20, 4, false}, {NAMED(by_monic_line), 18, 4, false},
};

static void check_operation(const operation *op, guarded inputs, guarded outputs, size_t round)
{
    const size_t in_size = op->inputs * sizeof(smx_u256), size = op->outputs * sizeof(smx_u256);
    const int placement = (int)random_below(PLACEMENTS);
    smx_u256 *in = (smx_u256 *)guarded_place(inputs, placement, in_size), expected[12];
    smx_u256 *actual = (smx_u256 *)guarded_place(outputs, placement, size);
    const number_style styles[] = {UNIFORM, EDGY, EDGY, EXTREME};
    pick_numbers(in, op->inputs, styles[round % 4]);
    if (round / 4 % 2 == 1)
        aim(op->by_kernel, in, op->inputs, op->outputs, round / 8 % 2 == 0 ? EDGY : EXTREME);
    if (op->in_place && round % 3 == 0)
        actual = in + random_below(op->inputs / op->outputs) * op->outputs;
    op->by_book(expected, in);
    op->by_kernel(actual, in);
    EXPECT_BYTES(actual, expected, size);
}

TEST_EACH_KERNEL(field_matches_gmp, smx_sm9_field_family)
{
    guarded inputs = guarded_new(20 * sizeof(smx_u256)), outputs = guarded_new(SMX_SM9_GT_LEN);
    for (size_t i = 0; i < SMX_COUNT(operations); i++) {
        test_context("%s", operations[i].name);
        for (size_t round = 0; round < 4000; round++)
            check_operation(&operations[i], inputs, outputs, round);
    }
    guarded_free(inputs);
    guarded_free(outputs);
}

TEST_EACH_KERNEL(inverses_multiply_to_one, smx_sm9_field_family)
{
    for (size_t round = 0; round < 400; round++) {
        const size_t degree = 1 + round % 2;
        smx_u256 a[2] = {{{0}}}, inverse[2], expected[2] = {SMX_SM9_ONE};
        pick_numbers(a, degree, (number_style)(round / 2 % STYLES));
        smx_sm9_invert(inverse, a, degree);
        if (smx_u256_is_zero(a) && smx_u256_is_zero(a + 1))
            expected[0] = a[0];
        else
            schoolbook_mul(inverse, inverse, a, degree);
        EXPECT_BYTES(inverse, expected, degree * sizeof *a);
    }
}
