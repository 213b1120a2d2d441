/* smx token usim. Every question is asked before anything is written. */
#include <smx/libcrypto.h>
#include <smx/usim.h>
#include <string.h>

#include "cli/output.h"
#include "cli/token/gp.h"
#include "token/applets/applets.h"
#include "token/gba/constants.h"

enum {
    GRANT_COUNT = 64,
    NAF_COUNT = 32,
    MIN_PIN_LEN = 4,
    PROTOCOL_LEN = 5,
    NEXT_OCCURRENCE = 0x02,
    MAX_DATA_LEN = 2 * (1 + SMX_AID_MAX_LEN) + SMX_USIM_MAX_PARAMETERS_LEN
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
static const secret_options adm_secret = {
    {"adm", 0, "TEXT", .is_secret = true, .help = "the administrator's key, of 4 to 8 bytes"},
    {"adm-file", 0, "FILE",
     .help = "the same, from a file; what no option gives, smx\n"
             "asks for at the terminal"}};
static const option new_aid_option = {"aid", 0, "HEX",
                                      .help = "its AID; by default a0000000871002ffffffff89, with\n"
                                              "04 in place of 02 for an ISIM"};
static const option aid_option = {"aid", 0, "HEX",
                                  .help = "the USIM or ISIM, if there are several"};
static const option impi_option = {"impi", 0, "TEXT",
                                   .help = "make an ISIM with this private identity"};
static const option jump_option = {"max-jump", 0, "N",
                                   .help = "refuse a sequence number whose SEQ is more than N\n"
                                           "ahead; by default there is no limit"};
static const option applet_option = {"applet", 0, "HEX", .help = "the AID of the applet"};
static const option naf_option = {"naf", 0, "HOST", .help = "the NAF's domain name"};
static const option protocol_option = {"protocol", 0, "HEX",
                                       .help = "its Ua security protocol, of 5 bytes; by default\n"
                                               "0100000002, which is HTTP digest"};

#define ADM_OPTIONS TOKEN_OPTIONS, &aid_option, SECRET_OPTIONS(adm_secret)
#define GRANT_OPTIONS ADM_OPTIONS, &applet_option, &naf_option, &protocol_option

typedef struct {
    session token;
    size_t len; /* of the last reply's data */
    uint8_t reply[SMX_APDU_MAX_SHORT_LE + 2], request[9 + MAX_DATA_LEN];
} terminal;

static terminal *connect_terminal(const arguments *args)
{
    terminal *card = allocate(sizeof *card);
    card->token = session_connect(args);
    return card;
}

static smx_sw ask(terminal *card, uint8_t ins, uint8_t p1, uint8_t p2, const uint8_t *data,
                  size_t len)
{
    bool expects_data =
        ins == SMX_UICC_READ_RECORD || (ins == SMX_UICC_SELECT && p1 == SMX_SELECT_BY_NAME);
    smx_apdu apdu = {SMX_CLA_INTERINDUSTRY,
                     ins,
                     p1,
                     p2,
                     data,
                     len,
                     .le = expects_data ? SMX_APDU_MAX_SHORT_LE : 0,
                     .form =
                         len <= SMX_APDU_MAX_SHORT_DATA_LEN ? SMX_APDU_SHORT : SMX_APDU_EXTENDED};
    ULONG reply_len = sizeof card->reply;
    session_require(&card->token,
                    SKF_Transmit(card->token.device, card->request,
                                 (ULONG)smx_apdu_write(card->request, sizeof card->request, &apdu),
                                 card->reply, &reply_len));
    card->len = reply_len - 2;
    return (smx_sw)(card->reply[card->len] << 8 | card->reply[card->len + 1]);
}

static void require_done(const terminal *card, smx_sw sw, const char *what)
{
    if (sw == SMX_SW_NO_SPACE || sw == SMX_SW_STORAGE_FAILED)
        fail("%s cannot %s: its store %s", card->token.place, what,
             sw == SMX_SW_NO_SPACE ? "is full" : "has failed");
    if (sw != SMX_SW_OK)
        fail("%s refused to %s, with status %04x", card->token.place, what, sw);
}

static void print_text(const char *text)
{
    output out;
    output_open(&out, NULL, 0);
    output_write(&out, text, strlen(text));
    output_finish(&out);
}

/* As VERIFY has it. */
static void take_pin(uint8_t field[SMX_USIM_PIN_LEN], const arguments *args,
                     const secret_options *which, bool is_new)
{
    const char *what = which == &pin_secret ? "PIN" : "ADM key";
    bytes text = text_secret(args, which, what, is_new);
    if (text.len < MIN_PIN_LEN || text.len > SMX_USIM_PIN_LEN)
        fail("the %s has %zu byte%s, but needs %d to %d", what, text.len, plural(text.len),
             MIN_PIN_LEN, SMX_USIM_PIN_LEN);
    for (size_t i = 0; which == &pin_secret && i < text.len; i++) {
        if ((uint8_t)(text.data[i] - '0') > 9)
            fail("the PIN may hold nothing but digits");
    }
    memset(field, SMX_UICC_FILLER, SMX_USIM_PIN_LEN);
    memcpy(field, text.data, text.len);
}

/* Creating and deleting */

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
    terminal *card = connect_terminal(args);
    choose_key(&profile->key, args);
    take_pin(profile->pin, args, &pin_secret, true);
    take_pin(profile->adm, args, &adm_secret, true);
    session_authenticate(&card->token);

