#include "cli/key_files.h"

#include <smx/sm2_formats.h>
#include <smx/sm9_formats.h>
#include <string.h>

#include "cli/foreign.h"
#include "cli/secrets.h"

const option passphrase_file_option = {"passphrase-file", 0, "FILE",
                                       .help = "its first line is the key's passphrase; without\n"
                                               "it, smx asks at the terminal if it needs one"};
const option new_passphrase_file_option = {"new-passphrase-file", 0, "FILE",
                                           .help = "encrypt the output under its first line"};
const option encrypt_option = {"encrypt", .help = "encrypt the key under a passphrase"};
const option prf_option = {"prf", 0, "NAME",
                           .help = "the hash in PBKDF2: sha256 (the default), which\n"
                                   "OpenSSL reads, or sm3, which GmSSL reads"};
const option rounds_option = {"rounds", 0, "NUMBER", .help = "of PBKDF2; 600000 unless given"};
const option force_option = {"force", .help = "let -o replace a file that may be a private key"};

key_file key_file_load(const char *path)
{
    return (key_file){input_name(path), input_load(path, SMX_MAX_KEY_FILE_LEN, "a key file"), NULL,
                      &passphrase_file_option};
}

static const smx_passphrase *with_foreign_algorithms(bytes text)
{
    smx_passphrase *result = allocate(sizeof *result);
    *result = (smx_passphrase){text.data, text.len, foreign_algorithms()};
    return result;
}

static const char *advice_for(const key_file *file, smx_status status)
{
    if (status == SMX_ERR_BAD_PASSPHRASE && file->passphrase != NULL)
        return advice_on_wrong_secret(file->passphrase->bytes, file->passphrase->len);
    if (status == SMX_ERR_UNSUPPORTED_ALGORITHM && foreign_algorithms() == NULL)
        return "; this smx was built without libcrypto, and reads only SM4-CBC with HMAC-SM3, not "
               "AES or SHA-2";
    if (status == SMX_ERR_UNSUPPORTED_ALGORITHM || status == SMX_ERR_LEGACY_PEM)
        return "; 'openssl pkcs8 -topk8' may be able to rewrite it";
    if (status == SMX_ERR_ENVELOPED_KEY)
        return "; see --unwrap-with in 'smx sm2 convert key --help'";
    if (status == SMX_ERR_NO_PUBLIC_KEY)
        return "; if it is a private key, 'smx sm2 pubkey' derives the public one";
    return "";
}

bool key_file_retry(key_file *file, const arguments *args, smx_status status)
{
    if (status == SMX_OK)
        return false;
    if (status != SMX_ERR_PASSPHRASE_NEEDED || file->passphrase != NULL)
        (status == SMX_ERR_BAD_PASSPHRASE || status == SMX_ERR_BAD_CIPHERTEXT ? fail_check : fail)(
            "%s: %s%s", file->name, smx_status_string(status), advice_for(file, status));
    const char *question = format_string("Passphrase for %s", file->name);
    file->passphrase =
        with_foreign_algorithms(passphrase(args, file->passphrase_option, question, false));
    return true;
}

key_encryption key_encryption_chosen(const arguments *args, const option *file_option,
                                     const choice *format)
{
    static const choice prfs[] = {{"sha256", SMX_PRF_HMAC_SHA256}, {"sm3", SMX_PRF_HMAC_SM3}};
    const choice *prf = OPTION_CHOICE(args, &prf_option, prfs, &prfs[0]);
    key_encryption how = {
        .is_wanted = option_given(args, &encrypt_option) || option_given(args, file_option),
        .prf = (smx_prf)prf->value,
        .rounds = (uint32_t)option_number(args, &rounds_option, 1, SMX_MAX_PBKDF2_ROUNDS,
                                          SMX_DEFAULT_PBKDF2_ROUNDS),
        .file_option = file_option,
    };
    if (!how.is_wanted && (option_given(args, &prf_option) || option_given(args, &rounds_option)))
        fail_usage(
            args, format_string("--prf and --rounds go with --encrypt or --%s", file_option->name));
    if (how.is_wanted && how.prf != SMX_PRF_HMAC_SM3 && foreign_algorithms() == NULL)
        fail("this smx was built without libcrypto, so it has no SHA-256: give --prf sm3");
    if (how.is_wanted && format->value != SMX_KEY_PEM && format->value != SMX_KEY_DER)
        fail("--format %s cannot be encrypted; pem and der can", format->name);
    return how;
}

