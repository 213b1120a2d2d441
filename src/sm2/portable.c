/* The SM2 kernel in plain C, for 64-bit and 32-bit limbs. */
#include "sm2/curve.h"

SMX_INLINE uint32_t word_at(const smx_limb *limbs, size_t index)
{
    return (uint32_t)(limbs[index * 32 / SMX_LIMB_BITS] >> index * 32 % SMX_LIMB_BITS);
}

/* Montgomery reduction by 32-bit words. As p = 2^256 - 2^224 - 2^96 + 2^64 - 1, the multiple of p
 * that clears a word is the word itself, and adding it touches four later words. */
static void field_mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_limb product[2 * SMX_LIMBS];
    uint32_t words[16];
    int64_t column = 0;
    smx_u256_mul(product, a, b);
    SMX_UNROLL
    for (size_t i = 0; i < 16; i++) {
        int64_t terms = word_at(product, i);
        if (i >= 2 && i < 10)
            terms += words[i - 2];
        if (i >= 7 && i < 15)
            terms -= words[i - 7];
        if (i >= 8)
            terms += words[i - 8];
        if (i >= 3 && i < 11)
            terms -= words[i - 3];
        column += terms;
        words[i] = (uint32_t)column;
        column >>= 32;
    }
    *r = (smx_u256){{0}};
    SMX_UNROLL
    for (size_t i = 0; i < 8; i++)
        r->limb[i * 32 / SMX_LIMB_BITS] |= (smx_limb)words[8 + i] << i * 32 % SMX_LIMB_BITS;
    smx_mod_reduce(r, r, (smx_limb)column, &smx_sm2_p);
}

static void field_square(smx_u256 *r, const smx_u256 *a)
{
    field_mul(r, a, a);
}

static void field_add(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_mod_add(r, a, b, &smx_sm2_p);
}

static void field_sub(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_mod_sub(r, a, b, &smx_sm2_p);
}

#include "asm/sm2_formulas.h"

const smx_sm2_kernel smx_sm2_portable = {
    .id = {"portable", 0},
    .mul = field_mul,
    .square = field_square,
    .twice = twice,
    .add = add,
    .lookup = lookup,
};