    uint8_t *data = allocate(MAX_DATA_LEN);
    size_t at = put_aid(data, &(smx_aid)SMX_USIM_MODULE), len;
    at += put_aid(data + at, &aid);
    require(smx_usim_parameters(data + at, MAX_DATA_LEN - at, &len, profile));
    smx_sw sw = ask(card, SMX_INS_CREATE_INSTANCE, 0, 0, data, at + len);
    if (sw == SMX_SW_CONDITIONS_NOT_MET)
        fail("%s has the AID %s already, or is locked", card->token.place,
             gp_hex(aid.bytes, aid.len));
    require_done(card, sw, "create the application");
    print_text(format_string("%s\n", gp_hex(aid.bytes, aid.len)));
    return EXIT_DONE;
}

/* Reads the AID from an ADF's template: 62 L { 82 02 .. .., 84 L AID, ... }. */
static smx_aid selected_aid(const terminal *card)
{
    const uint8_t *fcp = card->reply;
    smx_aid aid;
    if (card->len < 8 || fcp[0] != SMX_UICC_TAG_FCP || fcp[6] != SMX_UICC_TAG_AID ||
        fcp[7] > card->len - 8 || smx_applet_aid_from_bytes(&aid, fcp + 8, fcp[7]) != SMX_OK)
        fail("%s: that application is no USIM or ISIM", card->token.place);
    return aid;
}

/* Selects the ADF that --aid names, or else the only one. */
static smx_aid select_adf(terminal *card)
{
    const arguments *args = card->token.args;
    bool is_named = option_given(args, &aid_option);
    smx_aid name = is_named ? gp_aid_option(args, &aid_option) : (smx_aid)SMX_USIM_AID_PREFIX;
    name.len = is_named ? name.len : name.len - 1; /* what a USIM and an ISIM share */
    smx_sw sw =
        ask(card, SMX_UICC_SELECT, SMX_SELECT_BY_NAME, SMX_UICC_RETURN_FCP, name.bytes, name.len);
    if (sw == SMX_SW_NO_SUCH_APPLICATION)
        fail("%s has no %sUSIM or ISIM; see 'smx token usim create --help'", card->token.place,
             is_named ? "such " : "");
    require_done(card, sw, "select the application");
    smx_aid found = selected_aid(card);
    if (!smx_applet_aid_equal(&found, &name) &&
        ask(card, SMX_UICC_SELECT, SMX_SELECT_BY_NAME, SMX_UICC_RETURN_FCP | NEXT_OCCURRENCE,
            name.bytes, name.len) != SMX_SW_NO_SUCH_APPLICATION) {
        smx_aid other = selected_aid(card);
        fail("%s has several USIMs or ISIMs, such as %s and %s: give a whole AID with --aid",
             card->token.place, gp_hex(found.bytes, found.len), gp_hex(other.bytes, other.len));
    }
    return found;
}

