/* The examples of GM/T 0017, byte for byte. */
#include "token/card/fixtures.h"

static test_card *session;

static void run_step(const vector_record *record)
{
    vector_field command = vector_bytes(record, "command"), reply = vector_bytes(record, "reply");
    size_t random_len = 0;
    if (vector_optional(record, "random_len").bytes != NULL)
        random_len = vector_number(record, "random_len");
    if (vector_optional(record, "challenge").bytes != NULL) {
        session->le = vector_number(record, "challenge");
        EXPECT_9000(card_send(session, 0x80500000, NULL, 0));
    }
    card_transmit(session, command.bytes, command.len);
    EXPECT_BYTES(session->reply + session->len, reply.bytes + reply.len - 2, 2);
    EXPECT(session->len + 2 == random_len + reply.len);
    EXPECT_BYTES(session->reply + random_len, reply.bytes, reply.len);
}

TEST(flows_of_the_annexes)
{
    session = with_fixed_randomness(card_new(64, NULL, 0));
    for_each_vector("card_session", run_step);
    card_free(session);
}

static void check_pin_key(const vector_record *record)
{
    uint8_t key[16];
    vector_field pin = vector_bytes(record, "pin");
    smx_pin_key(key, pin.bytes, pin.len);
    EXPECT_BYTES(key, vector_bytes(record, "key").bytes, sizeof key);
}

TEST(pin_keys)
{
    for_each_vector("card_pin_key", check_pin_key);
}

TEST(answer_to_reset_has_its_length_and_checksum)
{
    size_t len;
    const uint8_t *atr = smx_card_atr(&len);
    uint8_t sum = 0;
    for (size_t i = 1; i < len; i++)
        sum ^= atr[i];
    EXPECT(atr[0] == 0x3B && len == 4 + (atr[1] & 15u) && sum == 0);
}
