/* The table of commands: all access control but a file's own rights is read from it. */
#ifndef SMX_TOKEN_CARD_COMMANDS_H
#define SMX_TOKEN_CARD_COMMANDS_H

#include "token/card/call.h"

/* The ids that lead a command's data. They must be open. */
typedef enum {
    SMX_IDS_NONE,
    SMX_IDS_APPLICATION,
    SMX_IDS_APPLICATION_IN_P1_P2,
    SMX_IDS_CONTAINER, /* an application, then a container */
    SMX_IDS_KEY_OWNER  /* the same, but the second or both may be 0 */
} smx_card_ids;

typedef enum {
    SMX_NEEDS_NOTHING,
    SMX_NEEDS_DEVICE,
    SMX_NEEDS_USER,
    SMX_NEEDS_EITHER_PIN,
    SMX_NEEDS_CREATE_RIGHT
} smx_card_needs;

enum {
    SMX_COMMAND_WRITES = 0x01,     /* its transaction may write */
    SMX_COMMAND_CHALLENGED = 0x02, /* uses up the challenge */
    SMX_COMMAND_HAS_MAC = 0x04,
    SMX_COMMAND_CLOSES = 0x08 /* gives up its last id, even that of something deleted */
};

/* A set of values of P1 or P2, a bit for each from 0 to 6. No bit at all means 0 alone. */
#define SMX_VALUES(first, last) ((2u << (last)) - (1u << (first)))
#define SMX_ANY_VALUE 0xFFu

typedef struct smx_card_command {
    smx_card_handler *handler;
    uint8_t ids;   /* smx_card_ids */
    uint8_t needs; /* smx_card_needs */
    uint8_t flags;
    uint8_t p1, p2;
} smx_card_command;

/* NULL if there is no such instruction. */
const smx_card_command *smx_card_command_of(const smx_apdu *command);

#endif
