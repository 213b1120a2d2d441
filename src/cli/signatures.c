#include "cli/signatures.h"

#include "cli/key_files.h"
#include "cli/progress.h"

const option id_hex_option = {"id-hex", 0, "HEX", .help = "the same, as bytes"};
const option signature_option = {"signature", 0, "FILE",
                                 .help = "DER or raw, as binary, hex or base64"};
const option signature_format_option = {"format", 0, "NAME", .help = "der (the default) or raw"};

signature_form chosen_signature_form(const arguments *args)
{
    static const choice formats[] = {{"der", true}, {"raw", false}};
    const choice *format = OPTION_CHOICE(args, &signature_format_option, formats, &formats[0]);
    return (signature_form){format->value, chosen_encoding(args)};
}

void open_for_signing(input *in, output *out, const arguments *args)
{
    input_open(in, option_value(args, &input_option));
    open_sparing_keys(out, args);
    output_must_spare(out, in);
}

bytes hash_input(smx_sm3_ctx *hashes, size_t count, input *in)
{
    bytes chunk = {allocate(CHUNK_LEN), 0};
    size_t chunks = 0;
    progress_begin("hashing", in->expected_len);
    for (; !in->ended; chunks++) {
        chunk.len = input_read(in, chunk.data, CHUNK_LEN);
        for (size_t i = 0; i < count; i++)
            smx_sm3_update(&hashes[i], chunk.data, chunk.len);
        progress_advance(chunk.len);
    }
    progress_end();
    return (bytes){chunk.data, chunks == 1 ? chunk.len : 0};
}
