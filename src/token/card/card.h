/* The card's interface to a host in the same process. */
#ifndef SMX_TOKEN_CARD_CARD_H
#define SMX_TOKEN_CARD_CARD_H

#include <smx/card.h>

#include "token/apdu/apdu.h"

/* smx_card_transmit for a command that is already parsed. */
void smx_card_execute(smx_card *card, smx_apdu_reply *reply, const smx_apdu *command);

#endif
