/* Reading, making and checking keys, and what each refuses. */
#include "sm9/fixtures.h"

/* Gives a point to every function that reads one of its curve. A key that is refused is unusable.
 */
static void expect_verdict(smx_sm9_group curve, const uint8_t *point, size_t len,
                           smx_status verdict)
{
    static const encrypt_keys *bob;
    static const sign_keys *alice;
    const smx_status afterwards = verdict == SMX_OK ? SMX_OK : SMX_ERR_STATE;
    uint8_t out[2][SMX_SM9_G2_LEN], key[16];
    if (bob == NULL) {
        alice = keys_of_alice();
        bob = keys_of_bob();
    }
    if (curve == G1) {
        smx_sm9_encrypt_public_key centre = *bob->public_key;
        smx_sm9_sign_user_key user = alice->user;
        EXPECT_STATUS(smx_sm9_encrypt_public_key_from_bytes(&centre, point, len), verdict);
        EXPECT_STATUS(smx_sm9_encrypt_public_key_to_bytes(&centre, out[0]), afterwards);
        EXPECT_STATUS(smx_sm9_sign_user_key_from_bytes(&user, alice->public_key, point, len),
                      verdict);
        EXPECT_STATUS(smx_sm9_sign_user_key_to_bytes(&user, out[1]), afterwards);
        EXPECT_STATUS(DECAPSULATE(bob, len % 2, key, sizeof key, BOB, point, len), verdict);
    } else {
        smx_sm9_sign_public_key centre = *alice->public_key;
        smx_sm9_encrypt_user_key user = bob->user;
        EXPECT_STATUS(smx_sm9_sign_public_key_from_bytes(&centre, point, len), verdict);
        EXPECT_STATUS(smx_sm9_sign_public_key_to_bytes(&centre, out[0]), afterwards);
        EXPECT_STATUS(smx_sm9_encrypt_user_key_from_bytes(&user, NULL, point, len), verdict);
        EXPECT_STATUS(smx_sm9_encrypt_user_key_to_bytes(&user, out[1]), afterwards);
    }
    for (size_t i = 0, bare = smx_sm9_point_len(curve); i < 2 && verdict == SMX_OK; i++) {
        EXPECT(out[i][0] == 4);
        EXPECT_BYTES(out[i] + 1, point + len - bare, bare);
    }
}

/* Finds a point whose number at `index` is still 32 bytes long with p added. */
static void unreduced_point(smx_sm9_group curve, uint8_t *out, size_t index)
{
    smx_u256 point[G2], number;
    do {
        seeded_point(curve, point);
        smx_sm9_point_encode(curve, out, point);
        smx_u256_load(&number, out + 32 * index);
    } while (smx_u256_add(&number, &number, &smx_sm9_p.value) != 0);
    smx_u256_store(out + 32 * index, &number);
}

TEST_EACH_SM9_KERNEL(only_points_of_the_curve_are_read)
{
    for (smx_sm9_group curve = G1; curve <= G2; curve *= 2) {
        const size_t bare = smx_sm9_point_len(curve);
        uint8_t bytes[SMX_SM9_G2_LEN + 2] = {4};
        smx_u256 point[G2];
        seeded_point(curve, point);
        smx_sm9_point_encode(curve, bytes + 1, point);
        for (size_t len = 0; len <= sizeof bytes; len++) {
            test_context("curve %d, length %zu", curve, len);
            expect_verdict(curve, bytes + (len == bare), len,
                           len == bare || len == bare + 1 ? SMX_OK : SMX_ERR_BAD_POINT);
        }
        for (size_t bit = 0; bit < 8 * (bare + 1); bit++) {
            test_context("curve %d, bit %zu", curve, bit);
            bytes[bit / 8] ^= 1 << bit % 8;
            expect_verdict(curve, bytes, bare + 1, SMX_ERR_BAD_POINT);
            bytes[bit / 8] ^= 1 << bit % 8;
        }
        for (size_t index = 0; index < bare / 32; index++) {
            unreduced_point(curve, bytes, index);
            expect_verdict(curve, bytes, bare, SMX_ERR_BAD_POINT);
        }
    }
}

