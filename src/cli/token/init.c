/* smx token init. Every question is asked before anything is written. */
#include <smx/sm4.h>

#include "cli/process.h"
#include "cli/token/gp.h"
#include "token/host/host.h"

static const option encrypt_token_option = {"encrypt",
                                            .help = "encrypt the token under a passphrase"};
static const option new_passphrase_option = {"passphrase-file", 0, "FILE",
                                             .help = "the same, under the file's first line"};
static const option legacy_option = {"legacy",
                                     .help = "also allow AES, DES, SHA-1 and 1024-bit RSA"};
static const option decrypts_option = {"signing-key-decrypts",
                                       .help = "let signing keys decrypt, which also opens the\n"
                                               "envelopes that bring encryption keys"};

typedef struct {
    const uint8_t *device_key;
    const smx_gp_key_set *issuer_keys; /* NULL for no security domain */
    application_plan application;      /* without a name for none */
    ULONG result;
} first_content;

static smx_status personalise(void *state, smx_card *card)
{
    first_content *first = state;
    DEVHANDLE device;
    uint16_t status_word;
    if (first->issuer_keys != NULL &&
        smx_gp_create_issuer(card, NULL, first->issuer_keys) != SMX_APPLET_OK)
        return smx_card_failure(card) != SMX_OK ? smx_card_failure(card) : SMX_ERR_CARD_REFUSED;
    if (first->application.name == NULL)
        return SMX_OK;

    smx_status status = smx_skf_connect_card(&device, card);
    if (status != SMX_OK)
        return status;
    first->result = prove_device_key(device, &status_word, first->device_key);
    if (first->result == SAR_OK)
        first->result = create_application(device, &first->application);
    SKF_DisConnectDev(device);
    return first->result == SAR_OK ? SMX_OK : SMX_ERR_STATE;
}

static void choose_passphrase(smx_soft_token_settings *settings, const arguments *args)
{
    settings->rounds = (uint32_t)option_number(args, &rounds_option, 1, SMX_MAX_PBKDF2_ROUNDS, 0);
    if (option_given(args, &encrypt_token_option) || option_given(args, &new_passphrase_option))
        settings->passphrase = new_passphrase(args, &new_passphrase_option);
    else if (settings->rounds != 0)
        fail_usage(args, "--rounds goes with --encrypt or --passphrase-file");
}

static int run_init(const arguments *args)
{
    const char *name = token_name(args);
    uint64_t stamp;
    if (smx_soft_token_stamp(&stamp, name))
        token_require(name, SMX_ERR_TOKEN_EXISTS);
    bool has_application = option_given(args, &new_app_option);
    if (!has_application && (secret_given(args, &user_pin) || secret_given(args, &admin_pin) ||
                             option_given(args, &tries_option)))
        fail_usage(args, "PINs belong to an application: give --app NAME");

    first_content first = {.device_key = secret_given(args, &device_key)
                                             ? chosen_device_key(args, &device_key, true)
                                             : customary_device_key};
    smx_soft_token_settings settings = {
        .device_key = first.device_key,
        .options = (option_given(args, &legacy_option) ? SMX_CARD_LEGACY : 0) |
                   (option_given(args, &decrypts_option) ? SMX_CARD_SIGNING_KEY_DECRYPTS : 0),
        .personalise = personalise,
        .state = &first};
    if (secret_given(args, &gp_key))
        first.issuer_keys = gp_keys_of(args, &gp_key, true);
    choose_passphrase(&settings, args);
    if (has_application)
        first.application = chosen_application(args);

    /* A signal would leave the unfinished file behind. */
    sigset_t held = process_hold_signals();
    smx_status status = smx_soft_token_create(name, &settings);
    process_release_signals(&held);
    if (first.result != SAR_OK)
        fail("token '%s' was not made: %s", name, smx_skf_result_string(first.result));
    token_require(name, status);
    if (smx_equal(first.device_key, customary_device_key, SMX_SM4_KEY_LEN))
        report("token '%s' has the customary device key, with which anyone can delete its "
               "applications: change it with 'smx token device-key'",
               name);
    return EXIT_DONE;
}

const command token_init_command = {
    .name = "init",
    .summary = "Make a software token",
    .operands = "NAME",
    .details = "Without --app it is in the factory phase, and without --device-key it has the\n"
               "customary one. Without a passphrase, a copy of its file reveals every key.\n"
               "--gp-key gives it an issuer security domain, for 'smx token gp'.",
    .examples = TOKEN_INIT_EXAMPLE "smx token info work",
    .options = {SECRET_OPTIONS(device_key), &encrypt_token_option, &new_passphrase_option,
                &rounds_option, &legacy_option, &decrypts_option, NEW_APP_OPTIONS,
                SECRET_OPTIONS(gp_key)},
    .run = run_init,
};