static int run_delete(const arguments *args)
{
    static const smx_aid first = SMX_DEFAULT_APPLICATION_AID;
    terminal *card = connect_terminal(args);
    smx_aid aid = select_adf(card);
    require_done(card, ask(card, SMX_UICC_SELECT, SMX_SELECT_BY_NAME, 0, first.bytes, first.len),
                 "leave the application");
    session_authenticate(&card->token);
    require_done(card,
                 ask(card, SMX_INS_DELETE_INSTANCE, SMX_SELECT_BY_NAME, 0, aid.bytes, aid.len),
                 "delete the application");
    return EXIT_DONE;
}

/* The administrator's work */

static void log_in_as_adm(terminal *card, const uint8_t adm[SMX_USIM_PIN_LEN])
{
    smx_sw sw = ask(card, SMX_UICC_VERIFY, 0, SMX_UICC_KEY_ADM, adm, SMX_USIM_PIN_LEN);
    unsigned tries = sw ^ SMX_SW_TRIES_LEFT;
    if (tries == 0 || sw == SMX_SW_LOCKED)
        fail_check("%s: the ADM key is locked, with 0 tries left", card->token.place);
    if (tries <= 0xf)
        fail_check("%s: the ADM key is wrong; %u %s left", card->token.place, tries,
                   tries == 1 ? "try is" : "tries are");
    require_done(card, sw, "check the ADM key");
}

static terminal *administer(const arguments *args)
{
    terminal *card = connect_terminal(args);
    uint8_t *adm = allocate(SMX_USIM_PIN_LEN);
    select_adf(card);
    take_pin(adm, args, &adm_secret, false);
    log_in_as_adm(card, adm);
    return card;
}

static int run_pin(const arguments *args)
{
    uint8_t *pin = allocate(SMX_USIM_PIN_LEN);
    token_name(args);
    take_pin(pin, args, &pin_secret, true);
    terminal *card = administer(args);
    require_done(card,
                 ask(card, SMX_UICC_RESET_RETRY_COUNTER, SMX_UICC_NEW_PIN_ONLY, SMX_UICC_KEY_PIN,
                     pin, SMX_USIM_PIN_LEN),
                 "set the PIN");
    return EXIT_DONE;
}

static terminal *open_grants(const arguments *args)
{
    static const uint8_t id[] = {SMX_UICC_FID_AC_GBAUAPI >> 8, SMX_UICC_FID_AC_GBAUAPI & 0xFF};
    terminal *card = administer(args);
    smx_sw sw = ask(card, SMX_UICC_SELECT, 0, SMX_UICC_RETURN_NOTHING, id, sizeof id);
    if (sw == SMX_SW_NO_SUCH_FILE || sw == SMX_SW_SELECTED_INACTIVE)
        fail("%s: EF_AC_GBAUAPI is %s, so no applet has access", card->token.place,
             sw == SMX_SW_NO_SUCH_FILE ? "absent" : "deactivated");
    require_done(card, sw, "select EF_AC_GBAUAPI");
    return card;
}

/* False past the last record. A free record gives an empty NAF_ID. */
static bool read_grant(terminal *card, smx_usim_grant *grant, unsigned record)
{
    if (record > SMX_USIM_MAX_RECORDS)
        return false;
    smx_sw sw = ask(card, SMX_UICC_READ_RECORD, (uint8_t)record, SMX_UICC_ABSOLUTE_RECORD, NULL, 0);
    if (sw == SMX_APPLET_NO_RECORD)
        return false;
    require_done(card, sw, "read EF_AC_GBAUAPI");
    if (smx_usim_grant_read(grant, card->reply, card->len) != SMX_OK)
        grant->naf_id_len = 0;
    return true;
}

