/* The card's end of the line that token/transport/stream.h describes. */
#include "serial_loop.h"

#include "base/base.h"
#include "board.h"
#include "token/apdu/constants.h"
#include "token/card/settings.h"
#include "token/transport/stream.h"

/* A command has a header, Lc and Le around its data. The longest reply is a certificate. */
static uint8_t command[4 + 3 + SMX_CARD_MAX_DATA_LEN + 2];
static uint8_t reply[SMX_CARD_MAX_CHAIN_LEN + 2];

/* Drops what does not fit. */
static bool receive(uint8_t *out, size_t capacity, size_t len)
{
    uint8_t dropped;
    for (size_t i = 0; i < len; i++)
        if (!board_receive(i < capacity ? out + i : &dropped))
            return false;
    return true;
}

static void send(const uint8_t *in, size_t len)
{
    for (size_t i = 0; i < len; i++)
        board_send(in[i]);
}

static void send_frame(const uint8_t *body, size_t len)
{
    smx_stream_wrapping wrapping = smx_stream_wrap(body, len);
    send(wrapping.len, sizeof wrapping.len);
    send(body, len);
    send(wrapping.check, sizeof wrapping.check);
}

static void answer(smx_card *card, const smx_stream_wrapping *wrapping)
{
    static const uint8_t too_long[] = {SMX_SW_WRONG_LENGTH >> 8, SMX_SW_WRONG_LENGTH & 0xFF};
    size_t len = smx_stream_len(wrapping);
    if (len > sizeof command) {
        send_frame(too_long, sizeof too_long);
    } else if (!smx_stream_is_intact(wrapping, command)) {
        send_frame(reply, 0);
    } else if (len == SMX_STREAM_RESET_LEN && command[0] == SMX_STREAM_RESET) {
        smx_card_reset(card);
        send_frame(command, len);
    } else {
        size_t reply_len = smx_card_transmit(card, reply, sizeof reply, command, len);
        send_frame(reply, reply_len);
        smx_wipe(reply, reply_len);
    }
}

void serial_serve_frame(smx_card *card)
{
    smx_stream_wrapping wrapping;
    if (!receive(wrapping.len, sizeof wrapping.len, sizeof wrapping.len))
        return;
    if (receive(command, sizeof command, smx_stream_len(&wrapping)) &&
        receive(wrapping.check, sizeof wrapping.check, sizeof wrapping.check))
        answer(card, &wrapping);
    SMX_WIPE(command);
}
