#include <openssl/encoder.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include "codec/key_files.h"

static void expect_public(sample file)
{
    EXPECT_SAME(read_public(file, NULL, SMX_OK), der("04" X Y));
}

static void expect_only_public(sample file)
{
    expect_public(file);
    read_private(file, NULL, SMX_ERR_NO_PRIVATE_KEY);
}

static void expect_private(sample file)
{
    EXPECT_SAME(read_private(file, NULL, SMX_OK), der(D));
}

static void expect_pair(sample file)
{
    expect_private(file);
    expect_public(file);
}

static sample their_file(EVP_PKEY *key, int selection, const char *type, const char *structure)
{
    BIO *out = BIO_new(BIO_s_mem());
    OSSL_ENCODER_CTX *encoder =
        OSSL_ENCODER_CTX_new_for_pkey(key, selection, type, structure, NULL);
    EXPECT(OSSL_ENCODER_to_bio(encoder, out) == 1);
    OSSL_ENCODER_CTX_free(encoder);
    return drained(out);
}

TEST(reads_every_container_that_libcrypto_writes)
{
    static const char *const forms[] = {"uncompressed", "compressed", "hybrid"};
    for (size_t i = 0; i < 12; i++) {
        const char *form = forms[i % 3], *curve = i / 3 % 2 ? "explicit" : "named_curve";
        const char *type = i / 6 ? "PEM" : "DER";
        test_context("%s point, %s, %s", form, curve, type);
        EVP_PKEY *key = EVP_PKEY_Q_keygen(NULL, NULL, "SM2");
        sample d = their_d(key), point = their_point(key);
        EXPECT(
            EVP_PKEY_set_utf8_string_param(key, OSSL_PKEY_PARAM_EC_POINT_CONVERSION_FORMAT, form));
        EXPECT(EVP_PKEY_set_utf8_string_param(key, OSSL_PKEY_PARAM_EC_ENCODING, curve));
        sample pkcs8 = their_file(key, EVP_PKEY_KEYPAIR, type, "PrivateKeyInfo");
        sample sec1 = their_file(key, EVP_PKEY_KEYPAIR, type, "type-specific");
        sample spki = their_file(key, EVP_PKEY_PUBLIC_KEY, type, "SubjectPublicKeyInfo");
        EXPECT_SAME(read_private(pkcs8, NULL, SMX_OK), d);
        EXPECT_SAME(read_private(sec1, NULL, SMX_OK), d);
        EXPECT_SAME(read_public(pkcs8, NULL, SMX_OK), point);
        EXPECT_SAME(read_public(spki, NULL, SMX_OK), point);
        EVP_PKEY_free(key);
    }
}

/* Also checks that the size asked for is exact. */
static sample written(const smx_sm2_private_key *key, bool private, smx_key_format format)
{
    sample out = {0};
    for (int attempt = 0; attempt < 2; attempt++) {
        size_t capacity = out.len;
        smx_status status =
            private ? smx_sm2_private_key_write(key, out.bytes, capacity, &out.len, format)
                    : smx_sm2_public_key_write(smx_sm2_public_key_of(key), out.bytes, capacity,
                                               &out.len, format);
        EXPECT_STATUS(status, attempt == 0 ? SMX_ERR_BUFFER_TOO_SMALL : SMX_OK);
        EXPECT(attempt == 0 ? out.bytes[0] == 0 : out.len == capacity);
    }
    EXPECT(out.len <= SMX_SM2_MAX_WRITTEN_KEY_LEN);
    return out;
}

