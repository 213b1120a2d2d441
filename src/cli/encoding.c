#include "cli/encoding.h"

#include <smx/text.h>

const option encoding_option = {"encoding", 0, "NAME",
                                .help = "binary (the default), hex or base64"};

encoding chosen_encoding(const arguments *args)
{
    static const choice encodings[] = {
        {"binary", ENCODING_BINARY}, {"hex", ENCODING_HEX}, {"base64", ENCODING_BASE64}};
    const choice *chosen = OPTION_CHOICE(args, &encoding_option, encodings, &encodings[0]);
    return (encoding)chosen->value;
}

void write_encoded(output *out, encoding form, bytes value)
{
    if (form == ENCODING_BINARY) {
        output_write(out, value.data, value.len);
        return;
    }
    size_t capacity = form == ENCODING_HEX ? 2 * value.len : SMX_BASE64_LEN(value.len), len;
    char *text = allocate(capacity + 1);
    require((form == ENCODING_HEX ? smx_hex_encode : smx_base64_encode)(text, capacity, &len,
                                                                        value.data, value.len));
    text[len] = '\n';
    output_write(out, text, len + 1);
}

bytes read_ciphertext(input *in)
{
    bytes file = input_read_all(in, MAX_CIPHERTEXT_FILE_LEN, "a ciphertext");
    smx_status status = smx_decode_any(file.data, file.len, &file.len, file.data, file.len);
    if (status != SMX_OK)
        fail_check("%s: %s", in->name, smx_status_string(status));
    return file;
}
