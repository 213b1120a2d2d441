#include "sm9/fixtures.h"

#define HID SMX_SM9_HID_EXCHANGE

enum {
    KEY_LEN = 100
};

typedef struct {
    const uint8_t *id;
    size_t id_len;
    encrypt_keys keys;
    smx_sm9_exchange exchange;
    uint8_t point[SMX_SM9_G1_LEN], key[KEY_LEN], confirmation[32];
} party;

static party a = {.id = (const uint8_t *)"Alice", .id_len = 5};
static party b = {.id = (const uint8_t *)"Bob", .id_len = 3};

static void make_parties(void)
{
    random_seed(1);
    make_encrypt_keys(&a.keys, SEEDED_RNG, ALICE, HID);
    random_seed(1);
    make_encrypt_keys(&b.keys, SEEDED_RNG, BOB, HID);
}

static void start_both(bool prepared, smx_sm9_role role_of_b)
{
    EXPECT_OK(
        START(&a.keys, prepared, &a.exchange, a.point, SMX_SM9_INITIATOR, BOB, HID, SEEDED_RNG));
    EXPECT_OK(START(&b.keys, prepared, &b.exchange, b.point, role_of_b, ALICE, HID, SEEDED_RNG));
}

static smx_status derive(party *self, const party *peer, bool prepared)
{
    return DERIVE(&self->keys, prepared, &self->exchange, self->key, KEY_LEN, self->confirmation,
                  self->id, self->id_len, peer->id, peer->id_len, peer->point, sizeof peer->point);
}

static void finish_both(bool prepared, smx_status verdict)
{
    EXPECT_OK(derive(&a, &b, prepared));
    EXPECT_OK(derive(&b, &a, prepared));
    EXPECT((memcmp(a.key, b.key, KEY_LEN) == 0) == (verdict == SMX_OK));
    EXPECT_STATUS(smx_sm9_exchange_confirm(&a.exchange, b.confirmation), verdict);
    EXPECT_STATUS(smx_sm9_exchange_confirm(&b.exchange, a.confirmation), verdict);
    EXPECT_FILLED(&a.exchange, 0, sizeof a.exchange);
}

TEST_EACH_SM9_KERNEL(plain_and_prepared_exchanges_agree)
{
    uint8_t keys[2][KEY_LEN];
    make_parties();
    for (int prepared = 0; prepared < 2; prepared++) {
        random_seed(2);
        start_both(prepared, SMX_SM9_RESPONDER);
        finish_both(prepared, SMX_OK);
        memcpy(keys[prepared], a.key, KEY_LEN);
    }
    EXPECT_BYTES(keys[0], keys[1], KEY_LEN);
}

TEST(confirmation_shows_a_different_key)
{
    make_parties();
    start_both(true, SMX_SM9_INITIATOR);
    finish_both(true, SMX_ERR_BAD_CONFIRMATION);

    start_both(true, SMX_SM9_RESPONDER);
    smx_sm9_point_encode(G1, b.point + 1, smx_sm9_p1);
    finish_both(true, SMX_ERR_BAD_CONFIRMATION);

    start_both(true, SMX_SM9_RESPONDER);
    EXPECT_OK(derive(&a, &b, true));
    EXPECT_STATUS(smx_sm9_exchange_confirm(&a.exchange, a.confirmation), SMX_ERR_BAD_CONFIRMATION);
}

TEST(every_byte_of_a_confirmation_counts)
{
    make_parties();
    for (size_t i = 0; i < 32; i++) {
        start_both(true, SMX_SM9_RESPONDER);
        EXPECT_OK(derive(&a, &b, true));
        EXPECT_OK(derive(&b, &a, true));
        b.confirmation[i] ^= 1;
        EXPECT_STATUS(smx_sm9_exchange_confirm(&a.exchange, b.confirmation),
                      SMX_ERR_BAD_CONFIRMATION);
    }
}

TEST(an_exchange_serves_once_and_in_order)
{
    make_parties();
    start_both(true, SMX_SM9_RESPONDER);
    EXPECT_STATUS(smx_sm9_exchange_confirm(&b.exchange, a.confirmation), SMX_ERR_STATE);
    EXPECT_STATUS(derive(&b, &a, true), SMX_ERR_STATE);
    EXPECT_OK(DERIVE(&a.keys, true, &a.exchange, a.key, 1, NULL, ALICE, BOB, b.point + 1, 64));
    EXPECT_STATUS(derive(&a, &b, true), SMX_ERR_STATE);
}

TEST(a_failure_writes_nothing_and_ends_the_exchange)
{
    static const uint8_t infinity[SMX_SM9_G1_LEN] = {4}, off_curve[SMX_SM9_G1_LEN] = {4, 1};
    const struct {
        const uint8_t *peer_id;
        size_t peer_id_len;
        const uint8_t *point;
        size_t key_len;
        smx_status status;
    } faults[] = {{BOB, infinity, 16, SMX_ERR_BAD_POINT},
                  {BOB, off_curve, 16, SMX_ERR_BAD_POINT},
                  {ALICE, b.point, 16, SMX_ERR_ARGUMENT},
                  {BOB + SMX_SM9_MAX_ID_LEN, b.point, 16, SMX_ERR_ID_TOO_LONG},
                  {BOB, b.point, 0, SMX_ERR_ARGUMENT}};
    make_parties();
    for (int prepared = 0; prepared < 2; prepared++) {
        for (size_t i = 0; i < SMX_COUNT(faults); i++) {
            start_both(true, SMX_SM9_RESPONDER);
            EXPECT_STATUS(DERIVE(&a.keys, prepared, &a.exchange, a.key, faults[i].key_len,
                                 a.confirmation, ALICE, faults[i].peer_id, faults[i].peer_id_len,
                                 faults[i].point, SMX_SM9_G1_LEN),
                          faults[i].status);
            EXPECT_FILLED(&a.exchange, 0, sizeof a.exchange);
        }
        EXPECT_STATUS(START(&b.keys, prepared, &a.exchange, a.key, 0, BOB, HID, SEEDED_RNG),
                      SMX_ERR_ARGUMENT);
        EXPECT_STATUS(
            START(&b.keys, prepared, &b.exchange, a.key, SMX_SM9_RESPONDER, BOB, HID, FAILING_RNG),
            SMX_ERR_RANDOM);
        EXPECT_FILLED(&b.exchange, 0, sizeof b.exchange);
    }
    EXPECT_FILLED(a.key, 0, KEY_LEN);
    EXPECT_FILLED(a.confirmation, 0, sizeof a.confirmation);
}
