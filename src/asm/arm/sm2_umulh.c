/* The SM2 field with MUL and UMULH. */
#include "asm/arm/kernels.h"

#ifdef SMX_HAS_UMULH
#include "asm/arm/limbs.h"

/* Here, where the compiler sees that two limbs are all ones. */
static const smx_u256 p =
    SMX_U256(0xfffffffeffffffff, 0xffffffffffffffff, 0xffffffff00000000, 0xffffffffffffffff);

/* As p is -1 modulo 2^64, adding m p clears a lowest limb of m. What it adds to the limbs above is
 * m (2^192 - 2^160 - 2^32 + 1), which takes no multiplication. */
SMX_INLINE smx_u256 montgomery_product(smx_u256 a, smx_u256 b)
{
    accumulator sum = {{{0}}, 0, 0};
    SMX_UNROLL
    for (size_t i = 0; i < 4; i++) {
        sum = plus_product(sum, a, b.limb[i]);
        uint64_t m = sum.low.limb[0];
        accumulator multiple = minus((accumulator){.low = {{m, 0, 0, m}}},
                                     (smx_u256){{m << 32, m >> 32, m << 32, m >> 32}});
        sum = plus(without_lowest_limb(sum), multiple.low);
    }
    return reduced(sum, p);
}

static void field_mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    *r = montgomery_product(*a, *b);
}

/* The compiler sees that six of the products come twice. */
static void field_square(smx_u256 *r, const smx_u256 *a)
{
    *r = montgomery_product(*a, *a);
}

SMX_INLINE void field_add(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    *r = modular_sum(*a, *b, p);
}

SMX_INLINE void field_sub(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    *r = modular_difference(*a, *b, p);
}

#include "asm/sm2_formulas.h"

const smx_sm2_kernel smx_sm2_umulh = {
    .id = {"umulh", SMX_CPU_NEON},
    .mul = field_mul,
    .square = field_square,
    .twice = twice,
    .add = add,
    .lookup = lookup,
};
#endif
