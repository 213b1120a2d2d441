/* Each field kernel of SM2 and SM9 against the portable one, on numbers that provoke carries. */
#include "bignum/reference.h"
#include "sm2/curve.h"
#include "sm9/groups.h"

enum {
    CASES = 3000
};

static void pick_numbers(smx_u256 *r, size_t count, const smx_modulus *m)
{
    bool edgy = random_below(4) != 0;
    for (; count != 0; count--, r++) {
        uint8_t bytes[32];
        for (size_t i = 0; i < sizeof bytes; i += 8)
            smx_store_be64(bytes + i, edgy ? edgy_word() : random_word());
        if (edgy && random_below(4) == 0)
            memset(bytes, 0, 28);
        smx_u256_load(r, bytes);
        smx_mod_reduce(r, r, 0, m);
        smx_mod_negate_if(r, (smx_limb)random_below(2), m);
    }
}

/* Makes a call with each kernel on its own copy of `numbers`, which the call knows as `n`. */
#define EXPECT_SAME(call)                                     \
    do {                                                      \
        smx_u256 results[2][SMX_COUNT(numbers)];              \
        for (size_t side = 0; side < 2; side++) {             \
            smx_u256 *n = results[side];                      \
            memcpy(n, numbers, sizeof numbers);               \
            kernels[side]->call; /* NOLINT: a member name */  \
        }                                                     \
        EXPECT_BYTES(results[0], results[1], sizeof numbers); \
    } while (0)

TEST_EACH_KERNEL(sm2_field_matches_the_portable_kernel, smx_sm2_family)
{
    const smx_sm2_kernel *kernels[] = {(const smx_sm2_kernel *)smx_kernel_active(&smx_sm2_family),
                                       &smx_sm2_portable};
    smx_u256 numbers[10];
    for (unsigned i = 0; i < CASES; i++) {
        test_context("case %u", i);
        pick_numbers(numbers, SMX_COUNT(numbers), &smx_sm2_p);
        EXPECT_SAME(mul(n + i % 3, n, n + 1));
        EXPECT_SAME(square(n + i % 2, n));
        EXPECT_SAME(twice((smx_sm2_jacobian *)n, 1 + i % 2));
        EXPECT_SAME(add((smx_sm2_jacobian *)n, (smx_sm2_affine *)(n + 3)));
        EXPECT_SAME(lookup((smx_sm2_affine *)n, (smx_sm2_affine *)(n + 2), 4, (int)i % 8 * 2 - 7));
    }
}

TEST_EACH_KERNEL(sm9_field_matches_the_portable_kernel, smx_sm9_field_family)
{
    const smx_sm9_field_kernel *kernels[] = {
        (const smx_sm9_field_kernel *)smx_kernel_active(&smx_sm9_field_family), &smx_sm9_portable};
    smx_u256 numbers[24];
    for (size_t i = 0; i < CASES; i++) {
        test_context("case %zu", i);
        pick_numbers(numbers, SMX_COUNT(numbers), &smx_sm9_p);
        EXPECT_SAME(add(n + i % 3 * 4, n, n + 4, 4));
        EXPECT_SAME(sub(n + i % 3 * 4, n, n + 4, 4));
        EXPECT_SAME(scale(n + i % 2 * 4, n, i % 17, 4));
        EXPECT_SAME(wrap(n + i % 2 * 4, n, 4));
        EXPECT_SAME(mul(n + i % 3, n, n + 1));
        EXPECT_SAME(mul2(n + i % 3 * 2, n, n + 2));
        EXPECT_SAME(mul4(n + 8, n, n + 4));
        EXPECT_SAME(square2(n + i % 2 * 2, n));
        EXPECT_SAME(square4(n + 4, n));
        EXPECT_SAME(cyclotomic_square(n));
        EXPECT_SAME(by_line(n, n + 4, n + 13, n + 20));
        EXPECT_SAME(by_monic_line(n, n + 4, n + 13, n + 20));
        EXPECT_SAME(lookup(SMX_SM9_G2, n, n + 6, 3, i % 3));
    }
}
