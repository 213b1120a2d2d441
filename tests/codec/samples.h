/* Test inputs, built without the code under test. */
#ifndef SMX_TESTS_CODEC_SAMPLES_H
#define SMX_TESTS_CODEC_SAMPLES_H

#include <ctype.h>
#include <openssl/evp.h>
#include <smx/sm2_formats.h>
#include <stdarg.h>
#include <stdio.h>

#include "support/test.h"

#define HELPER static inline __attribute__((unused))

/* The key pair of GB/T 32918.5 annexes A and C. */
#define D "3945208f7b2144b13f36e38ac6d39f95889393692860b51a42fb81ef4df7c5b8"
#define X "09f9df311e5421a150dd7d161e4bc5c672179fad1833fc076bb08ff356f35020"
#define Y "ccea490ce26775a52dc6ea718cc1aa600aed05fbf35e084a6632f6072da9ad13"

#define GX "32c4ae2c1f1981195f9904466a39c9948fe30bbff2660be1715a4589334c74c7"
#define GY "bc3736a2f4f6779c59bdcee36b692153d0a9877cc62a474002df32e52139f0a0"
#define N_HIGH "fffffffeffffffffffffffffffffffff7203df6b21c6052b53bbf40939d541"
#define ZEROS "0000000000000000000000000000000000000000000000000000000000000000"

/* Its containers, in the notation of der(). */
#define SM2_OID "06(2a811ccf5501822d)"
#define EC_OID "06(2a8648ce3d0201)"
#define ALGORITHM "30(" EC_OID SM2_OID ")"
#define POINT "03(00 04" X Y ")"
#define SPKI "30(" ALGORITHM POINT ")"
#define SEC1 "30(02(01) 04(" D ") a0(" SM2_OID ") a1(" POINT "))"
#define PKCS8 "30(02(00)" ALGORITHM "04(" SEC1 "))"

/* Passed by value, and always followed by a NUL. */
typedef struct {
    size_t len;
    uint8_t bytes[16384];
} sample;

HELPER void append(sample *to, const void *bytes, size_t len)
{
    EXPECT(len < sizeof to->bytes - to->len);
    smx_copy(to->bytes + to->len, bytes, len);
    to->len += len;
    to->bytes[to->len] = 0;
}

HELPER sample bytes_of(const void *bytes, size_t len)
{
    sample result = {0};
    append(&result, bytes, len);
    return result;
}

HELPER sample vtext(const char *format, va_list arguments)
{
    sample result;
    result.len = (size_t)vsnprintf((char *)result.bytes, sizeof result.bytes, format, arguments);
    EXPECT(result.len < sizeof result.bytes);
    return result;
}

__attribute__((format(printf, 1, 2))) HELPER sample text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sample result = vtext(format, arguments);
    va_end(arguments);
    return result;
}

/* Hex, in which brackets stand for the length of what they hold: 30(02(01)) is 30 03 02 01 01. */
__attribute__((format(printf, 1, 2))) HELPER sample der(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sample notation = vtext(format, arguments), result = {0};
    va_end(arguments);
    size_t starts[16] = {0}, depth = 0;
    for (const char *at = (const char *)notation.bytes; *at != '\0'; at++) {
        if (*at == '(') {
            starts[depth++] = result.len;
        } else if (*at == ')') {
            size_t start = starts[--depth], len = result.len - start;
            size_t digits = (len >= 0x80) + (len >= 0x100);
            uint8_t header[] = {0x80 + digits, digits == 2 ? len >> 8 : len, len};
            memmove(result.bytes + start + 1 + digits, result.bytes + start, len);
            memcpy(result.bytes + start, digits != 0 ? header : header + 2, 1 + digits);
            result.len += 1 + digits;
        } else if (*at != ' ') {
            EXPECT(isxdigit(at[0]) && isxdigit(at[1]));
            result.len += from_hex(result.bytes + result.len, (const char[]){at[0], at[1], 0});
            at++;
        }
    }
    EXPECT(depth == 0);
    return result;
}

HELPER sample hex(const uint8_t *bytes, size_t len)
{
    sample result = {0};
    for (size_t i = 0; i < len; i++) {
        char digits[3];
        append(&result, digits, (size_t)snprintf(digits, sizeof digits, "%02x", bytes[i]));
    }
    return result;
}

HELPER sample hex_of(sample in)
{
    return hex(in.bytes, in.len);
}

HELPER sample base64_of(sample in)
{
    sample result;
    result.len = (size_t)EVP_EncodeBlock(result.bytes, in.bytes, (int)in.len);
    return result;
}