TEST(writes_these_bytes)
{
    smx_sm2_private_key key = key_of(D);
    EXPECT_SAME(written(&key, true, SMX_KEY_DER), der(PKCS8));
    EXPECT_SAME(written(&key, true, SMX_KEY_PEM), pem("PRIVATE KEY", der(PKCS8)));
    EXPECT_SAME(written(&key, true, SMX_KEY_SEC1_DER), der(SEC1));
    EXPECT_SAME(written(&key, true, SMX_KEY_SEC1_PEM), pem("EC PRIVATE KEY", der(SEC1)));
    EXPECT_SAME(written(&key, true, SMX_KEY_HEX), text(D "\n"));
    EXPECT_SAME(written(&key, false, SMX_KEY_DER), der(SPKI));
    EXPECT_SAME(written(&key, false, SMX_KEY_PEM), pem("PUBLIC KEY", der(SPKI)));
    EXPECT_SAME(written(&key, false, SMX_KEY_HEX), text("04" X Y "\n"));

    sample out;
    EXPECT_STATUS(smx_sm2_private_key_write(&key, out.bytes, 512, &out.len, 0), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_sm2_public_key_write(smx_sm2_public_key_of(&key), out.bytes, 512, &out.len,
                                           SMX_KEY_SEC1_PEM),
                  SMX_ERR_ARGUMENT);
    smx_sm2_private_key_wipe(&key);
    EXPECT_STATUS(smx_sm2_private_key_write(&key, out.bytes, 512, &out.len, SMX_KEY_HEX),
                  SMX_ERR_STATE);
}

static void expect_libcrypto_reads(const smx_sm2_private_key *key)
{
    static const smx_key_format formats[] = {SMX_KEY_PEM, SMX_KEY_DER, SMX_KEY_SEC1_PEM,
                                             SMX_KEY_SEC1_DER};
    for (size_t i = 0; i < SMX_COUNT(formats); i++) {
        sample file = written(key, true, formats[i]);
        EVP_PKEY *theirs = their_key(file, NULL);
        EXPECT_SAME(their_d(theirs), d_of(key));
        EXPECT_SAME(read_private(file, NULL, SMX_OK), d_of(key));
        EXPECT_SAME(written(key, false, SMX_KEY_PEM),
                    their_file(theirs, EVP_PKEY_PUBLIC_KEY, "PEM", "SubjectPublicKeyInfo"));
        EVP_PKEY_free(theirs);
    }
}

static void check_vector(const vector_record *record)
{
    sample d = bytes_of(vector_bytes(record, "d").bytes, 32),
           point = bytes_of(vector_bytes(record, "pub").bytes, 65);
    smx_sm2_private_key key = key_of((const char *)hex_of(d).bytes);
    expect_libcrypto_reads(&key);
    EXPECT_SAME(read_private(hex_of(d), NULL, SMX_OK), d);
    EXPECT_SAME(read_public(written(&key, false, SMX_KEY_DER), NULL, SMX_OK), point);
}

TEST(libcrypto_reads_what_is_written)
{
    for_each_vector("sm2_key", check_vector);
    smx_sm2_private_key leading_zeros = key_of("00" N_HIGH);
    expect_libcrypto_reads(&leading_zeros);
}

#define BARE_SEC1 "30(02(01) 04(" D "))"

TEST(reads_the_containers_of_other_tools)
{
    static const char *const pairs[] = {
        BARE_SEC1,
        "30(02(01) 04(00" D ") a1(03(00 03" X ")))",
        "30(02(01) 04(" D ") a1(03(00" X Y ")))",
        "30(02(00) 30(" SM2_OID ") 04(" SEC1 "))",
        "30(02(00) 30(" SM2_OID "05()) 04(" BARE_SEC1 "))",
        "30(02(00) 30(" SM2_OID SM2_OID ") 04(" SEC1 "))",
        "30(02(00) 30(06(2a811ccf5501822d01) 05()) 04(" SEC1 "))",
        "30(02(01)" ALGORITHM "04(" SEC1 ") a0(30(06(551d0f) 31(03(0010)))) 81(00 03" X "))",
    };
    static const char *const labels[] = {"PRIVATE KEY", "EC PRIVATE KEY", "SM2 PRIVATE KEY"};
    for (size_t i = 0; i < SMX_COUNT(pairs); i++) {
        test_context("%s", pairs[i]);
        expect_pair(der("%s", pairs[i]));
        for (size_t label = 0; label < SMX_COUNT(labels); label++)
            expect_pair(pem(labels[label], der("%s", pairs[i])));
    }
    expect_only_public(der("30(30(" SM2_OID "05())" POINT ")"));
    expect_only_public(der("30(" ALGORITHM "03(00 03" X "))"));
}

