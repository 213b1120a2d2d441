#include "codec/characters.h"
#include "codec/samples.h"

typedef smx_status decoder(uint8_t *out, size_t capacity, size_t *written, const void *text,
                           size_t len);

static sample decoded(decoder *decode, sample in, smx_status expected)
{
    sample out = {.len = 1};
    EXPECT_STATUS(decode(out.bytes, in.len, &out.len, fenced(in.bytes, in.len), in.len), expected);
    if (expected != SMX_OK) {
        EXPECT(out.len == 0);
        EXPECT_FILLED(out.bytes, 0, in.len);
    }
    return out;
}

TEST(every_length_matches_libcrypto)
{
    for (size_t len = 0; len <= 200; len++) {
        test_context("len %zu", len);
        sample in = {.len = len}, out;
        random_fill(in.bytes, len);
        EXPECT_OK(smx_hex_encode((char *)out.bytes, 2 * len, &out.len, fenced(in.bytes, len), len));
        EXPECT_SAME(out, hex_of(in));
        EXPECT_SAME(decoded(smx_hex_decode, out, SMX_OK), in);
        EXPECT_OK(smx_base64_encode((char *)out.bytes, SMX_BASE64_LEN(len), &out.len,
                                    fenced(in.bytes, len), len));
        EXPECT_SAME(out, base64_of(in));
        EXPECT_SAME(decoded(smx_base64_decode, out, SMX_OK), in);
        sample for_url = replaced(replaced(replaced(base64_of(in), "=", ""), "+", "-"), "/", "_");
        EXPECT_SAME(decoded(smx_base64_decode, for_url, SMX_OK), in);
    }
}

static uint32_t place_in(const char *alphabet, const char *other_alphabet, uint32_t unit)
{
    for (uint32_t i = 0; alphabet[i] != '\0'; i++)
        if ((uint8_t)alphabet[i] == unit || (uint8_t)other_alphabet[i] == unit)
            return i;
    return SMX_NOT_A_DIGIT;
}

#define ALPHANUMERIC "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"

TEST(every_code_unit_has_the_right_value)
{
    for (uint32_t unit = 0; unit <= 0xffff; unit++) {
        EXPECT(smx_hex_value(unit) == place_in("0123456789abcdef", "0123456789ABCDEF", unit));
        EXPECT(smx_base64_value(unit) == place_in(ALPHANUMERIC "+/", ALPHANUMERIC "-_", unit));
    }
}

static void expect_xy(sample saved)
{
    EXPECT_SAME(decoded(smx_decode_any, saved, SMX_OK), der(X Y));
    EXPECT_OK(smx_decode_any(saved.bytes, 64, &saved.len, saved.bytes, saved.len));
    EXPECT_SAME(saved, der(X Y));
}

TEST(text_decodes_however_it_was_saved)
{
    sample digits = base64_of(der(X Y));
    for_each_way_to_save(text(X "\n" Y "\n"), expect_xy);
    for_each_way_to_save(text("0x" X "\n" Y "\n"), expect_xy);
    for_each_way_to_save(text("%.50s\n%s\n", digits.bytes, digits.bytes + 50), expect_xy);
    expect_xy(der(X Y));
    EXPECT_SAME(decoded(smx_hex_decode, text("0X0A:fF 10"), SMX_OK), der("0aff10"));
}

TEST(base64_that_starts_like_a_hex_prefix_is_base64)
{
    sample in = der("d3 12" X);
    EXPECT_BYTES(base64_of(in).bytes, "0x", 2);
    EXPECT_SAME(decoded(smx_decode_any, base64_of(in), SMX_OK), in);
}

TEST(binary_is_kept_even_if_it_starts_as_text)
{
    const sample files[] = {der("fffe" X), der("efbbbf" X), joined(text(X Y X), der(X)),
                            der(X "0d0a"), der(ZEROS)};
    for (size_t i = 0; i < SMX_COUNT(files); i++)
        EXPECT_SAME(decoded(smx_decode_any, files[i], SMX_OK), files[i]);
}

TEST(bad_text_is_refused_by_cause)
{
    static const struct {
        decoder *decode;
        const char *text;
        smx_status status;
    } cases[] = {
        {smx_hex_decode, "abc", SMX_ERR_ODD_HEX},
        {smx_hex_decode, "ag", SMX_ERR_BAD_HEX},
        {smx_hex_decode, "1x00", SMX_ERR_BAD_HEX},
        {smx_hex_decode, "000x00", SMX_ERR_BAD_HEX},
        {smx_hex_decode, "ab,cd", SMX_ERR_BAD_HEX},
        {smx_hex_decode, "abcd=", SMX_ERR_BAD_HEX},
        {smx_hex_decode, "ab\xc2", SMX_ERR_BAD_HEX},
        {smx_hex_decode, "ab\x1a\n", SMX_ERR_BAD_HEX},
        {smx_base64_decode, "QUJDR", SMX_ERR_BAD_BASE64},
        {smx_base64_decode, "QQ=", SMX_ERR_BAD_BASE64},
        {smx_base64_decode, "QR==", SMX_ERR_BAD_BASE64},
        {smx_base64_decode, "QUJ=", SMX_ERR_BAD_BASE64},
        {smx_base64_decode, "QUJD====", SMX_ERR_BAD_BASE64},
        {smx_base64_decode, "QQ==QQ==", SMX_ERR_BAD_BASE64},
        {smx_base64_decode, "QU:JD", SMX_ERR_BAD_BASE64},
        {smx_base64_decode, "QU\xffJD", SMX_ERR_BAD_BASE64},
        {smx_decode_any, "-----BEGIN AB-----\nQUJD\n-----END AB-----\n", SMX_ERR_BAD_TEXT},
        {smx_decode_any, X "0", SMX_ERR_ODD_HEX},
        {smx_decode_any, "signature = " X, SMX_ERR_BAD_TEXT},
    };
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        test_context("%s", cases[i].text);
        decoded(cases[i].decode, text("%s", cases[i].text), cases[i].status);
    }
}

TEST(a_small_buffer_is_left_alone_and_told_the_size)
{
    uint8_t out[8] = {0};
    size_t written;
    EXPECT_STATUS(smx_hex_encode((char *)out, 5, &written, (const uint8_t *)"abc", 3),
                  SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(written == 6);
    EXPECT_STATUS(smx_base64_encode((char *)out, 7, &written, (const uint8_t *)"abcd", 4),
                  SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(written == 8);
    EXPECT_STATUS(smx_base64_decode(out, 1, &written, "QUI=", 4), SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(written == 2);
    EXPECT_FILLED(out, 0, sizeof out);
    EXPECT_STATUS(smx_hex_encode(NULL, 0, &written, out, SIZE_MAX), SMX_ERR_INPUT_TOO_LONG);
    EXPECT_STATUS(smx_base64_encode(NULL, 0, &written, out, SIZE_MAX), SMX_ERR_INPUT_TOO_LONG);
    EXPECT_OK(smx_decode_any(NULL, 0, &written, NULL, 0));
    EXPECT(written == 0);
}
