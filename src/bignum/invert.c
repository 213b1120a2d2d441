/* Modular inversion by Bernstein and Yang's division steps ("safegcd").
 *
 * A step maps (delta, f, g), with f odd, to
 *
 *     (1 - delta, g, (g - f) / 2)              if delta > 0 and g is odd,
 *     (1 + delta, f, (g + (g mod 2) f) / 2)    otherwise.
 *
 * From (1/2, modulus, a), 590 steps bring g to 0 and f to +-1 for any 256-bit input. Each step
 * reads one more low bit, so a run of them is worked out on single words, as a matrix, and then
 * applied to the whole numbers. d and e follow f and g modulo the modulus, scaled by R^2 / a.
 */
#include "bignum/bignum.h"

enum {
    HALF_RUN = SMX_LIMB_BITS / 2 - 2,
    RUN = 2 * HALF_RUN,
    RUNS = (590 + RUN - 1) / RUN,
    DIGITS = 256 / RUN + 1
};

#define DIGIT_MASK (((smx_limb)1 << RUN) - 1)

/* A signed number in radix 2^RUN. Only the top digit may be negative. */
typedef struct {
    smx_signed_limb digit[DIGITS];
} number;

/* Some steps take (f, g) to (u f + v g, q f + r g), over 2 to the number of steps. */
typedef struct {
    smx_signed_limb u, v, q, r;
} matrix;

static smx_limb sign_mask(smx_signed_limb x)
{
    return smx_limb_mask((smx_limb)x >> (SMX_LIMB_BITS - 1));
}

static void split(number *r, const smx_u256 *a)
{
    SMX_UNROLL
    for (unsigned i = 0; i < DIGITS; i++) {
        unsigned at = RUN * i;
        smx_limb digit = smx_u256_bits(a, at, HALF_RUN);
        if (at + HALF_RUN < 256)
            digit |= (smx_limb)smx_u256_bits(a, at + HALF_RUN, HALF_RUN) << HALF_RUN;
        r->digit[i] = (smx_signed_limb)digit;
    }
}

/* Keeps the low 256 bits, in two's complement. */
static void join(smx_u256 *r, const number *a)
{
    smx_wide pending = 0;
    unsigned bits = 0, next = 0;
    SMX_UNROLL
    for (size_t i = 0; i < SMX_LIMBS; i++) {
        for (; bits < SMX_LIMB_BITS; bits += RUN)
            pending |= (smx_wide)(smx_limb)a->digit[next++] << bits;
        r->limb[i] = (smx_limb)pending;
        pending >>= SMX_LIMB_BITS;
        bits -= SMX_LIMB_BITS;
    }
}

/* The low bits of f and g, and zeta = -(delta + 1/2), which is negative just when delta > 0. */
typedef struct {
    smx_limb zeta, f, g;
} low_state;

static void unpack_row(smx_signed_limb *low, smx_signed_limb *high, smx_limb row)
{
    *low = (smx_signed_limb)(row << SMX_LIMB_BITS / 2) >> SMX_LIMB_BITS / 2;
    *high = (smx_signed_limb)(row - (smx_limb)*low) >> SMX_LIMB_BITS / 2;
}

/* The entries stay within 2^HALF_RUN, so a row of the matrix fits in the halves of one word. */
SMX_INLINE matrix half_run(low_state *state)
{
    smx_limb zeta = state->zeta, f = state->f, g = state->g;
    smx_limb f_row = 1, g_row = (smx_limb)1 << SMX_LIMB_BITS / 2;
    for (int i = 0; i < HALF_RUN; i++) {
        smx_limb positive =
            smx_limb_barrier((smx_limb)((smx_signed_limb)zeta >> (SMX_LIMB_BITS - 1)));
        smx_limb odd = smx_limb_barrier(0 - (g & 1)), swap = positive & odd;
        smx_limb f_term = ((f ^ positive) - positive) & odd;
        smx_limb row_term = ((f_row ^ positive) - positive) & odd;
        zeta = (zeta ^ swap) - 1;
        f ^= (f ^ g) & swap;
        g = (g + f_term) >> 1;
        g_row += row_term;
        f_row = (f_row + (g_row & swap)) << 1;
    }
    *state = (low_state){zeta, f, g};
    matrix t;
    unpack_row(&t.u, &t.v, f_row);
    unpack_row(&t.q, &t.r, g_row);
    return t;
}

