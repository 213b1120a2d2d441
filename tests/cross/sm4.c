/* Every function of each SM4 and GHASH kernel against the portable one, beside guard pages. */
#include "sm4/sm4.h"
#include "support/test.h"

enum {
    LONGEST = 16 * 16 * 9 + 48 /* past two of the widest passes, and a fifth slab */
};

typedef enum {
    ECB,
    CBC_DECRYPT,
    XTS_IEEE,
    XTS_GB,
    CTR,
    CTR_WITH_MASK,
    CHAINS,
    JOBS = CHAINS + SMX_CHAIN_OFB + 1
} job;

static void run_job(const smx_sm4_kernel *kernel, job kind, const uint8_t key[16], uint8_t *out,
                    uint8_t iv[16], const uint8_t *in, size_t len)
{
    smx_sm4_schedule keys;
    kernel->expand(&keys, key);
    if (kind == ECB)
        kernel->ecb(&keys, out, in, len / 16);
    else if (kind == CBC_DECRYPT)
        kernel->cbc_decrypt(&keys, out, iv, in, len / 16);
    else if (kind == XTS_IEEE || kind == XTS_GB)
        kernel->xts(&keys, out, kind == XTS_GB, iv, in, len / 16);
    else if (kind == CTR || kind == CTR_WITH_MASK)
        kernel->ctr(&keys, out, kind == CTR ? NULL : iv, iv, in, len);
    else
        kernel->chain(&keys, out, (smx_sm4_chaining)(kind - CHAINS), iv, in, len / 16);
}

static void check_job(job kind, size_t len, guarded source, guarded target)
{
    uint8_t key[16], iv[16], expected_iv[16], expected[LONGEST];
    uint8_t *in = guarded_place(source, (int)random_below(PLACEMENTS), len);
    uint8_t *out = random_below(2) ? in : guarded_place(target, (int)random_below(PLACEMENTS), len);
    test_context("job %d on %zu bytes", kind, len);
    random_fill(key, sizeof key);
    random_fill(iv, sizeof iv);
    random_fill(in, len);
    if (random_below(2)) /* the counter wraps */
        smx_store_be32(iv + 12, 0 - (uint32_t)random_below(len / 16 + 1));
    memcpy(expected_iv, iv, sizeof iv);
    memcpy(expected, out, len);

    run_job(&smx_sm4_portable, kind, key, expected, expected_iv, in, len);
    run_job(smx_sm4_active(), kind, key, out, iv, in, len);
    EXPECT_BYTES(out, expected, len);
    EXPECT_BYTES(iv, expected_iv, sizeof iv);
}

TEST_EACH_KERNEL(every_block_count_matches_the_portable_kernel, smx_sm4_family)
{
    guarded source = guarded_new(LONGEST), target = guarded_new(LONGEST);
    for (job kind = 0; kind < JOBS; kind++) {
        bool takes_any_len = kind == CTR || kind == CTR_WITH_MASK;
        for (size_t len = 16; len <= (kind < CHAINS ? LONGEST : 160); len += 16)
            check_job(kind, takes_any_len ? len - len / 16 % 16 : len, source, target);
    }
}

typedef struct {
    uint8_t data[200], block[16];
} lane_result;

/* The lanes depend only on the seed. */
static void run_lanes(const smx_sm4_kernel *kernel, lane_result *results, size_t count,
                      smx_sm4_lanes_mode mode)
{
    smx_sm4_schedule keys[SMX_SM4_MAX_LANES];
    smx_sm4_lane lanes[SMX_SM4_MAX_LANES];
    size_t len = sizeof results->data;
    random_seed(count);
    random_fill(results, count * sizeof *results);
    for (size_t i = 0; i < count; i++) {
        len -= random_below(smx_min(len - 15, 300 / count));
        lanes[i] = (smx_sm4_lane){&keys[i],
                                  results[i].data,
                                  results[i].data,
                                  mode == SMX_LANES_GCM ? len : len / 16 * 16,
                                  {0}};
        random_fill(lanes[i].block, 16);
        kernel->expand(&keys[i], results[i].block);
    }
    kernel->lanes(lanes, count, mode);
    for (size_t i = 0; i < count && (mode == SMX_LANES_MAC || mode == SMX_LANES_GCM); i++)
        memcpy(results[i].block, lanes[i].block, 16);
}

TEST_EACH_KERNEL(every_lane_count_matches_the_portable_kernel, smx_sm4_family)
{
    lane_result actual[SMX_SM4_MAX_LANES], expected[SMX_SM4_MAX_LANES];
    for (smx_sm4_lanes_mode mode = 0; mode <= SMX_LANES_GCM; mode++) {
        for (size_t count = 1; count <= SMX_SM4_MAX_LANES; count++) {
            test_context("mode %d in %zu lanes", mode, count);
            run_lanes(&smx_sm4_portable, expected, count, mode);
            run_lanes(smx_sm4_active(), actual, count, mode);
            EXPECT_BYTES(actual, expected, count * sizeof *actual);
        }
    }
}

static void run_ghash(const smx_ghash_kernel *kernel, uint8_t hash[16], const uint8_t h[16],
                      const smx_ghash_ending *ending)
{
    smx_ghash_key key;
    kernel->set_key(&key, h);
    kernel->update(&key, hash, ending->text, ending->text_len);
    kernel->finish(&key, hash, ending);
}

TEST_EACH_KERNEL(every_length_matches_the_portable_ghash, smx_ghash_family)
{
    guarded area = guarded_new(LONGEST);
    random_fill(area.start, (size_t)(area.end - area.start));
    for (size_t len = 0; len <= 2 * 16 * SMX_GHASH_POWERS + 40; len++) {
        uint8_t h[16], actual[16] = {0}, expected[16] = {0};
        size_t aad_len = random_below(len % 2 ? 40 : 600);
        smx_ghash_ending ending = {.aad = guarded_place(area, AT_START, aad_len),
                                   .text = guarded_place(area, AT_END, len),
                                   .aad_len = aad_len,
                                   .text_len = len,
                                   .whole_aad_len = random_word() >> 3,
                                   .whole_text_len = random_word() >> 3};
        test_context("%zu bytes after %zu", len, aad_len);
        random_fill(h, sizeof h);
        run_ghash(&smx_ghash_portable, expected, h, &ending);
        run_ghash((const smx_ghash_kernel *)smx_kernel_active(&smx_ghash_family), actual, h,
                  &ending);
        EXPECT_BYTES(actual, expected, sizeof actual);
    }
}
