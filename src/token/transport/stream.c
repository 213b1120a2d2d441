/* The link to the device "unix:PATH": a card behind that Unix socket. As with a reader, a link has
 * the card to itself, and resets it first and last. */
#include "token/transport/stream.h"

#include <errno.h>
#include <smx/random.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

#include "token/store/files.h"
#include "token/store/patience.h"
#include "token/transport/link.h"

#define PREFIX "unix:"

enum {
    RESET_TRIES = 3,
    RESET_WAIT_MS = 2000, /* longer than the card waits for the rest of a frame */
    REPLY_WAIT_MS = 60000,
    SW_LEN = 2,
    MAX_DATA_LEN = SMX_STREAM_MAX_BODY_LEN - (SMX_APDU_MAX_LEN - SMX_APDU_MAX_DATA_LEN)
};

typedef struct {
    smx_link link;
    int socket; /* -1 once the link has failed */
    pid_t owner;
    uint8_t body[SMX_STREAM_MAX_BODY_LEN];
} stream_link;

static bool limit_waits(int socket, uint32_t ms)
{
    const struct timeval limit = {.tv_sec = ms / 1000};
    return setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit) == 0 &&
           setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit) == 0;
}

static smx_status failure(ssize_t count)
{
    if (count == 0 || errno == ECONNRESET || errno == EPIPE || errno == ECONNREFUSED ||
        errno == ENOENT || errno == ENOTDIR)
        return SMX_ERR_NO_DEVICE;
    return errno == EAGAIN ? SMX_ERR_TIMEOUT : SMX_ERR_LINK;
}

static smx_status transfer(int socket, uint8_t *bytes, size_t len, bool sends)
{
    for (size_t done = 0; done < len;) {
        ssize_t count = sends ? send(socket, bytes + done, len - done, MSG_NOSIGNAL)
                              : recv(socket, bytes + done, len - done, 0);
        if (count > 0)
            done += (size_t)count;
        else if (count == 0 || errno != EINTR)
            return failure(count);
    }
    return SMX_OK;
}

/* When receiving, the length arrives in time to size the body. */
static smx_status transfer_frame(stream_link *self, smx_stream_wrapping *wrapping, bool sends)
{
    smx_status status = transfer(self->socket, wrapping->len, sizeof wrapping->len, sends);
    if (status == SMX_OK)
        status = transfer(self->socket, self->body, smx_stream_len(wrapping), sends);
    if (status == SMX_OK)
        status = transfer(self->socket, wrapping->check, sizeof wrapping->check, sends);
    return status;
}

/* Skips all that comes before the echo. */
static smx_status reset_card(stream_link *self)
{
    struct {
        uint8_t body[SMX_STREAM_RESET_LEN], check[4];
    } echo = {{SMX_STREAM_RESET}, {0}};
    uint8_t latest[sizeof echo] = {0};
    smx_status status = smx_random(NULL, echo.body + 1, sizeof echo.body - 1);
    smx_stream_wrapping wrapping = smx_stream_wrap(echo.body, sizeof echo.body);
    memcpy(echo.check, wrapping.check, sizeof echo.check);
    memcpy(self->body, echo.body, sizeof echo.body);
    if (status == SMX_OK)
        status = transfer_frame(self, &wrapping, true);

    uint64_t deadline_us = smx_clock_us(CLOCK_MONOTONIC) + UINT64_C(1000) * RESET_WAIT_MS;
    while (status == SMX_OK && memcmp(latest, &echo, sizeof echo) != 0) {
        if (smx_clock_us(CLOCK_MONOTONIC) > deadline_us)
            return SMX_ERR_TIMEOUT;
        memmove(latest, latest + 1, sizeof latest - 1);
        status = transfer(self->socket, latest + sizeof latest - 1, 1, false);
    }
    return status;
}

