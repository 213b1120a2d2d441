#include "sm3/sm3.h"
#include "selftest/selftest.h"

static bool passes(void)
{
    /* GB/T 32905 A.1 */
    static const uint8_t expected[32] = {0x66, 0xc7, 0xf0, 0xf4, 0x62, 0xee, 0xed, 0xd9,
                                         0xd1, 0xf2, 0xd4, 0x6b, 0xdc, 0x10, 0xe4, 0xe2,
                                         0x41, 0x67, 0xc4, 0x87, 0x5c, 0xf2, 0xf7, 0xa2,
                                         0x29, 0x7d, 0xa0, 0x2b, 0x8f, 0x4b, 0xa8, 0xe0};
    uint8_t digest[32];
    smx_sm3(digest, "abc", 3);
    return memcmp(digest, expected, sizeof digest) == 0;
}

static smx_kernel_family *const families[] = {&smx_sm3_family, NULL};

const smx_known_answers smx_sm3_known_answers = {families, passes};
