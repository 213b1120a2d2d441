/* What signing and verifying share, whatever the algorithm. */
#ifndef SMX_CLI_SIGNATURES_H
#define SMX_CLI_SIGNATURES_H

#include <smx/sm3.h>

#include "cli/encoding.h"

enum {
    MAX_SIGNATURE_FILE_LEN = 1 << 16
};

extern const option id_hex_option, signature_option, signature_format_option;

typedef struct {
    bool is_der;
    encoding encoding;
} signature_form;

signature_form chosen_signature_form(const arguments *args);

/* Opens -i and -o. A signature never replaces its message. */
void open_for_signing(input *in, output *out, const arguments *args);

/* Adds all the input to each hash. Returns the input itself if it is short, or else no bytes. */
bytes hash_input(smx_sm3_ctx *hashes, size_t count, input *in);

#endif
