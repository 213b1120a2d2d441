/* What an operation leaves on the stack must not depend on its secrets. Each runs twice on a stack
 * of its own, with another key and other random bytes, and the two stacks are compared. */
#include <stdlib.h>
#include <ucontext.h>

#include "fixtures.h"

enum {
    STACK_BYTES = 65536,
    MEMBERS = 9
};

static smx_sm2_private_key key, peer;
static uint8_t random_bytes[32], c1[65], c3[32], text[100], signatures[MEMBERS][64];
static smx_sm2_exchange exchange;
static const smx_rng rng = {fill_with_the_same, random_bytes};

static void generate(void)
{
    EXPECT_OK(smx_sm2_private_key_generate(&key, &rng));
}

static void sign(void)
{
    EXPECT_OK(smx_sm2_sign_digest(&key, signatures[0], c3, &rng));
}

static void sign_batch(void)
{
    static smx_sm2_sign_job jobs[MEMBERS];
    static const uint8_t digest[32];
    for (size_t i = 0; i < MEMBERS; i++)
        jobs[i] = (smx_sm2_sign_job){.key = &key, .signature = signatures[i], .digest = digest};
    EXPECT(smx_sm2_sign_batch(jobs, MEMBERS, &rng) == 0);
}

static void seal(void)
{
    EXPECT_OK(
        smx_sm2_encrypt_parts(smx_sm2_public_key_of(&key), c1, c3, text, text, sizeof text, &rng));
}

static void open_sealed(void)
{
    EXPECT_OK(smx_sm2_decrypt_parts(&key, text, c1, 64, c3, text, sizeof text));
}

static void start(void)
{
    EXPECT_OK(smx_sm2_exchange_start(&exchange, c1, SMX_SM2_INITIATOR, &key, DEFAULT_ID, &rng));
}

static void derive(void)
{
    static uint8_t point[65];
    const smx_sm2_public_key *peer_key = smx_sm2_public_key_of(&peer);
    EXPECT_OK(smx_sm2_exchange_derive(&exchange, text, 16, c3, peer_key, DEFAULT_ID,
                                      point_of(point, peer_key), 65));
}

static void run_on_own_stack(uint8_t *residue, void (*operation)(void))
{
    static _Alignas(64) uint8_t stack[STACK_BYTES];
    static ucontext_t start_from, caller, callee;
    if (start_from.uc_link == NULL)
        EXPECT(getcontext(&start_from) == 0); /* once, so that the registers start alike */
    start_from.uc_link = &caller;
    start_from.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    callee = start_from;
    memset(stack, 0xa5, sizeof stack);
    makecontext(&callee, operation, 0);
    EXPECT(swapcontext(&caller, &callee) == 0);
    memcpy(residue, stack, sizeof stack);
}

TEST_EACH_BACK_END(the_stack_keeps_nothing_of_the_secrets)
{
    static void (*const operations[])(void) = {generate,    sign,  sign_batch, seal,
                                               open_sealed, start, derive};
    static uint8_t residues[2][SMX_COUNT(operations)][STACK_BYTES];
#ifdef __OPTIMIZE__
    bool ordinary_frames = getenv("SMX_SANITIZED") == NULL && !test_is_emulated();
#else
    bool ordinary_frames = false;
#endif
    if (!ordinary_frames) {
        puts("skipped the_stack_keeps_nothing_of_the_secrets: this build's frames are far larger");
        return;
    }
    seeded_key(&peer);
    for (size_t run = 0; run < 3; run++) { /* the first also picks the kernels */
        for (size_t i = 0; i < SMX_COUNT(operations); i++) {
            random_fill(random_bytes, sizeof random_bytes);
            run_on_own_stack(residues[run % 2][i], operations[i]);
        }
    }
    for (size_t i = 0; i < SMX_COUNT(operations); i++) {
        test_context("operation %zu", i);
        EXPECT_BYTES(residues[0][i], residues[1][i], STACK_BYTES);
    }
}
