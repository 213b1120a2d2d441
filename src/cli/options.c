/* Reading the values of options, and the options that most commands share. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/command.h"
#include "cli/memory.h"

const option input_option = {"input", 'i', "FILE", .help = "read FILE, not standard input"};
const option output_option = {"output", 'o', "FILE",
                              .help = "write FILE, whole or not at all, instead of\n"
                                      "standard output"};

const char *option_value(const arguments *args, const option *which)
{
    for (size_t i = 0; i < MAX_OPTIONS; i++)
        if (args->command->options[i] == which)
            return args->values[i];
    return NULL;
}

bool option_given(const arguments *args, const option *which)
{
    return option_value(args, which) != NULL;
}

bool is_forced(const arguments *args)
{
    for (size_t i = 0; i < MAX_OPTIONS; i++)
        if (args->values[i] != NULL && strcmp(args->command->options[i]->name, "force") == 0)
            return true;
    return false;
}

const char *option_required(const arguments *args, const option *which)
{
    const char *value = option_value(args, which);
    if (value == NULL)
        fail_usage(args, format_string("--%s %s is needed", which->name, which->value));
    return value;
}

void options_exclude(const arguments *args, const option *one, const option *other)
{
    if (option_given(args, one) && option_given(args, other))
        fail_usage(args, format_string("give --%s or --%s, not both", one->name, other->name));
}

size_t option_number(const arguments *args, const option *which, size_t min, size_t max,
                     size_t otherwise)
{
    const char *text = option_value(args, which);
    if (text == NULL)
        return otherwise;
    bool is_decimal = text[0] != '\0' && text[strspn(text, "0123456789")] == '\0';
    unsigned long long number = strtoull(text, NULL, 10);
    if (!is_decimal || number < min || number > max)
        fail("--%s takes a number from %zu to %zu, not '%s'", which->name, min, max, text);
    return (size_t)number;
}

const void *option_choice(const arguments *args, const option *which, const void *table,
                          size_t count, size_t stride, const void *otherwise)
{
    const char *text = option_value(args, which), *names = "";
    if (text == NULL)
        return otherwise;
    for (size_t i = 0; i < count; i++) {
        const void *row = (const char *)table + i * stride;
        const char *name = *(const char *const *)row;
        if (strcasecmp(name, text) == 0)
            return row;
        names = format_string("%s%s%s", names, i == 0 ? "" : i + 1 < count ? ", " : " or ", name);
    }
    fail("--%s takes %s, not '%s'", which->name, names, text);
}
