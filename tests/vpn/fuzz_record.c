/* Opening must agree with the obvious reading of a record. The input is the decrypted body, which
 * no fuzzer could steer through the cipher. It is tried as it is, and made authentic. */
#include <stdlib.h>

#include "vpn/plain_record.h"

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void check_open(const uint8_t *body, size_t size)
{
    smx_sm4_key cipher_key;
    smx_hmac_sm3_key mac_key;
    smx_sm4_set_key(&cipher_key, raw_cipher_key);
    smx_hmac_sm3_set_key(&mac_key, raw_mac_key, sizeof raw_mac_key);

    uint8_t *fragment = calloc(16 + size, 1), *out = calloc(size, 1);
    require(fragment != NULL && out != NULL && encrypt_body(fragment, body, size / 16 * 16));
    size_t written, expected = size >= 48 && size % 16 == 0 ? read_body(body, size) : SIZE_MAX;
    smx_status status = smx_tlcp_cbc_open(&cipher_key, &mac_key, out, size, &written, &record_info,
                                          fragment, 16 + size);
    require((status == SMX_OK) == (expected <= SMX_TLCP_MAX_CONTENT_LEN));
    require(written == (status == SMX_OK ? expected : 0));
    for (size_t i = 0; i < size; i++)
        require(out[i] == (i < written ? body[i] : 0));
    free(fragment);
    free(out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint8_t body[SMX_TLCP_CBC_MAX_FRAGMENT_LEN];
    if (size == 0 || size > sizeof body)
        return 0;
    check_open(data, size);

    size_t padding_len = (size_t)data[size - 1] + 1;
    if (32 + padding_len <= size) {
        size_t content_len = size - 32 - padding_len;
        memcpy(body, data, size);
        plain_mac(body + content_len, body, content_len);
        check_open(body, size); /* only the padding can be wrong */
        finish_body(body, content_len, padding_len);
        check_open(body, size);
    }
    return 0;
}