const smx_passphrase *new_passphrase(const arguments *args, const option *file_option)
{
    bytes text = passphrase(args, file_option, "New passphrase", true);
    if (text.len == 0)
        fail("the new passphrase is empty");
    return with_foreign_algorithms(text);
}

void key_encryption_check_intent(const key_encryption *how, const arguments *args,
                                 const key_file *source)
{
    if (option_given(args, &passphrase_file_option) && source->passphrase == NULL &&
        !how->is_wanted)
        fail("%s is not encrypted; to encrypt the output, give --%s", source->name,
             how->file_option->name);
}

void key_file_create(output *out, const arguments *args)
{
    output_open(out, option_value(args, &output_option),
                OUTPUT_PRIVATE | (is_forced(args) ? 0 : OUTPUT_KEEP_EXISTING));
}

key_file key_file_to_rewrite(output *out, const arguments *args)
{
    input in;
    input_open(&in, option_value(args, &input_option));
    key_file_create(out, args);
    output_may_replace(out, &in);
    return (key_file){in.name, input_read_all(&in, SMX_MAX_KEY_FILE_LEN, "a key file"), NULL,
                      &passphrase_file_option};
}

static bool is_sm2_private_key(bytes file)
{
    smx_status status =
        smx_sm2_private_key_read(allocate(sizeof(smx_sm2_private_key)), file.data, file.len, NULL);
    return status == SMX_OK || status == SMX_ERR_PASSPHRASE_NEEDED ||
           status == SMX_ERR_ENVELOPED_KEY;
}

static bool is_sm9_private_key(bytes file)
{
    smx_sm9_key *key = allocate(sizeof *key);
    smx_status status = smx_sm9_key_read(key,
                                         SMX_SM9_SIGN_MASTER | SMX_SM9_SIGN_USER |
                                             SMX_SM9_ENCRYPT_MASTER | SMX_SM9_ENCRYPT_USER,
                                         file.data, file.len, NULL, NULL);
    /* A bare key for signing: any point of G1 may be one. */
    if (status == SMX_ERR_NO_PUBLIC_KEY)
        status = smx_sm9_key_read(key, SMX_SM9_ENCRYPT_PUBLIC, file.data, file.len, NULL, NULL);
    return status == SMX_OK || status == SMX_ERR_AMBIGUOUS_KEY ||
           status == SMX_ERR_PASSPHRASE_NEEDED;
}

static bool holds_private_key(const char *path)
{
    enum {
        MIN_LEN = 48,
        DER_INTEGER = 0x02
    };
    struct stat about;
    input in;
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode) ||
        about.st_size > SMX_MAX_KEY_FILE_LEN || !input_try_open(&in, path))
        return false;
    bytes file = input_read_all(&in, SMX_MAX_KEY_FILE_LEN, "a key file");
    input_close(&in);
    /* Any short number would pass for a key, and may just as well be an earlier output. */
    if (file.len < MIN_LEN && (file.data[0] != DER_INTEGER || file.data[1] + 2U != file.len))
        return false;
    return is_sm2_private_key(file) || is_sm9_private_key(file) ||
           memmem(file.data, file.len, "PRIVATE KEY-----", 16) != NULL;
}

void open_sparing_keys(output *out, const arguments *args)
{
    output_open(out, option_value(args, &output_option), 0);
    if (out->destination != NULL && !is_forced(args) && holds_private_key(out->destination))
        fail("%s holds a private key; give --force to replace it", out->name);
}

void open_filter_sparing_keys(input *in, output *out, const arguments *args)
{
    input_open(in, option_value(args, &input_option));
    open_sparing_keys(out, args);
    output_may_replace(out, in);
}
