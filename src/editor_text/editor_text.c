#include "editor_text/editor_text.h"

#include <string.h>

enum {
    REPLACEMENT_CHARACTER = 0xfffd
};

/* Returns the length of the byte-order mark. Without one, UTF-16 shows by the zeros in its ASCII
 * characters, which no other text has. */
static size_t detect(smx_editor_text_decoder *decoder, const uint8_t *in, size_t len)
{
    decoder->encoding = TEXT_BYTES;
    if (len >= 3 && in[0] == 0xef && in[1] == 0xbb && in[2] == 0xbf)
        return 3;
    if (len >= 2 && ((in[0] == 0xff && in[1] == 0xfe) || (in[0] == 0xfe && in[1] == 0xff))) {
        decoder->encoding = in[0] == 0xff ? TEXT_UTF16_LE : TEXT_UTF16_BE;
        return 2;
    }
    if (len >= 4 && in[1] == 0 && in[3] == 0)
        decoder->encoding = TEXT_UTF16_LE;
    else if (len >= 4 && in[0] == 0 && in[2] == 0)
        decoder->encoding = TEXT_UTF16_BE;
    return 0;
}

static size_t put_utf8(char *out, uint32_t code)
{
    static const uint8_t lead[] = {0x00, 0xc0, 0xe0, 0xf0};
    size_t extra = (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = extra; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(lead[extra] | code);
    return extra + 1;
}

static size_t put_utf16_unit(smx_editor_text_decoder *decoder, char *out, uint32_t unit)
{
    uint32_t high = decoder->high_surrogate;
    bool is_high = unit >> 10 == 0x36, is_low = unit >> 10 == 0x37;
    decoder->high_surrogate = is_high ? unit : 0;
    if (high != 0 && is_low)
        return put_utf8(out, 0x10000 + ((high & 0x3ff) << 10) + (unit & 0x3ff));
    size_t written = high != 0 ? put_utf8(out, REPLACEMENT_CHARACTER) : 0;
    if (!is_high)
        written += put_utf8(out + written, is_low ? REPLACEMENT_CHARACTER : unit);
    return written;
}

size_t smx_editor_text_decode(smx_editor_text_decoder *decoder, char *out, const uint8_t *in,
                              size_t len)
{
    size_t at = decoder->encoding == TEXT_UNDECIDED ? detect(decoder, in, len) : 0;
    if (decoder->encoding == TEXT_BYTES) {
        memcpy(out, in + at, len - at);
        return len - at;
    }
    size_t written = 0, high = decoder->encoding == TEXT_UTF16_LE;
    for (; at + 2 <= len; at += 2)
        written +=
            put_utf16_unit(decoder, out + written, (uint32_t)in[at + high] << 8 | in[at + !high]);
    /* Half a character must not vanish: the line it ends would pass for whole. */
    if (at < len)
        written += put_utf8(out + written, REPLACEMENT_CHARACTER);
    return written;
}

size_t smx_first_line_len(const uint8_t *text, size_t len)
{
    size_t at = 0;
    while (at < len && text[at] != '\n' && text[at] != '\r')
        at++;
    return at;
}

bool smx_looks_like_utf8(const uint8_t *text, size_t len)
{
    int owed = 0;
    for (size_t i = 0; i < len; i++) {
        if ((text[i] >> 6 == 2) != (owed != 0))
            return false;
        owed = owed != 0 ? owed - 1 : (text[i] >= 0xc0) + (text[i] >= 0xe0) + (text[i] >= 0xf0);
    }
    return owed == 0;
}
