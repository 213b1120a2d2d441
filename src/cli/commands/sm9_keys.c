/* smx sm9 setup, pubkey, extract and convert key. */
#include "cli/commands/sm9.h"

static const option use_option = {"for", 0, "USE", .help = "sign or encrypt"};
static const option bare_use_option = {"for", 0, "USE",
                                       .help = "sign or encrypt; only a bare key needs it"};
static const option format_option = {"format", 0, "NAME",
                                     .help = "pem (the default) or der, as GmSSL has them; or\n"
                                             "the bare key: gmt0080 in DER, or hex"};
static const option master_key_option = {"key", 0, "FILE",
                                         .help = "the master key: PEM, DER, hex or base64"};
static const option any_key_option = {"key", 0, "FILE", .help = "an SM9 key of any kind"};

static unsigned chosen_kinds(const arguments *args, const option *which)
{
    static const choice uses[] = {{"sign", SMX_SM9_ANY_SIGN_KEY},
                                  {"encrypt", SMX_SM9_ANY_ENCRYPT_KEY}};
    const choice *use = OPTION_CHOICE(args, which, uses, NULL);
    return use != NULL ? (unsigned)use->value : SMX_SM9_ANY_SIGN_KEY | SMX_SM9_ANY_ENCRYPT_KEY;
}

static const choice *chosen_format(const arguments *args)
{
    static const choice formats[] = {{"pem", SMX_KEY_PEM},
                                     {"der", SMX_KEY_DER},
                                     {"gmt0080", SMX_KEY_GMT0080_DER},
                                     {"hex", SMX_KEY_HEX}};
    return OPTION_CHOICE(args, &format_option, formats, &formats[0]);
}

static int write_key(output *out, const arguments *args, const smx_sm9_key *key,
                     const key_encryption *how)
{
    smx_key_format format = (smx_key_format)chosen_format(args)->value;
    size_t capacity = SMX_SM9_MAX_WRITTEN_KEY_LEN, len;
    uint8_t *file = allocate(capacity);
    smx_status status = how->is_wanted
                            ? smx_sm9_key_write_encrypted(key, file, capacity, &len, format,
                                                          new_passphrase(args, how->file_option),
                                                          how->prf, how->rounds, NULL)
                            : smx_sm9_key_write(key, file, capacity, &len, format);
    if (status == SMX_ERR_NO_PUBLIC_KEY)
        fail("pem and der hold the master public key as well: give --public-key");
    require(status);
    output_write(out, file, len);
    output_finish(out);
    return EXIT_DONE;
}

static int run_setup(const arguments *args)
{
    option_required(args, &use_option);
    key_encryption how = key_encryption_chosen(args, &passphrase_file_option, chosen_format(args));
    smx_sm9_key *master = allocate(sizeof *master);
    master->kind = (smx_sm9_key_kind)(chosen_kinds(args, &use_option) & SM9_MASTER_KINDS);
    output out;
    key_file_create(&out, args);
    require(master->kind == SMX_SM9_SIGN_MASTER
                ? smx_sm9_sign_master_key_generate(&master->as.sign_master, NULL)
                : smx_sm9_encrypt_master_key_generate(&master->as.encrypt_master, NULL));
    return write_key(&out, args, master, &how);
}

static int run_pubkey(const arguments *args)
{
    smx_sm9_key *key = sm9_load_key(args, &any_key_option, chosen_kinds(args, &bare_use_option));
    if (smx_sm9_key_make_public(key) != SMX_OK)
        fail("a bare user key does not hold the master public key");
    output out;
    open_sparing_keys(&out, args);
    return write_key(&out, args, key, &(key_encryption){0});
}

static int run_extract(const arguments *args)
{
    bytes id = sm9_identity(args);
    key_encryption how =
        key_encryption_chosen(args, &new_passphrase_file_option, chosen_format(args));
    key_file file = key_file_load(option_required(args, &master_key_option));
    const smx_sm9_key *master =
        sm9_read_key(&file, args, chosen_kinds(args, &bare_use_option) & SM9_MASTER_KINDS);
    key_encryption_check_intent(&how, args, &file);
    uint8_t hid = sm9_hid(args, master->kind);
    output out;
    key_file_create(&out, args);

    smx_sm9_key *user = allocate(sizeof *user);
    user->kind = master->kind == SMX_SM9_SIGN_MASTER ? SMX_SM9_SIGN_USER : SMX_SM9_ENCRYPT_USER;
    require(user->kind == SMX_SM9_SIGN_USER
                ? smx_sm9_sign_extract(&master->as.sign_master, &user->as.sign_user, id.data,
                                       id.len, hid)
                : smx_sm9_encrypt_extract(&master->as.encrypt_master, &user->as.encrypt_user,
                                          id.data, id.len, hid));
    return write_key(&out, args, user, &how);
}

static int run_convert(const arguments *args)
{
    key_encryption how =
        key_encryption_chosen(args, &new_passphrase_file_option, chosen_format(args));
    output out;
    key_file file = key_file_to_rewrite(&out, args);
    const smx_sm9_key *key = sm9_read_key(
        &file, args, chosen_kinds(args, &bare_use_option) & (SM9_MASTER_KINDS | SM9_USER_KINDS));
    key_encryption_check_intent(&how, args, &file);
    return write_key(&out, args, key, &how);
}

const command sm9_setup_command = {
    .name = "setup",
    .summary = "Make a key centre's master key",
    .details = "The file gets mode 0600, and replaces another only with --force. With --encrypt\n"
               "or --passphrase-file, the key is encrypted with SM4-CBC.",
    .examples = "smx sm9 setup --for sign -o master.pem",
    .options = {&use_option, &format_option, &encrypt_option, &passphrase_file_option, &prf_option,
                &rounds_option, &output_option, &force_option},
    .run = run_setup,
};

const command sm9_pubkey_command = {
    .name = "pubkey",
    .summary = "Write the master public key of a key file",
    .examples = SM9_SETUP_EXAMPLE("sign") "smx sm9 pubkey --key master.pem -o public.pem",
    .options = {&any_key_option, &passphrase_file_option, &bare_use_option, &format_option,
                &output_option, &force_option},
    .run = run_pubkey,
};

const command sm9_extract_command = {
    .name = "extract",
    .summary = "Make the key of an identity",
    .details = "The file gets mode 0600, and replaces another only with --force. It is\n"
               "encrypted only with --encrypt or --new-passphrase-file.",
    .examples =
        SM9_SETUP_EXAMPLE("sign") "smx sm9 extract --key master.pem --id alice -o alice.pem",
    .options = {&master_key_option, &passphrase_file_option, &bare_use_option, &sm9_id_option,
                &id_hex_option, &sm9_hid_option, &format_option, &encrypt_option,
                &new_passphrase_file_option, &prf_option, &rounds_option, &output_option,
                &force_option},
    .run = run_extract,
};

const command sm9_convert_key_command = {
    .name = "key",
    .summary = "Rewrite a master or user key, or change its passphrase",
    .details = "The output is encrypted only with --encrypt or --new-passphrase-file. For a\n"
               "public key, use 'smx sm9 pubkey'.",
    .examples = SM9_SETUP_EXAMPLE("sign") "smx sm9 convert key -i master.pem --format der -o "
                                          "master.der",
    .options = {&format_option, &passphrase_file_option, &bare_use_option, &sm9_centre_option,
                &encrypt_option, &new_passphrase_file_option, &prf_option, &rounds_option,
                &input_option, &output_option, &force_option},
    .run = run_convert,
};
