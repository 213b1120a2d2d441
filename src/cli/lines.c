#include "cli/lines.h"

void lines_open(line_reader *lines, const char *path)
{
    *lines = (line_reader){0};
    input_open(&lines->in, path);
}

/* Only UTF-16 must come in whole pieces. Other text is not waited for past the end of a line. */
static size_t read_piece(line_reader *lines, uint8_t piece[LINES_PIECE_LEN])
{
    enum {
        MARK_LEN = 4
    };
    if (lines->decoder.encoding == TEXT_BYTES)
        return input_read_some(&lines->in, piece, LINES_PIECE_LEN);
    return input_read(&lines->in, piece,
                      lines->decoder.encoding == TEXT_UNDECIDED ? MARK_LEN : LINES_PIECE_LEN);
}

static bool next_character(line_reader *lines, char *c)
{
    while (lines->at == lines->len) {
        uint8_t piece[LINES_PIECE_LEN];
        size_t len = read_piece(lines, piece);
        if (len == 0)
            return false;
        lines->len = smx_editor_text_decode(&lines->decoder, lines->decoded, piece, len);
        lines->at = 0;
    }
    *c = lines->decoded[lines->at++];
    return true;
}

bool lines_next(line_reader *lines, char *line, size_t capacity, size_t *len)
{
    lines->number++;
    *len = 0;
    for (char c; next_character(lines, &c);) {
        bool completes_crlf = c == '\n' && lines->after_cr;
        lines->after_cr = c == '\r';
        if (completes_crlf)
            continue;
        if (c == '\n' || c == '\r')
            return true;
        if (*len == capacity)
            fail("%s:%lu: the line is longer than %zu bytes", lines->in.name, lines->number,
                 capacity);
        line[(*len)++] = c;
    }
    return *len != 0;
}
