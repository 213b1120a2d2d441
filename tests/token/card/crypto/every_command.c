/* What holds for all the commands: each is tried in several ways, from the same state. */
#include "token/card/connection.h"
#include "token/card/crypto/fixtures.h"
#include "token/card/crypto/tour.h"

static struct {
    void *memory;
    ram_flash flash;
    uint8_t *bytes;
} saved;

static bool generator_fails;
static size_t draws;

static smx_status draw(void *state, uint8_t *out, size_t len)
{
    (void)state;
    draws++;
    random_fill(out, len);
    return generator_fails ? SMX_ERR_RANDOM : SMX_OK;
}

static uint64_t seed;

static void save(test_card *card)
{
    memcpy(saved.memory, card->memory, smx_card_size());
    memcpy(saved.bytes, card->flash->bytes, card->flash->len);
    saved.flash = *card->flash;
    random_seed(++seed);
}

static void restore(test_card *card)
{
    memcpy(card->memory, saved.memory, smx_card_size());
    memcpy(card->flash->bytes, saved.bytes, card->flash->len);
    *card->flash = saved.flash;
    random_seed(seed);
}

static tour trip;

static void take_tour(tour_visitor *visit)
{
    static const smx_rng rng = {draw, NULL};
    test_card *card = legacy_card();
    use_generator(card, &rng);
    saved.memory = malloc(smx_card_size());
    saved.bytes = malloc(card->flash->len);
    tour_run(&trip, card, visit);
}

/* Keys and agreements. */
static size_t held_by(const smx_card *card)
{
    const smx_crypto_state *state = &card->volatile_state.crypto;
    size_t count = 0;
    for (size_t i = 0; i < SMX_CARD_SESSION_KEYS; i++)
        count += state->keys[i].id != 0;
    for (size_t i = 0; i < SMX_CARD_AGREEMENTS; i++)
        count += state->agreements[i].handle != 0;
    return count;
}

static void expect_nothing_kept(const test_card *card)
{
    EXPECT(card->len == 0);
    EXPECT(held_by(card->card) <= held_by(saved.memory));
    EXPECT_BYTES(card->flash->bytes, saved.bytes, card->flash->len);
}

static uint8_t instruction(uint32_t header)
{
    test_context("command %08x", header);
    return (uint8_t)(header >> 16);
}

/* The platform draws their randomness itself. */
static bool makes_rsa_key(uint32_t header)
{
    return instruction(header) == 0x54 || instruction(header) == 0xF1;
}

static bool visited[256];
static uint8_t transcript[1 << 15];
static size_t transcript_len;

static smx_sw record(test_card *card, uint32_t header, const void *data, size_t len)
{
    smx_sw sw = card_send(card, header, data, len);
    visited[instruction(header)] = true;
    EXPECT(card->len <= sizeof transcript - transcript_len);
    memcpy(transcript + transcript_len, card->reply, card->len);
    transcript_len += card->len;
    return sw;
}

static bool was_replied(const uint8_t *bytes)
{
    return memmem(transcript, transcript_len, bytes, 16) != NULL;
}

TEST(every_command_succeeds_and_none_replies_with_a_private_key)
{
    take_tour(record);
    size_t count = 0;
    for (size_t ins = 0; ins < 256; ins++)
        count += visited[ins];
    EXPECT(count == 68);

    EXPECT(was_replied(trip.sm2_decrypter.point) && was_replied(trip.rsa_decrypter.numbers));
    EXPECT(!was_replied(trip.sm2_signer.d) && !was_replied(trip.sm2_decrypter.d));
    for (size_t at = 132; at < SMX_CARD_RSA_PRIVATE_KEY_LEN(128); at += 16)
        EXPECT(!was_replied(trip.rsa_decrypter.numbers + at));
    for (int signing = 0; signing < 2; signing++) {
        uint8_t key[128];
        sm9_user_key(key, &trip.centre, signing, "Bob");
        EXPECT(!was_replied(key));
    }
}