static void write_record(terminal *card, unsigned record,
                         const uint8_t content[SMX_USIM_RECORD_LEN])
{
    require_done(card,
                 ask(card, SMX_UICC_UPDATE_RECORD, (uint8_t)record, SMX_UICC_ABSOLUTE_RECORD,
                     content, SMX_USIM_RECORD_LEN),
                 "update EF_AC_GBAUAPI");
}

static smx_usim_grant chosen_grant(const arguments *args, uint8_t record[SMX_USIM_RECORD_LEN])
{
    static const uint8_t http_digest[PROTOCOL_LEN] = {0x01, 0x00, 0x00, 0x00, 0x02};
    smx_usim_grant grant = {.applet = gp_aid_option(args, &applet_option)};
    const char *host = option_required(args, &naf_option);
    size_t len = strlen(host);
    uint8_t *naf_id = memcpy(allocate(len + PROTOCOL_LEN), host, len);
    memcpy(naf_id + len,
           option_given(args, &protocol_option)
               ? hex_option(args, &protocol_option, PROTOCOL_LEN, PROTOCOL_LEN).data
               : http_digest,
           PROTOCOL_LEN);
    grant.naf_id = naf_id;
    grant.naf_id_len = len + PROTOCOL_LEN;
    if (len == 0 || smx_usim_grant_write(record, &grant) != SMX_OK)
        fail("--naf has %zu bytes, but needs 1 to %d", len,
             SMX_USIM_RECORD_LEN - 6 - grant.applet.len - PROTOCOL_LEN);
    return grant;
}

static bool are_equal(const smx_usim_grant *a, const smx_usim_grant *b)
{
    return a->naf_id_len == b->naf_id_len && smx_applet_aid_equal(&a->applet, &b->applet) &&
           memcmp(a->naf_id, b->naf_id, a->naf_id_len) == 0;
}

static int run_allow(const arguments *args)
{
    uint8_t content[SMX_USIM_RECORD_LEN];
    smx_usim_grant wanted = chosen_grant(args, content), found;
    terminal *card = open_grants(args);
    unsigned record, free_record = 0;
    /* Or else two runs at once could take the same record. */
    session_require(&card->token, SKF_LockDev(card->token.device, SMX_LINK_FOR_EVER));
    for (record = 1; read_grant(card, &found, record); record++) {
        if (are_equal(&wanted, &found))
            return EXIT_DONE;
        if (free_record == 0 && found.naf_id_len == 0)
            free_record = record;
    }
    if (free_record == 0)
        fail("%s: all %u grants are taken; see 'smx token usim revoke --help'", card->token.place,
             record - 1);
    write_record(card, free_record, content);
    return EXIT_DONE;
}

static int run_revoke(const arguments *args)
{
    uint8_t content[SMX_USIM_RECORD_LEN];
    smx_usim_grant unwanted = chosen_grant(args, content), found;
    terminal *card = open_grants(args);
    bool was_there = false;
    memset(content, SMX_UICC_FILLER, sizeof content);
    session_require(&card->token, SKF_LockDev(card->token.device, SMX_LINK_FOR_EVER));
    for (unsigned record = 1; read_grant(card, &found, record); record++) {
        if (are_equal(&unwanted, &found)) {
            write_record(card, record, content);
            was_there = true;
        }
    }
    if (!was_there)
        fail("%s has no such grant; see 'smx token usim grants'", card->token.place);
    return EXIT_DONE;
}

/* A card's bytes must not steer a terminal, or pass for another field or line. */
static const char *as_word(const uint8_t *name, size_t len)
{
    char *word = allocate(4 * len + 1), *end = word;
    for (size_t i = 0; i < len; i++) {
        if (name[i] > ' ' && name[i] <= '~' && name[i] != '\\')
            *end++ = (char)name[i];
        else
            end = stpcpy(end, format_string("\\x%02x", name[i]));
    }
    return word;
}

