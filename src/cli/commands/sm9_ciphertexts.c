/* smx sm9 encrypt and decrypt. As with SM2, the message is held in memory. */
#include "cli/commands/sm9.h"

static const option mode_option = {"mode", 0, "MODE",
                                   .help = "stream (the default), or SM4 in ecb, cbc, cfb or\n"
                                           "ofb; decryption needs the same one"};
static const option layout_option = {"layout", 0, "NAME",
                                     .help = "der (the default), c1c3c2, or without the 04 in\n"
                                             "front, c1c3c2-bare"};
static const option only_layout_option = {"layout", 0, "NAME",
                                          .help = "accept only this layout of 'smx sm9 encrypt'"};
static const option gmssl_option = {"gmssl-tag",
                                    .help = "C3 is GmSSL's HMAC, not the standard's hash"};
static const option stored_iv_option = {"iv-in-c2",
                                        .help = "C2 starts with the IV of cbc, cfb or ofb, as in\n"
                                                "gmsm; otherwise the IV is zero"};

static const choice modes[] = {{"stream", SMX_SM9_STREAM},
                               {"ecb", SMX_SM9_SM4_ECB},
                               {"cbc", SMX_SM9_SM4_CBC},
                               {"cfb", SMX_SM9_SM4_CFB},
                               {"ofb", SMX_SM9_SM4_OFB}};

typedef struct {
    bytes id;
    smx_sm9_cipher cipher;
    unsigned layouts;
} scheme;

static scheme chosen_scheme(const arguments *args, const option *which, unsigned usual_layouts)
{
    static const choice layouts[] = {
        {"der", SMX_SM9_DER}, {"c1c3c2", SMX_SM9_C1C3C2}, {"c1c3c2-bare", SMX_SM9_C1C3C2_BARE}};
    const choice *mode = OPTION_CHOICE(args, &mode_option, modes, &modes[0]);
    const choice *layout = OPTION_CHOICE(args, which, layouts, NULL);
    scheme how = {.id = sm9_identity(args),
                  .cipher.form = (smx_sm9_form)mode->value,
                  .layouts = layout != NULL ? (unsigned)layout->value : usual_layouts};
    if (option_given(args, &gmssl_option))
        how.cipher.tag = SMX_SM9_TAG_GMSSL_HMAC;
    if (option_given(args, &stored_iv_option)) {
        if (how.cipher.form == SMX_SM9_STREAM || how.cipher.form == SMX_SM9_SM4_ECB)
            fail("--mode %s has no IV for --iv-in-c2", mode->name);
        how.layouts |= SMX_SM9_IV_IN_C2;
    }
    return how;
}

static int run_encrypt(const arguments *args)
{
    scheme how = chosen_scheme(args, &layout_option, SMX_SM9_DER);
    uint8_t hid = sm9_hid(args, SMX_SM9_ENCRYPT_PUBLIC);
    encoding form = chosen_encoding(args);
    const smx_sm9_key *key = sm9_load_key(args, &sm9_public_key_option, SMX_SM9_ENCRYPT_PUBLIC);
    input in;
    output out;
    open_filter_sparing_keys(&in, &out, args);

    bytes message = input_read_all(&in, MAX_MESSAGE_LEN, "an SM9 message");
    if (message.len == 0 && how.cipher.form == SMX_SM9_STREAM)
        fail("%s is empty, and --mode stream cannot encrypt an empty message", in.name);
    size_t capacity = SMX_SM9_MAX_CIPHERTEXT_LEN(message.len);
    bytes result = {allocate(capacity), 0};
    require(smx_sm9_encrypt(&key->as.encrypt_public, result.data, capacity, &result.len,
                            how.layouts, &how.cipher, how.id.data, how.id.len, hid, message.data,
                            message.len, NULL));
    write_encoded(&out, form, result);
    output_finish(&out);
    return EXIT_DONE;
}