TEST(infinity_is_refused_in_every_spelling)
{
    static const uint8_t zeros[SMX_SM9_G2_LEN], marked[SMX_SM9_G2_LEN] = {4};
    for (smx_sm9_group curve = G1; curve <= G2; curve *= 2) {
        const size_t bare = smx_sm9_point_len(curve);
        expect_verdict(curve, zeros, 1, SMX_ERR_BAD_POINT);
        expect_verdict(curve, zeros, bare, SMX_ERR_BAD_POINT);
        expect_verdict(curve, zeros, bare + 1, SMX_ERR_BAD_POINT);
        expect_verdict(curve, marked, bare + 1, SMX_ERR_BAD_POINT);
    }
}

static void expect_outside_g2(const smx_u256 point[G2])
{
    uint8_t bytes[128];
    smx_sm9_point_encode(G2, bytes, point);
    expect_verdict(G2, bytes, sizeof bytes, SMX_ERR_WRONG_SUBGROUP);
}

/* The twist has N (2p - N) points, and 13 and 1621 divide the cofactor. */
TEST_EACH_SM9_KERNEL(the_rest_of_the_twist_is_refused)
{
    static const unsigned long small_orders[] = {13, 1621, 13UL * 1621};
    smx_u256 point[G2];
    mpz_t k;
    mpz_init(k);
    for (size_t i = 0; i < SMX_COUNT(small_orders); i++) {
        mpz_mul_2exp(k, field_p.value, 1);
        mpz_sub(k, k, order_n.value);
        mpz_mul(k, k, order_n.value);
        EXPECT(mpz_fdiv_q_ui(k, k, small_orders[i]) == 0);
        do {
            seeded_twist_point(point);
            expect_outside_g2(point);
            schoolbook_multiple(G2, point, k, point);
        } while (smx_sm9_is_infinity(G2, point));
        expect_outside_g2(point);
        schoolbook_add(G2, point, point, smx_sm9_p2);
        expect_outside_g2(point);
    }
    mpz_clear(k);
}

static void expect_secret_verdict(const uint8_t secret[32], smx_status verdict)
{
    smx_sm9_sign_master_key signing;
    smx_sm9_encrypt_master_key sealing;
    uint8_t again[2][32];
    memset(&signing, UNTOUCHED, sizeof signing);
    memset(&sealing, UNTOUCHED, sizeof sealing);
    EXPECT_STATUS(smx_sm9_sign_master_key_from_bytes(&signing, secret), verdict);
    EXPECT_STATUS(smx_sm9_encrypt_master_key_from_bytes(&sealing, secret), verdict);
    if (verdict != SMX_OK) {
        EXPECT_FILLED(&signing, 0, sizeof signing);
        EXPECT_FILLED(&sealing, 0, sizeof sealing);
        return;
    }
    EXPECT_OK(smx_sm9_sign_master_key_to_bytes(&signing, again[0]));
    EXPECT_OK(smx_sm9_encrypt_master_key_to_bytes(&sealing, again[1]));
    EXPECT_BYTES(again[0], secret, 32);
    EXPECT_BYTES(again[1], secret, 32);
}

TEST(a_master_secret_is_from_1_to_n_minus_1)
{
    uint8_t secret[32] = {0};
    expect_secret_verdict(secret, SMX_ERR_BAD_PRIVATE_KEY);
    secret[31] = 1;
    expect_secret_verdict(secret, SMX_OK);
    smx_u256_store(secret, &smx_sm9_n.value);
    expect_secret_verdict(secret, SMX_ERR_BAD_PRIVATE_KEY);
    secret[31]--;
    expect_secret_verdict(secret, SMX_OK);
    memset(secret, 0xff, sizeof secret);
    expect_secret_verdict(secret, SMX_ERR_BAD_PRIVATE_KEY);
}