static int run_grants(const arguments *args)
{
    terminal *card = open_grants(args);
    const char *lines = "";
    smx_usim_grant grant;
    for (unsigned record = 1; read_grant(card, &grant, record); record++) {
        size_t host_len = grant.naf_id_len > PROTOCOL_LEN ? grant.naf_id_len - PROTOCOL_LEN : 0;
        if (grant.naf_id_len != 0)
            lines =
                format_string("%s%s %s %s\n", lines, gp_hex(grant.applet.bytes, grant.applet.len),
                              as_word(grant.naf_id, host_len),
                              gp_hex(grant.naf_id + host_len, grant.naf_id_len - host_len));
    }
    print_text(lines);
    return EXIT_DONE;
}

#define CREATE_EXAMPLE                                                   \
    "smx token init sim\n"                                               \
    "openssl rand -hex 16 > ki; openssl rand -hex 16 > opc\n"            \
    "echo 1234 > pin; echo 87654321 > adm\n"                             \
    "smx token usim create sim --device-key customary --ki-file ki \\\n" \
    "    --opc-file opc --pin-file pin --adm-file adm\n"
#define GRANT_EXAMPLE " sim --adm-file adm --applet f00000000101 \\\n    --naf naf.example"
#define ALLOW_EXAMPLE CREATE_EXAMPLE "smx token usim allow" GRANT_EXAMPLE

static const command create_command = {
    .name = "create",
    .summary = "Make a USIM or an ISIM, and print its AID",
    .operands = "NAME",
    .details = "It has room for 64 grants and for the keys of 32 NAFs. The secrets go to the\n"
               "token in clear.",
    .examples = CREATE_EXAMPLE "echo '00a40404 07 a0000000871002 00' | smx token apdu sim",
    .options = {TOKEN_OPTIONS, SECRET_OPTIONS(device_key), SECRET_OPTIONS(k_secret),
                SECRET_OPTIONS(opc_secret), SECRET_OPTIONS(op_secret), SECRET_OPTIONS(pin_secret),
                SECRET_OPTIONS(adm_secret), &new_aid_option, &impi_option, &jump_option},
    .run = run_create,
};

static const command allow_command = {
    .name = "allow",
    .summary = "Let an applet use the key that is shared with a NAF",
    .operands = "NAME",
    .examples = ALLOW_EXAMPLE,
    .options = {GRANT_OPTIONS},
    .run = run_allow,
};

static const command revoke_command = {
    .name = "revoke",
    .summary = "Take a grant back",
    .operands = "NAME",
    .examples = ALLOW_EXAMPLE "\nsmx token usim revoke" GRANT_EXAMPLE,
    .options = {GRANT_OPTIONS},
    .run = run_revoke,
};

static const command grants_command = {
    .name = "grants",
    .summary = "List each grant's applet, NAF and protocol",
    .operands = "NAME",
    .examples = ALLOW_EXAMPLE "\nsmx token usim grants sim --adm-file adm",
    .options = {ADM_OPTIONS},
    .run = run_grants,
};

static const command pin_command = {
    .name = "pin",
    .summary = "Set a new PIN, also in place of a blocked one",
    .operands = "NAME",
    .details = "The PIN has 3 tries. The ADM key has 10, and nothing unblocks it.",
    .examples =
        CREATE_EXAMPLE "echo 4321 > pin; smx token usim pin sim --adm-file adm --pin-file pin",
    .options = {ADM_OPTIONS, SECRET_OPTIONS(pin_secret)},
    .run = run_pin,
};

static const command delete_command = {
    .name = "delete",
    .summary = "Delete a USIM or an ISIM with all its keys",
    .operands = "NAME",
    .examples = CREATE_EXAMPLE "smx token usim delete sim --device-key customary",
    .options = {TOKEN_OPTIONS, SECRET_OPTIONS(device_key), &aid_option},
    .run = run_delete,
};

const command token_usim_command = {
    .name = "usim",
    .summary = "Personalise a USIM or an ISIM for GBA_U",
    .details = "It has the files and commands of GBA_U alone, so it cannot attach to a network.\n"
               "Applets use its keys as T/TAF 333 says, each for the NAFs that it is allowed.",
    .examples = ALLOW_EXAMPLE,
    .subcommands = (const command *const[]){&create_command, &allow_command, &revoke_command,
                                            &grants_command, &pin_command, &delete_command, NULL},
};
