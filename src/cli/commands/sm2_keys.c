/* smx sm2 keygen, pubkey and convert key. */
#include "cli/commands/sm2.h"

static const option private_format_option = {"format", 0, "NAME",
                                             .help =
                                                 "pem (the default) or der for PKCS #8, sec1-pem\n"
                                                 "or sec1-der for SEC 1, or hex"};
const option sm2_public_format_option = {"format", 0, "NAME",
                                         .help = "pem (the default), der or hex"};
static const option any_key_option = {"key", 0, "FILE",
                                      .help = "a private key, a public key or a certificate"};
static const option wrap_option = {"wrap-for", 0, "FILE",
                                   .help = "write a GB/T 35276 envelope for this public key"};
static const option unwrap_option = {"unwrap-with", 0, "FILE",
                                     .help = "the input is an envelope, of GB/T 35276 or SKF,\n"
                                             "for this private key"};

static const choice formats[] = {
    {"pem", SMX_KEY_PEM},           {"der", SMX_KEY_DER},           {"hex", SMX_KEY_HEX},
    {"sec1-pem", SMX_KEY_SEC1_PEM}, {"sec1-der", SMX_KEY_SEC1_DER},
};

enum {
    PUBLIC_FORMAT_COUNT = 3
};

typedef struct {
    smx_key_format format;
    key_encryption encryption;
    const smx_sm2_public_key *recipient; /* of an envelope, or NULL */
} private_form;

static private_form chosen_form(const arguments *args, const option *file_option)
{
    const choice *format = OPTION_CHOICE(args, &private_format_option, formats, &formats[0]);
    return (private_form){(smx_key_format)format->value,
                          key_encryption_chosen(args, file_option, format), NULL};
}

static void write_private_key(output *out, const arguments *args, const smx_sm2_private_key *key,
                              const private_form *form)
{
    size_t capacity = SMX_SM2_MAX_WRITTEN_KEY_LEN, len;
    uint8_t *file = allocate(capacity);
    const key_encryption *how = &form->encryption;
    if (form->recipient != NULL)
        require(smx_sm2_private_key_wrap(form->recipient, file, capacity, &len, key, NULL));
    else if (how->is_wanted)
        require(smx_sm2_private_key_write_encrypted(key, file, capacity, &len, form->format,
                                                    new_passphrase(args, how->file_option),
                                                    how->prf, how->rounds, NULL));
    else
        require(smx_sm2_private_key_write(key, file, capacity, &len, form->format));
    output_write(out, file, len);
    output_finish(out);
}

static int run_keygen(const arguments *args)
{
    private_form form = chosen_form(args, &passphrase_file_option);
    smx_sm2_private_key *key = allocate(sizeof *key);
    output out;
    key_file_create(&out, args);
    require(smx_sm2_private_key_generate(key, NULL));
    write_private_key(&out, args, key, &form);
    return EXIT_DONE;
}

/* Only here does a bare number count as a key, since only here is a private key expected. */
static smx_status read_public_half(smx_sm2_public_key *key, const key_file *file)
{
    bytes text = file->contents;
    smx_status status = smx_sm2_public_key_read(key, text.data, text.len, file->passphrase);
    if (status != SMX_ERR_NO_PUBLIC_KEY)
        return status;
    smx_sm2_private_key *pair = allocate(sizeof *pair);
    status = smx_sm2_private_key_read(pair, text.data, text.len, file->passphrase);
    if (status == SMX_OK)
        *key = *smx_sm2_public_key_of(pair);
    return status;
}

smx_key_format sm2_chosen_public_format(const arguments *args)
{
    const choice *format = option_choice(args, &sm2_public_format_option, formats,
                                         PUBLIC_FORMAT_COUNT, sizeof *formats, &formats[0]);
    return (smx_key_format)format->value;
}

void sm2_write_public_key(output *out, const smx_sm2_public_key *key, smx_key_format format)
{
    uint8_t text[SMX_SM2_MAX_WRITTEN_KEY_LEN];
    size_t len;
    require(smx_sm2_public_key_write(key, text, sizeof text, &len, format));
    output_write(out, text, len);
    output_finish(out);
}

static int run_pubkey(const arguments *args)
{
    smx_key_format format = sm2_chosen_public_format(args);
    smx_sm2_public_key key;
    key_file file = key_file_load(option_required(args, &any_key_option));
    while (key_file_retry(&file, args, read_public_half(&key, &file)))
        continue;
    output out;
    open_sparing_keys(&out, args);
    sm2_write_public_key(&out, &key, format);
    return EXIT_DONE;
}

static smx_status read_private_key(smx_sm2_private_key *key, const key_file *file,
                                   const smx_sm2_private_key *opener)
{
    bytes text = file->contents;
    smx_status status = opener != NULL
                            ? smx_sm2_private_key_unwrap(opener, key, text.data, text.len)
                            : smx_sm2_private_key_read(key, text.data, text.len, file->passphrase);
    if (status == SMX_ERR_NO_PRIVATE_KEY)
        fail("%s holds no private key; 'smx sm2 pubkey' converts public keys", file->name);
    return status;
}

static int run_convert_key(const arguments *args)
{
    options_exclude(args, &wrap_option, &private_format_option);
    options_exclude(args, &wrap_option, &encrypt_option);
    options_exclude(args, &wrap_option, &new_passphrase_file_option);
    private_form form = chosen_form(args, &new_passphrase_file_option);
    if (option_given(args, &wrap_option))
        form.recipient = sm2_load_public_key(args, &wrap_option);
    const smx_sm2_private_key *opener =
        option_given(args, &unwrap_option) ? sm2_load_private_key(args, &unwrap_option) : NULL;

    output out;
    key_file file = key_file_to_rewrite(&out, args);
    smx_sm2_private_key *key = allocate(sizeof *key);
    while (key_file_retry(&file, args, read_private_key(key, &file, opener)))
        continue;
    if (opener == NULL && form.recipient == NULL)
        key_encryption_check_intent(&form.encryption, args, &file);
    write_private_key(&out, args, key, &form);
    return EXIT_DONE;
}

const command sm2_keygen_command = {
    .name = "keygen",
    .summary = "Make a private key",
    .details = "The file gets mode 0600, and replaces another only with --force. With --encrypt\n"
               "or --passphrase-file, the key is encrypted with SM4-CBC.",
    .examples = "smx sm2 keygen -o key.pem",
    .options = {&private_format_option, &encrypt_option, &passphrase_file_option, &prf_option,
                &rounds_option, &output_option, &force_option},
    .run = run_keygen,
};

const command sm2_pubkey_command = {
    .name = "pubkey",
    .summary = "Write the public key of a key file or a certificate",
    .examples = SM2_KEYGEN_EXAMPLE "smx sm2 pubkey --key key.pem -o public.pem",
    .options = {&any_key_option, &passphrase_file_option, &sm2_public_format_option, &output_option,
                &force_option},
    .run = run_pubkey,
};

const command sm2_convert_key_command = {
    .name = "key",
    .summary = "Rewrite a private key, change its passphrase, or wrap or unwrap it",
    .details = "The output is encrypted only with --encrypt or --new-passphrase-file. For a\n"
               "public key, use 'smx sm2 pubkey'.",
    .examples = SM2_KEYGEN_EXAMPLE "smx sm2 convert key -i key.pem --format sec1-der -o key.der",
    .options = {&private_format_option, &passphrase_file_option, &encrypt_option,
                &new_passphrase_file_option, &prf_option, &rounds_option, &wrap_option,
                &unwrap_option, &input_option, &output_option, &force_option},
    .run = run_convert_key,
};
