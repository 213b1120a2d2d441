/* smx token app and smx token container. */
#include "cli/token/token.h"

enum {
    USUAL_TRIES = 10,
    MAX_TRIES = 255
};

const option new_app_option = {"app", 0, "NAME", .help = "the new application"};
const option tries_option = {"tries", 0, "NUMBER",
                             .help = "wrong PINs in a row that lock one; 10 unless given"};
static const option doomed_app_option = {"app", 0, "NAME", .help = "the application"};
static const option named_container_option = {"container", 0, "NAME", .help = "the container"};
static const option destroy_option = {"force", .help = "delete it even if it is not empty"};

application_plan chosen_application(const arguments *args)
{
    application_plan plan;
    plan.name = name_option(args, &new_app_option, SMX_APPLICATION_NAME_LEN);
    plan.tries = (ULONG)option_number(args, &tries_option, 1, MAX_TRIES, USUAL_TRIES);
    plan.user_pin = new_pin(args, &user_pin, "new user PIN");
    plan.admin_pin = new_pin(args, &admin_pin, "new admin PIN");
    return plan;
}

ULONG create_application(DEVHANDLE device, const application_plan *plan)
{
    HAPPLICATION application;
    return SKF_CreateApplication(device, plan->name, plan->admin_pin, plan->tries, plan->user_pin,
                                 plan->tries, SECURE_USER_ACCOUNT | SECURE_ADM_ACCOUNT,
                                 &application);
}

static int run_create_application(const arguments *args)
{
    option_required(args, &new_app_option);
    session token = session_connect(args);
    session_authenticate(&token);
    application_plan plan = chosen_application(args);
    session_require(&token, create_application(token.device, &plan));
    return EXIT_DONE;
}

static int run_delete_application(const arguments *args)
{
    LPSTR name = name_option(args, &doomed_app_option, SMX_APPLICATION_NAME_LEN);
    session token = session_connect(args);
    session_enter_application(&token, name);
    if (!is_forced(args) &&
        (session_containers(&token)[0] != '\0' || session_files(&token)[0] != '\0'))
        fail("%s is not empty; give --force to destroy what it holds", token.place);
    session_authenticate(&token);
    session_require(&token, SKF_DeleteApplication(token.device, name));
    return EXIT_DONE;
}

static int run_create_container(const arguments *args)
{
    LPSTR name = name_option(args, &named_container_option, SMX_CONTAINER_NAME_LEN);
    session token = session_open_application(args);
    session_log_in(&token);
    session_require(&token, SKF_CreateContainer(token.application, name, &token.container));
    return EXIT_DONE;
}

static int run_delete_container(const arguments *args)
{
    LPSTR name = name_option(args, &named_container_option, SMX_CONTAINER_NAME_LEN);
    session token = session_open_application(args);
    session_enter_container(&token, name);
    if (!is_forced(args) && container_type(&token) != SKFX_CONTAINER_EMPTY)
        fail("%s is not empty; give --force to destroy its keys", token.place);
    session_log_in(&token);
    session_require(&token, SKF_DeleteContainer(token.application, name));
    return EXIT_DONE;
}

#define CREATE_APPLICATION_EXAMPLE                                                        \
    TOKEN_INIT_EXAMPLE "smx token app create work --app mail --device-key customary \\\n" \
                       "    --pin-file pin --admin-pin-file admin-pin"
#define CREATE_CONTAINER_EXAMPLE \
    TOKEN_INIT_EXAMPLE "smx token container create work --container build --pin-file pin"

static const command create_application_command = {
    .name = "create",
    .summary = "Make an application with its two PINs",
    .operands = "NAME",
    .examples = CREATE_APPLICATION_EXAMPLE,
    .options = {TOKEN_OPTIONS, SECRET_OPTIONS(device_key), NEW_APP_OPTIONS},
    .run = run_create_application,
};

static const command delete_application_command = {
    .name = "delete",
    .summary = "Destroy an application",
    .operands = "NAME",
    .examples = TOKEN_INIT_EXAMPLE "smx token app delete work --app main --device-key customary",
    .options = {TOKEN_OPTIONS, SECRET_OPTIONS(device_key), &doomed_app_option, &destroy_option},
    .run = run_delete_application,
};

const command token_app_command = {
    .name = "app",
    .summary = "Create or delete an application",
    .examples = CREATE_APPLICATION_EXAMPLE,
    .subcommands =
        (const command *const[]){&create_application_command, &delete_application_command, NULL},
};

static const command create_container_command = {
    .name = "create",
    .summary = "Make an empty container",
    .operands = "NAME",
    .examples = CREATE_CONTAINER_EXAMPLE,
    .options = {APP_OPTIONS, &named_container_option, SECRET_OPTIONS(user_pin)},
    .run = run_create_container,
};

static const command delete_container_command = {
    .name = "delete",
    .summary = "Destroy a container",
    .operands = "NAME",
    .examples = CREATE_CONTAINER_EXAMPLE
    "\nsmx token container delete work --container build --pin-file pin",
    .options = {APP_OPTIONS, &named_container_option, SECRET_OPTIONS(user_pin), &destroy_option},
    .run = run_delete_container,
};

const command token_container_command = {
    .name = "container",
    .summary = "Create or delete a container",
    .examples = CREATE_CONTAINER_EXAMPLE,
    .subcommands =
        (const command *const[]){&create_container_command, &delete_container_command, NULL},
};