TEST(a_number_may_be_short_or_sign_padded)
{
    sample short_d = der("00" N_HIGH);
    EXPECT_SAME(read_private(text(N_HIGH), NULL, SMX_OK), short_d);
    EXPECT_SAME(read_private(base64_of(der(N_HIGH)), NULL, SMX_OK), short_d);
    EXPECT_SAME(read_private(der("30(02(01) 04(" N_HIGH "))"), NULL, SMX_OK), short_d);
    EXPECT_SAME(read_private(text("%s", &X[1]), NULL, SMX_OK), der(X));
    EXPECT_SAME(read_private(text("1\n"), NULL, SMX_OK), der("%.62s 01", ZEROS));
    EXPECT_SAME(read_private(text("00" Y), NULL, SMX_OK), der(Y));
    EXPECT_SAME(read_private(base64_of(der("00" Y)), NULL, SMX_OK), der(Y));
    EXPECT_SAME(read_private(text("30" N_HIGH), NULL, SMX_OK), der("30" N_HIGH));
    expect_private(der(D));
    expect_private(text("0x" D));
}

TEST(a_point_may_have_33_64_or_65_bytes)
{
    const sample points[] = {der("03" X), der(X Y), der("04" X Y)};
    for (size_t i = 0; i < SMX_COUNT(points); i++) {
        expect_only_public(points[i]);
        expect_only_public(hex_of(points[i]));
        expect_only_public(base64_of(points[i]));
    }
}

TEST(a_bare_x_may_begin_with_any_byte)
{
    static const uint8_t firsts[] = {0x00, 0x04, 0x30};
    for (size_t i = 0; i < SMX_COUNT(firsts); i++) {
        uint8_t point[65] = {0x02, firsts[i]};
        while (smx_sm2_point_convert(point, SMX_SM2_POINT_UNCOMPRESSED, point, 33) != SMX_OK)
            point[2]++;
        EXPECT_SAME(read_public(bytes_of(point + 1, 64), NULL, SMX_OK), bytes_of(point, 65));
        EXPECT_SAME(read_public(hex(point + 1, 64), NULL, SMX_OK), bytes_of(point, 65));
    }
}

TEST(files_load_however_they_were_saved)
{
    sample private_key = pem("PRIVATE KEY", der(PKCS8)), newline = text("\n");
    for_each_way_to_save(private_key, expect_pair);
    for_each_way_to_save(
        joined(text("Bag Attributes\n  friendlyName: 测试\n----------\n"), private_key),
        expect_pair);
    for_each_way_to_save(pem("PUBLIC KEY", der(SPKI)), expect_only_public);
    for_each_way_to_save(joined(base64_of(der(PKCS8)), newline), expect_pair);
    for_each_way_to_save(joined(hex_of(der(SEC1)), newline), expect_pair);
    for_each_way_to_save(joined(base64_of(der(D)), newline), expect_private);
    for_each_way_to_save(text(D "\n"), expect_private);
    for_each_way_to_save(text("04" X "\n" Y "\n"), expect_only_public);
    expect_pair(joined(der("b2e2cad4 0d0a"), private_key)); /* a line in GBK */
    expect_pair(text("{\"key\": \"%s\"}", replaced(private_key, "\n", "\\n").bytes));
}

/* Signed by nobody, which the reader does not mind. */
#define CERTIFICATE(subject, key, extensions)                                                   \
    "30(30(a0(02(02)) 02(01) 30(06(2a811ccf55018375)) 30() 30() 30(" subject ")" key extensions \
    ")"                                                                                         \
    "30(06(2a811ccf55018375)) 03(00))"
#define OTHER_SPKI "30(" ALGORITHM "03(00 04" GX GY "))"
#define ED25519_SPKI "30(30(06(2b6570)) 03(00" X "))"
#define ED25519_PKCS8 "30(02(00) 30(06(2b6570)) 04(04(" D ")))"

