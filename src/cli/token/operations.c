/* smx token sign and decrypt, which take the options and files of smx sm2. */
#include "cli/commands/sm2.h"
#include "cli/token/token.h"

enum {
    C1_LEN = SMX_SM2_POINT_BARE,
    C2_AT = C1_LEN + SMX_SM3_DIGEST_LEN
};

static const option decrypt_pair_option = {"for", 0, "USE",
                                           .help =
                                               "the key pair: encrypt (the default), or sign on a\n"
                                               "token made with --signing-key-decrypts"};

static int run_sign(const arguments *args)
{
    session token = session_open_application(args);
    session_open_container(&token);
    smx_sm2_public_key key = container_public_key(&token, &signing_pair);
    sm2_signing signing;
    sm2_signing_open(&signing, args, &key);
    session_log_in(&token);

    uint8_t digest[SMX_SM3_DIGEST_LEN], signature[SMX_SM2_SIGNATURE_LEN];
    ECCSIGNATUREBLOB blob;
    sm2_signing_hash(&signing, digest);
    session_require(&token, SKF_ECCSignData(token.container, digest, sizeof digest, &blob));
    join_pair(signature, blob.r, blob.s);
    /* Another process may have replaced the key that went into Z. */
    if (smx_sm2_verify_digest(&key, signature, digest) != SMX_OK)
        fail("%s made a signature that its public key does not verify", token.place);
    sm2_signing_finish(&signing, signature);
    return EXIT_DONE;
}

/* `parts` is C1, C3 and C2. False if C3 does not match. */
static bool decrypt(const session *token, const key_pair *pair, bytes *message, bytes parts)
{
    DEVINFO about;
    session_require(token, SKF_GetDevInfo(token->device, &about));
    if (parts.len - C2_AT > about.MaxECCBufferSize)
        fail("the message has %zu bytes, but token '%s' decrypts up to %u", parts.len - C2_AT,
             token->name, about.MaxECCBufferSize);
    ULONG len = (ULONG)(parts.len - C2_AT);
    ECCCIPHERBLOB *blob = allocate(sizeof *blob + len);
    fill_ciphertext(blob, parts.data, parts.data + C1_LEN, parts.data + C2_AT, len);
    message->data = allocate(len);
    ULONG result = (pair->is_signing ? SKFE_ECCDecryptSignKey
                                     : SKF_ECCDecrypt)(token->container, blob, message->data, &len);
    message->len = len;
    if (result == SAR_KEYUSAGEERR)
        fail("token '%s' was made without --signing-key-decrypts", token->name);
    if (result != SAR_FAIL)
        session_require(token, result);
    return result == SAR_OK;
}

static int run_decrypt(const arguments *args)
{
    unsigned accept = sm2_accepted_layouts(args, &sm2_only_layout_option);
    const key_pair *pair = chosen_pair(args, &decrypt_pair_option, &encryption_pair);
    session token = session_open_application(args);
    session_open_container(&token);
    container_public_key(&token, pair);
    input in;
    output out;
    open_filter_sparing_keys(&in, &out, args);
    bytes ciphertext = read_ciphertext(&in), message = {0};
    session_log_in(&token);

    /* Only the key tells the two orders apart, so the token gets each in turn. */
    static const unsigned orders[] = {SMX_SM2_DER | SMX_SM2_C1C3C2 | SMX_SM2_C1C3C2_BARE,
                                      SMX_SM2_C1C2C3 | SMX_SM2_C1C2C3_BARE};
    size_t capacity = SMX_SM2_MAX_CIPHERTEXT_LEN(ciphertext.len);
    bytes parts = {allocate(capacity), 0};
    smx_status status = SMX_ERR_WRONG_LAYOUT;
    for (size_t i = 0; i < 2 && status != SMX_OK; i++) {
        if ((accept & orders[i]) == 0)
            continue;
        smx_status verdict = smx_sm2_ciphertext_convert(
            parts.data, capacity, &parts.len, SMX_SM2_C1C3C2_BARE,
            accept & (orders[i] | SMX_SM2_ALLOW_TRAILING), ciphertext.data, ciphertext.len);
        if (verdict == SMX_OK)
            status = decrypt(&token, pair, &message, parts) ? SMX_OK : SMX_ERR_BAD_CIPHERTEXT;
        else if (status == SMX_ERR_WRONG_LAYOUT)
            status = verdict;
    }
    sm2_check_ciphertext(&in, status);
    output_write(&out, message.data, message.len);
    output_finish(&out);
    return EXIT_DONE;
}

const command token_sign_command = {
    .name = "sign",
    .summary = "Sign a message with SM2",
    .operands = "NAME",
    .details = "The message is hashed here, so it may have any length.",
    .examples =
        TOKEN_KEYGEN_EXAMPLE "smx token sign work --pin-file pin -i report.txt -o report.sig",
    .options = {APP_OPTIONS, &container_option, SECRET_OPTIONS(user_pin), SM2_SIGNING_OPTIONS},
    .run = run_sign,
};

const command token_decrypt_command = {
    .name = "decrypt",
    .summary = "Decrypt a message of 'smx sm2 encrypt'",
    .operands = "NAME",
    .details = "It finds the layout itself, and reads binary, hex and base64. A software token\n"
               "takes messages of up to 63 KiB.",
    .examples = TOKEN_KEYGEN_EXAMPLE TOKEN_IMPORT_EXAMPLE
    "smx sm2 encrypt --key key.pem -i report.txt -o report.sm2\n"
    "smx token decrypt work --pin-file pin -i report.sm2",
    .options = {APP_OPTIONS, &container_option, &decrypt_pair_option, SECRET_OPTIONS(user_pin),
                &sm2_only_layout_option, &sm2_trailing_option, &input_option, &output_option,
                &force_option},
    .run = run_decrypt,
};
