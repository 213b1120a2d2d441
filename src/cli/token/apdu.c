/* smx token apdu. */
#include <string.h>

#include "cli/hex.h"
#include "cli/lines.h"
#include "cli/token/gp.h"
#include "token/transport/link.h"

enum {
    MAX_LINE_LEN = 6 * SMX_APDU_MAX_LEN, /* "0x80, " for each byte */
    MAX_REPLY_LEN = SMX_APDU_MAX_LE + 2
};

smx_status transmit_over_link(void *link, uint8_t *out, size_t capacity, size_t *written,
                              const uint8_t *in, size_t len)
{
    smx_apdu request;
    smx_apdu_reply reply = {out, capacity - 2, 0, SMX_SW_WRONG_LENGTH};
    bool is_sound = smx_apdu_parse(&request, in, len);
    /* A reader cannot carry a malformed command, but a software token should see it. */
    smx_status status = is_sound || ((smx_link *)link)->kind == &smx_in_process_links
                            ? smx_link_exchange(link, &reply, &request)
                            : SMX_OK;
    out[reply.len] = (uint8_t)(reply.status_word >> 8);
    out[reply.len + 1] = (uint8_t)reply.status_word;
    *written = reply.len + 2;
    return status;
}

void answer_lines(const arguments *args, line_answerer *answer, void *state)
{
    line_reader *lines = allocate(sizeof *lines);
    output out;
    lines_open(lines, option_value(args, &input_option));
    output_open(&out, NULL, 0);
    char *line = allocate(MAX_LINE_LEN);
    uint8_t *request = allocate(MAX_LINE_LEN / 2), *reply = allocate(MAX_REPLY_LEN);

    for (size_t len; lines_next(lines, line, MAX_LINE_LEN, &len);) {
        const char *comment = memchr(line, '#', len);
        hex_result hex = hex_parse(request, line, comment != NULL ? (size_t)(comment - line) : len);
        if (hex.fault != HEX_OK)
            fail("%s:%lu: character %zu is %s", lines->in.name, lines->number, hex.position + 1,
                 hex.fault == HEX_HALF_BYTE ? "half a byte" : "not hex");
        if (hex.digits == 0)
            continue;
        len = answer(state, reply, MAX_REPLY_LEN, request, hex.digits / 2);
        hex_format(line, reply, len);
        line[2 * len] = '\n';
        output_write(&out, line, 2 * len + 1);
    }
    output_finish(&out);
}

typedef struct {
    const char *name;
    smx_link *link;
} named_link;

static size_t send_as_it_is(void *state, uint8_t *out, size_t capacity, const uint8_t *in,
                            size_t len)
{
    const named_link *token = state;
    size_t written;
    token_require(token->name, transmit_over_link(token->link, out, capacity, &written, in, len));
    return written;
}

static int run_apdu(const arguments *args)
{
    answer_lines(args, send_as_it_is, &(named_link){token_name(args), token_link(args)});
    return EXIT_DONE;
}

const command token_apdu_command = {
    .name = "apdu",
    .summary = "Send commands to the card as they are",
    .operands = "NAME",
    .details = "Each line is a command in hex, and # starts a comment. Each reply is written at\n"
               "once, as a line of hex that ends with the status word. A run is one connection.",
    .examples = "smx token init work\necho '80 50 0000 000008  # GenRandom' | smx token apdu work",
    .options = {TOKEN_OPTIONS, &input_option},
    .run = run_apdu,
};