TEST(the_right_block_is_picked_from_several)
{
    sample ours = pem("SM2 PRIVATE KEY", der(SEC1)),
           certificate = pem("CERTIFICATE", der(CERTIFICATE("", SPKI, "")));
    sample issuer = pem("CERTIFICATE", der(CERTIFICATE("", OTHER_SPKI, "")));
    expect_pair(joined(pem("EC PARAMETERS", der(SM2_OID)), ours));
    expect_pair(joined(pem("SM2 PARAMETERS", der(SM2_OID)), ours));
    expect_pair(joined(joined(issuer, ours), issuer));
    expect_pair(joined(text("-----BEGIN CERTIFICATE-----\n...\n"), ours));
    expect_pair(joined(pem("RSA PRIVATE KEY", der("3000")), ours));
    expect_pair(joined(pem("PRIVATE KEY", der(ED25519_PKCS8)), ours));
    expect_pair(joined(ours, pem("EC PRIVATE KEY", der("30(02(01) 04(" X "))"))));
    expect_only_public(joined(certificate, issuer));
    expect_only_public(joined(issuer, pem("PUBLIC KEY", der(SPKI))));

    read_public(joined(pem("CERTIFICATE", der(CERTIFICATE("", ED25519_SPKI, ""))), issuer), NULL,
                SMX_ERR_WRONG_KEY_TYPE);
    read_private(joined(replaced(ours, "MH", "M!"), ours), NULL, SMX_ERR_BAD_BASE64);
    expect_public(
        der(CERTIFICATE("0c(%s)", SPKI, ""), hex_of(pem("PUBLIC KEY", der(OTHER_SPKI))).bytes));
}

static sample their_certificate(EVP_PKEY *key, int names, int (*write)(BIO *, const X509 *))
{
    X509 *certificate = X509_new();
    X509_NAME *name = X509_get_subject_name(certificate);
    EXPECT(
        X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_UTF8, (const uint8_t *)"测试", -1, -1, 0));
    X509_set_issuer_name(certificate, name);
    X509_gmtime_adj(X509_getm_notBefore(certificate), 0);
    X509_gmtime_adj(X509_getm_notAfter(certificate), 60);
    X509_set_pubkey(certificate, key);
    if (names != 0) {
        sample list = text("DNS:example.com");
        for (int i = 1; i < names; i++)
            list = joined(list, text(",DNS:host%d.example.com", i));
        X509_EXTENSION *extension =
            X509V3_EXT_conf_nid(NULL, NULL, NID_subject_alt_name, (char *)list.bytes);
        EXPECT(X509_set_version(certificate, X509_VERSION_3) &&
               X509_add_ext(certificate, extension, -1));
        X509_EXTENSION_free(extension);
    }
    EXPECT(X509_sign(certificate, key, EVP_sm3()) > 0);
    BIO *out = BIO_new(BIO_s_mem());
    EXPECT(write(out, certificate) == 1);
    X509_free(certificate);
    return drained(out);
}

TEST(reads_the_key_of_a_certificate_of_any_size)
{
    static const int names[] = {0, 1, 300};
    EVP_PKEY *key = their_key(der(PKCS8), NULL);
    for (size_t i = 0; i < SMX_COUNT(names); i++) {
        sample binary = their_certificate(key, names[i], i2d_X509_bio);
        expect_only_public(binary);
        expect_only_public(base64_of(binary));
        expect_only_public(their_certificate(key, names[i], PEM_write_bio_X509));
        binary.len--;
        read_public(base64_of(binary), NULL, SMX_ERR_TRUNCATED);
    }
    EVP_PKEY_free(key);
}

TEST(a_certificates_key_must_end_within_2048_bytes_of_text)
{
    static const uint8_t name[2048];
    for (size_t len = 1900; len < 2048; len++) {
        test_context("a name of %zu bytes", len);
        sample certificate = der(CERTIFICATE("0c(%s)", SPKI, ""), hex(name, len).bytes);
        size_t key_end = certificate.len - der("30(06(2a811ccf55018375)) 03(00)").len;
        read_public(pem("CERTIFICATE", certificate), NULL,
                    key_end <= 2048 ? SMX_OK : SMX_ERR_TOO_LARGE);
        expect_public(certificate);
    }
}

