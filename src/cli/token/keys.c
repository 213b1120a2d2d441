/* smx token keygen, import and pubkey. */
#include <string.h>

#include "cli/commands/sm2.h"
#include "cli/token/token.h"
#include "codec/codec.h"

enum {
    LOCK_TIMEOUT_MS = 30000
};

static const option replace_option = {
    "force", .help = "destroy the key that is there, and its certificate;\n"
                     "let -o replace a private key"};
static const option replace_key_option = {
    "force", .help = "destroy the key that is there, and its certificate"};
static const option import_pair_option = {"for", 0, "USE",
                                          .help = "sign or encrypt; an envelope is for encrypt"};
static const option key_passphrase_option = {
    "key-passphrase-file", 0, "FILE", .help = "its first line is the passphrase of the input"};

/* The lock keeps another process from filling the place between this look and our key. */
static void claim_place(const session *token, const key_pair *pair)
{
    session_require(token, SKF_LockDev(token->device, LOCK_TIMEOUT_MS));
    if (!is_forced(token->args) && container_has_key(token, pair))
        fail("%s has a%s %s key already; give --force to destroy it", token->place,
             pair->is_signing ? "" : "n", pair->name);
}

static int run_keygen(const arguments *args)
{
    smx_key_format format = sm2_chosen_public_format(args);
    option_required(args, &new_container_option);
    session token = session_open_application(args);
    output out;
    open_sparing_keys(&out, args);
    session_make_container(&token);
    claim_place(&token, &signing_pair);

    ECCPUBLICKEYBLOB blob;
    session_require(&token, SKF_GenECCKeyPair(token.container, SGD_SM2_1, &blob));
    SKF_UnlockDev(token.device);
    smx_sm2_public_key key = public_key_of_blob(&blob);
    sm2_write_public_key(&out, &key, format);
    return EXIT_DONE;
}

static void import_envelope(session *token, const smx_sm2_envelope *envelope, const char *source)
{
    if (chosen_pair(token->args, &import_pair_option, &encryption_pair)->is_signing)
        fail("%s is an envelope, which can bring only an encryption key", source);
    session_enter_container(
        token, name_option(token->args, &new_container_option, SMX_CONTAINER_NAME_LEN));
    container_public_key(token, &signing_pair); /* which opens the envelope */
    session_log_in(token);
    claim_place(token, &encryption_pair);

    ENVELOPEDKEYBLOB *blob = allocate(sizeof *blob + sizeof envelope->c2);
    *blob = (ENVELOPEDKEYBLOB){.Version = 1,
                               .ulSymmAlgID = SGD_SM4_ECB,
                               .ulBits = NUMBER_BITS,
                               .PubKey = blob_of_point(envelope->point)};
    memcpy(NUMBER_IN(blob->cbEncryptedPriKey), envelope->encrypted_d, NUMBER_LEN);
    fill_ciphertext(&blob->ECCCipherBlob, envelope->c1, envelope->c3, envelope->c2,
                    sizeof envelope->c2);
    ULONG result = SKF_ImportECCKeyPair(token->container, blob);
    if (result == SAR_FAIL || result == SAR_INDATAERR)
        fail_check("%s was altered, or is not for the signing key of %s", source, token->place);
    session_require(token, result);
}

static void import_private_key(session *token, key_file *file)
{
    const arguments *args = token->args;
    const smx_sm2_private_key *key = sm2_read_private_key(file, args);
    option_required(args, &import_pair_option);
    const key_pair *pair = chosen_pair(args, &import_pair_option, &signing_pair);
    session_make_container(token);
    claim_place(token, pair);

    uint8_t point[SMX_SM2_POINT_BARE];
    require(smx_sm2_public_key_to_bytes(smx_sm2_public_key_of(key), point, SMX_SM2_POINT_BARE));
    ECCPUBLICKEYBLOB public_blob = blob_of_point(point);
    ECCPRIVATEKEYBLOB *blob = allocate(sizeof *blob);
    blob->BitLen = NUMBER_BITS;
    require(smx_sm2_private_key_to_bytes(key, NUMBER_IN(blob->PrivateKey)));
    session_require(
        token, SKF_ImportPlainECCKeyPair(token->container, blob, &public_blob,
                                         pair->is_signing ? KEY_TYPE_SIGVER : KEY_TYPE_ENCDEC));
}

static int run_import(const arguments *args)
{
    option_required(args, &new_container_option);
    session token = session_open_application(args);
    key_file file = key_file_load(option_value(args, &input_option));
    file.passphrase_option = &key_passphrase_option;
    smx_sm2_envelope envelope;
    smx_status status = smx_sm2_envelope_read(&envelope, file.contents.data, file.contents.len);
    if (status == SMX_OK)
        import_envelope(&token, &envelope, file.name);
    else if (smx_sm2_private_key_read(allocate(sizeof(smx_sm2_private_key)), file.contents.data,
                                      file.contents.len, NULL) == SMX_ERR_ENVELOPED_KEY)
        fail("%s: %s", file.name, smx_status_string(status));
    else
        import_private_key(&token, &file);
    return EXIT_DONE;
}

static int run_pubkey(const arguments *args)
{
    smx_key_format format = sm2_chosen_public_format(args);
    session token = session_open_application(args);
    session_open_container(&token);
    smx_sm2_public_key key =
        container_public_key(&token, chosen_pair(args, &pair_option, &signing_pair));
    output out;
    open_sparing_keys(&out, args);
    sm2_write_public_key(&out, &key, format);
    return EXIT_DONE;
}

const command token_keygen_command = {
    .name = "keygen",
    .summary = "Make an SM2 signing key in the token, and write its public key",
    .operands = "NAME",
    .details = "No command reads the private key back. An encryption key has to be imported.",
    .examples = TOKEN_KEYGEN_EXAMPLE "smx token info work",
    .options = {APP_OPTIONS, &new_container_option, SECRET_OPTIONS(user_pin),
                &sm2_public_format_option, &output_option, &replace_option},
    .run = run_keygen,
};

const command token_import_command = {
    .name = "import",
    .summary = "Put an SM2 key in the token, from a key file or an envelope",
    .operands = "NAME",
    .details = "An envelope, of GB/T 35276 or SKF, is opened inside the token by the container's\n"
               "signing key. Any other key travels to the token in clear.",
    .examples = TOKEN_KEYGEN_EXAMPLE TOKEN_IMPORT_EXAMPLE "smx token info work",
    .options = {APP_OPTIONS, &new_container_option, &import_pair_option, SECRET_OPTIONS(user_pin),
                &key_passphrase_option, &input_option, &replace_key_option},
    .run = run_import,
};

const command token_pubkey_command = {
    .name = "pubkey",
    .summary = "Write a container's public key",
    .operands = "NAME",
    .examples = TOKEN_KEYGEN_EXAMPLE "smx token pubkey work --format hex",
    .options = {APP_OPTIONS, &container_option, &pair_option, &sm2_public_format_option,
                &output_option, &force_option},
    .run = run_pubkey,
};
