/* What each kind of link provides. */
#ifndef SMX_TOKEN_TRANSPORT_LINK_H
#define SMX_TOKEN_TRANSPORT_LINK_H

#include "token/transport/transport.h"

/* A device's stamp changes when it is taken out and put back. */
typedef bool smx_device_visitor(void *state, const char *name, bool is_present, uint64_t stamp);

typedef struct {
    smx_status (*list)(smx_device_visitor *visit, void *state);
    smx_status (*open)(smx_link **link, const char *name, const smx_passphrase *passphrase);
    void (*close)(smx_link *link);
    smx_status (*exchange)(smx_link *link, smx_apdu_reply *reply, const smx_apdu *command);
    /* NULL if a link has its card to itself. */
    smx_status (*lock)(smx_link *link, uint32_t timeout_ms);
    void (*unlock)(smx_link *link);
    size_t max_data_len;
} smx_link_kind;

/* The first member of each kind's own state. */
struct smx_link {
    const smx_link_kind *kind;
};

extern const smx_link_kind smx_in_process_links, smx_pcsc_links, smx_stream_links;

/* Visits the devices of every kind. One kind's failure counts only if no device is found. */
smx_status smx_devices_visit(smx_device_visitor *visit, void *state);

/* For a link in process: smx_card_transmit, which waits for the lock, and smx_card_reset. */
smx_status smx_in_process_transmit(smx_link *link, uint8_t *reply, size_t capacity, size_t *written,
                                   const uint8_t *command, size_t len);
void smx_in_process_reset(smx_link *link);
bool smx_in_process_is_gone(smx_link *link);

/* ISO 7816-4: a reply that is too long for the link ends in 61XX, and GET RESPONSE gets the rest.
 */
enum {
    SMX_SW1_MORE_DATA = 0x61,
    SMX_CLA_ISO = 0x00,
    SMX_INS_GET_RESPONSE = 0xc0
};

#endif
