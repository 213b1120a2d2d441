/* smx token gp key. */
#include <smx/sm4.h>

#include "cli/token/gp.h"
#include "token/gp/gp.h"

enum {
    LAST_KEY_VERSION = 0x2F,
    KEY_INFO_LEN = 4
};

static const secret_options new_key = {
    {"new-gp-key", 0, "HEX", .is_secret = true, .help = "the domain's next key, of 16 bytes"},
    {"new-gp-key-file", 0, "FILE", .help = "the same, from a file"}};
static const secret_options receipt_key = {
    {"receipt-key", 0, "HEX", .is_secret = true, .help = "the issuer's SM4 key for receipts"},
    {"receipt-key-file", 0, "FILE", .help = "the same, from a file"}};
static const option token_key_option = {"token-public-key", 0, "FILE",
                                        .help = "the issuer's SM2 key that verifies tokens"};
static const option dap_key_option = {"dap-public-key", 0, "FILE",
                                      .help = "the domain's SM2 key that verifies load files"};

/* The lowest version from `first` to `last` that has a key with id 1, or 0. */
static uint8_t stored_version(const gp_channel *channel, uint8_t first, uint8_t last)
{
    uint8_t list[SMX_GP_MAX_DATA_LEN];
    size_t len;
    bool failed;
    gp_require(channel, smx_gp_get_data(channel->host, list, sizeof list, &len, SMX_TAG_KEYS),
               &(gp_refusals){.what = "list its keys"});
    for (smx_ber keys = smx_ber_open(&failed, list, len); smx_ber_more(&keys);) {
        smx_ber info = smx_ber_get(&keys, SMX_TAG_KEY_INFO);
        if (info.len >= KEY_INFO_LEN && info.bytes[0] == 1 && info.bytes[1] >= first &&
            info.bytes[1] <= last)
            return info.bytes[1];
    }
    token_require(channel->name, failed ? SMX_ERR_BAD_REPLY : SMX_OK);
    return 0;
}

static smx_status put_set(const gp_channel *channel, const arguments *args, smx_gp_key_set *keys)
{
    uint8_t opened = option_given(args, &gp_key_version_option)
                         ? hex_option(args, &gp_key_version_option, 1, 1).data[0]
                         : 0;
    uint8_t replaced = opened != 0
                           ? stored_version(channel, opened, opened)
                           : stored_version(channel, GP_FIRST_KEY_VERSION, LAST_KEY_VERSION);
    if (replaced != 0)
        keys->version = replaced;
    return smx_gp_put_key_set(channel->host, keys, replaced);
}

static const smx_sm2_public_key *public_key_in(const arguments *args, const option *which)
{
    smx_sm2_public_key *key = allocate(sizeof *key);
    key_file file = gp_key_file(args, which);
    smx_status status;
    do {
        status =
            smx_sm2_public_key_read(key, file.contents.data, file.contents.len, file.passphrase);
    } while (key_file_retry(&file, args, status));
    return key;
}

/* Its version is 0 for the domain's own key set. */
static smx_gp_key chosen_key(const arguments *args)
{
    bool is_token = option_given(args, &token_key_option),
         is_dap = option_given(args, &dap_key_option);
    if (is_token + is_dap + secret_given(args, &receipt_key) + secret_given(args, &new_key) > 1)
        fail_usage(args, "give one new key at a time");
    if (is_token || is_dap)
        return (smx_gp_key){
            is_token ? SMX_GP_TOKEN_KEY_VERSION : SMX_GP_DAP_KEY_VERSION, 1,
            .public_key = public_key_in(args, is_token ? &token_key_option : &dap_key_option)};
    if (!secret_given(args, &receipt_key))
        return (smx_gp_key){0};
    return (smx_gp_key){
        SMX_GP_RECEIPT_KEY_VERSION, 1,
        .sm4 = hex_secret(args, &receipt_key, "receipt key", SMX_SM4_KEY_LEN, true).data};
}

static int run_key(const arguments *args)
{
    smx_gp_key key = chosen_key(args);
    gp_channel channel = gp_open(args);
    smx_status status = key.version == 0
                            ? put_set(&channel, args, gp_keys_of(args, &new_key, true))
                            : smx_gp_put_key(channel.host, &key,
                                             stored_version(&channel, key.version, key.version));
    if (status == SMX_ERR_CARD_REFUSED &&
        smx_gp_status_word(channel.host) == SMX_SW_BAD_CHECK_VALUE)
        fail_check("token '%s': the security domain's DEK is wrong", channel.name);
    gp_require(&channel, status, &(gp_refusals){"store the key", "the card is locked", NULL});
    return EXIT_DONE;
}

const command gp_key_command = {
    .name = "key",
    .summary = "Give a security domain a key, or replace one",
    .operands = "NAME",
    .details = "With no new key among the options, smx asks for the domain's next one.",
    .examples =
        GP_INIT_EXAMPLE "openssl rand -hex 16 > next.key\n"
                        "smx token gp key sim --gp-key-file gp.key --new-gp-key-file next.key",
    .options = {GP_OPTIONS, SECRET_OPTIONS(new_key), &token_key_option, &dap_key_option,
                &gp_passphrase_option, SECRET_OPTIONS(receipt_key)},
    .run = run_key,
};
