/* A card behind pcscd, through the reader driver vpcd. Nothing on that link is authenticated or
 * encrypted, so its sockets stay on 127.0.0.1. */
#ifndef SMX_TOKEN_TRANSPORT_VPCD_H
#define SMX_TOKEN_TRANSPORT_VPCD_H

#include "token/transport/transport.h"

#define SMX_VPCD_PORT 35963 /* of vpcd's first slot */

/* Each returns a descriptor, or -1 with errno set. vpcd either listens, or, if its DEVICENAME is
 * 127.0.0.1:PORT, connects: then `accept` a connection from the listening descriptor. */
int smx_vpcd_connect(uint16_t port);
int smx_vpcd_listen(uint16_t port);

/* Answers vpcd on a connected socket, which stays open, and resets the card at the end. `link` is
 * to a software token. SMX_OK once vpcd has hung up, SMX_ERR_NO_DEVICE if the token was deleted,
 * and SMX_ERR_LINK, with errno, if the socket fails or a signal's handler interrupts it. */
smx_status smx_vpcd_serve(smx_link *link, int socket);

#endif
