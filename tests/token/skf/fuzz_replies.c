/* The input picks the functions to call, and plays the card. */
#include <stdlib.h>

#include "token/skf/every_function.h"
#include "token/skf/mock_link.h"

static const uint8_t *input;
static size_t left;

static size_t take(size_t len)
{
    size_t value = 0;
    for (; len != 0 && left != 0; len--, left--)
        value = value << 8 | *input++;
    return value;
}

/* Each bit of the first byte bends the plausible reply in one way. */
static smx_status answer(smx_apdu_reply *reply, const smx_apdu *command)
{
    size_t changes = take(1), plausible_len = reply->len;
    (void)command;
    if (changes == 0xFF)
        return take(1) % 2 ? SMX_ERR_NO_DEVICE : SMX_ERR_BUFFER_TOO_SMALL;
    if (changes & 1)
        reply->status_word = (uint16_t)take(2);
    if (changes & 2)
        reply->len = take(changes & 4 ? 2 : 1);
    size_t len = smx_min(reply->len, reply->capacity);
    if (len > plausible_len)
        memset(reply->data + plausible_len, (int)take(1), len - plausible_len);
    for (size_t patches = changes >> 4; patches != 0 && len != 0; patches--) {
        uint8_t *byte = reply->data + take(2) % len;
        for (size_t i = smx_min(4, reply->data + len - byte); i != 0; i--)
            *byte++ = (uint8_t)take(1);
    }
    return SMX_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t len)
{
    mock_answer = NULL;
    if (!open_every_kind())
        abort();
    input = bytes;
    left = len;
    mock_answer = answer;
    while (left != 0) {
        const skf_function *function = &functions[take(1) % function_count];
        ULONG result = call_without(function, handles[function->kind], take(1)).result;
        if (result != SAR_OK && result >> 8 != SAR_FAIL >> 8)
            abort();
    }
    SKF_DisConnectDev(handles[SKF_DEVICE]);
    return 0;
}
