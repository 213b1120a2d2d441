/* smx token gp, and its way to send any command through a channel. */
#include "cli/token/gp.h"

static size_t send_protected(void *state, uint8_t *out, size_t capacity, const uint8_t *in,
                             size_t len)
{
    const gp_channel *channel = state;
    smx_apdu parsed;
    size_t written = 0;
    uint16_t word = SMX_SW_WRONG_LENGTH;
    if (smx_apdu_parse(&parsed, in, len) && parsed.fields_len <= SMX_GP_MAX_DATA_LEN) {
        smx_applet_command plain = {parsed.cla,    parsed.ins,        parsed.p1, parsed.p2,
                                    parsed.fields, parsed.fields_len, parsed.le};
        smx_status status = smx_gp_send(channel->host, out, capacity - 2, &written, &plain);
        if (status == SMX_ERR_STATE)
            fail("token '%s' has ended the channel", channel->name);
        token_require(channel->name, status == SMX_ERR_CARD_REFUSED ? SMX_OK : status);
        word = smx_gp_status_word(channel->host);
    }
    out[written] = (uint8_t)(word >> 8);
    out[written + 1] = (uint8_t)word;
    return written + 2;
}

static int run_apdu(const arguments *args)
{
    gp_channel channel = gp_open(args);
    answer_lines(args, send_protected, &channel);
    return EXIT_DONE;
}

const command gp_apdu_command = {
    .name = "apdu",
    .summary = "Send commands through the channel",
    .operands = "NAME",
    .details = "As 'smx token apdu', but each command gets its MAC and is encrypted.",
    .examples = GP_INIT_EXAMPLE "echo '80 F0 80 07  # SET STATUS: the card is INITIALIZED' |\n"
                                "    smx token gp apdu sim --gp-key-file gp.key",
    .options = {GP_OPTIONS, &input_option},
    .run = run_apdu,
};

const command token_gp_command = {
    .name = "gp",
    .summary = "Manage a card's applets through its security domains",
    .details = "Each command opens SCP02 with SM4, as in GM/T 0056, with a MAC and encryption.\n"
               "Applets are C that is built into the card: there is no bytecode and no Java.",
    .examples = GP_INIT_EXAMPLE "smx token gp list sim --gp-key-file gp.key",
    .subcommands =
        (const command *const[]){&gp_list_command, &gp_load_command, &gp_install_command,
                                 &gp_delete_command, &gp_key_command, &gp_apdu_command, NULL},
};
