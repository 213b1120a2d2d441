#include "cli/secrets.h"

#include <ctype.h>
#include <string.h>

#include "cli/hex.h"
#include "cli/input.h"
#include "cli/prompt.h"
#include "editor_text/editor_text.h"

enum {
    MAX_SECRET_FILE_LEN = 1 << 16
};

const secret_options symmetric_key = {
    {"key", 0, "HEX", .is_secret = true, .help = "the key; other users can glimpse a command line"},
    {"key-file", 0, "FILE",
     .help = "a file that holds the key; with neither option,\n"
             "smx asks for it at the terminal"}};

bool secret_given(const arguments *args, const secret_options *which)
{
    return option_given(args, &which->value) || option_given(args, &which->file);
}

static const char *describe_length(size_t min, size_t max)
{
    if (min == max)
        return format_string("%zu bytes (%zu digits)", min, 2 * min);
    if (max == ANY_LENGTH)
        return format_string("at least %zu byte%s", min, plural(min));
    return format_string("%zu to %zu bytes", min, max);
}

/* The messages give positions and counts but never the text, which may be most of a key. */
static bytes decode_hex(const char *source, const void *text, size_t len, size_t min, size_t max)
{
    uint8_t *value = allocate(len / 2);
    hex_result result = hex_parse(value, text, len);
    size_t count = result.digits / 2;
    if (result.fault == HEX_BAD_CHARACTER)
        fail("%s is not hex: character %zu is neither a digit nor a separator", source,
             result.position + 1);
    if (result.digits % 2 != 0)
        fail("%s has an odd number of hex digits, %zu%s%s", source, result.digits,
             min != 0 ? ", but needs " : "", min != 0 ? describe_length(min, max) : "");
    if (result.fault == HEX_HALF_BYTE)
        fail("%s has half a byte at character %zu: write two digits for each byte", source,
             result.position + 1);
    if (count < min || count > max)
        fail("%s has %zu byte%s (%zu hex digits), but needs %s", source, count, plural(count),
             result.digits, describe_length(min, max));
    return (bytes){value, count};
}

bytes hex_option(const arguments *args, const option *which, size_t min, size_t max)
{
    const char *text = option_required(args, which);
    return decode_hex(format_string("--%s", which->name), text, strlen(text), min, max);
}

/* Sixteen printable characters may as well be half a key in hex, or a password, so they are never
 * taken for raw bytes. One random key in ten million looks like that, and is refused. */
static bool is_binary(bytes file)
{
    unsigned found = 0;
    for (size_t i = 0; i < file.len; i++) {
        unsigned c = file.data[i];
        found |= (unsigned)(c > '~') | ((c < ' ') & (c != '\t') & (c != '\r') & (c != '\n'));
    }
    return found != 0;
}

static bytes key_from_file(const char *path, size_t min, size_t max)
{
    bytes file = input_load(path, MAX_SECRET_FILE_LEN, "a key file");
    if (min == max && file.len == min && is_binary(file))
        return file;
    bytes text = input_as_text(file);
    if (min == max && is_binary(text))
        fail("%s has %zu bytes and is not plain hex, but a key needs %zu raw bytes or %zu hex "
             "digits",
             input_name(path), file.len, min, 2 * min);
    return decode_hex(format_string("the key in %s", input_name(path)), text.data, text.len, min,
                      max);
}

static bytes first_line(const char *path, const char *what)
{
    bytes text = input_as_text(input_load(path, MAX_SECRET_FILE_LEN, what));
    return (bytes){text.data, smx_first_line_len(text.data, text.len)};
}

static bytes ask_for(const arguments *args, const secret_options *which, const char *what,
                     const char *form, bool is_new)
{
    if (!prompt_is_possible())
        fail_usage(args, format_string("no %s: give --%s %s or --%s FILE", what, which->value.name,
                                       which->value.value, which->file.name));
    return prompt_secret(format_string("%c%s%s", toupper(what[0]), what + 1, form), is_new);
}

/* HMAC allows an empty key, but here that is a variable never set or a file never filled. */
static size_t min_len(size_t len)
{
    return len == ANY_LENGTH ? 1 : len;
}

bytes asked_hex_secret(const arguments *args, const secret_options *which, const char *what,
                       size_t len, bool is_new)
{
    bytes answer = ask_for(args, which, what, " in hex", is_new);
    return decode_hex(format_string("the %s", what), answer.data, answer.len, min_len(len), len);
}

bytes hex_secret(const arguments *args, const secret_options *which, const char *what, size_t len,
                 bool is_new)
{
    size_t min = min_len(len);
    options_exclude(args, &which->value, &which->file);
    if (option_given(args, &which->value))
        return hex_option(args, &which->value, min, len);
    if (option_given(args, &which->file))
        return key_from_file(option_value(args, &which->file), min, len);
    return asked_hex_secret(args, which, what, len, is_new);
}

bytes text_secret(const arguments *args, const secret_options *which, const char *what, bool is_new)
{
    const char *text = option_value(args, &which->value), *path = option_value(args, &which->file);
    options_exclude(args, &which->value, &which->file);
    if (text != NULL)
        return (bytes){memcpy(allocate(strlen(text)), text, strlen(text)), strlen(text)};
    return path != NULL ? first_line(path, format_string("the file of the %s", what))
                        : ask_for(args, which, what, "", is_new);
}

bytes passphrase(const arguments *args, const option *file_option, const char *question,
                 bool is_new)
{
    const char *path = option_value(args, file_option);
    if (path == NULL && !prompt_is_possible())
        fail_usage(args,
                   format_string("a passphrase is needed: give --%s FILE", file_option->name));
    return path != NULL ? first_line(path, "a passphrase file") : prompt_secret(question, is_new);
}

const char *advice_on_wrong_secret(const void *tried, size_t len)
{
    const uint8_t *text = tried;
    if (len == 0)
        return "; the one given is empty";
    if (isblank(text[0]) || isblank(text[len - 1]))
        return "; the one given starts or ends with white space, which counts";
    return smx_looks_like_utf8(text, len) ? "" : "; the one given is not UTF-8";
}
