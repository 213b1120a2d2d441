#ifndef FIRMWARE_SERIAL_LOOP_H
#define FIRMWARE_SERIAL_LOOP_H

#include <smx/card.h>

/* Waits up to a second for a frame from the host, and answers it. */
void serial_serve_frame(smx_card *card);

#endif