TEST(generation_draws_until_the_secret_is_in_range)
{
    uint8_t draws[3][32] = {{0}, {0}, {1, 2, 3}}, secret[32];
    smx_sm9_sign_master_key signing;
    smx_sm9_encrypt_master_key sealing;
    smx_u256_store(draws[1], &smx_sm9_n.value);
    EXPECT_OK(smx_sm9_sign_master_key_generate(&signing, SCRIPTED_RNG(draws[0], sizeof draws)));
    EXPECT_OK(smx_sm9_sign_master_key_to_bytes(&signing, secret));
    EXPECT_BYTES(secret, draws[2], sizeof secret);
    EXPECT_OK(smx_sm9_encrypt_master_key_generate(&sealing, NULL));

    EXPECT_STATUS(smx_sm9_sign_master_key_generate(&signing, STUCK_RNG(draws[1])), SMX_ERR_RANDOM);
    EXPECT_FILLED(&signing, 0, sizeof signing);
    EXPECT_STATUS(smx_sm9_encrypt_master_key_generate(&sealing, FAILING_RNG), SMX_ERR_RANDOM);
    EXPECT_FILLED(&sealing, 0, sizeof sealing);
}

/* The secret -H1(id || hid) makes the identity's point infinity. */
TEST_EACH_SM9_KERNEL(one_identity_needs_a_new_master_key)
{
    static sign_keys signing;
    static encrypt_keys sealing;
    const smx_status needed = SMX_ERR_NEW_MASTER_KEY_NEEDED;
    uint8_t secret[32], out[3][SMX_SM9_G1_LEN];
    smx_sm9_exchange exchange;
    size_t written;
    smx_u256 h;
    EXPECT_OK(smx_sm9_hash_identity(&h, TO_BOB));
    smx_mod_negate_if(&h, 1, &smx_sm9_n);
    smx_u256_store(secret, &h);
    make_sign_keys(&signing, STUCK_RNG(secret), BY_ALICE);
    make_encrypt_keys(&sealing, STUCK_RNG(secret), BOB, SMX_SM9_HID_EXCHANGE);

    EXPECT_STATUS(smx_sm9_sign_user_key_check(&signing.user, TO_BOB), needed);
    EXPECT_STATUS(smx_sm9_encrypt_user_key_check(&sealing.user, TO_BOB), needed);
    EXPECT_STATUS(smx_sm9_sign_extract(&signing.master, &signing.user, TO_BOB), needed);
    EXPECT_STATUS(smx_sm9_encrypt_extract(&sealing.master, &sealing.user, TO_BOB), needed);
    EXPECT_FILLED(&signing.user, 0, sizeof signing.user);
    EXPECT_FILLED(&sealing.user, 0, sizeof sealing.user);
    memset(out, UNTOUCHED, sizeof out);
    for (int prepared = 0; prepared < 2; prepared++) {
        EXPECT_STATUS(ENCAPSULATE(&sealing, prepared, out[0], 16, out[1], TO_BOB, SEEDED_RNG),
                      needed);
        EXPECT_STATUS(ENCRYPT(&sealing, prepared, out[0], out[1], out[2], 32, &written, NULL,
                              TO_BOB, secret, 32, SEEDED_RNG),
                      needed);
        EXPECT_STATUS(
            START(&sealing, prepared, &exchange, out[0], SMX_SM9_INITIATOR, TO_BOB, SEEDED_RNG),
            needed);
    }
    EXPECT_FILLED(out, UNTOUCHED, sizeof out);
}

