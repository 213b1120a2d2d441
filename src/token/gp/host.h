/* The host's side: what its files share. */
#ifndef SMX_TOKEN_GP_HOST_H
#define SMX_TOKEN_GP_HOST_H

#include "token/gp/channel.h"

typedef struct {
    smx_gp_transmit *transmit;
    void *state;
    const smx_rng *rng;
    smx_channel channel;
    bool is_broken; /* a channel was wanted, and there is none */
    smx_sw status_word;
} smx_host;

static inline smx_host *smx_host_of(smx_gp_host *host)
{
    return (smx_host *)host;
}

/* Room for the reply to any command that the host makes itself. */
typedef struct {
    size_t len;
    uint8_t bytes[SMX_APDU_MAX_SHORT_LE + SMX_GP_MAX_PROTECTION_LEN];
} smx_host_reply;

/* Ends the channel. Unless `status` is SMX_OK, nothing more is sent. Returns `status`. */
smx_status smx_host_close(smx_gp_host *host, smx_status status);

/* smx_gp_send with a CLA of 80, for which only 9000 is success. `reply` is NULL if the command has
 * none. */
SMX_MUST_USE smx_status smx_host_command(smx_gp_host *host, smx_host_reply *reply,
                                         smx_gp_header header, const uint8_t *data, size_t len);

#endif
