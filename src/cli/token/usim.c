/* smx token usim. Every question is asked before anything is written. */
#include <smx/libcrypto.h>
#include <string.h>

#include "cli/token/usim.h"

enum {
    GRANT_COUNT = 64,
    NAF_COUNT = 32
};

static const secret_options k_secret = {
    {"ki", 0, "HEX", .is_secret = true, .help = "the subscriber's key K, of 16 bytes"},
    {"ki-file", 0, "FILE", .help = "a file that holds it, raw or in hex"}};
static const secret_options opc_secret = {
    {"opc", 0, "HEX", .is_secret = true, .help = "OPc, of 16 bytes"},
    {"opc-file", 0, "FILE", .help = "the same, from a file"}};
static const secret_options op_secret = {
    {"op", 0, "HEX", .is_secret = true, .help = "the operator's OP, to compute OPc from"},
    {"op-file", 0, "FILE", .help = "the same, from a file"}};
static const secret_options pin_secret = {
    {"pin", 0, "DIGITS", .is_secret = true, .help = "the PIN, of 4 to 8 digits"},
    {"pin-file", 0, "FILE", .help = "its first line is the PIN"}};
static const option new_aid_option = {"aid", 0, "AID",
                                      .help = "its AID; by default a0000000871002ffffffff89, with\n"
                                              "04 in place of 02 for an ISIM"};
static const option impi_option = {"impi", 0, "TEXT",
                                   .help = "make an ISIM with this private identity"};
static const option jump_option = {"max-jump", 0, "NUMBER",
                                   .help = "refuse a sequence number whose SEQ is further\n"
                                           "ahead; by default there is no limit"};
static smx_aid new_aid(const arguments *args, bool is_isim)
{
    static const uint8_t ending[] = {0xFF, 0xFF, 0xFF, 0xFF, 0x89};
    smx_aid prefix = is_isim ? (smx_aid)SMX_ISIM_AID_PREFIX : (smx_aid)SMX_USIM_AID_PREFIX;
    if (!option_given(args, &new_aid_option)) {
        memcpy(prefix.bytes + prefix.len, ending, sizeof ending);
        prefix.len += sizeof ending;
        return prefix;
    }
    smx_aid aid = gp_aid_option(args, &new_aid_option);
    if (aid.len < prefix.len || memcmp(aid.bytes, prefix.bytes, prefix.len) != 0)
        fail("the AID of %s starts with %s", is_isim ? "an ISIM" : "a USIM, which has no --impi,",
             gp_hex(prefix.bytes, prefix.len));
    return aid;
}

static void choose_key(smx_milenage_key *key, const arguments *args)
{
    bool has_op = secret_given(args, &op_secret);
    if (has_op && secret_given(args, &opc_secret))
        fail_usage(args, "give OP or OPc, not both");
    bytes k = hex_secret(args, &k_secret, "subscriber's key", sizeof key->k, true);
    bytes variant = hex_secret(args, has_op ? &op_secret : &opc_secret, has_op ? "OP" : "OPc",
                               sizeof key->opc, true);
    if (has_op) {
        require(smx_milenage_key_from_op(smx_card_libcrypto(), key, k.data, variant.data));
    } else {
        memcpy(key->k, k.data, sizeof key->k);
        memcpy(key->opc, variant.data, sizeof key->opc);
    }
}

static size_t put_aid(uint8_t *out, const smx_aid *aid)
{
    out[0] = aid->len;
    memcpy(out + 1, aid->bytes, aid->len);
    return 1U + aid->len;
}

