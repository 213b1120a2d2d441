#include "cli/commands/sm9.h"

#include <string.h>

#include "cli/commands.h"
#include "cli/secrets.h"
#include "editor_text/editor_text.h"

const option sm9_id_option = {"id", 0, "TEXT", .help = "the user's identity, in UTF-8"};
const option sm9_hid_option = {"hid", 0, "NUMBER",
                               .help = "the key centre's hid byte: unless given, 1 for\n"
                                       "signing and 3 for encryption"};
const option sm9_user_key_option = {"key", 0, "FILE",
                                    .help = "the user's key: PEM, DER, hex or base64"};
const option sm9_public_key_option = {"key", 0, "FILE",
                                      .help = "the master public key: PEM, DER, hex or base64"};
const option sm9_centre_option = {"public-key", 0, "FILE",
                                  .help = "the master public key, for a user's key that\n"
                                          "comes without it"};

/* An identity is a public key, so a slip in one is not caught until nobody can decrypt. */
bytes sm9_identity(const arguments *args)
{
    options_exclude(args, &sm9_id_option, &id_hex_option);
    if (option_given(args, &id_hex_option))
        return hex_option(args, &id_hex_option, 0, SMX_SM9_MAX_ID_LEN);
    const char *text = option_required(args, &sm9_id_option);
    bytes id = {(uint8_t *)format_string("%s", text), strlen(text)};
    if (id.len == 0)
        fail("--id is empty; if that is meant, give --id-hex ''");
    if (id.len > SMX_SM9_MAX_ID_LEN)
        require(SMX_ERR_ID_TOO_LONG);
    if (!smx_looks_like_utf8(id.data, id.len))
        fail("--id is not UTF-8; for other bytes, give --id-hex");
    return id;
}

uint8_t sm9_hid(const arguments *args, smx_sm9_key_kind kind)
{
    size_t usual = kind & SMX_SM9_ANY_SIGN_KEY ? SMX_SM9_HID_SIGN : SMX_SM9_HID_ENCRYPT;
    return (uint8_t)option_number(args, &sm9_hid_option, 0, UINT8_MAX, usual);
}

static const char *describe(unsigned kinds)
{
    const char *role = kinds & SM9_PUBLIC_KINDS      ? "master public"
                       : !(kinds & SM9_USER_KINDS)   ? "master"
                       : !(kinds & SM9_MASTER_KINDS) ? "user"
                                                     : "private";
    const char *use = !(kinds & SMX_SM9_ANY_ENCRYPT_KEY) ? " for signing"
                      : !(kinds & SMX_SM9_ANY_SIGN_KEY)  ? " for encryption"
                                                         : "";
    return format_string("SM9 %s key%s", role, use);
}

static smx_status try_to_read(smx_sm9_key *key, const key_file *file, unsigned kinds,
                              const smx_sm9_key *centre)
{
    smx_status status = smx_sm9_key_read(key, kinds, file->contents.data, file->contents.len,
                                         file->passphrase, centre);
    if (status == SMX_ERR_NO_PUBLIC_KEY && !(kinds & SM9_PUBLIC_KINDS))
        fail("%s lacks the master public key: give --public-key", file->name);
    if (status == SMX_ERR_WRONG_KEY_TYPE || status == SMX_ERR_NO_PRIVATE_KEY ||
        status == SMX_ERR_NO_PUBLIC_KEY)
        fail("%s holds no %s", file->name, describe(kinds));
    if (status == SMX_ERR_AMBIGUOUS_KEY)
        fail("%s: %s; give --for", file->name, smx_status_string(status));
    return status;
}

static smx_sm9_key *read_key(key_file *file, const arguments *args, unsigned kinds,
                             const smx_sm9_key *centre)
{
    smx_sm9_key *key = allocate(sizeof *key);
    while (key_file_retry(file, args, try_to_read(key, file, kinds, centre)))
        continue;
    return key;
}

smx_sm9_key *sm9_read_key(key_file *file, const arguments *args, unsigned kinds)
{
    const smx_sm9_key *centre = NULL;
    if (option_given(args, &sm9_centre_option)) {
        key_file other = key_file_load(option_value(args, &sm9_centre_option));
        centre = read_key(&other, args,
                          (kinds & SMX_SM9_ANY_SIGN_KEY ? SMX_SM9_SIGN_PUBLIC : 0U) |
                              (kinds & SMX_SM9_ANY_ENCRYPT_KEY ? SMX_SM9_ENCRYPT_PUBLIC : 0U),
                          NULL);
    }
    return read_key(file, args, kinds, centre);
}

smx_sm9_key *sm9_load_key(const arguments *args, const option *which, unsigned kinds)
{
    key_file file = key_file_load(option_required(args, which));
    return sm9_read_key(&file, args, kinds);
}

static const command convert_command = {
    .name = "convert",
    .summary = "Rewrite a key in another form",
    .examples = SM9_SETUP_EXAMPLE("sign") "smx sm9 convert key -i master.pem --format hex",
    .subcommands = (const command *const[]){&sm9_convert_key_command, NULL},
};

const command sm9_command = {
    .name = "sm9",
    .summary = "Sign and encrypt by identity with SM9",
    .details = "A key centre sets up a master key, publishes its public key, and extracts a key\n"
               "for each identity. Signing and encryption have a master key each.",
    .examples = SM9_SETUP_EXAMPLE("encrypt") SM9_PUBKEY_EXAMPLE SM9_EXTRACT_EXAMPLE
    "smx sm9 encrypt --key public.pem --id alice -i report.txt -o report.sm9\n"
    "smx sm9 decrypt --key alice.pem --id alice -i report.sm9",
    .subcommands =
        (const command *const[]){&sm9_setup_command, &sm9_pubkey_command, &sm9_extract_command,
                                 &sm9_sign_command, &sm9_verify_command, &sm9_encrypt_command,
                                 &sm9_decrypt_command, &convert_command, NULL},
};
