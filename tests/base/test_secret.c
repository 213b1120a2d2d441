#include "support/test.h"

TEST(equal_sees_every_bit)
{
    uint8_t a[37], b[sizeof a];
    random_fill(a, sizeof a);
    memcpy(b, a, sizeof a);
    EXPECT(smx_equal(NULL, NULL, 0) == 1);
    EXPECT(smx_equal(a, b, sizeof a) == 1);
    for (size_t bit = 0; bit < 8 * sizeof a; bit++) {
        b[bit / 8] ^= 1 << bit % 8;
        EXPECT(smx_equal(a, b, sizeof a) == 0);
        EXPECT(smx_equal(a, b, bit / 8) == 1);
        b[bit / 8] = a[bit / 8];
    }
}

TEST(wipe_clears_its_range_only)
{
    uint8_t bytes[100];
    memset(bytes, 0xaa, sizeof bytes);
    smx_wipe(NULL, 0);
    smx_wipe(bytes + 1, 98);
    EXPECT_FILLED(bytes + 1, 0, 98);
    EXPECT(bytes[0] == 0xaa && bytes[99] == 0xaa);
}
