/* From the command line to a secure channel, and from a card's refusal to a message. */
#include <smx/sm4.h>
#include <string.h>

#include "cli/hex.h"
#include "cli/token/gp.h"
#include "token/gp/gp.h"

const secret_options gp_key = {
    {"gp-key", 0, "HEX", .is_secret = true,
     .help = "the security domain's key, of 16 bytes, which serves\n"
             "as ENC, MAC and DEK"},
    {"gp-key-file", 0, "FILE", .help = "a file that holds it, raw or in hex"}};
const secret_options gp_key_set = {
    {"key-set", 0, "HEX", .is_secret = true, .help = "or three keys in a row: ENC, MAC and DEK"},
    {"key-set-file", 0, "FILE", .help = "a file that holds those"}};
const option gp_domain_option = {"domain", 0, "AID",
                                 .help = "the security domain, if not the issuer's"};
const option gp_key_version_option = {"key-version", 0, "HEX",
                                      .help = "20 to 2f; without it, the domain's first"};
const option gp_scp02_option = {"scp02", 0, "I",
                                .help = "the protocol's option: 15 (default) or 05"};
const option gp_passphrase_option = {"key-passphrase-file", 0, "FILE",
                                     .help = "its first line is the SM2 key's passphrase"};

key_file gp_key_file(const arguments *args, const option *which)
{
    key_file file = key_file_load(option_required(args, which));
    file.passphrase_option = &gp_passphrase_option;
    return file;
}

smx_aid gp_aid_option(const arguments *args, const option *which)
{
    smx_aid aid;
    bytes value = hex_option(args, which, SMX_AID_MIN_LEN, SMX_AID_MAX_LEN);
    require(smx_applet_aid_from_bytes(&aid, value.data, value.len));
    return aid;
}

const char *gp_hex(const uint8_t *data, size_t len)
{
    char *digits = allocate(2 * len + 1);
    hex_format(digits, data, len);
    return digits;
}

static smx_gp_key_set *key_set_of(const uint8_t *keys, size_t step)
{
    smx_gp_key_set *set = allocate(sizeof *set);
    set->version = GP_FIRST_KEY_VERSION;
    memcpy(set->enc, keys, sizeof set->enc);
    memcpy(set->mac, keys + step, sizeof set->mac);
    memcpy(set->dek, keys + 2 * step, sizeof set->dek);
    return set;
}

smx_gp_key_set *gp_keys_of(const arguments *args, const secret_options *which, bool is_new)
{
    const char *what = is_new ? "new security domain key" : "security domain key";
    return key_set_of(hex_secret(args, which, what, SMX_SM4_KEY_LEN, is_new).data, 0);
}

static const smx_gp_key_set *chosen_keys(const arguments *args, uint8_t version)
{
    if (secret_given(args, &gp_key) && secret_given(args, &gp_key_set))
        fail_usage(args, "give either one key or a key set");
    smx_gp_key_set *keys =
        secret_given(args, &gp_key_set)
            ? key_set_of(hex_secret(args, &gp_key_set, "key set", 3 * SMX_SM4_KEY_LEN, false).data,
                         SMX_SM4_KEY_LEN)
            : gp_keys_of(args, &gp_key, false);
    keys->version = version;
    return keys;
}

static const char *meaning_of(uint16_t word, const gp_refusals *refusals)
{
    switch (word) {
    case SMX_SW_CONDITIONS_NOT_MET:
        return refusals->if_6985;
    case SMX_SW_NO_SUCH_OBJECT:
        return refusals->if_6a88;
    case SMX_SW_STORAGE_FAILED:
        return "its store failed";
    case SMX_SW_RIGHT_MISSING:
        return "it has ended the channel";
    case SMX_SW_BAD_VALUE:
        return "a value is not allowed";
    case SMX_SW_NOT_SUPPORTED:
        return "it is terminated, or lacks this function";
    case SMX_SW_NO_SUCH_APPLICATION:
        return "that is not there, or is locked or not selectable";
    case SMX_SW_NO_SPACE:
        return "it has no room";
    case SMX_SW_UNKNOWN_INS:
    case SMX_SW_BAD_CLA:
        return "what is selected is no security domain";
    default:
        return NULL;
    }
}

void gp_require(const gp_channel *channel, smx_status status, const gp_refusals *refusals)
{
    if (status == SMX_ERR_BAD_CRYPTOGRAM)
        fail_check("token '%s': the security domain's key is wrong", channel->name);
    if (status != SMX_ERR_CARD_REFUSED) {
        token_require(channel->name, status);
        return;
    }
    uint16_t word = smx_gp_status_word(channel->host);
    const char *meaning = meaning_of(word, refusals);
    fail("token '%s' refused to %s, with status %04x%s%s", channel->name, refusals->what, word,
         meaning != NULL ? ": " : "", meaning != NULL ? meaning : "");
}

gp_channel gp_open(const arguments *args)
{
    static const choice options[] = {{"15", SMX_GP_SCP02_15}, {"05", SMX_GP_SCP02_05}};
    static const smx_aid default_application = SMX_DEFAULT_APPLICATION_AID;
    const choice *option_i = OPTION_CHOICE(args, &gp_scp02_option, options, &options[0]);
    bool is_named = option_given(args, &gp_domain_option);
    smx_aid named = is_named ? gp_aid_option(args, &gp_domain_option) : (smx_aid){0};
    uint8_t version = option_given(args, &gp_key_version_option)
                          ? hex_option(args, &gp_key_version_option, 1, 1).data[0]
                          : 0;

    gp_channel channel = {.name = token_name(args), .host = allocate(sizeof *channel.host)};
    smx_gp_host_init(channel.host, transmit_over_link, token_link(args), NULL);
    gp_require(&channel, smx_gp_select(channel.host, &channel.domain, is_named ? &named : NULL),
               &(gp_refusals){.what = "select the security domain"});
    if (smx_applet_aid_equal(&channel.domain, &default_application))
        fail(
            "token '%s' has no %ssecurity domain; 'smx token init --gp-key' makes a token with one",
            channel.name, is_named ? "such " : "");

    smx_status status =
        smx_gp_scp02_open(channel.host, chosen_keys(args, version), SMX_GP_MAC_AND_ENCRYPTION,
                          (smx_gp_scp02_option)option_i->value);
    if (status == SMX_ERR_CARD_REFUSED && smx_gp_status_word(channel.host) == SMX_SW_RIGHT_MISSING)
        fail_check("token '%s': the security domain's MAC key is wrong", channel.name);
    gp_require(
        &channel, status,
        &(gp_refusals){"open a channel",
                       "another program opened one at the same time, or the keys are used up",
                       "the domain has no such keys"});
    return channel;
}
