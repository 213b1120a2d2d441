/* A text file of any length, a line at a time. A line ends with LF, CRLF or CR. */
#ifndef SMX_CLI_LINES_H
#define SMX_CLI_LINES_H

#include "cli/input.h"
#include "editor_text/editor_text.h"

enum {
    LINES_PIECE_LEN = 4096
};

typedef struct {
    input in;
    unsigned long number; /* of the line last read, from 1 */
    smx_editor_text_decoder decoder;
    char decoded[TEXT_DECODED_MAX(LINES_PIECE_LEN)];
    size_t at, len;
    bool after_cr;
} line_reader;

void lines_open(line_reader *lines, const char *path);

/* False at the end. Exits if a line is longer than `capacity`. */
bool lines_next(line_reader *lines, char *line, size_t capacity, size_t *len);

#endif
