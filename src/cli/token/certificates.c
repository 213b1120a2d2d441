/* smx token cert. A card keeps any bytes as a certificate, so the checks are here. */
#include <string.h>

#include "cli/token/token.h"
#include "codec/codec.h"

static const option format_option = {"format", 0, "NAME", .help = "pem (the default) or der"};
static const option replace_option = {"force", .help = "replace the certificate that is there"};

static bytes read_certificate(const key_file *file)
{
    bytes der = {allocate(file->contents.len), 0};
    smx_status status =
        smx_certificate_read(der.data, &der.len, file->contents.data, file->contents.len);
    if (status == SMX_ERR_NOT_FOUND)
        fail("%s holds no certificate", file->name);
    if (status != SMX_OK)
        fail("%s: %s", file->name, smx_status_string(status));
    return der;
}

static bool certifies(bytes der, const smx_sm2_public_key *key)
{
    smx_sm2_public_key subject;
    uint8_t stated[SMX_SM2_POINT_BARE], actual[SMX_SM2_POINT_BARE];
    return smx_sm2_public_key_read(&subject, der.data, der.len, NULL) == SMX_OK &&
           smx_sm2_public_key_to_bytes(&subject, stated, SMX_SM2_POINT_BARE) == SMX_OK &&
           smx_sm2_public_key_to_bytes(key, actual, SMX_SM2_POINT_BARE) == SMX_OK &&
           memcmp(stated, actual, sizeof actual) == 0;
}

static int run_import(const arguments *args)
{
    const key_pair *pair = chosen_pair(args, &pair_option, &signing_pair);
    session token = session_open_application(args);
    session_open_container(&token);
    key_file file = key_file_load(option_value(args, &input_option));
    bytes der = read_certificate(&file);
    smx_sm2_public_key key = container_public_key(&token, pair);
    if (!certifies(der, &key))
        fail_check("%s is not for the %s key of %s", file.name, pair->name, token.place);
    if (!is_forced(args) && container_has_certificate(&token, pair))
        fail("%s has a certificate for that key already; give --force to replace it", token.place);
    session_log_in(&token);
    ULONG result =
        SKF_ImportCertificate(token.container, pair->is_signing, der.data, (ULONG)der.len);
    if (result == SAR_INDATALENERR)
        fail("%s has %zu bytes of DER, which is more than the token takes", file.name, der.len);
    session_require(&token, result);
    return EXIT_DONE;
}

static int run_export(const arguments *args)
{
    static const choice formats[] = {{"pem", true}, {"der", false}};
    const choice *format = OPTION_CHOICE(args, &format_option, formats, &formats[0]);
    const key_pair *pair = chosen_pair(args, &pair_option, &signing_pair);
    session token = session_open_application(args);
    session_open_container(&token);
    ULONG len = SMX_APDU_MAX_LE;
    BYTE *der = allocate(len);
    session_require(&token, SKF_ExportCertificate(token.container, pair->is_signing, der, &len));

    bytes file = {der, len};
    if (format->value) {
        file.len = SMX_CERTIFICATE_PEM_LEN(file.len);
        file.data = allocate(file.len);
        require(smx_certificate_to_pem(file.data, file.len, &file.len, der, len));
    }
    output out;
    open_sparing_keys(&out, args);
    output_write(&out, file.data, file.len);
    output_finish(&out);
    return EXIT_DONE;
}

#define IMPORT_EXAMPLE                                                               \
    TOKEN_KEYGEN_EXAMPLE                                                             \
    "smx sm2 keygen -o ca.pem\n"                                                     \
    "openssl x509 -new -key ca.pem -subj /CN=build -force_pubkey public.pem > crt\n" \
    "smx token cert import work --pin-file pin -i crt"

static const command import_command = {
    .name = "import",
    .summary = "Keep a certificate beside its key",
    .operands = "NAME",
    .details = "It takes PEM, DER, hex or base64, and of a chain the first. The certificate\n"
               "must be for the container's key, but is not verified.",
    .examples = IMPORT_EXAMPLE,
    .options = {APP_OPTIONS, &container_option, &pair_option, SECRET_OPTIONS(user_pin),
                &input_option, &replace_option},
    .run = run_import,
};

static const command export_command = {
    .name = "export",
    .summary = "Write a certificate",
    .operands = "NAME",
    .examples = IMPORT_EXAMPLE "\nsmx token cert export work",
    .options = {APP_OPTIONS, &container_option, &pair_option, &format_option, &output_option,
                &force_option},
    .run = run_export,
};

const command token_cert_command = {
    .name = "cert",
    .summary = "Import or export a certificate",
    .examples = IMPORT_EXAMPLE,
    .subcommands = (const command *const[]){&import_command, &export_command, NULL},
};
