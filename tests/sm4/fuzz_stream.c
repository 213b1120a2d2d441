/* Decrypts any bytes, in pieces and in place, and expects what one call gives. */
#include <stdlib.h>

#include "sm4/sm4.h"

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum {
        SETTINGS = 20
    };
    if (size < SETTINGS)
        return 0;
    smx_sm4_mode mode = data[0] % 8;
    smx_padding padding = data[1] % 5;
    size_t piece = 1 + data[2], len = size - SETTINGS, whole_len, total = 0, written;
    const uint8_t *iv = data + 4, *in = data + SETTINGS;
    uint8_t *whole = malloc(len + 1), *buffer = memcpy(malloc(len + 1), in, len);
    smx_sm4_key key;
    smx_sm4_ctx ctx;
    smx_sm4_set_key(&key, iv);

    /* Random ciphertext almost never has good padding, so let the input be the plaintext too. */
    if (data[3] % 2 &&
        smx_sm4_encrypt(&key, whole, len, &written, mode, SMX_PADDING_NONE, iv, in, len) == SMX_OK)
        memcpy(buffer, whole, len);
    smx_status expected =
        smx_sm4_decrypt(&key, whole, len, &whole_len, mode, padding, iv, buffer, len);

    smx_status status = smx_sm4_decrypt_init(&ctx, &key, mode, padding, iv);
    for (size_t at = 0; status == SMX_OK && at < len; at += piece, total += written)
        status = smx_sm4_update(&ctx, buffer + total, len - total, &written, buffer + at,
                                smx_min(piece, len - at));
    if (status == SMX_OK)
        status = smx_sm4_final(&ctx, buffer + total, len - total, &written);
    REQUIRE(status == expected);
    if (status == SMX_OK)
        REQUIRE(total + written == whole_len && memcmp(buffer, whole, whole_len) == 0);
    free(whole);
    free(buffer);
    return 0;
}
