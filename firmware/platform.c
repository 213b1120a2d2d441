/* The card's platform table, filled from the board, and all the memory that the card keeps. */
#include "platform.h"

#include "board.h"
#include "token/card/connection.h"

static smx_card memory;
static smx_flash_log flash_log;
static smx_sm3_drbg drbg;

static smx_status seed(void)
{
    uint8_t fresh[SMX_SM3_DRBG_MIN_ENTROPY_LEN + SMX_SM3_DRBG_MIN_NONCE_LEN];
    smx_status status = board_entropy(fresh, sizeof fresh);
    if (status == SMX_OK)
        status = smx_sm3_drbg_init(&drbg, fresh, SMX_SM3_DRBG_MIN_ENTROPY_LEN,
                                   fresh + SMX_SM3_DRBG_MIN_ENTROPY_LEN, SMX_SM3_DRBG_MIN_NONCE_LEN,
                                   NULL, 0);
    smx_wipe(fresh, sizeof fresh);
    return status;
}

static smx_status generate(void *state, uint8_t *out, size_t len)
{
    smx_status status = smx_sm3_drbg_generate(state, out, len, NULL, 0);
    if (status != SMX_ERR_RESEED_NEEDED)
        return status;
    status = seed();
    return status == SMX_OK ? smx_sm3_drbg_generate(state, out, len, NULL, 0) : status;
}

smx_status platform_open_card(smx_card **card)
{
    static const smx_rng rng = {generate, &drbg};
    smx_card_platform platform = {.store_key = board_store_key(), .rng = &rng};
    smx_status status = seed();
    if (status == SMX_OK)
        status = smx_flash_store_open(&flash_log, &platform.store, board_flash());
    if (status == SMX_OK)
        status = smx_card_format(&platform, NULL, 0);
    if (status == SMX_OK || status == SMX_ERR_TOKEN_EXISTS)
        status = smx_card_open(card, &memory, sizeof memory, &platform);
    return status;
}
