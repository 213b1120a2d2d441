#include "fixtures.h"

enum {
    KEY_LEN = 48
};

typedef struct {
    smx_sm2_private_key key;
    smx_sm2_exchange exchange;
    smx_sm2_role role;
    vector_field id;
    uint8_t point[65], shared[KEY_LEN], confirmation[32];
} party;

static party a = {.role = SMX_SM2_INITIATOR, .id = {(const uint8_t *)"alice", 5}};
static party b = {.role = SMX_SM2_RESPONDER};
static mpz_t number, other;

static smx_status start(party *own, const smx_rng *rng)
{
    return smx_sm2_exchange_start(&own->exchange, own->point, own->role, &own->key, own->id.bytes,
                                  own->id.len, rng);
}

static smx_status derive(party *own, const party *peer)
{
    return smx_sm2_exchange_derive(&own->exchange, own->shared, KEY_LEN, own->confirmation,
                                   smx_sm2_public_key_of(&peer->key), peer->id.bytes, peer->id.len,
                                   peer->point, 65);
}

static void start_both(void)
{
    seeded_key(&a.key);
    seeded_key(&b.key);
    EXPECT_OK(start(&a, SEEDED_RNG));
    EXPECT_OK(start(&b, SEEDED_RNG));
}

static void expect_outcome(bool agreed)
{
    smx_status verdict = agreed ? SMX_OK : SMX_ERR_BAD_CONFIRMATION;
    EXPECT((memcmp(a.shared, b.shared, KEY_LEN) == 0) == agreed);
    EXPECT_STATUS(smx_sm2_exchange_confirm(&a.exchange, b.confirmation), verdict);
    EXPECT_STATUS(smx_sm2_exchange_confirm(&b.exchange, a.confirmation), verdict);
    EXPECT_FILLED(&a.exchange, 0, sizeof a.exchange);
}

TEST(the_roles_the_ids_and_the_keys_must_all_match)
{
    for (int fault = 0; fault < 4; fault++) {
        b.role = fault == 1 ? SMX_SM2_INITIATOR : SMX_SM2_RESPONDER;
        b.id = (vector_field){NULL, 0};
        start_both();
        EXPECT_OK(derive(&b, &a));
        if (fault == 2)
            b.id = (vector_field){DEFAULT_ID};
        if (fault == 3)
            seeded_key(&b.key);
        EXPECT_OK(derive(&a, &b));
        expect_outcome(fault == 0);
    }
}

TEST(a_confirmation_cannot_be_reflected_or_tried_twice)
{
    start_both();
    EXPECT_OK(derive(&a, &b));
    EXPECT_OK(derive(&b, &a));
    EXPECT_STATUS(smx_sm2_exchange_confirm(&a.exchange, a.confirmation), SMX_ERR_BAD_CONFIRMATION);
    EXPECT_STATUS(smx_sm2_exchange_confirm(&a.exchange, b.confirmation), SMX_ERR_STATE);
}

TEST(every_byte_of_a_confirmation_counts)
{
    for (size_t i = 0; i < 32; i++) {
        start_both();
        EXPECT_OK(derive(&a, &b));
        EXPECT_OK(derive(&b, &a));
        b.confirmation[i] ^= 1;
        EXPECT_STATUS(smx_sm2_exchange_confirm(&a.exchange, b.confirmation),
                      SMX_ERR_BAD_CONFIRMATION);
    }
}

TEST(the_steps_come_in_order_and_once)
{
    static const uint8_t zeros[32];
    start_both();
    EXPECT_STATUS(smx_sm2_exchange_confirm(&a.exchange, zeros), SMX_ERR_STATE);
    EXPECT_STATUS(derive(&a, &b), SMX_ERR_STATE);
    EXPECT_OK(derive(&b, &a));
    EXPECT_STATUS(derive(&b, &a), SMX_ERR_STATE);

    EXPECT_OK(start(&a, NULL));
    EXPECT_STATUS(start(&a, FAILING_RNG), SMX_ERR_RANDOM);
    EXPECT_STATUS(derive(&a, &b), SMX_ERR_STATE);
    EXPECT_OK(start(&a, NULL));
    b.id.len = SMX_SM2_MAX_ID_LEN + 1;
    EXPECT_STATUS(derive(&a, &b), SMX_ERR_ID_TOO_LONG);
    EXPECT_STATUS(start(&b, NULL), SMX_ERR_ID_TOO_LONG);
    a.role = 0;
    EXPECT_STATUS(start(&a, NULL), SMX_ERR_ARGUMENT);
    EXPECT_FILLED(a.shared, 0, KEY_LEN);
}

