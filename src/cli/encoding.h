/* Signatures and ciphertexts as binary, hex or base64. */
#ifndef SMX_CLI_ENCODING_H
#define SMX_CLI_ENCODING_H

#include "cli/command.h"
#include "cli/output.h"

typedef enum {
    ENCODING_BINARY,
    ENCODING_HEX,
    ENCODING_BASE64
} encoding;

extern const option encoding_option;

encoding chosen_encoding(const arguments *args);

/* Text is one line, with its newline. */
void write_encoded(output *out, encoding form, bytes value);

#endif