static smx_sw try_short_replies(test_card *card, uint32_t header, const void *data, size_t len)
{
    instruction(header);
    save(card);
    EXPECT_9000(card_send(card, header, data, len));
    size_t needed = card->len;
    const size_t capacities[] = {0, needed / 2, needed - 1};
    /* Decryption needs room for the padding too. */
    size_t slack = instruction(header) == 0xD8 ? 16 : 0;
    for (size_t i = 0; needed != 0 && i < SMX_COUNT(capacities); i++) {
        restore(card);
        card->capacity = capacities[i];
        EXPECT_SW(card_send(card, header, data, len), 0x6E01);
        expect_nothing_kept(card);
    }
    restore(card);
    card->capacity = needed + slack;
    smx_sw sw = card_send(card, header, data, len);
    card->capacity = SMX_APDU_MAX_LE;
    return sw;
}

TEST(a_reply_that_does_not_fit_leaves_no_key_behind)
{
    take_tour(try_short_replies);
}

static size_t failures;

static smx_sw try_without_randomness(test_card *card, uint32_t header, const void *data, size_t len)
{
    instruction(header);
    save(card);
    draws = 0;
    generator_fails = true;
    smx_sw sw = card_send(card, header, data, len);
    generator_fails = false;
    if (draws == 0)
        return sw;

    static const struct {
        uint8_t instruction;
        smx_sw sw;
    } named[] = {{0x74, 0x6A9C}, {0xF4, 0x6A9C}, {0xCE, 0x6A9C}, {0x7A, 0x6A9A}, {0xD6, 0x6A9A},
                 {0x82, 0x6B02}, {0x84, 0x6B01}, {0xDA, 0x6B02}, {0xDC, 0x6B02}, {0x70, 0x6F00}};
    for (size_t i = 0; i < SMX_COUNT(named); i++)
        EXPECT(named[i].instruction != instruction(header) || sw == named[i].sw);
    EXPECT(sw != SMX_SW_OK);
    expect_nothing_kept(card);
    failures++;
    return card_send(card, header, data, len);
}

TEST(a_failing_generator_fails_the_command_and_changes_nothing)
{
    take_tour(try_without_randomness);
    EXPECT(failures == 29);
}

static smx_sw try_in_place(test_card *card, uint32_t header, const void *data, size_t len)
{
    static uint8_t expected[2048], buffer[2048];
    if (makes_rsa_key(header))
        return card_send(card, header, data, len);
    save(card);
    EXPECT_9000(card_send(card, header, data, len));
    size_t expected_len = card->len;
    memcpy(expected, card->reply, expected_len);

    const size_t splits[] = {0, smx_min(6, len), len / 2};
    for (size_t i = 0; i < SMX_COUNT(splits); i++) {
        restore(card);
        size_t split = splits[i];
        smx_apdu command = {0x80,
                            instruction(header),
                            (uint8_t)(header >> 8),
                            (uint8_t)header,
                            data,
                            split,
                            buffer,
                            len - split,
                            .le = 0};
        smx_apdu_reply reply = {.data = buffer, .capacity = sizeof buffer};
        memcpy(buffer, (const uint8_t *)data + split, len - split);
        smx_card_execute(card->card, &reply, &command);
        EXPECT(reply.status_word == SMX_SW_OK && reply.len == expected_len);
        EXPECT_BYTES(buffer, expected, expected_len);
    }
    return SMX_SW_OK;
}

TEST(a_reply_written_over_its_command_is_the_same)
{
    take_tour(try_in_place);
}

static smx_sw try_damaged(test_card *card, uint32_t header, const void *data, size_t len)
{
    uint8_t damaged[MAX_TEXT_LEN];
    save(card);
    for (size_t i = 0; len != 0 && !makes_rsa_key(header) && i < 6; i++) {
        random_seed(seed << 8 | i);
        memcpy(damaged, data, len);
        damaged[random_below(i < 3 ? smx_min(len, 24) : len)] ^= (uint8_t)(1 + random_below(255));
        smx_sw sw = card_send(card, header, damaged, len);
        EXPECT(sw != SMX_SW_INTERNAL_ERROR && sw != SMX_SW_STORAGE_FAILED);
        if (sw != SMX_SW_OK)
            expect_nothing_kept(card);
        restore(card);
    }
    return card_send(card, header, data, len);
}

TEST(a_damaged_command_that_is_refused_changes_nothing)
{
    take_tour(try_damaged);
}
