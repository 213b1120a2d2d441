/* What the tests of the cryptographic commands share. */
#ifndef SMX_TESTS_TOKEN_CARD_CRYPTO_FIXTURES_H
#define SMX_TESTS_TOKEN_CARD_CRYPTO_FIXTURES_H

#include "support/test.h"
#include "token/card/crypto/builders.h"
#include "token/host/host.h"

#define LIBCRYPTO (&smx_libcrypto_algorithms)

/* Logged in, with an empty container. It lasts as long as the test's process. */
static inline test_card *card_with(const smx_card_algorithms *algorithms, uint32_t options)
{
    static test_card *kept[16];
    static size_t count;
    EXPECT(count < SMX_COUNT(kept));
    return kept[count++] = card_provision(card_new(128, algorithms, options));
}

static inline test_card *plain_card(void)
{
    return card_with(LIBCRYPTO, 0);
}

static inline test_card *legacy_card(void)
{
    return card_with(LIBCRYPTO, SMX_CARD_LEGACY);
}

/* A new connection to the same token, which draws from `rng`. */
static inline void use_generator(test_card *card, const smx_rng *rng)
{
    card->platform.rng = rng;
    card_restart(card);
    card_open_container(card, card_log_in(card, "app"), "con");
}

#define EXPECT_REPLY(card, expected, expected_len) \
    (EXPECT((card)->len == (expected_len)), EXPECT_BYTES((card)->reply, expected, (card)->len))

/* Loads a key into the container 0001. */
static inline uint16_t load_key(test_card *card, uint32_t algorithm, const uint8_t *key, size_t len)
{
    EXPECT_9000(card_say(card, 0x80A20000, CON "%08x %04zx %s", algorithm, len, hex(key, len)));
    return replied_id(card);
}

/* Whether a session key has these bytes, as its HMAC shows. It overwrites the reply. */
static inline bool key_is(test_card *card, const char *owner, uint16_t id, const uint8_t *bytes,
                          size_t len)
{
    smx_hmac_sm3_key key;
    uint8_t tag[32];
    smx_hmac_sm3_set_key(&key, bytes, len);
    smx_hmac_sm3(&key, tag, "abc", 3);
    EXPECT_9000(card_say(card, 0x80E80000, "%s %04x" SM3_HMAC, owner, id));
    EXPECT_9000(card_say(card, 0x80EA0000, "%s %04x 'abc'", owner, id));
    return memcmp(card->reply, tag, sizeof tag) == 0;
}

/* Decrypts a ciphertext in the wire's form, and returns the plaintext's length. */
static inline size_t open_sm2(const sm2_pair *pair, uint8_t *out, const uint8_t *wire)
{
    size_t len = smx_load_be32(wire + 100);
    EXPECT(smx_load_be32(wire) == 256);
    EXPECT_OK(smx_sm2_decrypt_parts(&pair->key, out, wire + 4, 64, wire + 68, wire + 104, len));
    return len;
}

/* Sends the data with a bit of one byte changed. A negative `at` counts from the end. */
static inline smx_sw say_altered(test_card *card, uint32_t header, ptrdiff_t at, const char *text)
{
    uint8_t data[MAX_TEXT_LEN];
    size_t len = parse_data(data, text);
    size_t place = at < 0 ? len - (size_t)-at : (size_t)at;
    EXPECT(place < len && len <= sizeof data);
    data[place] ^= 2;
    return card_send(card, header, data, len);
}

#endif
