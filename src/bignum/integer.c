#include "bignum/bignum.h"

enum {
    LIMB_BYTES = SMX_LIMB_BITS / 8
};

#if SMX_LIMB_BITS == 64
#define load_limb smx_load_be64
#define store_limb smx_store_be64
#else
#define load_limb smx_load_be32
#define store_limb smx_store_be32
#endif

void smx_u256_load(smx_u256 *r, const uint8_t in[32])
{
    for (size_t i = 0; i < SMX_LIMBS; i++)
        r->limb[i] = load_limb(in + 32 - LIMB_BYTES * (i + 1));
}

void smx_u256_store(uint8_t out[32], const smx_u256 *a)
{
    for (size_t i = 0; i < SMX_LIMBS; i++)
        store_limb(out + 32 - LIMB_BYTES * (i + 1), a->limb[i]);
}

smx_limb smx_u256_add(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_limb carry = 0;
    SMX_UNROLL
    for (size_t i = 0; i < SMX_LIMBS; i++)
        r->limb[i] = smx_limb_add(a->limb[i], b->limb[i], &carry);
    return carry;
}

smx_limb smx_u256_sub(smx_u256 *r, const smx_u256 *a, const smx_u256 *b)
{
    smx_limb borrow = 0;
    SMX_UNROLL
    for (size_t i = 0; i < SMX_LIMBS; i++)
        r->limb[i] = smx_limb_sub(a->limb[i], b->limb[i], &borrow);
    return borrow;
}

smx_limb smx_u256_less(const smx_u256 *a, const smx_u256 *b)
{
    smx_limb borrow = 0;
    SMX_UNROLL
    for (size_t i = 0; i < SMX_LIMBS; i++)
        (void)smx_limb_sub(a->limb[i], b->limb[i], &borrow);
    return borrow;
}

void smx_u256_copy_if(smx_u256 *r, const smx_u256 *a, smx_limb bit)
{
    smx_limb mask = smx_limb_mask(bit);
    SMX_UNROLL
    for (size_t i = 0; i < SMX_LIMBS; i++)
        r->limb[i] ^= (r->limb[i] ^ a->limb[i]) & mask;
}

void smx_u256_mul(smx_limb product[restrict 2 * SMX_LIMBS], const smx_u256 *a, const smx_u256 *b)
{
    memset(product, 0, sizeof *a);
    SMX_UNROLL
    for (size_t i = 0; i < SMX_LIMBS; i++)
        product[i + SMX_LIMBS] = smx_limbs_add_multiple(product + i, a, b->limb[i]);
}
