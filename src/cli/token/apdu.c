/* smx token apdu. */
#include <string.h>

#include "cli/hex.h"
#include "cli/lines.h"
#include "cli/token/token.h"

enum {
    MAX_LINE_LEN = 6 * SMX_APDU_MAX_LEN, /* "0x80, " for each byte */
    MAX_REPLY_LEN = SMX_APDU_MAX_LE + 2
};

/* Returns the length of the reply, with its status word. */
static size_t transmit(smx_link *link, const char *name, uint8_t *out, const uint8_t *in,
                       size_t len)
{
    smx_apdu request;
    smx_apdu_reply reply = {out, SMX_APDU_MAX_LE, 0, SMX_SW_WRONG_LENGTH};
    /* A reader cannot carry a malformed command, but a software token should see it. */
    if (smx_apdu_parse(&request, in, len) || token_file(name) != NULL)
        token_require(name, smx_link_exchange(link, &reply, &request));
    out[reply.len] = (uint8_t)(reply.status_word >> 8);
    out[reply.len + 1] = (uint8_t)reply.status_word;
    return reply.len + 2;
}

static int run_apdu(const arguments *args)
{
    smx_link *link = token_link(args);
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
        len = transmit(link, token_name(args), reply, request, hex.digits / 2);
        hex_format(line, reply, len);
        line[2 * len] = '\n';
        output_write(&out, line, 2 * len + 1);
    }
    output_finish(&out);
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