/* `message` has room for the ciphertext. */
static smx_status decrypt(const smx_sm9_key *key, bytes *message, scheme how, bytes ciphertext)
{
    return smx_sm9_decrypt(&key->as.encrypt_user, message->data, ciphertext.len, &message->len,
                           how.layouts, &how.cipher, how.id.data, how.id.len, ciphertext.data,
                           ciphertext.len);
}

/* C3 does not cover the mode, so the one that DER states is only suggested. */
static const char *advice_on_mode(bytes ciphertext)
{
    smx_sm9_form stated;
    require(smx_sm9_ciphertext_form(&stated, ciphertext.data, ciphertext.len));
    const choice *mode = modes;
    while (mode->value != (int)stated)
        mode++;
    return format_string("; if its sender did use %s, give --mode %s", mode->name, mode->name);
}

static const char *advice_on_tag(const smx_sm9_key *key, bytes *room, scheme how, bytes ciphertext)
{
    bool was_standard = how.cipher.tag == SMX_SM9_TAG_STANDARD;
    how.cipher.tag = was_standard ? SMX_SM9_TAG_GMSSL_HMAC : SMX_SM9_TAG_STANDARD;
    if (decrypt(key, room, how, ciphertext) != SMX_OK)
        return ", another identity or another --mode";
    return was_standard ? "; it has GmSSL's tag: give --gmssl-tag"
                        : "; it has the standard's tag: leave out --gmssl-tag";
}

static int run_decrypt(const arguments *args)
{
    scheme how = chosen_scheme(args, &only_layout_option, SMX_SM9_ANY_LAYOUT);
    const smx_sm9_key *key = sm9_load_key(args, &sm9_user_key_option, SMX_SM9_ENCRYPT_USER);
    input in;
    output out;
    open_filter_sparing_keys(&in, &out, args);

    bytes ciphertext = read_ciphertext(&in), message = {allocate(ciphertext.len), 0};
    smx_status status = decrypt(key, &message, how, ciphertext);
    if (status != SMX_OK)
        fail_check("%s: %s%s", in.name, smx_status_string(status),
                   status == SMX_ERR_WRONG_FORM ? advice_on_mode(ciphertext)
                   : status == SMX_ERR_BAD_CIPHERTEXT
                       ? advice_on_tag(key, &message, how, ciphertext)
                       : "");
    output_write(&out, message.data, message.len);
    output_finish(&out);
    return EXIT_DONE;
}

#define ENCRYPT_EXAMPLE          \
    SM9_SETUP_EXAMPLE("encrypt") \
    SM9_PUBKEY_EXAMPLE "smx sm9 encrypt --key public.pem --id alice -i report.txt -o report.sm9"

const command sm9_encrypt_command = {
    .name = "encrypt",
    .summary = "Encrypt a message to an identity",
    .details = "The message has up to 64 MiB. For more, encrypt an SM4 key instead.",
    .examples = ENCRYPT_EXAMPLE,
    .options = {&sm9_public_key_option, &passphrase_file_option, &sm9_id_option, &id_hex_option,
                &sm9_hid_option, &mode_option, &layout_option, &gmssl_option, &stored_iv_option,
                &encoding_option, &input_option, &output_option, &force_option},
    .run = run_encrypt,
};

const command sm9_decrypt_command = {
    .name = "decrypt",
    .summary = "Decrypt a message",
    .details = "It finds the layout itself, and reads binary, hex and base64.",
    .examples = ENCRYPT_EXAMPLE "\n" SM9_EXTRACT_EXAMPLE
                                "smx sm9 decrypt --key alice.pem --id alice -i report.sm9",
    .options = {&sm9_user_key_option, &passphrase_file_option, &sm9_id_option, &id_hex_option,
                &mode_option, &only_layout_option, &gmssl_option, &stored_iv_option, &input_option,
                &output_option, &force_option},
    .run = run_decrypt,
};
