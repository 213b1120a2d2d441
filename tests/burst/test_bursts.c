#include <pthread.h>

#include "support/kernels.h"
#include "support/test.h"

#include "burst/model.h"

enum {
    MOST = 1100,
    LONGEST = 2600
};

static packet packets[MOST];
static uint8_t pool[2 * LONGEST];

/* Every packet gets guard pages of its own. */
static void check_random_burst(suite kind, size_t count, size_t shortest, size_t longest,
                               bool flaws)
{
    static guarded inputs[MOST], outputs[MOST];
    test_context("suite %d, %zu packets of %zu to %zu bytes", kind, count, shortest, longest);
    random_fill(pool, sizeof pool);
    set_keys(pool);
    for (size_t i = 0; i < count; i++) {
        packet *p = &packets[i];
        if (inputs[i].start == NULL)
            inputs[i] = guarded_new(LONGEST + 64), outputs[i] = guarded_new(LONGEST + 64);
        *p = (packet){.key = random_word(),
                      .len = shortest + random_below(longest - shortest + 1),
                      .header_len = random_word(),
                      .trailer_len = random_word(),
                      .iv_len = random_word(),
                      .tag_len = random_word(),
                      .flaw = flaws && random_below(4) == 0 ? random_below(FLAWS) : SOUND,
                      .in_place = random_below(2),
                      .plain = pool + random_below(LONGEST),
                      .extras = pool + random_below(LONGEST)};
        make_valid(p, kind);
        p->in = guarded_place(inputs[i], (int)random_below(PLACEMENTS),
                              p->len + random_below(2) * random_below(64));
        p->out = guarded_place(outputs[i], (int)random_below(PLACEMENTS),
                               p->len + random_below(2) * random_below(64));
    }
    check_burst(packets, count, kind);
}

TEST_EACH_LEVEL(every_count_equals_single_calls)
{
    for (suite kind = 0; kind < SUITES; kind++) {
        for (size_t count = 0; count <= 130; count += test_is_emulated() ? 1 + 4 * count : 1) {
            check_random_burst(kind, count, 0, 100, count % 2);
            check_random_burst(kind, count, 64, 64, false);
        }
    }
}

TEST_EACH_LEVEL(mixed_lengths_equal_single_calls)
{
    for (suite kind = 0; kind < SUITES; kind++) {
        check_random_burst(kind, 3, 0, LONGEST, true);
        for (size_t i = 0; i < 12 && !test_is_emulated(); i++)
            check_random_burst(kind, random_below(100), 0, random_below(LONGEST), true);
    }
}

TEST(a_burst_may_pass_the_sorting_window)
{
    for (suite kind = 0; kind < SUITES; kind++)
        check_random_burst(kind, MOST, 0, LONGEST, true);
}

TEST(no_jobs_may_be_null)
{
    EXPECT(smx_cbc_hmac_seal_burst(NULL, 0) == 0 && smx_cbc_hmac_open_burst(NULL, 0) == 0);
    EXPECT(smx_gcm_seal_burst(NULL, 0) == 0 && smx_gcm_open_burst(NULL, 0) == 0);
    EXPECT(smx_cbc_encrypt_burst(NULL, 0) == 0 && smx_cmac_burst(NULL, 0) == 0);
}

TEST(each_refusal_names_its_cause)
{
    uint8_t tag[32];
    smx_sm4_mac_key other;
    set_keys(pool);
    const smx_cbc_hmac_job good = {&keys[0].cipher, &keys[0].hmac, pool, .tag = tag, .tag_len = 16};
    smx_cbc_hmac_job jobs[] = {good, good, good, good, good, good};
    jobs[1].tag_len = 20;
    jobs[2].iv = NULL;
    jobs[3].len = 16;
    jobs[4].header_len = 1;
    jobs[5].mac_key = NULL;
    EXPECT(smx_cbc_hmac_seal_burst(jobs, 6) == 5);
    EXPECT(jobs[0].status == SMX_OK && jobs[1].status == SMX_ERR_TAG_LENGTH);
    for (size_t i = 2; i < 6; i++)
        EXPECT_STATUS(jobs[i].status, SMX_ERR_ARGUMENT);

    smx_gcm_job no_iv = {&keys[0].gcm, .tag = tag, .tag_len = 16};
    EXPECT(smx_gcm_seal_burst(&no_iv, 1) == 1 && no_iv.status == SMX_ERR_IV_LENGTH);
    EXPECT_OK(smx_sm4_mac_set_key(&other, SMX_MAC_CBC, SMX_MAC_PADDING_ZERO, pool, NULL));
    smx_cmac_job not_cmac = {&other, .tag = tag, .tag_len = 16};
    EXPECT(smx_cmac_burst(&not_cmac, 1) == 1 && not_cmac.status == SMX_ERR_ARGUMENT);
}

/* Only an optimised build without sanitizers has the frames that users get. */
#if defined(__OPTIMIZE__) && !defined(SMX_NO_UNROLL)
static uint8_t *stack_at_call;

static void *run_every_suite(void *unused)
{
    stack_at_call = __builtin_frame_address(0);
    for (suite kind = 0; kind < SUITES; kind++) {
        check_random_burst(kind, 6, 64, 64, false);
        check_random_burst(kind, 200, 0, LONGEST, false);
    }
    return unused;
}

TEST(bursts_keep_to_their_stated_stack)
{
    for (const smx_level *level = smx_levels; level->name != NULL; level++) {
        if (level_is_emulated(level))
            continue;
        guarded stack = guarded_new(8 * SMX_BURST_STACK);
        pthread_attr_t attributes;
        pthread_t thread;
        use_level(level);
        memset(stack.start, UNTOUCHED, (size_t)(stack.end - stack.start));
        EXPECT(pthread_attr_init(&attributes) == 0);
        EXPECT(pthread_attr_setstack(&attributes, stack.start, (size_t)(stack.end - stack.start)) ==
               0);
        EXPECT(pthread_create(&thread, &attributes, run_every_suite, NULL) == 0);
        EXPECT(pthread_join(thread, NULL) == 0);

        const uint8_t *deepest = stack.start;
        while (*deepest == UNTOUCHED)
            deepest++;
        test_context("%s used %td bytes", level->name, stack_at_call - deepest);
        EXPECT(stack_at_call - deepest < SMX_BURST_STACK);
        guarded_free(stack);
    }
}
#endif
