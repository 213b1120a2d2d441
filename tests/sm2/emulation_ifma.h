/* The IFMA intrinsics in plain C. A twin of an IFMA kernel includes this, not support/emulation.h.
 */
#ifndef SMX_TESTS_SM2_EMULATION_IFMA_H
#define SMX_TESTS_SM2_EMULATION_IFMA_H

#include "support/emulation.h"

typedef union {
    __m512i vector;
    uint64_t lane[8];
} emulated_lanes;

EMULATED_INTRINSIC __m512i emulated_madd52(__m512i sum, __m512i a, __m512i b, int shift)
{
    const uint64_t mask = (UINT64_C(1) << 52) - 1;
    emulated_lanes result = {sum}, x = {a}, y = {b};
    for (int i = 0; i < 8; i++) {
        unsigned __int128 product = (unsigned __int128)(x.lane[i] & mask) * (y.lane[i] & mask);
        result.lane[i] += (uint64_t)(product >> shift) & mask;
    }
    return result.vector;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): they are intrinsics */
#undef _mm512_madd52lo_epu64
#undef _mm512_madd52hi_epu64
#define _mm512_madd52lo_epu64(sum, a, b) emulated_madd52(sum, a, b, 0)
#define _mm512_madd52hi_epu64(sum, a, b) emulated_madd52(sum, a, b, 52)
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#endif
