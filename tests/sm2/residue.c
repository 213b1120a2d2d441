/* Each public function that computes on a secret, for the check of the stack. */
#include "support/residue.h"
#include "fixtures.h"

enum {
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

TEST_EACH_BACK_END(the_stack_keeps_nothing_of_the_secrets)
{
    static void (*const operations[])(void) = {generate,    sign,  sign_batch, seal,
                                               open_sealed, start, derive};
    seeded_key(&peer);
    expect_no_residue(operations, SMX_COUNT(operations), random_bytes);
}