TEST_EACH_SM9_KERNEL(a_user_key_checks_only_as_its_owner)
{
    sign_keys *alice = keys_of_alice();
    encrypt_keys *bob = keys_of_bob();
    const smx_status mismatch = SMX_ERR_KEY_MISMATCH;
    uint8_t point[SMX_SM9_G2_LEN];
    EXPECT_OK(smx_sm9_sign_user_key_check(&alice->user, BY_ALICE));
    EXPECT_OK(smx_sm9_encrypt_user_key_check(&bob->user, TO_BOB));
    EXPECT_STATUS(smx_sm9_sign_user_key_check(&alice->user, BOB, SMX_SM9_HID_SIGN), mismatch);
    EXPECT_STATUS(smx_sm9_encrypt_user_key_check(&bob->user, BOB, SMX_SM9_HID_EXCHANGE), mismatch);

    /* Read again under the copy of the public key that it holds, and then under another. */
    EXPECT_OK(smx_sm9_sign_user_key_to_bytes(&alice->user, point));
    EXPECT_OK(smx_sm9_sign_user_key_from_bytes(
        &alice->user, smx_sm9_sign_public_key_of_user(&alice->user), point, SMX_SM9_G1_LEN));
    EXPECT_OK(smx_sm9_sign_user_key_check(&alice->user, BY_ALICE));
    EXPECT_OK(smx_sm9_sign_master_key_generate(&alice->master, SEEDED_RNG));
    EXPECT_OK(
        smx_sm9_sign_user_key_from_bytes(&alice->user, alice->public_key, point, SMX_SM9_G1_LEN));
    EXPECT_STATUS(smx_sm9_sign_user_key_check(&alice->user, BY_ALICE), mismatch);
    EXPECT_STATUS(smx_sm9_sign_user_key_from_bytes(&alice->user, NULL, point, SMX_SM9_G1_LEN),
                  SMX_ERR_ARGUMENT);

    EXPECT_OK(smx_sm9_encrypt_user_key_to_bytes(&bob->user, point));
    EXPECT_OK(smx_sm9_encrypt_user_key_from_bytes(&bob->user, NULL, point, sizeof point));
    EXPECT_STATUS(smx_sm9_encrypt_user_key_check(&bob->user, TO_BOB), SMX_ERR_STATE);
}

TEST(an_identity_may_be_empty_or_as_long_as_the_limit)
{
    static const uint8_t id[SMX_SM9_MAX_ID_LEN + 1];
    static const size_t lens[] = {0, SMX_SM9_MAX_ID_LEN, SMX_SM9_MAX_ID_LEN + 1};
    static sign_keys signing;
    static encrypt_keys sealing;
    uint8_t signature[SMX_SM9_SIGNATURE_LEN], keys[2][16], c[64];
    for (size_t i = 0; i < SMX_COUNT(lens); i++) {
        const uint8_t *name = lens[i] != 0 ? id : NULL;
        const size_t len = lens[i];
        const smx_status verdict = len <= SMX_SM9_MAX_ID_LEN ? SMX_OK : SMX_ERR_ID_TOO_LONG;
        if (verdict == SMX_OK) {
            make_sign_keys(&signing, SEEDED_RNG, name, len, 0xff);
            make_encrypt_keys(&sealing, SEEDED_RNG, name, len, 0);
            EXPECT_OK(SIGN(&signing, true, signature, NULL, 0, SEEDED_RNG));
        }
        EXPECT_STATUS(VERIFY(&signing, true, signature, name, len, 0xff, NULL, 0), verdict);
        EXPECT_STATUS(ENCAPSULATE(&sealing, true, keys[0], 16, c, name, len, 0, SEEDED_RNG),
                      verdict);
        EXPECT_STATUS(DECAPSULATE(&sealing, true, keys[1], 16, name, len, c, sizeof c), verdict);
        EXPECT_BYTES(keys[0], keys[1], 16);
        EXPECT_STATUS(smx_sm9_sign_user_key_check(&signing.user, name, len, 0xff), verdict);
        EXPECT_STATUS(smx_sm9_encrypt_extract(&sealing.master, &sealing.user, name, len, 0),
                      verdict);
    }
}

#define EXPECT_WIPED(wipe, key) (wipe(&(key)), EXPECT_FILLED(&(key), 0, sizeof(key)))
#define EXPECT_UNUSABLE(call) EXPECT_STATUS(call, SMX_ERR_STATE)

