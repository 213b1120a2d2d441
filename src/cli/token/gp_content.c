/* smx token gp list, load, install and delete. */
#include <string.h>

#include "cli/commands/sm2.h"
#include "cli/token/gp.h"

enum {
    MAX_LOAD_FILE_LEN = (1 << 24) - 1,
    MAX_PARAMETERS_LEN = 512
};

static const option load_file_option = {"load-file", 0, "AID", .help = "the load file"};
static const option module_option = {"module", 0, "AID",
                                     .help = "the applet's code, which the card must have"};
static const option aid_option = {"aid", 0, "AID", .help = "the new instance"};
static const option doomed_option = {"aid", 0, "AID", .help = "the instance, domain or load file"};
static const option into_option = {"into", 0, "AID",
                                   .help = "the domain that gets it, if not the one opened"};
static const secret_options parameters = {
    {"parameters", 0, "HEX", .is_secret = true, .help = "for the applet"},
    {"parameters-file", 0, "FILE", .help = "a file that holds them, in hex"}};
static const option privileges_option = {"privileges", 0, "LIST",
                                         .help =
                                             "makes a security domain: domain, or any of dap,\n"
                                             "mandated-dap, delegated and authorized, with commas"};
static const option with_instances_option = {"with-instances",
                                             .help = "also delete a load file's instances"};
static const option token_key_option = {"token-key", 0, "FILE",
                                        .help = "the issuer's SM2 key, to sign the token that a\n"
                                                "domain with delegated management needs"};
static const option dap_key_option = {"dap-key", 0, "FILE", .help = "an SM2 key to sign the file"};
static const option dap_domain_option = {"dap-domain", 0, "AID",
                                         .help = "who verifies that, if not the file's domain"};

#define SIGNING_OPTIONS &token_key_option, &gp_passphrase_option

/* Each name comes before those that it implies. */
static const choice privilege_names[] = {{"mandated-dap", SMX_GP_MANDATED_DAP},
                                         {"dap", SMX_GP_DAP_VERIFICATION},
                                         {"delegated", SMX_GP_DELEGATED_MANAGEMENT},
                                         {"authorized", SMX_GP_AUTHORIZED_MANAGEMENT},
                                         {"domain", SMX_GP_SECURITY_DOMAIN}};

#define PRIVILEGES_END (privilege_names + sizeof privilege_names / sizeof *privilege_names)

static const char *name_of_life(const smx_gp_entry *entry, smx_gp_listing which)
{
    if (which == SMX_GP_LOAD_FILES)
        return "loaded";
    bool of_card = which == SMX_GP_THE_ISSUER;
    if (!of_card && (entry->life & SMX_GP_LOCKED))
        return "locked";
    switch (entry->life) {
    case SMX_GP_CARD_OP_READY:
        return "op-ready";
    case SMX_GP_INSTALLED:
        return "installed";
    case SMX_GP_SELECTABLE:
        return of_card ? "initialized" : "selectable";
    case SMX_GP_PERSONALIZED:
        return of_card ? "secured" : "personalized";
    case SMX_GP_CARD_LOCKED:
        return "card-locked";
    default:
        return gp_hex(&entry->life, 1);
    }
}

static void print_aid(const char *label, const smx_aid *aid)
{
    if (aid->len != 0)
        printf(" %s%s", label, gp_hex(aid->bytes, aid->len));
}

static void print_entry(void *listing, const smx_gp_entry *entry)
{
    smx_gp_listing which = *(const smx_gp_listing *)listing;
    bool is_domain = entry->privileges & SMX_GP_SECURITY_DOMAIN;
    const char *kind = is_domain ? "domain" : "application";
    if (which != SMX_GP_APPLICATIONS)
        kind = which == SMX_GP_THE_ISSUER ? "issuer" : "load-file";
    printf("%s %s %s", kind, gp_hex(entry->aid.bytes, entry->aid.len), name_of_life(entry, which));
    if (!is_domain) {
        print_aid("load-file=", &entry->load_file);
        print_aid("domain=", &entry->domain);
    }
    uint32_t shown = SMX_GP_SECURITY_DOMAIN;
    for (const choice *name = privilege_names; name < PRIVILEGES_END; name++) {
        uint32_t bits = (uint32_t)name->value;
        if ((entry->privileges & bits) == bits && (shown & bits) != bits) {
            printf("%s%s", shown == SMX_GP_SECURITY_DOMAIN ? " privileges=" : ",", name->name);
            shown |= bits;
        }
    }
    printf("\n");
}

