/* What the subcommands of smx token gp share. As everywhere in the command, a failure exits. */
#ifndef SMX_CLI_TOKEN_GP_H
#define SMX_CLI_TOKEN_GP_H

#include <smx/gp.h>

#include "cli/token/token.h"

#define GP_INIT_EXAMPLE "openssl rand -hex 16 > gp.key\nsmx token init sim --gp-key-file gp.key\n"

extern const command gp_list_command, gp_load_command, gp_install_command, gp_delete_command;
extern const command gp_key_command, gp_apdu_command;

/* Opening a channel (gp_channel.c) */

extern const secret_options gp_key, gp_key_set;
extern const option gp_domain_option, gp_key_version_option, gp_scp02_option, gp_passphrase_option;

#define GP_OPTIONS                                                                        \
    TOKEN_OPTIONS, SECRET_OPTIONS(gp_key), SECRET_OPTIONS(gp_key_set), &gp_domain_option, \
        &gp_key_version_option, &gp_scp02_option

enum {
    GP_FIRST_KEY_VERSION = 0x20
};

typedef struct {
    const char *name; /* of the token */
    smx_gp_host *host;
    smx_aid domain;
} gp_channel;

/* A set in which ENC, MAC and DEK are all the key that `which` gives. */
smx_gp_key_set *gp_keys_of(const arguments *args, const secret_options *which, bool is_new);

gp_channel gp_open(const arguments *args);

/* Exits unless `status` is SMX_OK. `what` completes "the card refused to". `if_6985` and `if_6a88`
 * say what those words mean for this command, or are NULL. */
typedef struct {
    const char *what, *if_6985, *if_6a88;
} gp_refusals;

void gp_require(const gp_channel *channel, smx_status status, const gp_refusals *refusals);

/* An SM2 key's file, whose passphrase is not the token's. */
key_file gp_key_file(const arguments *args, const option *which);

smx_aid gp_aid_option(const arguments *args, const option *which);
const char *gp_hex(const uint8_t *data, size_t len);

/* Commands as lines of hex (apdu.c) */

/* Returns the length of the reply, with its status word. */
typedef size_t line_answerer(void *state, uint8_t *out, size_t capacity, const uint8_t *in,
                             size_t len);

void answer_lines(const arguments *args, line_answerer *answer, void *state);

/* Its state is an smx_link. */
smx_gp_transmit transmit_over_link;

#endif
