/* Logging in, and smx token pin. */
#include <stdio.h>
#include <string.h>

#include "cli/token/token.h"

const secret_options user_pin = {{"pin", 0, "TEXT", .is_secret = true,
                                  .help = "the PIN; other users can glimpse a command line"},
                                 {"pin-file", 0, "FILE",
                                  .help = "its first line is the PIN; with neither option,\n"
                                          "smx asks at the terminal"}};
const secret_options admin_pin = {
    {"admin-pin", 0, "TEXT", .is_secret = true, .help = "the PIN that can unblock the user's"},
    {"admin-pin-file", 0, "FILE", .help = "the same, from a file"}};
static const secret_options next_pin = {
    {"new-pin", 0, "TEXT", .is_secret = true, .help = "the new PIN, of 6 to 16 bytes"},
    {"new-pin-file", 0, "FILE", .help = "the same, from a file"}};
const option admin_option = {"admin", .help = "the admin PIN is meant, not the user's"};

static const char *role_name(ULONG role)
{
    return role == ADMIN_TYPE ? "admin PIN" : "user PIN";
}

/* SKF would cut a PIN short at a zero byte. */
static LPSTR take_pin(const arguments *args, const secret_options *which, const char *what,
                      bool is_new)
{
    bytes pin = text_secret(args, which, what, is_new);
    if (pin.len < SMX_MIN_PIN_LEN || pin.len > SMX_MAX_PIN_LEN)
        (is_new ? fail : fail_check)("the %s has %zu byte%s, but a PIN has %d to %d%s", what,
                                     pin.len, plural(pin.len), SMX_MIN_PIN_LEN, SMX_MAX_PIN_LEN,
                                     is_new ? "" : "; it was not tried");
    if (memchr(pin.data, '\0', pin.len) != NULL)
        fail("the %s holds a zero byte", what);
    return memcpy(allocate(pin.len + 1), pin.data, pin.len);
}

LPSTR new_pin(const arguments *args, const secret_options *which, const char *what)
{
    return take_pin(args, which, what, true);
}

static void require_pin(const session *token, ULONG role, const BYTE *pin, ULONG result,
                        ULONG tries)
{
    if (result == SAR_PIN_INCORRECT)
        fail_check("%s: the %s is wrong; %u %s left%s", token->place, role_name(role), tries,
                   tries == 1 ? "try is" : "tries are",
                   advice_on_wrong_secret(pin, strlen((const char *)pin)));
    if (result == SAR_PIN_LOCKED)
        fail_check("%s: the %s is locked, with 0 tries left%s", token->place, role_name(role),
                   role == USER_TYPE ? "; see 'smx token pin unblock --help'" : "");
    session_require(token, result);
}

static void verify(const session *token, ULONG role)
{
    ULONG tries = 0;
    LPSTR pin = take_pin(token->args, &user_pin, role_name(role), false);
    ULONG result = SKF_VerifyPIN(token->application, role, pin, &tries);
    require_pin(token, role, pin, result, tries);
}

void session_log_in(const session *token)
{
    verify(token, USER_TYPE);
}

static ULONG chosen_role(const arguments *args)
{
    return option_given(args, &admin_option) ? ADMIN_TYPE : USER_TYPE;
}

void session_log_in_as_chosen(const session *token)
{
    verify(token, chosen_role(token->args));
}

static int run_verify(const arguments *args)
{
    session token = session_open_application(args);
    session_log_in_as_chosen(&token);
    printf("PIN OK\n");
    return EXIT_DONE;
}

static int run_change(const arguments *args)
{
    session token = session_open_application(args);
    ULONG role = chosen_role(args), tries = 0;
    LPSTR old = take_pin(args, &user_pin, role_name(role), false);
    ULONG result =
        SKF_ChangePIN(token.application, role, old, new_pin(args, &next_pin, "new PIN"), &tries);
    require_pin(&token, role, old, result, tries);
    return EXIT_DONE;
}

static int run_unblock(const arguments *args)
{
    session token = session_open_application(args);
    ULONG tries = 0;
    LPSTR admin = take_pin(args, &admin_pin, role_name(ADMIN_TYPE), false);
    ULONG result =
        SKF_UnblockPIN(token.application, admin, new_pin(args, &next_pin, "new user PIN"), &tries);
    require_pin(&token, ADMIN_TYPE, admin, result, tries);
    return EXIT_DONE;
}

#define VERIFY_EXAMPLE TOKEN_INIT_EXAMPLE "smx token pin verify work --pin-file pin"
#define NEW_PIN_EXAMPLE TOKEN_INIT_EXAMPLE "echo 'new secret' > new-pin\n"

static const command verify_command = {
    .name = "verify",
    .summary = "Check a PIN",
    .operands = "NAME",
    .details = "A wrong PIN costs a try, and the right one restores them all.",
    .examples = VERIFY_EXAMPLE,
    .options = {APP_OPTIONS, &admin_option, SECRET_OPTIONS(user_pin)},
    .run = run_verify,
};

static const command change_command = {
    .name = "change",
    .summary = "Change a PIN",
    .operands = "NAME",
    .examples = NEW_PIN_EXAMPLE "smx token pin change work --pin-file pin --new-pin-file new-pin",
    .options = {APP_OPTIONS, &admin_option, SECRET_OPTIONS(user_pin), SECRET_OPTIONS(next_pin)},
    .run = run_change,
};

static const command unblock_command = {
    .name = "unblock",
    .summary = "Set a new user PIN, with all its tries, by the admin PIN",
    .operands = "NAME",
    .examples = NEW_PIN_EXAMPLE
    "smx token pin unblock work --admin-pin-file admin-pin --new-pin-file new-pin",
    .options = {APP_OPTIONS, SECRET_OPTIONS(admin_pin), SECRET_OPTIONS(next_pin)},
    .run = run_unblock,
};

const command token_pin_command = {
    .name = "pin",
    .summary = "Check, change or unblock a PIN",
    .examples = VERIFY_EXAMPLE,
    .subcommands =
        (const command *const[]){&verify_command, &change_command, &unblock_command, NULL},
};
