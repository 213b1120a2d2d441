/* From the command line to a command and its arguments. */
#include "cli/command.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "cli/memory.h"

enum {
    FIRST_LONG_CODE = 256
};

void fail_usage(const arguments *args, const char *problem)
{
    fail("%s; see '%s --help'", problem, args->path);
}

static int code_of(const command *self, size_t index)
{
    char letter = self->options[index]->letter;
    return letter != 0 ? letter : FIRST_LONG_CODE + (int)index;
}

static size_t option_count(const command *self)
{
    size_t count = 0;
    while (count < MAX_OPTIONS && self->options[count] != NULL)
        count++;
    return count;
}

/* Leaves out what follows "=", which may be a key. */
static _Noreturn void fail_unknown_option(const arguments *args, const char *word)
{
    fail_usage(args, format_string("unknown option %.*s", (int)strcspn(word, "="), word));
}

static void store(arguments *args, size_t index, char *value)
{
    const option *which = args->command->options[index];
    if (args->values[index] != NULL)
        fail_usage(args, format_string("--%s is given twice", which->name));
    args->values[index] = value != NULL ? value : "";
    if (which->is_secret && value != NULL) {
        size_t len = strlen(value);
        args->values[index] = memcpy(allocate(len + 1), value, len);
        memset(value, '*', len);
    }
}

/* Returns false if help was asked for. */
static bool parse(arguments *args, int argc, char **argv)
{
    const command *self = args->command;
    size_t count = option_count(self);
    struct option longs[MAX_OPTIONS + 2] = {{"help", no_argument, NULL, 'h'}};
    char letters[2 * MAX_OPTIONS + 3] = ":h", *next_letter = letters + 2;
    for (size_t i = 0; i < count; i++) {
        const option *each = self->options[i];
        longs[i + 1] = (struct option){each->name, each->value != NULL, NULL, code_of(self, i)};
        if (each->letter != 0)
            *next_letter++ = each->letter;
        if (each->letter != 0 && each->value != NULL)
            *next_letter++ = ':';
    }

    for (int code; (code = getopt_long(argc, argv, letters, longs, NULL)) != -1;) {
        if (code == 'h')
            return false;
        bool is_wrong = code == '?' || code == ':';
        size_t i = 0;
        while (i < count && code_of(self, i) != (is_wrong ? optopt : code))
            i++;
        if (i == count)
            fail_unknown_option(args, optopt ? format_string("-%c", optopt) : argv[optind - 1]);
        if (is_wrong)
            fail_usage(args, format_string("--%s %s", self->options[i]->name,
                                           code == ':' ? "needs a value" : "takes no value"));
        store(args, i, optarg);
    }

    args->operands = argv + optind;
    args->operand_count = (size_t)(argc - optind);
    if (self->operands == NULL && args->operand_count != 0)
        fail_usage(args, format_string("unexpected argument '%s'", args->operands[0]));
    return true;
}

static const command *subcommand_named(const arguments *args, const char *name)
{
    for (const command *const *each = args->command->subcommands; *each != NULL; each++)
        if (strcmp((*each)->name, name) == 0)
            return *each;
    if (name[0] == '-')
        fail_usage(args, "a command must come before the options");
    fail_usage(args, format_string("unknown command '%s'", name));
}

static _Noreturn void fail_without_subcommand(const arguments *args)
{
    const char *names = "";
    for (const command *const *each = args->command->subcommands; *each != NULL; each++)
        names = format_string("%s%s%s", names, names[0] != '\0' ? ", " : "", (*each)->name);
    fail_usage(args, format_string("name a command: %s", names));
}

int command_dispatch(const command *root, int argc, char **argv)
{
    arguments args = {.command = root, .path = root->name};
    bool wants_help = false;
    while (args.command->subcommands != NULL && argc > 1) {
        argc--, argv++;
        if (strcmp(*argv, "--help") == 0 || strcmp(*argv, "-h") == 0 ||
            strcmp(*argv, "help") == 0) {
            wants_help = true;
        } else {
            args.command = subcommand_named(&args, *argv);
            args.path = format_string("%s %s", args.path, args.command->name);
        }
    }
    if (!wants_help && args.command->subcommands != NULL)
        fail_without_subcommand(&args);
    if (!wants_help && parse(&args, argc, argv))
        return args.command->run(&args);
    command_print_help(args.command, args.path);
    return EXIT_DONE;
}
