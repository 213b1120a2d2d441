/* smx token list and info. Neither needs a PIN. */
#include <stdio.h>
#include <string.h>

#include "cli/token/token.h"

static void print_line(const char *label, const char *text)
{
    printf("%s", label);
    print_escaped(stdout, text);
    putchar('\n');
}

static bool print_device(void *state, const char *name)
{
    (void)state;
    print_line("", name);
    return true;
}

static int run_list(const arguments *args)
{
    (void)args;
    smx_status status = smx_devices_list(true, print_device, NULL);
    if (status == SMX_ERR_STORE_IO)
        fail_errno("cannot read the folder of tokens");
    require(status);
    return EXIT_DONE;
}

#define PRINT_FIELD(label, field) \
    print_line(label, format_string("%.*s", (int)sizeof(field), (const char *)(field)))

static void print_pin(const session *token, const char *label, ULONG role)
{
    ULONG max, left;
    BOOL is_first;
    session_require(token, SKF_GetPINInfo(token->application, role, &max, &left, &is_first));
    printf("  %s PIN: %u of %u tries left%s\n", label, left, max, left == 0 ? ", locked" : "");
}

static void print_container(session token, LPSTR name)
{
    static const char *const types[] = {
        [SKFX_CONTAINER_RSA] = "RSA", [SKFX_CONTAINER_SM2] = "SM2", [SKFX_CONTAINER_SM9] = "SM9"};
    static const key_pair *const pairs[] = {&signing_pair, &encryption_pair};
    session_enter_container(&token, name);
    print_line("  container: ", (const char *)name);
    ULONG type = container_type(&token);
    for (size_t i = 0; i < 2 && type != SKFX_CONTAINER_EMPTY; i++)
        if (container_has_key(&token, pairs[i]))
            printf("    %s key: %s%s\n", pairs[i]->name,
                   type <= SKFX_CONTAINER_SM9 ? types[type] : "unknown",
                   container_has_certificate(&token, pairs[i]) ? ", with a certificate" : "");
    SKF_CloseContainer(token.container);
}

static void print_application(session token, LPSTR name)
{
    session_enter_application(&token, name);
    print_line("application: ", (const char *)name);
    print_pin(&token, "user", USER_TYPE);
    print_pin(&token, "admin", ADMIN_TYPE);
    for (LPSTR each = session_containers(&token); *each != '\0'; each = next_name(each))
        print_container(token, each);
    for (LPSTR each = session_files(&token); *each != '\0'; each = next_name(each))
        print_line("  file: ", (const char *)each);
    SKF_CloseApplication(token.application);
}

static int run_info(const arguments *args)
{
    session token = session_connect(args);
    DEVINFO about;
    session_require(&token, SKF_GetDevInfo(token.device, &about));
    LPSTR applications = session_applications(&token);
    print_line("name: ", token.name);
    const char *path = token_file(token.name);
    if (path != NULL)
        print_line("file: ", path);
    PRINT_FIELD("label: ", about.Label);
    PRINT_FIELD("manufacturer: ", about.Manufacturer);
    PRINT_FIELD("serial number: ", about.SerialNumber);
    printf("phase: %s\n", applications[0] == '\0' ? "factory" : "application");
    for (LPSTR each = applications; *each != '\0'; each = next_name(each))
        print_application(token, each);
    return EXIT_DONE;
}

const command token_list_command = {
    .name = "list",
    .summary = "Name the software tokens, and the readers that hold a card",
    .examples = "smx token init work\nsmx token list",
    .run = run_list,
};

const command token_info_command = {
    .name = "info",
    .summary = "Show a token's applications, PIN tries, containers and keys",
    .operands = "NAME",
    .examples = TOKEN_KEYGEN_EXAMPLE "smx token info work",
    .options = {TOKEN_OPTIONS},
    .run = run_info,
};
