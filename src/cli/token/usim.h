/* What the subcommands of smx token usim share. As everywhere in the command, a failure exits. */
#ifndef SMX_CLI_TOKEN_USIM_H
#define SMX_CLI_TOKEN_USIM_H

#include <smx/usim.h>

#include "cli/token/gp.h"
#include "token/applets/applets.h"
#include "token/gba/constants.h"

#define USIM_CREATE_EXAMPLE                                              \
    "smx token init sim\n"                                               \
    "openssl rand -hex 16 > ki; openssl rand -hex 16 > opc\n"            \
    "echo 1234 > pin; echo 87654321 > adm\n"                             \
    "smx token usim create sim --device-key customary --ki-file ki \\\n" \
    "    --opc-file opc --pin-file pin --adm-file adm\n"
#define USIM_GRANT_EXAMPLE " sim --adm-file adm --applet f00000000101 \\\n    --naf naf.example"
#define USIM_ALLOW_EXAMPLE USIM_CREATE_EXAMPLE "smx token usim allow" USIM_GRANT_EXAMPLE

extern const command usim_allow_command, usim_revoke_command, usim_grants_command;
extern const secret_options usim_adm;
extern const option usim_aid_option;

#define USIM_ADM_OPTIONS TOKEN_OPTIONS, &usim_aid_option, SECRET_OPTIONS(usim_adm)

enum {
    USIM_MAX_DATA_LEN = 2 * (1 + SMX_AID_MAX_LEN) + SMX_USIM_MAX_PARAMETERS_LEN
};

typedef struct {
    session token;
    size_t len; /* of the last reply's data */
    uint8_t reply[SMX_APDU_MAX_SHORT_LE + 2], request[9 + USIM_MAX_DATA_LEN];
} usim_terminal;

usim_terminal *usim_connect(const arguments *args);

/* Selects the ADF that --aid names, or else the only one. */
smx_aid usim_select(usim_terminal *card);

/* Connects, selects, and presents the ADM key. */
usim_terminal *usim_administer(const arguments *args);

smx_sw usim_ask(usim_terminal *card, uint8_t ins, uint8_t p1, uint8_t p2, const uint8_t *data,
                size_t len);

/* `what` completes "refused to". */
void usim_require(const usim_terminal *card, smx_sw sw, const char *what);

/* A PIN or the ADM key, as VERIFY has it. */
void usim_take_pin(uint8_t field[SMX_USIM_PIN_LEN], const arguments *args,
                   const secret_options *which, bool is_new);

void usim_print(const char *text);

#endif