static int run_list(const arguments *args)
{
    smx_gp_listing listings[] = {SMX_GP_THE_ISSUER, SMX_GP_APPLICATIONS, SMX_GP_LOAD_FILES};
    gp_channel channel = gp_open(args);
    for (size_t i = 0; i < sizeof listings / sizeof *listings; i++)
        gp_require(&channel, smx_gp_list(channel.host, listings[i], print_entry, &listings[i]),
                   &(gp_refusals){.what = "list its content"});
    return EXIT_DONE;
}

/* NULL if the option was not given. */
static const smx_sm2_private_key *signing_key(const arguments *args, const option *which)
{
    if (!option_given(args, which))
        return NULL;
    key_file file = gp_key_file(args, which);
    return sm2_read_private_key(&file, args);
}

static void add_token(smx_gp_request *request, const smx_sm2_private_key *key)
{
    if (key == NULL)
        return;
    uint8_t *token = allocate(SMX_SM2_SIGNATURE_LEN);
    smx_status status = smx_gp_token_sign(key, token, request, NULL);
    if (status == SMX_ERR_INPUT_TOO_LONG)
        fail("the parameters are too long for a token, which signs at most 255 bytes in all");
    require(status);
    request->token = token;
}

static int print_receipt(const smx_gp_receipt *receipt)
{
    if (receipt->counter != 0)
        printf("receipt %s counter=%u card=%s\n", gp_hex(receipt->mac, sizeof receipt->mac),
               receipt->counter, gp_hex(receipt->card_data, receipt->card_data_len));
    return EXIT_DONE;
}

static int run_load(const arguments *args)
{
    uint8_t hash[SMX_SM3_DIGEST_LEN];
    smx_gp_request request = {.operation = SMX_GP_LOAD,
                              .load_file = gp_aid_option(args, &load_file_option),
                              .hash = hash};
    smx_gp_dap dap = {0};
    if (option_given(args, &into_option))
        request.domain = gp_aid_option(args, &into_option);
    if (option_given(args, &dap_domain_option)) {
        option_required(args, &dap_key_option);
        dap.domain = gp_aid_option(args, &dap_domain_option);
    }
    const smx_sm2_private_key *token_key = signing_key(args, &token_key_option);
    const smx_sm2_private_key *dap_key = signing_key(args, &dap_key_option);
    const char *path = option_value(args, &input_option);
    bytes file = input_load(path, MAX_LOAD_FILE_LEN, "a load file");
    if (file.len == 0)
        fail("%s is empty", input_name(path));
    smx_sm3(hash, file.data, file.len);

    gp_channel channel = gp_open(args);
    if (request.domain.len == 0)
        request.domain = channel.domain;
    smx_aid verifier = dap.domain.len != 0 ? dap.domain : request.domain;
    if (dap_key != NULL)
        require(smx_gp_dap_sign(dap_key, &dap, &verifier, hash, NULL));
    add_token(&request, token_key);
    smx_gp_receipt receipt;
    gp_require(&channel,
               smx_gp_load(channel.host, &receipt, &request, &dap, dap_key != NULL ? 1 : 0,
                           file.data, file.len),
               &(gp_refusals){"load the file",
                              "the AID is taken, a token or a DAP is missing or wrong, the domain "
                              "lacks the right, or the card is locked",
                              "there is no such domain"});
    return print_receipt(&receipt);
}

static int manage(const arguments *args, smx_gp_request *request, const gp_refusals *refusals)
{
    smx_gp_receipt receipt;
    add_token(request, signing_key(args, &token_key_option));
    gp_channel channel = gp_open(args);
    gp_require(&channel, smx_gp_manage(channel.host, &receipt, request), refusals);
    return print_receipt(&receipt);
}

