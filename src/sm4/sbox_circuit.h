/* The SM4 S-box as a Boolean circuit. A plane holds one bit from each of many bytes.
 *
 * The inverse is taken in the tower GF(((2^2)^2)^2), with a normal basis at each step: there the
 * inverse of (high, low) is (low, high) divided by the norm, which lies in the field below. */
#ifndef SMX_SM4_SBOX_CIRCUIT_H
#define SMX_SM4_SBOX_CIRCUIT_H

#include "base/base.h"

#if SIZE_MAX > UINT32_MAX && !defined(SMX_LIMB32)
typedef uint64_t plane;
#else
typedef uint32_t plane;
#endif

#include "sm4/tower_maps.h"

typedef struct {
    plane low, high;
} gf4;

typedef struct {
    gf4 low, high;
} gf16;

SMX_INLINE gf4 gf4_add(gf4 a, gf4 b)
{
    return (gf4){a.low ^ b.low, a.high ^ b.high};
}

SMX_INLINE gf4 gf4_multiply(gf4 a, gf4 b)
{
    plane shared = (a.low ^ a.high) & (b.low ^ b.high);
    return (gf4){(a.low & b.low) ^ shared, (a.high & b.high) ^ shared};
}

/* Also the inverse, since every non-zero cube is 1. */
SMX_INLINE gf4 gf4_square(gf4 a)
{
    return (gf4){a.high, a.low};
}

/* Times the product of GF(16)'s two basis elements. */
SMX_INLINE gf4 gf4_scale(gf4 a)
{
    return (gf4){a.low ^ a.high, a.low};
}

SMX_INLINE gf16 gf16_multiply(gf16 a, gf16 b)
{
    gf4 shared = gf4_scale(gf4_multiply(gf4_add(a.low, a.high), gf4_add(b.low, b.high)));
    return (gf16){gf4_add(gf4_multiply(a.low, b.low), shared),
                  gf4_add(gf4_multiply(a.high, b.high), shared)};
}

SMX_INLINE gf16 gf16_invert(gf16 a)
{
    gf4 norm = gf4_add(gf4_multiply(a.low, a.high), gf4_scale(gf4_square(gf4_add(a.low, a.high))));
    return (gf16){gf4_multiply(a.high, gf4_square(norm)), gf4_multiply(a.low, gf4_square(norm))};
}

/* Replaces eight planes, lowest bit first, by those of the S-box output. */
SMX_INLINE void sbox_circuit(plane bits[8])
{
    plane t[12];
    enter_tower(t, bits);
    gf16 low = {{t[0], t[1]}, {t[2], t[3]}}, high = {{t[4], t[5]}, {t[6], t[7]}};
    gf16 product = gf16_multiply(low, high);
    gf16 factor = gf16_invert((gf16){gf4_add(product.low, (gf4){t[8], t[9]}),
                                     gf4_add(product.high, (gf4){t[10], t[11]})});
    gf16 a = gf16_multiply(high, factor), b = gf16_multiply(low, factor);
    leave_tower(bits, (const plane[8]){a.low.low, a.low.high, a.high.low, a.high.high, b.low.low,
                                       b.low.high, b.high.low, b.high.high});
}

#endif
