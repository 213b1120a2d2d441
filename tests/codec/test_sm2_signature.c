#include <openssl/ec.h>

#include "codec/samples.h"

static void expect_encoding(sample raw, sample encoded)
{
    sample out = {0};
    EXPECT_STATUS(smx_sm2_signature_to_der(out.bytes, encoded.len - 1, &out.len, raw.bytes),
                  SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(out.len == encoded.len && out.bytes[0] == 0);
    EXPECT_OK(smx_sm2_signature_to_der(out.bytes, encoded.len, &out.len, raw.bytes));
    EXPECT_SAME(out, encoded);
    EXPECT_OK(
        smx_sm2_signature_from_der(out.bytes, fenced(encoded.bytes, encoded.len), encoded.len));
    EXPECT_BYTES(out.bytes, raw.bytes, 64);
}

static void check_vector(const vector_record *record)
{
    vector_field encoded = vector_bytes(record, "der");
    sample raw = bytes_of(vector_bytes(record, "r").bytes, 32);
    append(&raw, vector_bytes(record, "s").bytes, 32);
    expect_encoding(raw, bytes_of(encoded.bytes, encoded.len));
}

TEST(vectors)
{
    for_each_vector("sm2_sign", check_vector);
}

TEST(every_number_of_leading_zeros_matches_libcrypto)
{
    for (size_t zeros = 0; zeros <= 32; zeros++) {
        for (unsigned signs = 0; signs < 4; signs++) {
            test_context("%zu zeros, signs %u", zeros, signs);
            sample raw = {.len = 64}, encoded;
            random_fill(raw.bytes, 64);
            raw.bytes[zeros % 32] = signs & 1 ? 0x80 : 0x7f;
            raw.bytes[32 + zeros / 2] = signs & 2 ? 0xff : 0x01;
            memset(raw.bytes, 0, zeros);
            memset(raw.bytes + 32, 0, zeros / 2);

            ECDSA_SIG *theirs = ECDSA_SIG_new();
            ECDSA_SIG_set0(theirs, BN_bin2bn(raw.bytes, 32, NULL),
                           BN_bin2bn(raw.bytes + 32, 32, NULL));
            encoded.len = (size_t)i2d_ECDSA_SIG(theirs, &(uint8_t *){encoded.bytes});
            ECDSA_SIG_free(theirs);
            expect_encoding(raw, encoded);
        }
    }
}

static void expect_refused(sample in, smx_status expected)
{
    uint8_t signature[64] = {0};
    EXPECT_STATUS(smx_sm2_signature_from_der(signature, fenced(in.bytes, in.len), in.len),
                  expected);
    EXPECT_FILLED(signature, 0, sizeof signature);
}

TEST(malformed_der_is_refused_by_cause)
{
    static const struct {
        const char *notation;
        smx_status status;
    } cases[] = {
        {"30(02(" X ") 02(" Y "))", SMX_ERR_BAD_DER_INTEGER},
        {"30(02(00" X ") 02(01))", SMX_ERR_BAD_DER_INTEGER},
        {"30(02(0000" Y ") 02(01))", SMX_ERR_BAD_DER_INTEGER},
        {"30(02(01" X ") 02(01))", SMX_ERR_BAD_DER_INTEGER},
        {"30(02(0101" X ") 02(01))", SMX_ERR_BAD_DER_INTEGER},
        {"30(02() 02(01))", SMX_ERR_BAD_DER},
        {"30(02(01))", SMX_ERR_BAD_DER},
        {"30(02(01) 02(01) 02(01))", SMX_ERR_BAD_DER},
        {"30(02(01) 04(01))", SMX_ERR_BAD_DER},
        {"30(02(01) 02 02 01)", SMX_ERR_BAD_DER},
        {"30(02(01) 22(02(01)))", SMX_ERR_BAD_DER},
        {"31(02(01) 02(01))", SMX_ERR_BAD_DER},
        {"30 80 02(01) 02(01) 0000", SMX_ERR_BAD_DER},
        {"30 81 06 02(01) 02(01)", SMX_ERR_BAD_DER},
        {"30 82 0080", SMX_ERR_BAD_DER},
        {"30 89 010000000000000006 02(01) 02(01)", SMX_ERR_BAD_DER},
        {"30 84 ffffffff 02(01) 02(01)", SMX_ERR_TRUNCATED},
        {"30(02(01) 02(01)) 00", SMX_ERR_TRAILING_DATA},
    };
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        test_context("%s", cases[i].notation);
        expect_refused(der("%s", cases[i].notation), cases[i].status);
    }
}

#define SIGNATURE "30(02(" X ") 02(00" Y "))"

TEST(every_truncation_is_refused)
{
    sample whole = der(SIGNATURE);
    for (size_t len = 0; len < whole.len; len++)
        expect_refused(bytes_of(whole.bytes, len), SMX_ERR_TRUNCATED);
}

static sample read_signature(sample file, smx_status expected)
{
    sample signature = {.len = 64};
    EXPECT_STATUS(smx_sm2_signature_read(signature.bytes, fenced(file.bytes, file.len), file.len),
                  expected);
    return signature;
}

static void expect_xy(sample file)
{
    EXPECT_SAME(read_signature(file, SMX_OK), der(X Y));
}

TEST(a_file_may_be_der_or_raw_in_any_encoding)
{
    const sample forms[] = {der(SIGNATURE), der(X Y)};
    for (size_t i = 0; i < SMX_COUNT(forms); i++) {
        expect_xy(forms[i]);
        for_each_way_to_save(joined(hex_of(forms[i]), text("\n")), expect_xy);
        for_each_way_to_save(joined(base64_of(forms[i]), text("\n")), expect_xy);
    }
}

TEST(sixty_four_bytes_are_der_only_if_they_parse)
{
    sample raw = der("303e021d %.56s" Y, X), encoded = der("30(02(%.58s) 02(%.58s))", X, X);
    EXPECT(raw.len == 64 && encoded.len == 64);
    EXPECT_SAME(read_signature(raw, SMX_OK), raw);
    EXPECT_SAME(read_signature(encoded, SMX_OK), der("000000%.58s 000000%.58s", X, X));
}

TEST(other_files_are_refused_by_cause)
{
    read_signature(text(" \n"), SMX_ERR_EMPTY);
    read_signature(der(X), SMX_ERR_NOT_A_SIGNATURE);
    read_signature(text(X Y X Y X Y), SMX_ERR_NOT_A_SIGNATURE);
    read_signature(text(X Y "0"), SMX_ERR_ODD_HEX);
    read_signature(text("r=" X ",s=" Y), SMX_ERR_BAD_TEXT);
    read_signature(der(SIGNATURE "0a"), SMX_ERR_TRAILING_DATA);
    static const uint8_t huge[SMX_MAX_KEY_FILE_LEN + 1];
    EXPECT_STATUS(smx_sm2_signature_read((uint8_t[64]){0}, huge, sizeof huge), SMX_ERR_TOO_LARGE);
}
