/* The token that the samples are written for. */
#ifndef SMX_TESTS_TOKEN_CARD_STAGE_H
#define SMX_TESTS_TOKEN_CARD_STAGE_H

#include "token/card/harness.h"
#include "token/card/samples.h"
#include "token/host/host.h"

/* Searching for primes once for each length is enough. */
static inline smx_status same_rsa_key(void *state, uint8_t *private_key, size_t k,
                                      const smx_rng *rng)
{
    static uint8_t keys[2][SMX_CARD_RSA_PRIVATE_KEY_LEN(256)];
    uint8_t *key = keys[k == 256];
    ram_flash_require(key[0] != 0 ||
                      smx_libcrypto_algorithms.rsa_generate(state, key, k, rng) == SMX_OK);
    memcpy(private_key, key, SMX_CARD_RSA_PRIVATE_KEY_LEN(k));
    return SMX_OK;
}

static inline const smx_card_algorithms *with_one_rsa_key(void)
{
    static smx_card_algorithms algorithms;
    algorithms = smx_libcrypto_algorithms;
    algorithms.rsa_generate = same_rsa_key;
    return &algorithms;
}

typedef struct {
    test_card *card;
    ram_flash *saved;
    void *saved_connection;
} stage;

static inline void stage_save(const stage *token)
{
    ram_flash_copy(token->saved, token->card->flash);
    memcpy(token->saved_connection, token->card->memory, smx_card_size());
}

/* Goes back to what was saved, the connection with its rights included. */
static inline test_card *stage_resume(const stage *token)
{
    test_card *card = token->card;
    ram_flash_copy(card->flash, token->saved);
    ram_flash_require(ram_flash_boot(card->flash) == SMX_OK);
    memcpy(card->memory, token->saved_connection, smx_card_size());
    return card;
}

/* Goes back to what was saved, and starts a new connection. */
static inline test_card *stage_restore(const stage *token)
{
    ram_flash_copy(token->card->flash, token->saved);
    card_restart(token->card);
    return token->card;
}

/* Fills a new token: "app" holds the file "file" and the container "con", which has a signing key
 * and its certificate. Both are open, and the connection has every right. */
static inline stage stage_new(test_card *card)
{
    stage token = {card_provision(card),
                   ram_flash_new(card->flash->table.page_len, card->flash->table.page_count),
                   malloc(smx_card_size())};
    EXPECT_9000(card_say(card, 0x80300001, "'file':32 00000410 00000001 00000011"));
    EXPECT_9000(card_say(card, 0x808E0000, "0001 0001" PUB SM2_D));
    EXPECT_9000(card_say(card, 0x804C0000, "0001 0001 01 00000003 'old'"));
    EXPECT_9000(card_verify_pin(card, 1, SMX_ROLE_ADMIN, ADMIN_PIN));
    stage_save(&token);
    return token;
}

static inline void stage_free(stage *token)
{
    card_free(token->card);
    ram_flash_free(token->saved);
    free(token->saved_connection);
}

#endif
