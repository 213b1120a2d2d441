#include "codec/fuzz.h"

typedef smx_status decoder(uint8_t *out, size_t capacity, size_t *written, const void *text,
                           size_t len);
typedef smx_status encoder(char *out, size_t capacity, size_t *written, const uint8_t *in,
                           size_t len);

static void decode_both_ways(decoder *decode, const uint8_t *data, size_t size)
{
    uint8_t *apart = malloc(size + 1), *in_place = malloc(size + 1);
    size_t len, len_in_place;
    smx_copy(in_place, data, size);
    smx_status status = decode(apart, size, &len, data, size);
    REQUIRE(status != SMX_ERR_BUFFER_TOO_SMALL);
    REQUIRE(decode(in_place, size, &len_in_place, in_place, size) == status);
    REQUIRE(len == len_in_place && memcmp(apart, in_place, len) == 0);
    free(in_place);
    free(apart);
}

static void round_trip(encoder *encode, decoder *decode, const uint8_t *data, size_t size)
{
    size_t len = 2 * size + 4;
    char *text = malloc(len);
    REQUIRE(encode(text, len, &len, data, size) == SMX_OK);
    REQUIRE(decode((uint8_t *)text, size, &len, text, len) == SMX_OK);
    REQUIRE(len == size && memcmp(text, data, size) == 0);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    decode_both_ways(smx_hex_decode, data, size);
    decode_both_ways(smx_base64_decode, data, size);
    decode_both_ways(smx_decode_any, data, size);
    round_trip(smx_hex_encode, smx_hex_decode, data, size);
    round_trip(smx_base64_encode, smx_base64_decode, data, size);
    return 0;
}