static matrix run(low_state *state)
{
    matrix a = half_run(state), b = half_run(state);
    return (matrix){b.u * a.u + b.v * a.q, b.u * a.v + b.v * a.r, b.q * a.u + b.r * a.q,
                    b.q * a.v + b.r * a.r};
}

/* (x, y) = (t (x, y) + (for_x, for_y) modulus) / 2^RUN, where the division is exact. */
SMX_INLINE void transform(number *x, number *y, const matrix *t, const number *modulus,
                          smx_signed_limb for_x, smx_signed_limb for_y)
{
    smx_signed_wide new_x = 0, new_y = 0;
    SMX_UNROLL
    for (size_t i = 0; i < DIGITS; i++) {
        smx_signed_wide x_i = x->digit[i], y_i = y->digit[i], m_i = modulus->digit[i];
        new_x += t->u * x_i + t->v * y_i + for_x * m_i;
        new_y += t->q * x_i + t->r * y_i + for_y * m_i;
        if (i > 0) {
            x->digit[i - 1] = (smx_signed_limb)((smx_limb)new_x & DIGIT_MASK);
            y->digit[i - 1] = (smx_signed_limb)((smx_limb)new_y & DIGIT_MASK);
        }
        new_x >>= RUN;
        new_y >>= RUN;
    }
    x->digit[DIGITS - 1] = (smx_signed_limb)new_x;
    y->digit[DIGITS - 1] = (smx_signed_limb)new_y;
}

/* The multiple of the modulus that makes a d + b e divisible by 2^RUN. It also adds the modulus to
 * d and e where they are negative, which keeps them between -2 and 1 times the modulus. */
static smx_signed_limb multiple_for(smx_signed_limb a, smx_signed_limb b, const number *d,
                                    const number *e, const smx_modulus *m)
{
    smx_limb lift = ((smx_limb)a & sign_mask(d->digit[DIGITS - 1])) +
                    ((smx_limb)b & sign_mask(e->digit[DIGITS - 1]));
    smx_limb low = (smx_limb)a * (smx_limb)d->digit[0] + (smx_limb)b * (smx_limb)e->digit[0];
    return (smx_signed_limb)(lift - ((lift - low * (smx_limb)m->minus_inverse) & DIGIT_MASK));
}

void smx_mod_invert(smx_u256 *r, const smx_u256 *a, const smx_modulus *m)
{
    struct {
        number f, g, d, e;
        low_state low;
        matrix t;
    } s = {.low.zeta = (smx_limb)-1};
    number modulus;
    split(&modulus, &m->value);
    s.f = modulus;
    split(&s.g, a);
    split(&s.e, &m->r_squared);

    for (int i = 0; i < RUNS; i++) {
        s.low.f = (smx_limb)s.f.digit[0];
        s.low.g = (smx_limb)s.g.digit[0];
        s.t = run(&s.low);
        transform(&s.f, &s.g, &s.t, &modulus, 0, 0);
        transform(&s.d, &s.e, &s.t, &modulus, multiple_for(s.t.u, s.t.v, &s.d, &s.e, m),
                  multiple_for(s.t.q, s.t.r, &s.d, &s.e, m));
    }

    /* The answer is d / f. Bits 256 and up of d are 0, -1 or -2: add the modulus until they clear.
     */
    smx_limb excess = (smx_limb)(s.d.digit[DIGITS - 1] >> 256 % RUN);
    join(r, &s.d);
    for (int i = 0; i < 2; i++) {
        smx_u256 addend = {{0}};
        smx_u256_copy_if(&addend, &m->value, excess >> (SMX_LIMB_BITS - 1));
        excess += smx_u256_add(r, r, &addend);
    }
    smx_mod_negate_if(r, sign_mask(s.f.digit[DIGITS - 1]) & 1, m);
    SMX_WIPE(s);
}
