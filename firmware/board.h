/* All that a port to another chip has to write. */
#ifndef FIRMWARE_BOARD_H
#define FIRMWARE_BOARD_H

#include <smx/flash_store.h>
#include <stdbool.h>

void board_init(void);

/* The line to the host. board_receive is false after a second of silence. */
SMX_MUST_USE bool board_receive(uint8_t *byte);
void board_send(uint8_t byte);

/* One line for a developer: `what`, then `number`. A product may leave this empty. */
void board_log(const char *what, size_t number);

/* Where the records go. */
const smx_flash *board_flash(void);

/* The key that seals them: secret, the chip's own, and the same after every reset. */
const uint8_t *board_store_key(void);

/* Bytes of full entropy, from a source that is fresh after every reset; or SMX_ERR_RANDOM. */
SMX_MUST_USE smx_status board_entropy(uint8_t *out, size_t len);

#endif
