/* Text decodes to the same bytes whole or in pieces, within the room that the header promises. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "editor_text/editor_text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len)
{
    smx_editor_text_decoder at_once = {0}, in_pieces = {0};
    char *whole = malloc(TEXT_DECODED_MAX(len));
    size_t whole_len = smx_editor_text_decode(&at_once, whole, data, len), matched = 0;

    for (size_t at = 0; at < len; at += 4) {
        char piece[TEXT_DECODED_MAX(4)];
        size_t piece_len =
            smx_editor_text_decode(&in_pieces, piece, data + at, len - at < 4 ? len - at : 4);
        assert(matched + piece_len <= whole_len && memcmp(whole + matched, piece, piece_len) == 0);
        matched += piece_len;
    }
    assert(matched == whole_len);
    if (at_once.encoding != TEXT_BYTES)
        assert(smx_looks_like_utf8((const uint8_t *)whole, whole_len));
    free(whole);
    return 0;
}
