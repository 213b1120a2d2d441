/* Device authentication, and smx token device-key. The commands are built here, since SKF's calls
 * hide how many tries are left, and would send the card a key in clear. */
#include <smx/sm4.h>
#include <string.h>

#include "cli/token/token.h"
#include "token/client/client.h"

enum {
    CHALLENGE_LEN = 8
};

const uint8_t customary_device_key[] = "1234567812345678";

const secret_options device_key = {
    {"device-key", 0, "HEX", .is_secret = true,
     .help = "the device key; the word customary for the one that\n"
             "tokens start with, or ask for a prompt"},
    {"device-key-file", 0, "FILE", .help = "a file that holds it, raw or in hex"}};
static const secret_options next_key = {
    {"new-device-key", 0, "HEX", .is_secret = true, .help = "the new device key, of 16 bytes"},
    {"new-device-key-file", 0, "FILE",
     .help = "the same, from a file; what no option gives, smx\n"
             "asks for at the terminal"}};

/* The customary key is never tried unasked: 15 wrong keys in a row lock a token for good. */
const uint8_t *chosen_device_key(const arguments *args, const secret_options *which, bool is_new)
{
    const char *text = option_value(args, &which->value);
    options_exclude(args, &which->value, &which->file);
    if (text != NULL && strcmp(text, "customary") == 0)
        return customary_device_key;
    const char *what = is_new ? "new device key" : "device key";
    bytes key = text != NULL && strcmp(text, "ask") == 0
                    ? asked_hex_secret(args, which, what, SMX_SM4_KEY_LEN, is_new)
                    : hex_secret(args, which, what, SMX_SM4_KEY_LEN, is_new);
    return key.data;
}

static void require_accepted(const char *name, smx_outcome outcome)
{
    unsigned tries = outcome ^ SMX_SW_TRIES_LEFT;
    if (tries == 0 || outcome == SMX_SW_LOCKED)
        fail_check("token '%s': the device key is locked, with 0 tries left", name);
    if (tries <= 0xf)
        fail_check("token '%s': the device key is wrong; %u %s left", name, tries,
                   tries == 1 ? "try is" : "tries are");
    if (outcome > UINT16_MAX)
        token_require(name, SMX_ERR_LINK);
    if (outcome != SMX_SW_OK)
        fail("token '%s' refused the device key with status %04x", name, outcome);
}

ULONG prove_device_key(DEVHANDLE device, uint16_t *status_word, const uint8_t *key)
{
    uint8_t block[SMX_SM4_BLOCK_LEN] = {0}, request[2 * sizeof block], reply[2] = {0};
    ULONG result = SKF_GenRandom(device, block, CHALLENGE_LEN), reply_len = sizeof reply;
    smx_sm4_key cipher;
    smx_sm4_set_key(&cipher, key);
    smx_sm4_encrypt_block(&cipher, block, block);
    smx_sm4_key_wipe(&cipher);

    smx_apdu proof = {
        .cla = SMX_CLA_PLAIN, .ins = SMX_INS_DEV_AUTH, .fields = block, .fields_len = sizeof block};
    if (result == SAR_OK)
        result =
            SKF_Transmit(device, request, (ULONG)smx_apdu_write(request, sizeof request, &proof),
                         reply, &reply_len);
    *status_word = (uint16_t)(reply[0] << 8 | reply[1]);
    return result;
}

void session_authenticate(const session *token)
{
    uint16_t status_word;
    const uint8_t *key = chosen_device_key(token->args, &device_key, false);
    session_require(token, prove_device_key(token->device, &status_word, key));
    require_accepted(token->name, status_word);
}

static smx_status exchange(void *link, smx_apdu_reply *reply, const smx_apdu *request)
{
    return smx_link_exchange(link, reply, request);
}

static int run_change(const arguments *args)
{
    smx_link *link = token_link(args);
    const uint8_t *old = chosen_device_key(args, &device_key, false);
    const uint8_t *next = chosen_device_key(args, &next_key, true);
    smx_client *client = allocate(sizeof *client);
    smx_client_init(client, exchange, link, smx_link_max_data_len(link));
    require_accepted(token_name(args), smx_client_change_device_key(client, old, next));
    return EXIT_DONE;
}

const command token_device_key_command = {
    .name = "device-key",
    .summary = "Change the key that creates and deletes applications",
    .operands = "NAME",
    .details = "After 15 wrong keys in a row, a token accepts none again.",
    .examples = "smx token init work\n"
                "openssl rand -hex 16 > dev.key\n"
                "smx token device-key work --device-key customary --new-device-key-file dev.key",
    .options = {TOKEN_OPTIONS, SECRET_OPTIONS(device_key), SECRET_OPTIONS(next_key)},
    .run = run_change,
};
