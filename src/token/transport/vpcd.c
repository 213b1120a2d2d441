/* vpcd's protocol: frames behind a 16-bit length, of which those of one byte control the power. */
#include "token/transport/vpcd.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <smx/card.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "base/base.h"
#include "token/store/files.h"
#include "token/transport/link.h"

enum {
    POWER_OFF = 0,
    POWER_ON = 1,
    RESET = 2,
    GET_ATR = 4,

    LENGTH_LEN = 2,
    SW_LEN = 2,
    MAX_FRAME_LEN = 65535
};

typedef struct {
    smx_link *link;
    int socket;
    bool has_hung_up;
    size_t reply_len, reply_sent; /* of the data alone; they differ while GET RESPONSE is due */
    uint8_t reply[SMX_APDU_MAX_LE + SW_LEN];
    uint8_t frame[LENGTH_LEN + MAX_FRAME_LEN];
} session;

static int loopback_socket(uint16_t port, bool listens)
{
    const struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    const struct sockaddr *generic = (const struct sockaddr *)&address;
    int file = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (file < 0)
        return -1;
    bool is_ready = listens
                        ? setsockopt(file, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
                              bind(file, generic, sizeof address) == 0 && listen(file, 1) == 0
                        : connect(file, generic, sizeof address) == 0;
    if (is_ready)
        return file;
    smx_close_keeping_errno(file);
    return -1;
}

int smx_vpcd_connect(uint16_t port)
{
    return loopback_socket(port, false);
}

int smx_vpcd_listen(uint16_t port)
{
    return loopback_socket(port, true);
}

/* This fails harmlessly on a socket that is not TCP. */
static void set_tcp_option(const session *s, int option)
{
    setsockopt(s->socket, IPPROTO_TCP, option, &(int){1}, sizeof(int));
}

static smx_status socket_failure(session *s, ssize_t count)
{
    s->has_hung_up = count == 0 || errno == ECONNRESET || errno == EPIPE;
    return SMX_ERR_LINK;
}

static smx_status receive(session *s, size_t len)
{
    for (size_t done = 0; done < len;) {
        /* vpcd sends the length by itself, and holds the rest back until that is acknowledged. */
        set_tcp_option(s, TCP_QUICKACK);
        ssize_t count = recv(s->socket, s->frame + done, len - done, 0);
        if (count <= 0)
            return socket_failure(s, count);
        done += (size_t)count;
    }
    return SMX_OK;
}

static smx_status send_frame(session *s, const uint8_t *data, size_t len, const uint8_t *end,
                             size_t end_len)
{
    s->frame[0] = (uint8_t)((len + end_len) >> 8);
    s->frame[1] = (uint8_t)(len + end_len);
    memcpy(s->frame + LENGTH_LEN, data, len);
    smx_copy(s->frame + LENGTH_LEN + len, end, end_len);
    size_t total = LENGTH_LEN + len + end_len;
    for (size_t done = 0; done < total;) {
        ssize_t count = send(s->socket, s->frame + done, total - done, MSG_NOSIGNAL);
        if (count < 0)
            return socket_failure(s, count);
        done += (size_t)count;
    }
    smx_wipe(s->frame, total);
    return SMX_OK;
}

static void drop_reply(session *s)
{
    smx_wipe(s->reply, s->reply_len);
    s->reply_len = s->reply_sent = 0;
}

static smx_status send_reply(session *s, size_t most)
{
    const uint8_t *data = s->reply + s->reply_sent;
    size_t len = smx_min(s->reply_len - s->reply_sent, most);
    s->reply_sent += len;
    size_t left = s->reply_len - s->reply_sent;
    if (left != 0)
        return send_frame(s, data, len, (uint8_t[]){SMX_SW1_MORE_DATA, (uint8_t)left}, SW_LEN);
    smx_status status = send_frame(s, data, len, s->reply + s->reply_len, SW_LEN);
    drop_reply(s);
    return status;
}

static smx_status answer_command(session *s, size_t len)
{
    const uint8_t *command = s->frame;
    if (s->reply_len != 0 && len >= 4 && command[0] == SMX_CLA_ISO &&
        command[1] == SMX_INS_GET_RESPONSE)
        return send_reply(s, len == 5 && command[4] != 0 ? command[4] : SMX_APDU_MAX_LE);

    drop_reply(s);
    size_t written = 0;
    smx_status status =
        smx_in_process_transmit(s->link, s->reply, sizeof s->reply, &written, command, len);
    smx_wipe(s->frame, len);
    if (status != SMX_OK)
        return status;
    s->reply_len = written - SW_LEN;
    return send_reply(s, MAX_FRAME_LEN - SW_LEN);
}

static smx_status answer_control(session *s, uint8_t request)
{
    if (request == POWER_OFF || request == POWER_ON || request == RESET) {
        drop_reply(s);
        smx_in_process_reset(s->link);
    }
    if (request != GET_ATR)
        return SMX_OK;
    /* This is also how vpcd asks, a few times a second, whether the card is still there. */
    if (smx_in_process_is_gone(s->link))
        return SMX_ERR_NO_DEVICE;
    size_t len = 0;
    const uint8_t *atr = smx_card_atr(&len);
    return send_frame(s, atr, len, NULL, 0);
}

static smx_status answer_frame(session *s)
{
    smx_status status = receive(s, LENGTH_LEN);
    if (status != SMX_OK)
        return status;
    size_t len = (size_t)s->frame[0] << 8 | s->frame[1];
    status = receive(s, len);
    if (status != SMX_OK || len == 0)
        return status;
    return len == 1 ? answer_control(s, s->frame[0]) : answer_command(s, len);
}

smx_status smx_vpcd_serve(smx_link *link, int socket)
{
    if (link->kind != &smx_in_process_links)
        return SMX_ERR_ARGUMENT;
    session *s = calloc(1, sizeof *s);
    if (s == NULL)
        return SMX_ERR_NO_MEMORY;
    s->link = link;
    s->socket = socket;
    set_tcp_option(s, TCP_NODELAY);
    smx_in_process_reset(link);

    smx_status status = SMX_OK;
    while (status == SMX_OK)
        status = answer_frame(s);
    if (s->has_hung_up)
        status = SMX_OK;
    smx_in_process_reset(link);
    smx_wipe(s, sizeof *s);
    free(s);
    return status;
}
