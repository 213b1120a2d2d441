/* Many messages at once: through the lanes where that pays, and one by one where it does not. */
#include "sm4/sm4.h"

/* Chains with too little company are quicker on the serial kernel. So the longest go alone first,
 * until what is left of them ends with the others. */
static void run_chains(const smx_sm4_kernel *kernel, smx_sm4_lane *lanes, size_t count,
                       smx_sm4_lanes_mode mode)
{
    size_t together = count >= kernel->fewest_chains ? lanes[kernel->fewest_chains - 1].len : 0;
    for (smx_sm4_lane *lane = lanes; lane < lanes + count && lane->len > together; lane++) {
        size_t alone = lane->len - together;
        kernel->chain(lane->keys, lane->out, mode == SMX_LANES_MAC ? SMX_CHAIN_MAC : SMX_CHAIN_CBC,
                      lane->block, lane->in, alone / 16);
        lane->in += alone;
        lane->len = together;
        if (mode != SMX_LANES_MAC)
            lane->out += alone;
    }
    if (together != 0)
        kernel->lanes(lanes, count, mode);
}

/* Lanes take a pass for each block of the longest message, where messages on their own would take
 * about one each. */
static bool lanes_pay(const smx_sm4_kernel *kernel, size_t count, size_t longest_len)
{
    size_t blocks = longest_len / 16;
    return blocks < kernel->blocks_worth_a_pass && 3 * (blocks + 2) <= 2 * count;
}

static void run_alone(const smx_sm4_kernel *kernel, smx_sm4_lane *lane, smx_sm4_lanes_mode mode)
{
    if (mode == SMX_LANES_GCM) {
        smx_sm4_count(lane->block, 1);
        kernel->ctr(lane->keys, lane->out, lane->block, lane->block, lane->in, lane->len);
    } else if (lane->len != 0) {
        kernel->cbc_decrypt(lane->keys, lane->out, lane->block, lane->in, lane->len / 16);
    }
}

/* A few short GCM messages can share one pass, with a lane for every block. */
static bool fit_one_pass(const smx_sm4_lane *lanes, size_t count)
{
    size_t steps = smx_sm4_lane_steps(lanes, SMX_LANES_GCM);
    return count > 1 && steps <= 9 && count * steps <= SMX_SM4_MAX_LANES;
}

static SMX_NOINLINE void run_in_one_pass(const smx_sm4_kernel *kernel, smx_sm4_lane *lanes,
                                         size_t count)
{
    smx_sm4_lane blocks[SMX_SM4_MAX_LANES], *next = blocks;
    for (const smx_sm4_lane *lane = lanes; lane < lanes + count; lane++) {
        for (size_t step = 0; step < smx_sm4_lane_steps(lane, SMX_LANES_GCM); step++, next++) {
            *next = (smx_sm4_lane){.keys = lane->keys};
            memcpy(next->block, lane->block, 16);
            smx_sm4_count(next->block, step);
        }
    }
    size_t used = (size_t)(next - blocks);
    kernel->lanes(blocks, used, SMX_LANES_GCM);

    next = blocks;
    for (smx_sm4_lane *lane = lanes; lane < lanes + count; lane++) {
        memcpy(lane->block, next++->block, 16);
        for (size_t at = 0; at < lane->len; at += 16)
            smx_xor(lane->out + at, lane->in + at, next++->block, smx_min(lane->len - at, 16));
    }
    smx_wipe(blocks, used * sizeof *blocks);
}

void smx_sm4_run_lanes(smx_sm4_lane *lanes, size_t count, smx_sm4_lanes_mode mode)
{
    const smx_sm4_kernel *kernel = smx_sm4_active();
    if (mode == SMX_LANES_CBC_ENCRYPT || mode == SMX_LANES_MAC) {
        run_chains(kernel, lanes, count, mode);
        return;
    }
    for (; count != 0; lanes++, count--) {
        if (mode == SMX_LANES_GCM && fit_one_pass(lanes, count)) {
            run_in_one_pass(kernel, lanes, count);
            return;
        }
        if (lanes_pay(kernel, count, lanes->len)) {
            kernel->lanes(lanes, count, mode);
            return;
        }
        run_alone(kernel, lanes, mode);
    }
}
