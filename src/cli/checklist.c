#include "cli/checklist.h"

#include <string.h>
#include <strings.h>

#include "cli/hex.h"

enum {
    DIGEST_DIGITS = 2 * SMX_SM3_DIGEST_LEN
};

static const char special[] = "\\\n\r", escaped[] = "\\nr";

typedef struct {
    const char *start, *end;
} span;

static size_t length(span text)
{
    return (size_t)(text.end - text.start);
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static bool is_word_character(char c)
{
    return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '-';
}

static span take_first(span *text, bool (*belongs)(char))
{
    const char *start = text->start;
    while (text->start < text->end && belongs(*text->start))
        text->start++;
    return (span){start, text->start};
}

static span take_last(span *text, bool (*belongs)(char))
{
    const char *end = text->end;
    while (text->start < text->end && belongs(text->end[-1]))
        text->end--;
    return (span){text->end, end};
}

static bool skip_first(span *text, const char *expected)
{
    size_t len = strlen(expected);
    if (length(*text) < len || memcmp(text->start, expected, len) != 0)
        return false;
    text->start += len;
    return true;
}

static bool skip_last_after_blanks(span *text, char expected)
{
    take_last(text, is_blank);
    if (length(*text) == 0 || text->end[-1] != expected)
        return false;
    text->end--;
    return true;
}

static bool copy_name(char *out, span name, bool is_escaped)
{
    if (length(name) == 0 || memchr(name.start, '\0', length(name)) != NULL)
        return false;
    size_t len = 0;
    for (const char *c = name.start; c < name.end; c++) {
        if (len == CHECKLIST_MAX_NAME)
            return false;
        out[len++] = *c;
        if (is_escaped && *c == '\\') {
            const char *found = ++c < name.end ? strchr(escaped, *c) : NULL;
            if (found == NULL)
                return false;
            out[len - 1] = special[found - escaped];
        }
    }
    out[len] = '\0';
    return true;
}

/* Each of the two splits leaves only the name in `line`. */
static bool split_plain(span *line, span *digest)
{
    *digest = take_first(line, hex_is_digit);
    return skip_first(line, "  ") || skip_first(line, " *") || skip_first(line, " ") ||
           skip_first(line, "\t");
}

/* The name may hold anything, ") = " included, so the digest is found from the far end. */
static bool split_tagged(span *line, span *algorithm, span *digest)
{
    *algorithm = take_first(line, is_word_character);
    take_last(line, is_blank);
    *digest = take_last(line, hex_is_digit);
    return (skip_first(line, " (") || skip_first(line, "(")) && skip_last_after_blanks(line, '=') &&
           skip_last_after_blanks(line, ')');
}

checklist_verdict checklist_parse(checklist_entry *entry, const char *algorithm, const char *line,
                                  size_t len)
{
    span whole = {line, line + len}, digest, tag;
    skip_first(&whole, "\xef\xbb\xbf"); /* lists get concatenated, byte-order marks and all */
    take_first(&whole, is_blank);
    if (length(whole) == 0 || skip_first(&whole, "#"))
        return CHECKLIST_NOTHING;
    bool is_escaped = skip_first(&whole, "\\");

    span name = whole;
    if (!split_plain(&name, &digest) || length(digest) == 0) {
        name = whole;
        if (!split_tagged(&name, &tag, &digest))
            return CHECKLIST_MALFORMED;
        if (length(tag) != strlen(algorithm) || strncasecmp(tag.start, algorithm, length(tag)) != 0)
            return CHECKLIST_OTHER_ALGORITHM;
    }
    entry->digits = length(digest);
    if (!copy_name(entry->name, name, is_escaped))
        return CHECKLIST_MALFORMED;
    if (entry->digits != DIGEST_DIGITS)
        return CHECKLIST_DIGEST_LENGTH;
    hex_parse(entry->digest, digest.start, DIGEST_DIGITS);
    return CHECKLIST_ENTRY;
}

static char *put_escape_mark(char *out, const char *name)
{
    return stpcpy(out, strpbrk(name, special) != NULL ? "\\" : "");
}

static char *put_name(char *out, const char *name)
{
    for (; *name != '\0'; name++) {
        const char *found = strchr(special, *name);
        if (found != NULL)
            *out++ = '\\';
        *out++ = *(found != NULL ? &escaped[found - special] : name);
    }
    return out;
}

static char *put_digest(char *out, const uint8_t *digest)
{
    hex_format(out, digest, SMX_SM3_DIGEST_LEN);
    return out + DIGEST_DIGITS;
}

size_t checklist_format(char line[CHECKLIST_MAX_LINE], const char *algorithm,
                        const uint8_t digest[SMX_SM3_DIGEST_LEN], const char *name)
{
    char *out = put_escape_mark(line, name);
    if (algorithm == NULL) {
        out = stpcpy(put_digest(out, digest), "  ");
        out = put_name(out, name);
    } else {
        out = stpcpy(stpcpy(out, algorithm), " (");
        out = stpcpy(put_name(out, name), ") = ");
        out = put_digest(out, digest);
    }
    return (size_t)(stpcpy(out, "\n") - line);
}

size_t checklist_format_outcome(char line[CHECKLIST_MAX_LINE], const char *name,
                                const char *outcome)
{
    char *out = put_name(put_escape_mark(line, name), name);
    out = stpcpy(stpcpy(out, ": "), outcome);
    return (size_t)(stpcpy(out, "\n") - line);
}
