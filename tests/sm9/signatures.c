#include "sm9/fixtures.h"

#define MESSAGE (const uint8_t *)"message", 7

enum {
    LEN = SMX_SM9_SIGNATURE_LEN
};

static void expect_refused(const sign_keys *keys, const uint8_t signature[LEN])
{
    for (int prepared = 0; prepared < 2; prepared++)
        EXPECT_STATUS(VERIFY(keys, prepared, signature, BY_ALICE, MESSAGE), SMX_ERR_BAD_SIGNATURE);
}

TEST_EACH_SM9_KERNEL(plain_prepared_and_streamed_signatures_are_equal)
{
    const sign_keys *alice = keys_of_alice();
    for (size_t len = 0; len < (test_is_emulated() ? 1 : 200); len += 63) {
        uint8_t message[200], random[32], signature[LEN], again[LEN];
        smx_sm3_ctx hash;
        random_fill(message, sizeof message);
        random_fill(random, sizeof random);
        smx_sm9_hash_init(&hash);
        smx_sm3_update(&hash, message, len / 2);
        smx_sm3_update(&hash, message + len / 2, len - len / 2);
        EXPECT_OK(smx_sm9_sign_hash(&alice->user, signature, &hash, STUCK_RNG(random)));
        EXPECT_OK(smx_sm9_verify_prepared_hash(&alice->verifier, signature, BY_ALICE, &hash));
        for (int prepared = 0; prepared < 2; prepared++) {
            EXPECT_OK(SIGN(alice, prepared, again, message, len, STUCK_RNG(random)));
            EXPECT_BYTES(again, signature, LEN);
            EXPECT_OK(VERIFY(alice, prepared, signature, BY_ALICE, message, len));
        }
    }
}

TEST(a_signature_binds_everything)
{
    const smx_status bad = SMX_ERR_BAD_SIGNATURE;
    sign_keys *alice = keys_of_alice();
    uint8_t signature[LEN];
    EXPECT_OK(SIGN(alice, true, signature, MESSAGE, NULL));
    for (size_t i = 0; i < LEN; i += i < 32 ? 8 : 1) {
        signature[i] ^= 1 << i % 7;
        expect_refused(alice, signature);
        signature[i] ^= 1 << i % 7;
    }
    for (int prepared = 0; prepared < 2; prepared++) {
        EXPECT_OK(VERIFY(alice, prepared, signature, BY_ALICE, MESSAGE));
        EXPECT_STATUS(VERIFY(alice, prepared, signature, BY_ALICE, MESSAGE - 1), bad);
        EXPECT_STATUS(VERIFY(alice, prepared, signature, BOB, SMX_SM9_HID_SIGN, MESSAGE), bad);
        EXPECT_STATUS(VERIFY(alice, prepared, signature, ALICE, SMX_SM9_HID_ENCRYPT, MESSAGE), bad);
    }
    expect_refused(keys_of_alice(), signature); /* under another key centre */
}

TEST(degenerate_signatures_are_refused)
{
    const sign_keys *alice = keys_of_alice();
    uint8_t signature[LEN], changed[LEN];
    smx_u256 h, beyond, point[G1];
    do {
        EXPECT_OK(SIGN(alice, true, signature, MESSAGE, SEEDED_RNG));
        smx_u256_load(&h, signature);
    } while (smx_u256_add(&beyond, &h, &smx_sm9_n.value) != 0);

    const smx_u256 out_of_range[] = {{{0}}, smx_sm9_n.value, beyond};
    for (size_t i = 0; i < SMX_COUNT(out_of_range); i++) {
        memcpy(changed, signature, LEN);
        smx_u256_store(changed, &out_of_range[i]);
        expect_refused(alice, changed);
    }
    memset(signature + 33, 0, 64);
    expect_refused(alice, signature);

    /* S + h P1 is infinity. */
    smx_mod_negate_if(&h, 1, &smx_sm9_n);
    smx_sm9_mul(G1, point, &h, smx_sm9_p1);
    smx_sm9_point_encode(G1, signature + 33, point);
    expect_refused(alice, signature);
}

/* The nonce is r = l + h, where S is l times the key; so r K = S + h K. */
static void nonce_times_key(uint8_t out[64], const sign_keys *keys, const uint8_t signature[LEN])
{
    smx_u256 h, s[G1], sum[G1];
    smx_u256_load(&h, signature);
    EXPECT_OK(smx_sm9_point_decode(G1, s, signature + 32, SMX_SM9_G1_LEN));
    smx_sm9_mul(G1, sum, &h, ((const smx_sm9_user *)&keys->user)->point);
    smx_sm9_add(G1, sum, sum, s);
    smx_sm9_point_encode(G1, out, sum);
}

TEST(the_nonce_depends_on_the_generator_the_message_and_the_public_key)
{
    sign_keys *alice = keys_of_alice();
    uint8_t random[32] = {0}, signature[LEN], point[SMX_SM9_G1_LEN], nonces[4][64];
    EXPECT_OK(smx_sm9_sign_user_key_to_bytes(&alice->user, point));
    for (size_t i = 0; i < SMX_COUNT(nonces); i++) {
        random[0] = i == 1;
        if (i == 3) {
            EXPECT_OK(smx_sm9_sign_master_key_generate(&alice->master, SEEDED_RNG));
            EXPECT_OK(smx_sm9_sign_user_key_from_bytes(&alice->user, alice->public_key, point,
                                                       sizeof point));
        }
        EXPECT_OK(SIGN(alice, false, signature, MESSAGE - (i == 2), STUCK_RNG(random)));
        nonce_times_key(nonces[i], alice, signature);
        EXPECT(i == 0 || memcmp(nonces[i], nonces[0], sizeof nonces[0]) != 0);
    }
}

TEST(signing_fails_with_its_generator)
{
    const sign_keys *alice = keys_of_alice();
    uint8_t signature[LEN];
    memset(signature, UNTOUCHED, LEN);
    for (int prepared = 0; prepared < 2; prepared++)
        EXPECT_STATUS(SIGN(alice, prepared, signature, MESSAGE, FAILING_RNG), SMX_ERR_RANDOM);
    EXPECT_FILLED(signature, UNTOUCHED, LEN);
}