static uint32_t chosen_privileges(const arguments *args)
{
    uint32_t privileges = 0;
    for (const char *list = option_value(args, &privileges_option); list != NULL;) {
        size_t len = strcspn(list, ",");
        const choice *name = privilege_names;
        while (name < PRIVILEGES_END &&
               (strlen(name->name) != len || memcmp(name->name, list, len) != 0))
            name++;
        if (name == PRIVILEGES_END)
            fail_usage(args,
                       format_string("'%.*s' is no privilege: take domain, dap, mandated-dap, "
                                     "delegated or authorized",
                                     (int)len, list));
        privileges |= (uint32_t)name->value;
        list = list[len] == ',' ? list + len + 1 : NULL;
    }
    const uint32_t both = SMX_GP_DELEGATED_MANAGEMENT | SMX_GP_AUTHORIZED_MANAGEMENT;
    if ((privileges & both) == both)
        fail_usage(args, "management is either delegated or authorized");
    return privileges;
}

static int run_install(const arguments *args)
{
    smx_gp_request request = {SMX_GP_INSTALL, SMX_GP_DOMAIN_LOAD_FILE, SMX_GP_DOMAIN_MODULE,
                              gp_aid_option(args, &aid_option),
                              .privileges = chosen_privileges(args)};
    if (request.privileges == 0 || option_given(args, &load_file_option))
        request.load_file = gp_aid_option(args, &load_file_option);
    if (request.privileges == 0 || option_given(args, &module_option))
        request.module = gp_aid_option(args, &module_option);
    if (secret_given(args, &parameters)) {
        bytes value = hex_secret(args, &parameters, "parameters", ANY_LENGTH, false);
        if (value.len > MAX_PARAMETERS_LEN)
            fail("the parameters have %zu bytes, but may have %d", value.len, MAX_PARAMETERS_LEN);
        request.parameters = value.data;
        request.parameters_len = value.len;
    }
    return manage(args, &request,
                  &(gp_refusals){"install",
                                 "the AID is taken, a token is missing or wrong, the domain lacks "
                                 "the right, or the card is locked",
                                 "it has no such load file, or no code for that module"});
}

static int run_delete(const arguments *args)
{
    smx_gp_request request = {.operation = option_given(args, &with_instances_option)
                                               ? SMX_GP_DELETE_WITH_INSTANCES
                                               : SMX_GP_DELETE,
                              .aid = gp_aid_option(args, &doomed_option)};
    return manage(args, &request,
                  &(gp_refusals){"delete",
                                 "something depends on it, a token is missing or wrong, the domain "
                                 "lacks the right, or the card is locked",
                                 "nothing has that AID"});
}

const command gp_list_command = {
    .name = "list",
    .summary = "List the domains, applications and load files",
    .operands = "NAME",
    .details = "Each line has a kind, an AID and a state. The issuer's state is the card's.",
    .examples = GP_INIT_EXAMPLE "smx token gp list sim --gp-key-file gp.key",
    .options = {GP_OPTIONS},
    .run = run_list,
};

const command gp_load_command = {
    .name = "load",
    .summary = "Load a file, whole or not at all",
    .operands = "NAME",
    .details = "A software token verifies and keeps up to 256 KiB, and runs none of it.",
    .examples = GP_INIT_EXAMPLE "smx token gp load sim --gp-key-file gp.key \\\n"
                                "    --load-file f000000001 -i report.txt",
    .options = {GP_OPTIONS, &load_file_option, &input_option, &into_option, &dap_key_option,
                &dap_domain_option, SIGNING_OPTIONS},
    .run = run_load,
};

const command gp_install_command = {
    .name = "install",
    .summary = "Install an applet or a security domain, and make it selectable",
    .operands = "NAME",
    .details = "An applet needs --load-file and --module, and a domain --privileges. A new\n"
               "domain opens with the issuer's key until it gets its own.",
    .examples = GP_INIT_EXAMPLE "smx token gp install sim --gp-key-file gp.key \\\n"
                                "    --aid f000000002 --privileges delegated,dap",
    .options = {GP_OPTIONS, &aid_option, &load_file_option, &module_option,
                SECRET_OPTIONS(parameters), &privileges_option, SIGNING_OPTIONS},
    .run = run_install,
};

const command gp_delete_command = {
    .name = "delete",
    .summary = "Delete an application, an empty domain or a load file",
    .operands = "NAME",
    .details = "All that an application has stored goes with it.",
    .examples = GP_INIT_EXAMPLE "smx token gp install sim --gp-key-file gp.key \\\n"
                                "    --aid f000000002 --privileges domain\n"
                                "smx token gp delete sim --gp-key-file gp.key --aid f000000002",
    .options = {GP_OPTIONS, &doomed_option, &with_instances_option, SIGNING_OPTIONS},
    .run = run_delete,
};
