#include "codec/characters.h"

/* Random bytes never look like text for this long, so a verdict on them gives nothing away. */
enum {
    VERDICT_SPAN = 64
};

/* White space beyond ASCII's, as editors and web pages leave it. */
static const struct {
    uint16_t utf16;
    char utf8[4];
} wide_blanks[] = {
    {0xfeff, "\xef\xbb\xbf"}, /* byte-order mark */
    {0x00a0, "\xc2\xa0"},     /* no-break space */
    {0x200b, "\xe2\x80\x8b"}, /* zero-width space */
    {0x3000, "\xe3\x80\x80"}, /* ideographic space */
};

static size_t unit_len(smx_units units)
{
    return units == SMX_UNITS_8BIT ? 1 : 2;
}

smx_text smx_text_view(const void *file, size_t len, smx_units units)
{
    return (smx_text){file, len / unit_len(units), units};
}

uint32_t smx_text_at(const smx_text *text, size_t index)
{
    if (text->units == SMX_UNITS_8BIT)
        return text->bytes[index];
    uint32_t first = text->bytes[2 * index], second = text->bytes[2 * index + 1];
    return text->units == SMX_UNITS_UTF16BE ? first << 8 | second : second << 8 | first;
}

void smx_text_skip(smx_text *text, size_t count)
{
    text->bytes += count * unit_len(text->units);
    text->count -= count;
}

/* The length of `literal` if it is at `index`, and otherwise 0. */
static size_t match(const smx_text *text, size_t index, const char *literal)
{
    uint32_t difference = 0;
    size_t len = 0;
    for (; literal[len] != '\0'; len++) {
        if (index + len == text->count)
            return 0;
        difference |= smx_text_at(text, index + len) ^ (uint8_t)literal[len];
    }
    return smx_declassify_mask(smx_mask_is_zero(difference)) ? len : 0;
}

bool smx_text_take(smx_text *text, const char *literal)
{
    size_t len = match(text, 0, literal);
    if (len != 0)
        smx_text_skip(text, len);
    return len != 0;
}

size_t smx_text_find(const smx_text *text, const char *literal)
{
    size_t index = 0;
    while (index < text->count && match(text, index, literal) == 0)
        index++;
    return index;
}

static uint32_t mask_between(uint32_t character, uint32_t first, uint32_t last)
{
    return smx_mask_from_bit(~((character - first) | (last - character)) >> 31);
}

static uint32_t mask_is(uint32_t character, uint32_t wanted)
{
    return smx_mask_is_zero(character ^ wanted);
}

/* What the range adds to SMX_NOT_A_DIGIT to turn it into the digit's value. */
static uint32_t digit_in(uint32_t character, uint32_t first, uint32_t last, uint32_t first_value)
{
    return mask_between(character, first, last) &
           ((character - first + first_value) ^ SMX_NOT_A_DIGIT);
}

uint32_t smx_hex_value(uint32_t character)
{
    return SMX_NOT_A_DIGIT ^ digit_in(character, '0', '9', 0) ^
           digit_in(character | 0x20, 'a', 'f', 10);
}

uint32_t smx_base64_value(uint32_t character)
{
    return SMX_NOT_A_DIGIT ^ digit_in(character, 'A', 'Z', 0) ^ digit_in(character, 'a', 'z', 26) ^
           digit_in(character, '0', '9', 52) ^ digit_in(character, '+', '+', 62) ^
           digit_in(character, '-', '-', 62) ^ digit_in(character, '/', '/', 63) ^
           digit_in(character, '_', '_', 63);
}

/* C strings end in NUL, and some DOS tools end a file with Ctrl-Z. */
static uint32_t mask_terminator(uint32_t unit)
{
    return mask_is(unit, 0x00) | mask_is(unit, 0x1a);
}

static uint32_t mask_printable(uint32_t unit)
{
    return mask_between(unit, ' ', '~') | mask_between(unit, '\t', '\r');
}

static uint32_t mask_in_wide_blank(uint32_t unit, smx_units units)
{
    uint32_t mask = 0;
    for (size_t i = 0; i < SMX_COUNT(wide_blanks); i++) {
        if (units != SMX_UNITS_8BIT)
            mask |= mask_is(unit, wide_blanks[i].utf16);
        else
            for (const char *byte = wide_blanks[i].utf8; *byte != '\0'; byte++)
                mask |= mask_is(unit, (uint8_t)*byte);
    }
    return mask;
}

static bool span_is_text(const smx_text *text, size_t start, size_t end)
{
    uint32_t all = UINT32_MAX;
    for (size_t i = start; i < end; i++)
        all &= mask_printable(smx_text_at(text, i));
    if (smx_declassify_mask(all))
        return true;

    all = UINT32_MAX;
    for (size_t i = start; i < end; i++) {
        uint32_t unit = smx_text_at(text, i);
        all &= mask_printable(unit) | mask_in_wide_blank(unit, text->units) |
               (i + 1 == text->count ? mask_terminator(unit) : 0);
    }
    return smx_declassify_mask(all);
}

static bool is_text(const smx_text *text)
{
    for (size_t start = 0; start < text->count; start += VERDICT_SPAN)
        if (!span_is_text(text, start, smx_min(start + VERDICT_SPAN, text->count)))
            return false;
    return true;
}

bool smx_text_open(smx_text *text, const void *file, size_t len)
{
    for (smx_units units = 0; units < SMX_UNITS_COUNT; units++) {
        *text = smx_text_view(file, len, units);
        if (len % unit_len(units) == 0 && is_text(text))
            return true;
    }
    return false;
}

/* `unit` is the first of the text, and is not a digit. */
static bool take_blank(smx_text *text, uint32_t unit)
{
    bool blank = unit == ' ' || (unit >= '\t' && unit <= '\r') ||
                 (text->count == 1 && mask_terminator(unit));
    for (size_t i = 0; !blank && i < SMX_COUNT(wide_blanks); i++) {
        if (text->units != SMX_UNITS_8BIT)
            blank = unit == wide_blanks[i].utf16;
        else if (smx_text_take(text, wide_blanks[i].utf8))
            return true;
    }
    if (blank)
        smx_text_skip(text, 1);
    /* Line breaks come escaped in a key that was copied out of JSON or source code. */
    return blank || smx_text_take(text, "\\n") || smx_text_take(text, "\\r");
}

int32_t smx_text_next(smx_text *text, uint32_t *digit)
{
    while (text->count != 0) {
        uint32_t unit = smx_text_at(text, 0);
        if (!smx_declassify_mask(smx_base64_value(unit) & SMX_NOT_A_DIGIT)) {
            smx_text_skip(text, 1);
            *digit = unit;
            return SMX_TOKEN_DIGIT;
        }
        smx_declassify(&unit, sizeof unit);
        if (!take_blank(text, unit)) {
            smx_text_skip(text, 1);
            return (int32_t)unit;
        }
    }
    return SMX_TOKEN_END;
}
