/* Commands over a link, and vpcd's side of its protocol. */
#ifndef SMX_TESTS_TOKEN_TRANSPORT_LINKS_H
#define SMX_TESTS_TOKEN_TRANSPORT_LINKS_H

#include <sys/socket.h>

#include "token/host/tokens.h"
#include "token/transport/vpcd.h"

static inline smx_link *open_link(const char *name)
{
    smx_link *link = NULL;
    EXPECT_OK(smx_link_open(&link, name, NULL));
    return link;
}

/* The status word, or else the failure of the link. `header` and `data` are as for card_say. */
static inline unsigned link_say(smx_link *link, uint32_t header, const char *data, size_t le,
                                uint8_t *out, size_t capacity)
{
    uint8_t fields[256];
    smx_apdu command = {(uint8_t)(header >> 24), (uint8_t)(header >> 16), (uint8_t)(header >> 8),
                        (uint8_t)header,         .fields = fields,        .le = le};
    command.fields_len = parse_data(fields, data);
    smx_apdu_reply reply = {.data = out, .capacity = capacity};
    smx_status status = smx_link_exchange(link, &reply, &command);
    REQUIRE(status != SMX_OK || reply.status_word != SMX_SW_OK || le == 0 || reply.len == le);
    return status != SMX_OK ? (unsigned)status : reply.status_word;
}

static inline unsigned link_do(smx_link *link, uint32_t header, const char *data)
{
    uint8_t out[512];
    return link_say(link, header, data, 0, out, sizeof out);
}

static inline unsigned link_ping(smx_link *link)
{
    uint8_t out[8];
    return link_say(link, 0x80500000, "", sizeof out, out, sizeof out);
}

static inline void send_frame(int socket, const void *payload, size_t len)
{
    REQUIRE(send(socket, (uint8_t[]){(uint8_t)(len >> 8), (uint8_t)len}, 2, MSG_NOSIGNAL) == 2);
    REQUIRE(len == 0 || send(socket, payload, len, MSG_NOSIGNAL) == (ssize_t)len);
}

/* The frame's length, or 0 at the end of the stream. */
static inline size_t receive_frame(int socket, uint8_t out[65535])
{
    if (recv(socket, out, 2, MSG_WAITALL) != 2)
        return 0;
    size_t len = (size_t)out[0] << 8 | out[1];
    REQUIRE(len != 0 && recv(socket, out, len, MSG_WAITALL) == (ssize_t)len);
    return len;
}

static inline void expect_event(const char *name, bool inserted)
{
    smx_device_event event;
    EXPECT_OK(smx_devices_wait(&event));
    test_context("%s %s", event.name, event.inserted ? "came" : "went");
    EXPECT(strcmp(event.name, name) == 0 && event.inserted == inserted);
}

#endif
