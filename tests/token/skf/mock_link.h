/* Takes the place of the transports in a program that links it, so that a test is the card. */
#ifndef SMX_TESTS_TOKEN_SKF_MOCK_LINK_H
#define SMX_TESTS_TOKEN_SKF_MOCK_LINK_H

#include "token/skf/objects.h"

/* Starts from a reply that succeeds and has the length asked for. Its ids are 1, its other numbers
 * 256, and a card that describes itself takes 256 bytes of data. NULL leaves that reply. */
extern smx_status (*mock_answer)(smx_apdu_reply *reply, const smx_apdu *command);

extern smx_status mock_lock_status;

#endif
