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
    LEG = (SMX_LIMB_BITS - 3) / 3, /* a run has three legs */
    RUN = 3 * LEG,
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

SMX_INLINE smx_signed_limb hidden(smx_signed_limb mask)
{
    return (smx_signed_limb)smx_limb_barrier((smx_limb)mask);
}

static smx_limb sign_mask(smx_signed_limb x)
{
    return smx_limb_mask((smx_limb)x >> (SMX_LIMB_BITS - 1));
}

static void split(number *r, const smx_u256 *a)
{
    SMX_UNROLL
    for (unsigned i = 0; i < DIGITS; i++) {
        smx_limb digit = 0;
        SMX_UNROLL
        for (unsigned at = 0; at < RUN; at += LEG)
            if (RUN * i + at < 256)
                digit |= (smx_limb)smx_u256_bits(a, RUN * i + at, LEG) << at;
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

/* The steps are linear, so one word can carry the low bits of f or g and, in two fields above them,
 * its row of the matrix. The fields hold negatives, since an entry can reach +2^LEG but not -2^LEG.
 */
static smx_signed_limb pack(smx_limb low_bits, unsigned field)
{
    return (smx_signed_limb)(low_bits % (1 << LEG)) -
           ((smx_signed_limb)1 << (LEG + field * (LEG + 1)));
}

static void unpack(smx_signed_limb *first, smx_signed_limb *second, smx_signed_limb word)
{
    smx_signed_limb fields = (word + (1 << LEG)) >> (LEG + 1);
    smx_signed_limb upper = (fields + (1 << LEG)) >> (LEG + 1);
    *first = upper * (1 << (LEG + 1)) - fields;
    *second = -upper;
}

/* zeta is -(delta + 1/2), which is negative just when delta > 0. For an odd g, (g +- f) / 2 is
 * (g + 1) / 2 plus either the floor of f / 2 or its complement: that makes the shortest chain. */
static matrix leg(smx_signed_limb *zeta, smx_limb f, smx_limb g)
{
    smx_signed_limb z = *zeta, half_f = pack(f, 1) >> 1, word = pack(g, 2);
    SMX_UNROLL
    for (int i = 0; i < LEG; i++) {
        smx_signed_limb positive = hidden(z >> (SMX_LIMB_BITS - 1)), odd = hidden(-(word & 1));
        smx_signed_limb swap = positive & odd, change = half_f ^ word >> 1;
        word = ((word + 1) >> 1) + ((half_f ^ positive) & odd);
        half_f ^= change & swap;
        z = (z ^ swap) - 1;
    }
    *zeta = z;
    matrix t;
    unpack(&t.u, &t.v, 2 * half_f + 1);
    unpack(&t.q, &t.r, word);
    return t;
}

static matrix run(smx_signed_limb *zeta, smx_limb f, smx_limb g)
{
    matrix all = {1, 0, 0, 1};
    for (int i = 0; i < 3; i++) {
        matrix t = leg(zeta, f, g);
        smx_limb next_f = ((smx_limb)t.u * f + (smx_limb)t.v * g) >> LEG;
        g = ((smx_limb)t.q * f + (smx_limb)t.r * g) >> LEG;
        f = next_f;
        all = (matrix){t.u * all.u + t.v * all.q, t.u * all.v + t.v * all.r,
                       t.q * all.u + t.r * all.q, t.q * all.v + t.r * all.r};
    }
    return all;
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
        smx_signed_limb zeta;
        matrix t;
    } s = {.zeta = -1};
    number modulus;
    split(&modulus, &m->value);
    s.f = modulus;
    split(&s.g, a);
    split(&s.e, &m->r_squared);

    for (int i = 0; i < RUNS; i++) {
        s.t = run(&s.zeta, (smx_limb)s.f.digit[0], (smx_limb)s.g.digit[0]);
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
