/* The tree of commands. One table gives a command's parsing and its help. */
#ifndef SMX_CLI_COMMAND_H
#define SMX_CLI_COMMAND_H

#include <stdbool.h>

#include "cli/report.h"

/* An option is known by its address, so several commands may list the same one. */
typedef struct {
    const char *name;  /* after the two dashes */
    char letter;       /* after one dash, or 0 */
    const char *value; /* such as "FILE", or NULL if it takes none */
    const char *help;  /* lines of at most 52 characters */
    bool is_secret;    /* the value is hidden from the process list once it is read */
} option;

enum {
    MAX_OPTIONS = 16
};

typedef struct command command;

typedef struct {
    const command *command;
    const char *path; /* such as "smx sm4 encrypt" */
    const char *values[MAX_OPTIONS];
    char **operands;
    size_t operand_count;
} arguments;

/* A command has either `subcommands` or `run`, which returns the exit status. */
struct command {
    const char *name;
    const char *summary;
    const char *operands; /* such as "[FILE...]", or NULL if it takes none */
    const char *details;
    const char *examples; /* shell lines, which the tests run */
    const option *options[MAX_OPTIONS];
    const command *const *subcommands; /* ends with NULL */
    int (*run)(const arguments *args);
};

extern const option input_option, output_option;

int command_dispatch(const command *root, int argc, char **argv);
void command_print_help(const command *self, const char *path);

/* NULL if the option was not given, and "" if it was and takes no value. */
const char *option_value(const arguments *args, const option *which);
bool option_given(const arguments *args, const option *which);

/* True if --force was given, in whatever words the command explains it. */
bool is_forced(const arguments *args);

/* These fail with a message that says what is allowed. */
const char *option_required(const arguments *args, const option *which);
void options_exclude(const arguments *args, const option *one, const option *other);
size_t option_number(const arguments *args, const option *which, size_t min, size_t max,
                     size_t otherwise);

/* Finds the value, in either case, in an array of structures that each start with a name. */
#define OPTION_CHOICE(args, which, table, otherwise) \
    option_choice(args, which, table, sizeof(table) / sizeof *(table), sizeof *(table), otherwise)
const void *option_choice(const arguments *args, const option *which, const void *table,
                          size_t count, size_t stride, const void *otherwise);

/* A row for OPTION_CHOICE where a name stands for a constant. */
typedef struct {
    const char *name;
    int value;
} choice;

_Noreturn void fail_usage(const arguments *args, const char *problem);

#endif