static smx_status connect_card(stream_link *self, const struct sockaddr_un *address)
{
    if (self->socket < 0 || !limit_waits(self->socket, RESET_WAIT_MS))
        return SMX_ERR_LINK;
    while (connect(self->socket, (const struct sockaddr *)address, sizeof *address) != 0)
        if (errno != EINTR)
            return failure(-1);
    smx_status status = SMX_ERR_TIMEOUT;
    for (int tries = 0; tries < RESET_TRIES && status == SMX_ERR_TIMEOUT; tries++)
        status = reset_card(self);
    return status != SMX_OK || limit_waits(self->socket, REPLY_WAIT_MS) ? status : SMX_ERR_LINK;
}

static void hang_up(stream_link *self)
{
    if (self->socket >= 0)
        smx_close_keeping_errno(self->socket);
    self->socket = -1;
}

static smx_status open_stream(smx_link **link, const char *name, const smx_passphrase *passphrase)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    (void)passphrase;
    if (strncmp(name, PREFIX, strlen(PREFIX)) != 0)
        return SMX_ERR_NO_DEVICE;
    const char *path = name + strlen(PREFIX);
    if (*path == '\0' || strlen(path) >= sizeof address.sun_path)
        return SMX_ERR_NO_DEVICE;
    memcpy(address.sun_path, path, strlen(path) + 1);

    stream_link *self = malloc(sizeof *self);
    if (self == NULL)
        return SMX_ERR_NO_MEMORY;
    self->link.kind = &smx_stream_links;
    self->owner = getpid();
    self->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    smx_status status = connect_card(self, &address);
    if (status == SMX_OK) {
        *link = &self->link;
        return SMX_OK;
    }
    hang_up(self);
    free(self);
    return status == SMX_ERR_TIMEOUT ? SMX_ERR_DEVICE_BUSY : status;
}

static bool is_usable(const stream_link *self)
{
    return self->socket >= 0 && self->owner == getpid();
}

static void close_stream(smx_link *link)
{
    stream_link *self = (stream_link *)link;
    if (is_usable(self) && limit_waits(self->socket, RESET_WAIT_MS))
        reset_card(self);
    hang_up(self);
    free(self);
}

/* Replaces the command in `body` with its reply. */
static smx_status converse(stream_link *self, size_t *len)
{
    smx_stream_wrapping wrapping = smx_stream_wrap(self->body, *len);
    smx_status status = transfer_frame(self, &wrapping, true);
    smx_wipe(self->body, *len);
    if (status == SMX_OK)
        status = transfer_frame(self, &wrapping, false);
    *len = smx_stream_len(&wrapping);
    if (status == SMX_OK && (*len < SW_LEN || !smx_stream_is_intact(&wrapping, self->body)))
        return SMX_ERR_LINK;
    return status;
}

static smx_status exchange(smx_link *link, smx_apdu_reply *reply, const smx_apdu *command)
{
    stream_link *self = (stream_link *)link;
    if (!is_usable(self))
        return SMX_ERR_NO_DEVICE;
    if (command->fields_len + command->bulk_len > MAX_DATA_LEN)
        return SMX_ERR_INPUT_TOO_LONG;
    size_t len = smx_apdu_write(self->body, sizeof self->body, command);
    if (len == 0)
        return SMX_ERR_ARGUMENT;

    reply->len = 0;
    smx_status status = converse(self, &len);
    if (status != SMX_OK) {
        hang_up(self); /* or a late reply would answer the next command */
    } else if (len - SW_LEN > reply->capacity) {
        status = SMX_ERR_BUFFER_TOO_SMALL;
    } else {
        reply->len = len - SW_LEN;
        reply->status_word = (uint16_t)(self->body[len - 2] << 8 | self->body[len - 1]);
        smx_copy(reply->data, self->body, reply->len);
    }
    smx_wipe(self->body, len);
    return status;
}

/* Such a device is known only to whoever names it. */
static smx_status list_none(smx_device_visitor *visit, void *state)
{
    (void)visit, (void)state;
    return SMX_OK;
}

const smx_link_kind smx_stream_links = {.list = list_none,
                                        .open = open_stream,
                                        .close = close_stream,
                                        .exchange = exchange,
                                        .max_data_len = MAX_DATA_LEN};
