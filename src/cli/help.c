#include <stdio.h>
#include <string.h>

#include "cli/command.h"

enum {
    HELP_COLUMN = 28
};

/* `used` columns of the first line are taken already. */
static void print_indented(const char *text, int indent, int used)
{
    for (;; used = 0) {
        int len = (int)strcspn(text, "\n");
        printf("%*s%.*s\n", indent > used ? indent - used : 2, "", len, text);
        if (text[len] == '\0')
            return;
        text += len + 1;
    }
}

static void print_option(const option *which)
{
    int used = which->letter != 0 ? printf("  -%c, ", which->letter) : printf("      ");
    used += printf("--%s", which->name);
    if (which->value != NULL)
        used += printf(" %s", which->value);
    if (used + 2 > HELP_COLUMN) {
        putchar('\n');
        used = 0;
    }
    print_indented(which->help, HELP_COLUMN, used);
}

void command_print_help(const command *self, const char *path)
{
    static const option help_option = {"help", 'h', .help = "show this help"};
    bool is_group = self->subcommands != NULL;

    printf("Usage: %s%s [OPTION...]", path, is_group ? " COMMAND" : "");
    if (self->operands != NULL)
        printf(" %s", self->operands);
    printf("\n%s.\n", self->summary);
    if (self->details != NULL)
        printf("\n%s\n", self->details);

    if (is_group) {
        printf("\nCommands, each with its own --help:\n");
        for (const command *const *each = self->subcommands; *each != NULL; each++)
            printf("  %-12s%s\n", (*each)->name, (*each)->summary);
    } else {
        printf("\nOptions:\n");
        for (size_t i = 0; i < MAX_OPTIONS && self->options[i] != NULL; i++)
            print_option(self->options[i]);
        print_option(&help_option);
    }
    printf("\nExample:\n");
    print_indented(self->examples, 2, 0);
}
