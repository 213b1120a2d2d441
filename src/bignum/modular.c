#include "bignum/bignum.h"

/* Returns the carry. */
static smx_limb add_modulus_if(smx_u256 *r, const smx_u256 *a, smx_limb bit, const smx_modulus *m)
{
    smx_limb mask = smx_limb_mask(bit), carry = 0;
    SMX_UNROLL
    for (size_t i = 0; i < SMX_LIMBS; i++)
        r->limb[i] = smx_limb_add(a->limb[i], m->value.limb[i] & mask, &carry);
    return carry;
}

void smx_mod_reduce(smx_u256 *r, const smx_u256 *a, smx_limb carry, const smx_modulus *m)
{
    smx_limb borrow = smx_u256_sub(r, a, &m->value);
    (void)add_modulus_if(r, r, borrow & ~carry, m);
}

void smx_mod_add(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, const smx_modulus *m)
{
    smx_limb carry = smx_u256_add(r, a, b);
    smx_mod_reduce(r, r, carry, m);
}

void smx_mod_sub(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, const smx_modulus *m)
{
    smx_limb borrow = smx_u256_sub(r, a, b);
    (void)add_modulus_if(r, r, borrow, m);
}

void smx_mod_negate_if(smx_u256 *r, smx_limb bit, const smx_modulus *m)
{
    smx_u256 negative;
    (void)smx_u256_sub(&negative, &m->value, r);
    smx_u256_copy_if(r, &negative, bit & ~smx_u256_is_zero(r));
}

void smx_mod_halve(smx_u256 *r, const smx_u256 *a, const smx_modulus *m)
{
    smx_limb above = add_modulus_if(r, a, a->limb[0] & 1, m);
    SMX_UNROLL
    for (size_t i = SMX_LIMBS; i-- > 0;) {
        smx_limb limb = r->limb[i];
        r->limb[i] = limb >> 1 | above << (SMX_LIMB_BITS - 1);
        above = limb;
    }
}

void smx_mod_mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b, const smx_modulus *m)
{
    smx_limb t[2 * SMX_LIMBS], carry = 0;
    smx_u256_mul(t, a, b);
    SMX_UNROLL
    for (size_t i = 0; i < SMX_LIMBS; i++) {
        smx_limb top = smx_limbs_add_multiple(t + i, &m->value, t[i] * (smx_limb)m->minus_inverse);
        t[i + SMX_LIMBS] = smx_limb_add(t[i + SMX_LIMBS], top, &carry);
    }
    memcpy(r, t + SMX_LIMBS, sizeof *r);
    smx_mod_reduce(r, r, carry, m);
    SMX_WIPE(t);
}