TEST(wiped_keys_are_refused)
{
    sign_keys *alice = keys_of_alice();
    encrypt_keys *bob = keys_of_bob();
    uint8_t out[SMX_SM9_G2_LEN], c[64];
    smx_sm9_point_encode(G1, c, smx_sm9_p1);
    EXPECT_WIPED(smx_sm9_sign_master_key_wipe, alice->master);
    EXPECT_WIPED(smx_sm9_sign_user_key_wipe, alice->user);
    EXPECT_WIPED(smx_sm9_prepared_sign_key_wipe, alice->signer);
    EXPECT_WIPED(smx_sm9_encrypt_master_key_wipe, bob->master);
    EXPECT_WIPED(smx_sm9_encrypt_user_key_wipe, bob->user);
    EXPECT_WIPED(smx_sm9_prepared_decrypt_key_wipe, bob->recipient);

    EXPECT_UNUSABLE(smx_sm9_sign_master_key_to_bytes(&alice->master, out));
    EXPECT_UNUSABLE(smx_sm9_encrypt_master_key_to_bytes(&bob->master, out));
    EXPECT_UNUSABLE(smx_sm9_sign_extract(&alice->master, &alice->user, BY_ALICE));
    EXPECT_UNUSABLE(smx_sm9_encrypt_extract(&bob->master, &bob->user, TO_BOB));
    EXPECT_UNUSABLE(smx_sm9_sign_user_key_from_bytes(&alice->user, alice->public_key, c, sizeof c));
    EXPECT_UNUSABLE(smx_sm9_sign_user_key_check(&alice->user, BY_ALICE));
    EXPECT_UNUSABLE(smx_sm9_prepare_sign(&alice->signer, &alice->user));
    EXPECT_UNUSABLE(smx_sm9_prepare_verify(&alice->verifier, alice->public_key));
    EXPECT_UNUSABLE(smx_sm9_prepare_encrypt(&bob->sender, bob->public_key));
    EXPECT_UNUSABLE(smx_sm9_prepare_decrypt(&bob->recipient, &bob->user));
    memset(out, UNTOUCHED, sizeof out);
    for (int prepared = 0; prepared < 2; prepared++) {
        EXPECT_UNUSABLE(SIGN(alice, prepared, out, c, sizeof c, SEEDED_RNG));
        EXPECT_UNUSABLE(VERIFY(alice, prepared, out, BY_ALICE, c, sizeof c));
        EXPECT_UNUSABLE(ENCAPSULATE(bob, prepared, out, 16, out + 16, TO_BOB, SEEDED_RNG));
        EXPECT_UNUSABLE(DECAPSULATE(bob, prepared, out, 16, BOB, c, sizeof c));
    }
    EXPECT_FILLED(out, UNTOUCHED, sizeof out);
}

#define EXPECT_SAME(a, b, member) EXPECT_BYTES(&(a)->member, &(b)->member, sizeof(a)->member)

TEST_EACH_KERNEL(every_kernel_builds_the_same_tables, smx_sm9_tower_family)
{
    static smx_sm9_sign_tables signer;
    static smx_sm9_decrypt_tables recipient;
    sign_keys *alice = keys_of_alice();
    encrypt_keys *bob = keys_of_bob();
    memcpy(&signer, &alice->signer, sizeof signer);
    memcpy(&recipient, &bob->recipient, sizeof recipient);
    use_portable_kernels();
    EXPECT_OK(smx_sm9_prepare_sign(&alice->signer, &alice->user));
    EXPECT_OK(smx_sm9_prepare_decrypt(&bob->recipient, &bob->user));
    EXPECT_SAME(&signer, (const smx_sm9_sign_tables *)&alice->signer, of_key);
    EXPECT_SAME(&signer, (const smx_sm9_sign_tables *)&alice->signer, of_g);
    EXPECT_SAME(&recipient, (const smx_sm9_decrypt_tables *)&bob->recipient, of_key);
}
