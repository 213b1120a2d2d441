/* A software token: a card, its SQLite store and the key between them. */
#include <smx/gp.h>
#include <smx/usim.h>
#include <stddef.h>
#include <stdlib.h>
#include <time.h>

#include "token/host/folder.h"
#include "token/host/store_key.h"

enum {
    APPLET_COUNT = 2
};

struct smx_soft_token {
    smx_sqlite_store *store;
    uint8_t store_key[SMX_STORE_KEY_LEN];
    const smx_applet *applets[APPLET_COUNT];
    smx_applet_registry registry;
    smx_card_platform platform;
    smx_card *card;
    max_align_t card_memory[];
};

static uint32_t today(void *state)
{
    struct tm date;
    time_t now = time(NULL);
    (void)state;
    if (gmtime_r(&now, &date) == NULL)
        return UINT32_MAX;
    return (uint32_t)((date.tm_year + 1900) * 10000 + (date.tm_mon + 1) * 100 + date.tm_mday);
}

static bool register_applets(smx_soft_token *token)
{
    size_t count = 0;
    token->applets[count++] = smx_gp_applet();
    token->applets[count++] = smx_usim_applet();
    if (smx_applet_registry_init(&token->registry, token->applets, count) != SMX_OK)
        return false;
    smx_applet_registry_set_clock(&token->registry, today, NULL);
    return true;
}

static smx_soft_token *allocate(void)
{
    /* Its size depends on its applets. */
    smx_soft_token sample, *token = NULL;
    if (register_applets(&sample))
        token = calloc(1, sizeof *token + smx_applet_card_size(&sample.registry));
    if (token != NULL && register_applets(token))
        return token;
    free(token);
    return NULL;
}

static const smx_card_platform *platform_of(smx_soft_token *token)
{
    token->platform = (smx_card_platform){.store = smx_sqlite_store_interface(token->store),
                                          .store_key = token->store_key,
                                          .algorithms = &smx_libcrypto_algorithms,
                                          .applets = &token->registry};
    return &token->platform;
}

static smx_status start_card(smx_soft_token *token)
{
    smx_card *card = NULL;
    smx_status status = smx_card_open(&card, token->card_memory,
                                      smx_applet_card_size(&token->registry), platform_of(token));
    token->card = status == SMX_OK ? card : NULL;
    return status;
}

/* In memory, so that no half-made token ever reaches the disk. */
static smx_status build(smx_soft_token *token, const smx_soft_token_settings *settings)
{
    uint8_t wrapped[SMX_WRAPPED_KEY_LEN];
    smx_status status = smx_random(NULL, token->store_key, sizeof token->store_key);
    if (status == SMX_OK)
        status =
            smx_store_key_wrap(wrapped, token->store_key, settings->passphrase, settings->rounds);
    if (status == SMX_OK)
        status = smx_sqlite_store_new(&token->store, wrapped);
    if (status == SMX_OK)
        status = smx_card_format(platform_of(token), settings->device_key, settings->options);
    if (status != SMX_OK || settings->personalise == NULL)
        return status;
    status = start_card(token);
    return status == SMX_OK ? settings->personalise(settings->state, token->card) : status;
}

smx_status smx_soft_token_create(const char *name, const smx_soft_token_settings *settings)
{
    uint64_t stamp = 0;
    if (smx_soft_token_stamp(&stamp, name))
        return SMX_ERR_TOKEN_EXISTS;
    char *path = NULL;
    smx_soft_token *token = allocate();
    smx_status status = token != NULL ? smx_soft_token_path(&path, name) : SMX_ERR_NO_MEMORY;
    if (status == SMX_OK)
        status = build(token, settings);
    if (status == SMX_OK)
        status = smx_make_folders_above(path);
    if (status == SMX_OK)
        status = smx_sqlite_store_save(token->store, path);
    smx_soft_token_close(token);
    free(path);
    return status;
}

smx_status smx_soft_token_open(smx_soft_token **token, const char *name,
                               const smx_passphrase *passphrase)
{
    char *path = NULL;
    smx_soft_token *opened = allocate();
    smx_status status = opened != NULL ? smx_soft_token_path(&path, name) : SMX_ERR_NO_MEMORY;
    if (status == SMX_OK)
        status = smx_sqlite_store_open(&opened->store, path);
    if (status == SMX_OK)
        status = smx_store_key_unwrap(opened->store_key,
                                      smx_sqlite_store_wrapped_key(opened->store), passphrase);
    if (status == SMX_OK)
        status = start_card(opened);
    if (status != SMX_OK)
        smx_soft_token_close(opened);
    *token = status == SMX_OK ? opened : NULL;
    free(path);
    return status;
}

smx_card *smx_soft_token_card(smx_soft_token *token)
{
    return token->card;
}

smx_sqlite_store *smx_soft_token_store(smx_soft_token *token)
{
    return token->store;
}

void smx_soft_token_close(smx_soft_token *token)
{
    if (token == NULL)
        return;
    if (token->card != NULL)
        smx_card_wipe(token->card);
    smx_sqlite_store_close(token->store);
    smx_wipe(token, sizeof *token);
    free(token);
}