TEST(the_confirmation_is_optional_and_the_point_may_be_compressed)
{
    start_both();
    EXPECT_OK(derive(&b, &a));
    EXPECT_OK(smx_sm2_point_convert(b.point, SMX_SM2_POINT_COMPRESSED, b.point, 65));
    EXPECT_OK(smx_sm2_exchange_derive(&a.exchange, a.shared, KEY_LEN, NULL,
                                      smx_sm2_public_key_of(&b.key), NULL, 0, b.point, 33));
    EXPECT_BYTES(a.shared, b.shared, KEY_LEN);
}

static void load_x_bar(mpz_t r, const uint8_t point[65])
{
    number_from_bytes(r, point + 17, 16);
    mpz_setbit(r, 127);
}

/* Draws B's ephemeral key r, and gives B the private key +-(x-bar r). */
static void tie_key_to_ephemeral(uint8_t r[32], long sign)
{
    mpz_inits(number, other, NULL);
    pick_residue(number, order(), false);
    number_to_bytes(r, number);
    reference_mul(b.point, number, NULL, NULL);
    load_x_bar(other, b.point);
    mpz_mul(number, number, other);
    mpz_mul_si(number, number, sign);
    mpz_mod(number, number, order());
    key_from(&b.key, number);
}

TEST_EACH_BACK_END(a_peer_whose_two_points_are_equal_is_served)
{
    uint8_t r[32];
    start_both();
    tie_key_to_ephemeral(r, 1);
    EXPECT_OK(start(&b, SCRIPTED_RNG(r, 32)));
    EXPECT_OK(derive(&a, &b));
    EXPECT_OK(derive(&b, &a));
    expect_outcome(true);
}

TEST(a_shared_point_of_infinity_is_refused_and_never_offered)
{
    uint8_t r[32];
    start_both();
    tie_key_to_ephemeral(r, -1);
    EXPECT_STATUS(derive(&a, &b), SMX_ERR_BAD_POINT);
    EXPECT_STATUS(start(&b, STUCK_RNG(r)), SMX_ERR_RANDOM);
}

/* With A's ephemeral key at 1, t = d + x-bar. So d can be chosen for any t. */
TEST(the_shared_point_keeps_its_leading_zeros_in_the_exchange)
{
    uint8_t r[32] = {[31] = 1}, peer[65], combined[65], input[1 + 128], expected[KEY_LEN];
    mpz_inits(number, other, NULL);
    for (size_t index = 1; index <= 33; index += 32) {
        start_both();
        EXPECT_OK(start(&a, SCRIPTED_RNG(r, 32)));
        load_x_bar(other, b.point);
        reference_mul(combined, NULL, other, b.point);
        reference_add(combined, combined, point_of(peer, smx_sm2_public_key_of(&b.key)));
        find_zero_byte(number, 1, combined, index);
        reference_mul(input, NULL, number, combined);

        load_x_bar(other, a.point);
        mpz_sub(number, number, other);
        mpz_mod(number, number, order());
        reference_z(input + 65, point_of(combined, key_from(&a.key, number)), a.id.bytes, a.id.len);
        reference_z(input + 97, peer, NULL, 0);
        EXPECT_OK(smx_sm3_kdf(expected, KEY_LEN, input + 1, 128));

        EXPECT_OK(start(&a, SCRIPTED_RNG(r, 32)));
        EXPECT_OK(derive(&a, &b));
        EXPECT_BYTES(a.shared, expected, KEY_LEN);
    }
}
