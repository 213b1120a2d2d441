/* Software tokens on a host: one SQLite file each, in the folder that SMX_TOKEN_DIR names. */
#ifndef SMX_TOKEN_HOST_HOST_H
#define SMX_TOKEN_HOST_HOST_H

#include <smx/card.h>
#include <smx/key_file.h>
#include <stdbool.h>

#include "token/store/sqlite_store.h"

#define SMX_TOKEN_MAX_NAME_LEN 64

/* A connection to a software token, with its store. It serves one thread at a time. */
typedef struct smx_soft_token smx_soft_token;

typedef struct {
    const uint8_t *device_key;        /* NULL for the customary one */
    const smx_passphrase *passphrase; /* NULL for none */
    uint32_t rounds;                  /* of PBKDF2; 0 for SMX_DEFAULT_PBKDF2_ROUNDS */
    uint32_t options;                 /* of smx_card_format */
    /* If set, runs on the new token before it gets its name. A failure leaves no token. */
    smx_status (*personalise)(void *state, smx_card *card);
    void *state;
} smx_soft_token_settings;

/* With SMX_ERR_STORE_IO and SMX_ERR_PASSPHRASE_FILE, these leave the system's cause in errno. */

/* The token appears whole or not at all. SMX_ERR_TOKEN_NAME, SMX_ERR_TOKEN_EXISTS, or
 * SMX_ERR_PASSPHRASE_NEEDED for an empty passphrase. */
smx_status smx_soft_token_create(const char *name, const smx_soft_token_settings *settings);

/* If the token has a passphrase and `passphrase` is NULL, reads it from the file that
 * SMX_TOKEN_PASSPHRASE_FILE names, or else returns SMX_ERR_PASSPHRASE_NEEDED. A wrong one is
 * SMX_ERR_BAD_PASSPHRASE. Fails also as smx_sqlite_store_open does. */
smx_status smx_soft_token_open(smx_soft_token **token, const char *name,
                               const smx_passphrase *passphrase);
smx_card *smx_soft_token_card(smx_soft_token *token);
smx_sqlite_store *smx_soft_token_store(smx_soft_token *token);
void smx_soft_token_close(smx_soft_token *token);

/* Visits the names in sorted order until `visit` returns false. A missing folder holds none. */
smx_status smx_soft_token_list(bool (*visit)(void *state, const char *name), void *state);

/* Where a token of this name is or would be, which the caller frees. */
smx_status smx_soft_token_path(char **path, const char *name);

/* Tells a token's file from an earlier one of the same name. False if there is none. */
bool smx_soft_token_stamp(uint64_t *stamp, const char *name);

/* The algorithms of libcrypto, for a card's platform table. */
extern const smx_card_algorithms smx_libcrypto_algorithms;

#endif