HELPER sample pem(const char *label, sample in)
{
    sample digits = base64_of(in), lines = {0};
    for (size_t at = 0; at < digits.len; at += 64) {
        append(&lines, digits.bytes + at, smx_min(64, digits.len - at));
        append(&lines, "\n", 1);
    }
    return text("-----BEGIN %s-----\n%s-----END %s-----\n", label, lines.bytes, label);
}

HELPER sample joined(sample first, sample second)
{
    append(&first, second.bytes, second.len);
    return first;
}

HELPER sample replaced(sample in, const char *old, const char *new)
{
    sample result = {0};
    for (size_t at = 0; at < in.len;) {
        bool found = strncmp((const char *)in.bytes + at, old, strlen(old)) == 0;
        append(&result, found ? (const void *)new : in.bytes + at, found ? strlen(new) : 1);
        at += found ? strlen(old) : 1;
    }
    return result;
}

/* From UTF-8 of up to three bytes a character. */
HELPER sample utf16(sample in, bool big_endian)
{
    sample result = {0};
    for (size_t at = 0; at < in.len;) {
        unsigned unit = in.bytes[at++], more = (unit >= 0xc0) + (unit >= 0xe0);
        for (unit &= more != 0 ? 0x3f >> more : 0x7f; more != 0; more--)
            unit = unit << 6 | (in.bytes[at++] & 0x3f);
        uint8_t pair[] = {big_endian ? unit >> 8 : unit, big_endian ? unit : unit >> 8};
        append(&result, pair, 2);
    }
    return result;
}

#define BOM "\xef\xbb\xbf"

/* Calls `check` on a text as each editor, shell or web page might leave it. */
HELPER void for_each_way_to_save(sample in, void (*check)(sample saved))
{
    sample crlf = replaced(in, "\n", "\r\n"), marked = joined(text(BOM), crlf);
    const sample ways[] = {
        in,
        crlf,
        marked,
        replaced(in, "\n", "\r"),
        replaced(in, "\n", ""),
        replaced(in, "\n", " "),
        replaced(in, "\n", "\\r\\n"),
        replaced(in, "\n", " \t\n\n"),
        joined(text("\n    "), replaced(in, "\n", "\n    ")),
        replaced(in, "\n", "\xc2\xa0\xe2\x80\x8b\n\xe3\x80\x80"),
        replaced(in, " ", "\xc2\xa0"),
        replaced(in, " ", "\r\n"),
        bytes_of(in.bytes, in.len + 1),
        joined(crlf, text("\x1a")),
        utf16(marked, false),
        utf16(marked, true),
        utf16(in, false),
        utf16(in, true),
        utf16(replaced(marked, "\n", "\n\xc2\xa0\xe3\x80\x80"), false),
    };
    for (size_t i = 0; i < SMX_COUNT(ways); i++) {
        test_context("way %zu of saving %.40s", i, in.bytes);
        check(ways[i]);
    }
}

/* A copy that ends at a guard page. It lasts until the next call. */
HELPER const uint8_t *fenced(const void *bytes, size_t len)
{
    static guarded area;
    if (area.start == NULL)
        area = guarded_new(2 * SMX_MAX_KEY_FILE_LEN);
    uint8_t *copy = guarded_place(area, AT_END, len);
    smx_copy(copy, bytes, len);
    return copy;
}

#define EXPECT_SAME(actual, expected)                                        \
    do {                                                                     \
        const sample got = (actual), wanted = (expected);                    \
        EXPECT_BYTES(got.bytes, wanted.bytes, smx_min(got.len, wanted.len)); \
        EXPECT(got.len == wanted.len);                                       \
    } while (0)

HELPER smx_sm2_private_key key_of(const char *d)
{
    smx_sm2_private_key key;
    EXPECT_OK(smx_sm2_private_key_from_bytes(&key, der("%s", d).bytes));
    return key;
}

HELPER sample d_of(const smx_sm2_private_key *key)
{
    sample d = {.len = 32};
    EXPECT_OK(smx_sm2_private_key_to_bytes(key, d.bytes));
    return d;
}

HELPER sample point_of(const smx_sm2_public_key *key)
{
    sample point = {.len = 65};
    EXPECT_OK(smx_sm2_public_key_to_bytes(key, point.bytes, SMX_SM2_POINT_UNCOMPRESSED));
    return point;
}

HELPER smx_status fill_seeded(void *state, uint8_t *out, size_t len)
{
    (void)state;
    random_fill(out, len);
    return SMX_OK;
}

HELPER smx_status fill_nothing(void *state, uint8_t *out, size_t len)
{
    (void)state, (void)out, (void)len;
    return SMX_ERR_RANDOM;
}

#define SEEDED_RNG (&(const smx_rng){fill_seeded, NULL})
#define BROKEN_RNG (&(const smx_rng){fill_nothing, NULL})

#endif
