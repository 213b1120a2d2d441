#include "cli/commands/sm2.h"

#include <string.h>

#include "cli/commands.h"

const option sm2_private_key_option = {"key", 0, "FILE",
                                       .help = "the private key: PEM, DER, hex or base64"};
const option sm2_public_key_option = {"key", 0, "FILE",
                                      .help = "the public key or a certificate: PEM, DER, hex\n"
                                              "or base64"};

const smx_sm2_private_key *sm2_load_private_key(const arguments *args, const option *which)
{
    smx_sm2_private_key *key = allocate(sizeof *key);
    key_file file = key_file_load(option_required(args, which));
    while (key_file_retry(
        &file, args,
        smx_sm2_private_key_read(key, file.contents.data, file.contents.len, file.passphrase)))
        continue;
    return key;
}

const smx_sm2_public_key *sm2_load_public_key(const arguments *args, const option *which)
{
    smx_sm2_public_key *key = allocate(sizeof *key);
    key_file file = key_file_load(option_required(args, which));
    while (key_file_retry(
        &file, args,
        smx_sm2_public_key_read(key, file.contents.data, file.contents.len, file.passphrase)))
        continue;
    return key;
}

static bool holds_private_key(const char *path)
{
    /* Any short number would pass for a key, and may just as well be an earlier output. */
    enum {
        MIN_LEN = 48
    };
    struct stat file;
    input in;
    if (stat(path, &file) != 0 || !S_ISREG(file.st_mode) || file.st_size < MIN_LEN ||
        file.st_size > SMX_MAX_KEY_FILE_LEN || !input_try_open(&in, path))
        return false;
    bytes contents = input_read_all(&in, SMX_MAX_KEY_FILE_LEN, "a key file");
    input_close(&in);
    smx_status status = smx_sm2_private_key_read(allocate(sizeof(smx_sm2_private_key)),
                                                 contents.data, contents.len, NULL);
    return status == SMX_OK || status == SMX_ERR_PASSPHRASE_NEEDED ||
           status == SMX_ERR_ENVELOPED_KEY ||
           memmem(contents.data, contents.len, "PRIVATE KEY-----", 16) != NULL;
}

void sm2_open_output(output *out, const arguments *args)
{
    output_open(out, option_value(args, &output_option), 0);
    if (out->destination != NULL && !option_given(args, &force_option) &&
        holds_private_key(out->destination))
        fail("%s holds a private key; give --force to replace it", out->name);
}

void sm2_open_filter(input *in, output *out, const arguments *args)
{
    input_open(in, option_value(args, &input_option));
    sm2_open_output(out, args);
    output_may_replace(out, in);
}

static const command convert_command = {
    .name = "convert",
    .summary = "Rewrite a key, a signature or a ciphertext in another form",
    .examples = SM2_KEYGEN_EXAMPLE "smx sm2 convert key -i key.pem --format hex",
    .subcommands =
        (const command *const[]){&sm2_convert_key_command, &sm2_convert_signature_command,
                                 &sm2_convert_ciphertext_command, NULL},
};

const command sm2_command = {
    .name = "sm2",
    .summary = "Make keys, sign, verify, encrypt and decrypt with SM2",
    .examples = SM2_KEY_PAIR_EXAMPLE "smx sm2 sign --key key.pem -i report.txt -o report.sig\n"
                                     "smx sm2 verify --key public.pem --signature report.sig -i "
                                     "report.txt",
    .subcommands =
        (const command *const[]){&sm2_keygen_command, &sm2_pubkey_command, &sm2_sign_command,
                                 &sm2_verify_command, &sm2_encrypt_command, &sm2_decrypt_command,
                                 &convert_command, NULL},
};