TEST(keys_of_other_algorithms_are_named_as_such)
{
    EVP_PKEY *keys[] = {EVP_EC_gen("P-256"), EVP_EC_gen("P-256"), EVP_RSA_gen(1024)};
    EXPECT(EVP_PKEY_set_utf8_string_param(keys[1], OSSL_PKEY_PARAM_EC_ENCODING, "explicit"));
    for (size_t i = 0; i < 2 * SMX_COUNT(keys); i++) {
        const char *type = i % 2 ? "PEM" : "DER";
        test_context("key %zu as %s", i / 2, type);
        read_private(their_file(keys[i / 2], EVP_PKEY_KEYPAIR, type, "PrivateKeyInfo"), NULL,
                     SMX_ERR_WRONG_KEY_TYPE);
        read_private(their_file(keys[i / 2], EVP_PKEY_KEYPAIR, type, "type-specific"), NULL,
                     SMX_ERR_WRONG_KEY_TYPE);
        read_public(their_file(keys[i / 2], EVP_PKEY_PUBLIC_KEY, type, "SubjectPublicKeyInfo"),
                    NULL, SMX_ERR_WRONG_KEY_TYPE);
    }
    for (size_t i = 0; i < SMX_COUNT(keys); i++)
        EVP_PKEY_free(keys[i]);
}

TEST(a_curve_spelt_out_must_be_sm2s_in_every_byte)
{
    EVP_PKEY *key = their_key(der(PKCS8), NULL);
    EXPECT(EVP_PKEY_set_utf8_string_param(key, OSSL_PKEY_PARAM_EC_ENCODING, "explicit"));
    sample file = their_file(key, EVP_PKEY_PUBLIC_KEY, "DER", "SubjectPublicKeyInfo");
    EVP_PKEY_free(key);
    EXPECT(file.len > 300);
    expect_public(file);
    for (size_t at = 0; at < file.len; at++) {
        test_context("byte %zu", at);
        smx_sm2_public_key read;
        file.bytes[at] ^= 0x10;
        EXPECT(smx_sm2_public_key_read(&read, fenced(file.bytes, file.len), file.len, NULL) !=
               SMX_OK);
        file.bytes[at] ^= 0x10;
    }
}

TEST(bad_containers_are_refused_by_cause)
{
    static const struct {
        const char *notation;
        smx_status status;
    } cases[] = {
        {"30(02(01) 04(" ZEROS "))", SMX_ERR_BAD_PRIVATE_KEY},
        {"30(02(01) 04(" N_HIGH "22))", SMX_ERR_BAD_PRIVATE_KEY},
        {"30(02(01) 04(01" D "))", SMX_ERR_BAD_PRIVATE_KEY},
        {"30(02(01) 04(" D ") a1(03(00 04" GX GY ")))", SMX_ERR_KEY_MISMATCH},
        {"30(02(01) 04(" D ") a1(03(00 02" X ")))", SMX_ERR_KEY_MISMATCH},
        {"30(02(01)" ALGORITHM "04(" SEC1 ") 81(00 04" GX GY "))", SMX_ERR_KEY_MISMATCH},
        {"30(02(01)" ALGORITHM "04(" BARE_SEC1 ") 81(00 04" GX GY "))", SMX_ERR_KEY_MISMATCH},
        {"30(" ALGORITHM "03(00 04" X GY "))", SMX_ERR_BAD_POINT},
        {"30(" ALGORITHM "03(00 06" X Y "))", SMX_ERR_BAD_POINT},
        {"30(" ALGORITHM "03(00 04" X Y "00))", SMX_ERR_BAD_POINT},
        {"30(" ALGORITHM "03(01 04" X Y "))", SMX_ERR_BAD_DER},
        {"30(30(" EC_OID ")" POINT ")", SMX_ERR_BAD_DER},
        {"30(" ALGORITHM POINT "05())", SMX_ERR_BAD_DER},
        {"30(02(02) 04(" D "))", SMX_ERR_BAD_DER},
        {"30(02(00)" ALGORITHM "04(" SEC1 "00))", SMX_ERR_BAD_DER},
        {PKCS8 "00", SMX_ERR_TRAILING_DATA},
        {"30(02(03) 30(06(2a864886f70d010701) a0(04(" D "))))", SMX_ERR_NOT_A_KEY},
        {"30(02(" X ") 02(00" Y "))", SMX_ERR_NOT_A_KEY},
        {X X X, SMX_ERR_NOT_A_KEY},
        {ED25519_PKCS8, SMX_ERR_WRONG_KEY_TYPE},
    };
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        test_context("%s", cases[i].notation);
        sample binary = der("%s", cases[i].notation);
        read_private(binary, NULL, cases[i].status);
        read_public(binary, NULL, cases[i].status);
        read_private(pem("PRIVATE KEY", binary), NULL, cases[i].status);
    }
}

