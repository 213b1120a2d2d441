/* smx sm9 sign and verify. */
#include <stdio.h>

#include "cli/commands/sm9.h"

static smx_sm3_ctx hash_message(input *in)
{
    smx_sm3_ctx hash;
    smx_sm9_hash_init(&hash);
    hash_input(&hash, 1, in);
    return hash;
}

static int run_sign(const arguments *args)
{
    signature_form form = chosen_signature_form(args);
    const smx_sm9_key *key = sm9_load_key(args, &sm9_user_key_option, SMX_SM9_SIGN_USER);
    input in;
    output out;
    open_for_signing(&in, &out, args);

    uint8_t raw[SMX_SM9_SIGNATURE_LEN], der[SMX_SM9_DER_SIGNATURE_LEN];
    smx_sm3_ctx hash = hash_message(&in);
    require(smx_sm9_sign_hash(&key->as.sign_user, raw, &hash, NULL));
    bytes signature = {form.is_der ? der : raw, sizeof raw};
    if (form.is_der)
        require(smx_sm9_signature_to_der(der, sizeof der, &signature.len, raw));
    write_encoded(&out, form.encoding, signature);
    output_finish(&out);
    return EXIT_DONE;
}

static int run_verify(const arguments *args)
{
    const char *path = option_required(args, &signature_option);
    bytes id = sm9_identity(args);
    uint8_t hid = sm9_hid(args, SMX_SM9_SIGN_PUBLIC), signature[SMX_SM9_SIGNATURE_LEN];
    const smx_sm9_key *key = sm9_load_key(args, &sm9_public_key_option, SMX_SM9_SIGN_PUBLIC);
    bytes file = input_load(path, MAX_SIGNATURE_FILE_LEN, "a signature file");
    smx_status status = smx_sm9_signature_read(signature, file.data, file.len);
    if (status != SMX_OK)
        fail_check("%s: %s", input_name(path), smx_status_string(status));

    input in;
    input_open(&in, option_value(args, &input_option));
    smx_sm3_ctx hash = hash_message(&in);
    status = smx_sm9_verify_hash(&key->as.sign_public, signature, id.data, id.len, hid, &hash);
    if (status == SMX_ERR_BAD_SIGNATURE)
        fail_check("the signature does not match: the message, the identity or the key centre is "
                   "not the signer's");
    require(status);
    printf("signature OK\n");
    return EXIT_DONE;
}

#define SIGN_EXAMPLE          \
    SM9_SETUP_EXAMPLE("sign") \
    SM9_EXTRACT_EXAMPLE "smx sm9 sign --key alice.pem -i report.txt -o report.sig"

const command sm9_sign_command = {
    .name = "sign",
    .summary = "Sign a message",
    .examples = SIGN_EXAMPLE,
    .options = {&sm9_user_key_option, &passphrase_file_option, &sm9_centre_option,
                &signature_format_option, &encoding_option, &input_option, &output_option,
                &force_option},
    .run = run_sign,
};

const command sm9_verify_command = {
    .name = "verify",
    .summary = "Check that an identity signed a message",
    .examples = SIGN_EXAMPLE
    "\n" SM9_PUBKEY_EXAMPLE
    "smx sm9 verify --key public.pem --id alice --signature report.sig < report.txt",
    .options = {&sm9_public_key_option, &passphrase_file_option, &signature_option, &sm9_id_option,
                &id_hex_option, &sm9_hid_option, &input_option},
    .run = run_verify,
};
