#ifndef FIRMWARE_PLATFORM_H
#define FIRMWARE_PLATFORM_H

#include <smx/card.h>

/* Opens the card in the board's flash. Only an empty store is formatted. */
SMX_MUST_USE smx_status platform_open_card(smx_card **card);

#endif
