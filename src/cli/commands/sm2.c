#include "cli/commands/sm2.h"

#include "cli/commands.h"

const option sm2_private_key_option = {"key", 0, "FILE",
                                       .help = "the private key: PEM, DER, hex or base64"};
const option sm2_public_key_option = {"key", 0, "FILE",
                                      .help = "the public key or a certificate: PEM, DER, hex\n"
                                              "or base64"};

const smx_sm2_private_key *sm2_read_private_key(key_file *file, const arguments *args)
{
    smx_sm2_private_key *key = allocate(sizeof *key);
    while (key_file_retry(
        file, args,
        smx_sm2_private_key_read(key, file->contents.data, file->contents.len, file->passphrase)))
        continue;
    return key;
}

const smx_sm2_private_key *sm2_load_private_key(const arguments *args, const option *which)
{
    key_file file = key_file_load(option_required(args, which));
    return sm2_read_private_key(&file, args);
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