static int run_create(const arguments *args)
{
    const char *impi = option_value(args, &impi_option);
    smx_usim_profile *profile = allocate(sizeof *profile);
    *profile = (smx_usim_profile){.grant_count = GRANT_COUNT,
                                  .naf_count = NAF_COUNT,
                                  .max_jump = option_number(args, &jump_option, 1, UINT32_MAX, 0)};
    if (impi != NULL) {
        profile->impi = name_option(args, &impi_option, SMX_USIM_MAX_IMPI_LEN);
        profile->impi_len = strlen(impi);
    }
    smx_aid aid = new_aid(args, impi != NULL);
    usim_terminal *card = usim_connect(args);
    choose_key(&profile->key, args);
    usim_take_pin(profile->pin, args, &pin_secret, true);
    usim_take_pin(profile->adm, args, &usim_adm, true);
    session_authenticate(&card->token);

    uint8_t *data = allocate(USIM_MAX_DATA_LEN);
    size_t at = put_aid(data, &(smx_aid)SMX_USIM_MODULE), len;
    at += put_aid(data + at, &aid);
    require(smx_usim_parameters(data + at, USIM_MAX_DATA_LEN - at, &len, profile));
    smx_sw sw = usim_ask(card, SMX_INS_CREATE_INSTANCE, 0, 0, data, at + len);
    if (sw == SMX_SW_CONDITIONS_NOT_MET)
        fail("%s has the AID %s already, or is locked", card->token.place,
             gp_hex(aid.bytes, aid.len));
    usim_require(card, sw, "create the application");
    usim_print(format_string("%s\n", gp_hex(aid.bytes, aid.len)));
    return EXIT_DONE;
}

static int run_delete(const arguments *args)
{
    static const smx_aid first = SMX_DEFAULT_APPLICATION_AID;
    usim_terminal *card = usim_connect(args);
    smx_aid aid = usim_select(card);
    usim_require(card,
                 usim_ask(card, SMX_UICC_SELECT, SMX_SELECT_BY_NAME, 0, first.bytes, first.len),
                 "leave the application");
    session_authenticate(&card->token);
    usim_require(card,
                 usim_ask(card, SMX_INS_DELETE_INSTANCE, SMX_SELECT_BY_NAME, 0, aid.bytes, aid.len),
                 "delete the application");
    return EXIT_DONE;
}

static int run_pin(const arguments *args)
{
    uint8_t *pin = allocate(SMX_USIM_PIN_LEN);
    token_name(args);
    usim_take_pin(pin, args, &pin_secret, true);
    usim_terminal *card = usim_administer(args);
    usim_require(card,
                 usim_ask(card, SMX_UICC_RESET_RETRY_COUNTER, SMX_UICC_NEW_PIN_ONLY,
                          SMX_UICC_KEY_PIN, pin, SMX_USIM_PIN_LEN),
                 "set the PIN");
    return EXIT_DONE;
}

static const command create_command = {
    .name = "create",
    .summary = "Make a USIM or an ISIM, and print its AID",
    .operands = "NAME",
    .details = "It has room for 64 grants and for the keys of 32 NAFs. The secrets go to the\n"
               "token in clear.",
    .examples = USIM_CREATE_EXAMPLE "echo '00a40404 07 a0000000871002 00' | smx token apdu sim",
    .options = {TOKEN_OPTIONS, SECRET_OPTIONS(device_key), SECRET_OPTIONS(k_secret),
                SECRET_OPTIONS(opc_secret), SECRET_OPTIONS(op_secret), SECRET_OPTIONS(pin_secret),
                SECRET_OPTIONS(usim_adm), &new_aid_option, &impi_option, &jump_option},
    .run = run_create,
};

static const command pin_command = {
    .name = "pin",
    .summary = "Set a new PIN, also in place of a blocked one",
    .operands = "NAME",
    .details = "The PIN has 3 tries. The ADM key has 10, and nothing unblocks it.",
    .examples =
        USIM_CREATE_EXAMPLE "echo 4321 > pin; smx token usim pin sim --adm-file adm --pin-file pin",
    .options = {USIM_ADM_OPTIONS, SECRET_OPTIONS(pin_secret)},
    .run = run_pin,
};

static const command delete_command = {
    .name = "delete",
    .summary = "Delete a USIM or an ISIM with all its keys",
    .operands = "NAME",
    .examples = USIM_CREATE_EXAMPLE "smx token usim delete sim --device-key customary",
    .options = {TOKEN_OPTIONS, SECRET_OPTIONS(device_key), &usim_aid_option},
    .run = run_delete,
};

const command token_usim_command = {
    .name = "usim",
    .summary = "Personalise a USIM or an ISIM for GBA_U",
    .details = "It has the files and commands of GBA_U alone, so it cannot attach to a network.\n"
               "Applets use its keys as T/TAF 333 says, each for the NAFs that it is allowed.",
    .examples = USIM_ALLOW_EXAMPLE,
    .subcommands =
        (const command *const[]){&create_command, &usim_allow_command, &usim_revoke_command,
                                 &usim_grants_command, &pin_command, &delete_command, NULL},
};
