/* From the command line to an open token, application and container. */
#include <stdlib.h>
#include <string.h>

#include "cli/token/token.h"
#include "token/host/host.h"

const option token_passphrase_option = {"passphrase-file", 0, "FILE",
                                        .help =
                                            "its first line is the token's passphrase; without\n"
                                            "it, smx asks at the terminal if it needs one"};
const option app_option = {"app", 0, "NAME", .help = "the application, if there are several"};
const option container_option = {"container", 0, "NAME",
                                 .help = "the container, if there are several"};
const option new_container_option = {"container", 0, "NAME",
                                     .help = "the container, which is made if need be"};

/* The process has one connection. Ending it makes a reader's card forget the login. */
static DEVHANDLE open_device;
static smx_link *open_link;

static void disconnect(void)
{
    if (open_device != NULL)
        SKF_DisConnectDev(open_device);
    smx_link_close(open_link);
}

const char *token_name(const arguments *args)
{
    if (args->operand_count == 0)
        fail_usage(args, "name the token");
    if (args->operand_count > 1)
        fail_usage(args, format_string("unexpected argument '%s'", args->operands[1]));
    return args->operands[0];
}

const char *token_file(const char *name)
{
    char *path;
    uint64_t stamp;
    if (!smx_soft_token_stamp(&stamp, name) || smx_soft_token_path(&path, name) != SMX_OK)
        return NULL;
    const char *kept = format_string("%s", path);
    free(path);
    return kept;
}

void token_require(const char *name, smx_status status)
{
    if (status == SMX_ERR_NO_DEVICE)
        fail("there is no token '%s'; see 'smx token list'", name);
    if (status == SMX_ERR_BAD_PASSPHRASE)
        fail_check("token '%s': the passphrase is wrong", name);
    if (status != SMX_OK)
        (status == SMX_ERR_STORE_IO || status == SMX_ERR_PASSPHRASE_FILE ? fail_errno : fail)(
            "token '%s': %s", name, smx_status_string(status));
}

static smx_status open_as_device(const char *name, const smx_passphrase *words)
{
    return smx_skf_connect(&open_device, name, words);
}

static smx_status open_as_link(const char *name, const smx_passphrase *words)
{
    return smx_link_open(&open_link, name, words);
}

static void open_token(const arguments *args,
                       smx_status (*attempt)(const char *, const smx_passphrase *))
{
    const char *name = token_name(args);
    smx_status status = option_given(args, &token_passphrase_option) ? SMX_ERR_PASSPHRASE_NEEDED
                                                                     : attempt(name, NULL);
    if (status == SMX_ERR_PASSPHRASE_NEEDED) {
        bytes text = passphrase(args, &token_passphrase_option,
                                format_string("Passphrase for token '%s'", name), false);
        status = attempt(name, &(smx_passphrase){text.data, text.len, NULL});
        if (status == SMX_ERR_BAD_PASSPHRASE)
            fail_check("token '%s': the passphrase is wrong%s", name,
                       advice_on_wrong_secret(text.data, text.len));
    }
    token_require(name, status);
    const char *path = token_file(name);
    if (path != NULL)
        input_spare(path);
    if (atexit(disconnect) != 0)
        fail("out of memory");
}

smx_link *token_link(const arguments *args)
{
    open_token(args, open_as_link);
    return open_link;
}

session session_connect(const arguments *args)
{
    open_token(args, open_as_device);
    const char *name = token_name(args);
    return (session){.args = args,
                     .name = name,
                     .place = format_string("token '%s'", name),
                     .device = open_device};
}

void session_require(const session *token, ULONG result)
{
    if (result != SAR_OK)
        fail("%s: %s", token->place, smx_skf_result_string(result));
}

LPSTR name_option(const arguments *args, const option *which, size_t max_len)
{
    const char *name = option_required(args, which);
    size_t len = strlen(name);
    if (len == 0 || len > max_len)
        fail("--%s has %zu bytes, but needs 1 to %zu", which->name, len, max_len);
    return (LPSTR)format_string("%s", name);
}

static LPSTR list_names(const session *token, ULONG (*enumerate)(HANDLE, LPSTR, ULONG *),
                        HANDLE owner)
{
    /* Another process may add a name between two calls. */
    for (ULONG size = 4096;;) {
        LPSTR names = allocate(size);
        ULONG result = enumerate(owner, names, &size);
        if (result != SAR_BUFFER_TOO_SMALL) {
            session_require(token, result);
            return names;
        }
    }
}

LPSTR session_applications(const session *token)
{
    return list_names(token, SKF_EnumApplication, token->device);
}

LPSTR session_containers(const session *token)
{
    return list_names(token, SKF_EnumContainer, token->application);
}

LPSTR session_files(const session *token)
{
    return list_names(token, SKF_EnumFiles, token->application);
}

LPSTR next_name(LPSTR name)
{
    return name + strlen((const char *)name) + 1;
}

static LPSTR only_name(const session *token, LPSTR names, const option *which, const char *what)
{
    if (names[0] == '\0')
        fail("%s has no %s; see 'smx token --help'", token->place, what);
    if (next_name(names)[0] != '\0')
        fail("%s has several %ss: give --%s", token->place, what, which->name);
    return names;
}

static void enter(session *token, const char *what, LPSTR name)
{
    token->place = format_string("%s, %s '%s'", token->place, what, (const char *)name);
}

void session_enter_application(session *token, LPSTR name)
{
    enter(token, "application", name);
    session_require(token, SKF_OpenApplication(token->device, name, &token->application));
}

void session_enter_container(session *token, LPSTR name)
{
    enter(token, "container", name);
    session_require(token, SKF_OpenContainer(token->application, name, &token->container));
}

session session_open_application(const arguments *args)
{
    session token = session_connect(args);
    LPSTR name = option_given(args, &app_option)
                     ? name_option(args, &app_option, SMX_APPLICATION_NAME_LEN)
                     : only_name(&token, session_applications(&token), &app_option, "application");
    session_enter_application(&token, name);
    return token;
}

void session_open_container(session *token)
{
    LPSTR name = option_given(token->args, &container_option)
                     ? name_option(token->args, &container_option, SMX_CONTAINER_NAME_LEN)
                     : only_name(token, session_containers(token), &container_option, "container");
    session_enter_container(token, name);
}

void session_make_container(session *token)
{
    LPSTR name = name_option(token->args, &new_container_option, SMX_CONTAINER_NAME_LEN);
    session_log_in(token);
    enter(token, "container", name);
    ULONG result = SKF_CreateContainer(token->application, name, &token->container);
    if (result != SAR_OK &&
        SKF_OpenContainer(token->application, name, &token->container) != SAR_OK)
        session_require(token, result);
}