TEST(bad_text_is_refused_by_cause)
{
    sample good = pem("PRIVATE KEY", der(PKCS8));
    read_private(text("%s", ""), NULL, SMX_ERR_EMPTY);
    read_private(text(BOM "\r\n"), NULL, SMX_ERR_EMPTY);
    read_private(text("This is no key, but has 32 bytes"), NULL, SMX_ERR_BAD_TEXT);
    read_private(text("password"), NULL, SMX_ERR_NOT_A_KEY);
    read_private(text(ZEROS), NULL, SMX_ERR_BAD_PRIVATE_KEY);
    read_private(text(N_HIGH "22"), NULL, SMX_ERR_BAD_PRIVATE_KEY);
    EXPECT_SAME(read_private(text(N_HIGH "21"), NULL, SMX_OK), der(N_HIGH "21"));
    read_private(replaced(good, "END PRIVATE", "END PUBLIC"), NULL, SMX_ERR_BAD_PEM);
    read_private(joined(bytes_of(good.bytes, 100), good), NULL, SMX_ERR_BAD_PEM);
    read_private(replaced(good, "MIG", "M*G"), NULL, SMX_ERR_BAD_BASE64);
    read_private(pem("EC PARAMETERS", der(SM2_OID)), NULL, SMX_ERR_NO_PRIVATE_KEY);
    read_public(pem("EC PARAMETERS", der(SM2_OID)), NULL, SMX_ERR_NO_PUBLIC_KEY);
    read_public(text(X), NULL, SMX_ERR_NO_PUBLIC_KEY);
    read_public(text(X GY), NULL, SMX_ERR_BAD_POINT);
    smx_sm2_private_key key;
    EXPECT_STATUS(smx_sm2_private_key_read(&key, NULL, 0, NULL), SMX_ERR_EMPTY);
}

TEST(every_truncation_is_refused)
{
    const sample files[] = {der(PKCS8), der(SEC1), der(SPKI), der(CERTIFICATE("", SPKI, ""))};
    for (size_t i = 0; i < SMX_COUNT(files); i++) {
        sample armoured = pem("PRIVATE KEY", files[i]), wide = utf16(armoured, false);
        expect_truncations_refused(files[i], files[i].len, NULL);
        expect_truncations_refused(armoured, armoured.len - 1, NULL);
        expect_truncations_refused(wide, wide.len - 2, NULL);
        /* Fewer digits than these are just a short number. */
        for (size_t digits = 28; digits <= 66; digits++)
            read_private(bytes_of(hex_of(files[i]).bytes, digits), NULL, SMX_ERR_TRUNCATED);
    }
}

TEST(size_and_nesting_are_bounded)
{
    static uint8_t file[SMX_MAX_KEY_FILE_LEN + 1];
    sample block = pem("PRIVATE KEY", der(PKCS8));
    smx_sm2_private_key key;
    memset(file, '-', sizeof file);
    memcpy(file + sizeof file - block.len, block.bytes, block.len);
    EXPECT_OK(smx_sm2_private_key_read(&key, file + 1, sizeof file - 1, NULL));
    EXPECT_STATUS(smx_sm2_private_key_read(&key, file, sizeof file, NULL), SMX_ERR_TOO_LARGE);

    /* 150,000 SEQUENCEs, each inside the last. */
    size_t len = 0x10000 + 5 * 150000;
    for (size_t at = 0; at < len - 0x10000; at += 5) {
        smx_store_be32(file + at + 1, 0x83000000 | (uint32_t)(len - at - 5));
        file[at] = 0x30;
    }
    EXPECT_STATUS(smx_sm2_private_key_read(&key, fenced(file, len), len, NULL), SMX_ERR_BAD_DER);
}
