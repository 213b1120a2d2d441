/* The commands that main.c lists. A new one is a file under commands/ and a name in both places. */
#ifndef SMX_CLI_COMMANDS_H
#define SMX_CLI_COMMANDS_H

#include "cli/command.h"

extern const command info_command, selftest_command, speed_command;
extern const command sm3_command, hmac_command, sm4_command, sm2_command, sm9_command;
extern const command token_command; /* only with SMX_HAVE_TOKEN */

#endif
