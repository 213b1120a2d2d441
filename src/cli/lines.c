#include "cli/lines.h"

void lines_open(line_reader *lines, const char *path)
{
    *lines = (line_reader){0};
    input_open(&lines->in, path);
}

static bool next_character(line_reader *lines, char *c)
{
    while (lines->at == lines->len) {
        uint8_t piece[LINES_PIECE_LEN];
        size_t len = input_read(&lines->in, piece, sizeof piece);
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
