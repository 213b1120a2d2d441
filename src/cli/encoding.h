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

/* Public-key encryption holds these in memory. */
enum {
    MAX_MESSAGE_LEN = 64 << 20,
    MAX_CIPHERTEXT_FILE_LEN = 256 << 20
};

extern const option encoding_option;

encoding chosen_encoding(const arguments *args);

/* Text is one line, with its newline. */
void write_encoded(output *out, encoding form, bytes value);

/* All the input, decoded if it is text. */
bytes read_ciphertext(input *in);

#endif
