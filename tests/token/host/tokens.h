/* Software tokens that hold a known key, and the card's harness over them. */
#ifndef SMX_TESTS_TOKEN_HOST_TOKENS_H
#define SMX_TESTS_TOKEN_HOST_TOKENS_H

#include "token/card/fixtures.h"
#include "token/card/samples.h"
#include "token/host/host.h"
#include "token/store/scratch.h"

static inline test_card *harness_for(smx_card *connection)
{
    test_card *card = calloc(1, sizeof *card);
    REQUIRE(card != NULL);
    card->card = connection;
    card->capacity = SMX_APDU_MAX_LE;
    return card;
}

/* As card_provision, with SM2_D as the container's signing key. */
static inline smx_status personalise(void *state, smx_card *connection)
{
    test_card *card = card_provision(harness_for(connection));
    (void)state;
    EXPECT_9000(card_say(card, 0x808E0000, "0001 0001" PUB SM2_D));
    card_free(card);
    return SMX_OK;
}

static inline void create_token(const char *name)
{
    EXPECT_OK(smx_soft_token_create(name, &(smx_soft_token_settings){.personalise = personalise}));
}

typedef struct {
    smx_soft_token *token;
    test_card *card;
} token_user;

/* With "app" open as 0001, and no rights. */
static inline token_user use_token(const char *name, const smx_passphrase *passphrase)
{
    token_user user = {0};
    EXPECT_OK(smx_soft_token_open(&user.token, name, passphrase));
    user.card = harness_for(smx_soft_token_card(user.token));
    card_open_application(user.card, "app");
    return user;
}

static inline void leave_token(token_user user)
{
    smx_soft_token_close(user.token);
    card_free(user.card);
}

/* Whether the container, which is open in application 0001, signs with SM2_D. */
static inline bool signs_with_known_key(test_card *card, uint16_t container)
{
    uint8_t point[64];
    smx_sm2_public_key key;
    EXPECT_OK(smx_sm2_public_key_from_bytes(&key, point, parse_data(point, SM2_XY)));
    EXPECT_9000(card_say(card, 0x80740100, "0001 %04x 00000003 'Bob' 'message'", container));
    return smx_sm2_verify(&key, card->reply + 4, (const uint8_t *)"Bob", 3,
                          (const uint8_t *)"message", 7) == SMX_OK;
}

static inline void expect_known_key(test_card *card)
{
    EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_USER, USER_PIN));
    EXPECT(signs_with_known_key(card, card_open_container(card, 1, "con")));
}

#define PASSPHRASE(text) (&(smx_passphrase){(const uint8_t *)(text), strlen(text), NULL})

#endif
