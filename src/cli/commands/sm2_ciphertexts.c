/* smx sm2 encrypt, decrypt and convert ciphertext. The message is held in memory: DER states the
 * length first, and C3 must be checked before any plaintext is released. */
#include "cli/commands/sm2.h"
#include "cli/encoding.h"

#define LAYOUT_NAMES "der, c1c3c2, c1c2c3, c1c3c2-bare or c1c2c3-bare"

static const option layout_option = {"layout", 0, "NAME",
                                     .help = "der (the default), c1c3c2 or c1c2c3; without the\n"
                                             "04 in front, c1c3c2-bare or c1c2c3-bare"};
const option sm2_only_layout_option = {"layout", 0, "NAME",
                                       .help = "accept only this layout of 'smx sm2 encrypt'"};
static const option from_option = {"from", 0, "NAME",
                                   .help = "the input's layout, needed unless it is der"};
const option sm2_trailing_option = {"allow-trailing",
                                    .help = "ignore bytes that follow a DER ciphertext"};

static unsigned chosen_layouts(const arguments *args, const option *which, unsigned otherwise)
{
    const char *name = option_value(args, which);
    smx_sm2_layout layout;
    if (name == NULL)
        return otherwise;
    if (smx_sm2_layout_from_name(&layout, name) != SMX_OK)
        fail("--%s takes " LAYOUT_NAMES ", not '%s'", which->name, name);
    return layout;
}

unsigned sm2_accepted_layouts(const arguments *args, const option *which)
{
    return chosen_layouts(args, which, SMX_SM2_ANY_LAYOUT) |
           (option_given(args, &sm2_trailing_option) ? SMX_SM2_ALLOW_TRAILING : 0);
}

void sm2_check_ciphertext(const input *in, smx_status status)
{
    if (status == SMX_ERR_AMBIGUOUS_LAYOUT)
        fail("%s: %s with --from", in->name, smx_status_string(status));
    if (status != SMX_OK)
        fail_check("%s: %s%s", in->name, smx_status_string(status),
                   status == SMX_ERR_TRAILING_DATA ? "; --allow-trailing ignores them" : "");
}

static bytes room_for_ciphertext(size_t len)
{
    return (bytes){allocate(SMX_SM2_MAX_CIPHERTEXT_LEN(len)), SMX_SM2_MAX_CIPHERTEXT_LEN(len)};
}

static int run_encrypt(const arguments *args)
{
    smx_sm2_layout layout = (smx_sm2_layout)chosen_layouts(args, &layout_option, SMX_SM2_DER);
    encoding form = chosen_encoding(args);
    const smx_sm2_public_key *key = sm2_load_public_key(args, &sm2_public_key_option);
    input in;
    output out;
    open_filter_sparing_keys(&in, &out, args);

    bytes message = input_read_all(&in, MAX_MESSAGE_LEN, "an SM2 message");
    if (message.len == 0)
        fail("%s is empty, and SM2 cannot encrypt an empty message", in.name);
    bytes result = room_for_ciphertext(message.len);
    require(smx_sm2_encrypt(key, result.data, result.len, &result.len, layout, message.data,
                            message.len, NULL));
    write_encoded(&out, form, result);
    output_finish(&out);
    return EXIT_DONE;
}

static int run_decrypt(const arguments *args)
{
    unsigned accept = sm2_accepted_layouts(args, &sm2_only_layout_option);
    const smx_sm2_private_key *key = sm2_load_private_key(args, &sm2_private_key_option);
    input in;
    output out;
    open_filter_sparing_keys(&in, &out, args);

    bytes ciphertext = read_ciphertext(&in), message = {allocate(ciphertext.len), ciphertext.len};
    sm2_check_ciphertext(&in, smx_sm2_decrypt(key, message.data, message.len, &message.len, NULL,
                                              accept, ciphertext.data, ciphertext.len));
    output_write(&out, message.data, message.len);
    output_finish(&out);
    return EXIT_DONE;
}

static int run_convert(const arguments *args)
{
    smx_sm2_layout layout = (smx_sm2_layout)chosen_layouts(args, &layout_option, SMX_SM2_DER);
    unsigned accept = sm2_accepted_layouts(args, &from_option);
    encoding form = chosen_encoding(args);
    input in;
    output out;
    open_filter_sparing_keys(&in, &out, args);

    bytes ciphertext = read_ciphertext(&in), result = room_for_ciphertext(ciphertext.len);
    sm2_check_ciphertext(&in,
                         smx_sm2_ciphertext_convert(result.data, result.len, &result.len, layout,
                                                    accept, ciphertext.data, ciphertext.len));
    write_encoded(&out, form, result);
    output_finish(&out);
    return EXIT_DONE;
}

#define ENCRYPT_EXAMPLE \
    SM2_KEY_PAIR_EXAMPLE "smx sm2 encrypt --key public.pem -i report.txt -o report.sm2"

const command sm2_encrypt_command = {
    .name = "encrypt",
    .summary = "Encrypt a message to a public key",
    .details = "The message has from 1 byte to 64 MiB. For more, encrypt an SM4 key instead.",
    .examples = ENCRYPT_EXAMPLE,
    .options = {&sm2_public_key_option, &passphrase_file_option, &layout_option, &encoding_option,
                &input_option, &output_option, &force_option},
    .run = run_encrypt,
};

const command sm2_decrypt_command = {
    .name = "decrypt",
    .summary = "Decrypt a message",
    .details = "It finds the layout itself, and reads binary, hex and base64.",
    .examples = ENCRYPT_EXAMPLE "\nsmx sm2 decrypt --key key.pem -i report.sm2",
    .options = {&sm2_private_key_option, &passphrase_file_option, &sm2_only_layout_option,
                &sm2_trailing_option, &input_option, &output_option, &force_option},
    .run = run_decrypt,
};

const command sm2_convert_ciphertext_command = {
    .name = "ciphertext",
    .summary = "Rewrite a ciphertext in another layout, without the key",
    .examples =
        ENCRYPT_EXAMPLE "\nsmx sm2 convert ciphertext -i report.sm2 --layout c1c3c2 --encoding hex",
    .options = {&layout_option, &from_option, &sm2_trailing_option, &encoding_option, &input_option,
                &output_option, &force_option},
    .run = run_convert,
};
