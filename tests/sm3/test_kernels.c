/* Long runs of every kernel against the portable one, from arbitrary states, folded with xxHash. */
#include <xxhash.h>

#include "sm3/sm3.h"
#include "support/test.h"

enum {
    MAX_BLOCKS = 3,
    RUNS = 400
};

typedef struct {
    uint32_t state[8];
    uint32_t blocks[16 * MAX_BLOCKS];
} message;

typedef void compressor(message *messages, size_t count, size_t blocks);

static uint64_t fold_long_run(compressor *compress, size_t max_count)
{
    static const uint32_t carry_cases[] = {0, 1, 0x7fffffff, 0x80000000, 0xffffffff};
    uint32_t words[SMX_SM3_MAX_LANES * sizeof(message) / 4];
    uint64_t fold = 0;
    random_seed(1);
    for (size_t run = 0; run < RUNS; run++) {
        random_fill(words, sizeof words);
        for (size_t i = 0; run % 3 == 0 && i < SMX_COUNT(words); i++)
            words[i] = carry_cases[words[i] % SMX_COUNT(carry_cases)];
        compress((message *)words, 1 + run % max_count, 1 + random_below(MAX_BLOCKS));
        fold = XXH64(words, sizeof words, fold);
    }
    return fold;
}

static void by_portable_kernel(message *messages, size_t count, size_t blocks)
{
    for (size_t i = 0; i < count; i++)
        smx_sm3_portable.compress(messages[i].state, (uint8_t *)messages[i].blocks, blocks);
}

static void by_active_kernel(message *messages, size_t count, size_t blocks)
{
    for (size_t i = 0; i < count; i++)
        smx_sm3_compress(messages[i].state, (uint8_t *)messages[i].blocks, blocks);
}

static const smx_sm3_lanes_kernel *lanes_kernel(void)
{
    return (const smx_sm3_lanes_kernel *)smx_kernel_active(&smx_sm3_lanes_family);
}

static void by_lanes(message *messages, size_t count, size_t blocks)
{
    smx_sm3_lanes lanes = {0};
    for (size_t i = 0; i < count; i++) {
        lanes.state[i] = (uint8_t *)messages[i].state;
        lanes.in[i] = (uint8_t *)messages[i].blocks;
    }
    lanes_kernel()->compress(&lanes, count, blocks);
}

TEST_EACH_LEVEL(kernels_match_the_portable_one)
{
    bool has_lanes = lanes_kernel()->compress != NULL;
    size_t max_count = has_lanes ? lanes_kernel()->max_lanes : SMX_SM3_MAX_LANES;
    uint64_t expected = fold_long_run(by_portable_kernel, max_count);
    EXPECT(fold_long_run(by_active_kernel, max_count) == expected);
    if (has_lanes)
        EXPECT(fold_long_run(by_lanes, max_count) == expected);
}
