/* Every expected file is put together here, from the examples of GM/T 0044.5 annexes A and D. */
#include <smx/sm9_formats.h>

#include "codec/samples.h"

#define KS "0130e78459d78545cb54c587e02cf480ce0b66340f319f348a1d5b1f2dc5f4"
#define KE "01edee3778f441f8dea3d9fa0acc4e07ee36c93f9a08618af4ad85cede1c22"
#define PPUBS                                                          \
    "9f64080b3084f733e48aff4b41b565011ce0711c5e392cfb0ab1b6791b94c408" \
    "29dba116152d1f786ce843ed24a3b573414d2177386a92dd8f14d65696ea5e32" \
    "69850938abea0112b57329f447e3a0cbad3e2fdb1a77f335e89e1408d0ef1c25" \
    "41e00a53dda532da1a7ce027b7a46f741006e85f5cdff0730e75c05fb4e3216d"
#define DS                                                             \
    "a5702f05cf1315305e2d6eb64b0deb923db1a0bcf0caff90523ac8754aa69820" \
    "78559a844411f9825c109f5ee3f52d720dd01785392a727bb1556952b2b013d3"
#define PPUBE                                                          \
    "787ed7b8a51f3ab84e0a66003f32da5c720b17eca7137d39abc66e3c80a892ff" \
    "769de61791e5adc4b9ff85a31354900b202871279a8c49dc3f220f644c57a7b1"
#define DE                                                             \
    "94736acd2c8c8796cc4785e938301a139a059d3537b6414140b2d31eecf41683" \
    "115bae85f5d8bc6c3dbd9e5342979acccf3c2f4f28420b1cb4f8c0b59a19b158" \
    "7aa5e47570da7600cd760a0cf7beaf71c447f3844753fe74fa7ba92ca7d3b55f" \
    "27538a62e7f7bfb51dce08704796d94c9d56734f119ea44732b50e31cdeb75c1"
#define ORDER "b640000002a3a6f1d603ab4ff58ec74449f2934b18ea8beee56ee19cd69ecf25"

#define BITS(point) "03(00 04" point ")"
#define SM9_OID(arc) "06(2a811ccf5501822e" arc ")"
#define INFO(algorithm, key) "30(02(00) 30(" algorithm ") 04(" key "))"
#define SIGN_MASTER INFO(SM9_OID("") SM9_OID("01"), "30(02(" KS ")" BITS(PPUBS) ")")
#define SIGN_USER INFO(SM9_OID("01"), "30(" BITS(DS) BITS(PPUBS) ")")
#define ENCRYPT_MASTER INFO(SM9_OID("") SM9_OID("03"), "30(02(" KE ")" BITS(PPUBE) ")")
#define ENCRYPT_USER INFO(SM9_OID("03"), "30(" BITS(DE) BITS(PPUBE) ")")

#define ANY_KEY (SMX_SM9_ANY_SIGN_KEY | SMX_SM9_ANY_ENCRYPT_KEY)
#define BOB (const uint8_t *)"Bob", 3

typedef struct {
    smx_sm9_key_kind kind;
    const char *label, *full, *bare, *raw;
} example;

static const example examples[] = {
    {SMX_SM9_SIGN_PUBLIC, "SM9 SIGN MASTER PUBLIC KEY", "30(" BITS(PPUBS) ")", BITS(PPUBS),
     "04" PPUBS},
    {SMX_SM9_SIGN_MASTER, "SM9 SIGN MASTER KEY", SIGN_MASTER, "02(" KS ")", "00" KS},
    {SMX_SM9_SIGN_USER, "SM9 SIGN PRIVATE KEY", SIGN_USER, BITS(DS), "04" DS},
    {SMX_SM9_ENCRYPT_PUBLIC, "SM9 ENC MASTER PUBLIC KEY", "30(" BITS(PPUBE) ")", BITS(PPUBE),
     "04" PPUBE},
    {SMX_SM9_ENCRYPT_MASTER, "SM9 ENC MASTER KEY", ENCRYPT_MASTER, "02(" KE ")", "00" KE},
    {SMX_SM9_ENCRYPT_USER, "SM9 ENC PRIVATE KEY", ENCRYPT_USER, BITS(DE), "04" DE},
};

static const example *public_half(const example *of)
{
    return &examples[(of - examples) / 3 * 3];
}

static smx_sm9_key read_with(sample file, unsigned accept, const smx_passphrase *passphrase,
                             const smx_sm9_key *centre, smx_status expected)
{
    smx_sm9_key key;
    memset(&key, 0xaa, sizeof key);
    EXPECT_STATUS(
        smx_sm9_key_read(&key, accept, fenced(file.bytes, file.len), file.len, passphrase, centre),
        expected);
    if (expected != SMX_OK)
        EXPECT_FILLED(&key, 0, sizeof key);
    return key;
}

static smx_sm9_key read_key(sample file, unsigned accept, smx_status expected)
{
    return read_with(file, accept, NULL, NULL, expected);
}

static smx_sm9_key key_in(const example *of)
{
    return read_key(der("%s", of->full), ANY_KEY, SMX_OK);
}

static sample written(smx_sm9_key key, smx_key_format format)
{
    sample file = {0};
    EXPECT_STATUS(smx_sm9_key_write(&key, file.bytes, 1, &file.len, format),
                  SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(file.bytes[0] == 0 && file.len <= SMX_SM9_MAX_WRITTEN_KEY_LEN);
    EXPECT_OK(smx_sm9_key_write(&key, file.bytes, file.len, &file.len, format));
    return file;
}

static void expect_key(smx_sm9_key key, const example *expected)
{
    EXPECT(key.kind == expected->kind);
    EXPECT_SAME(written(key, SMX_KEY_DER), der("%s", expected->full));
}

TEST(every_kind_of_key_is_written_and_read_in_every_format)
{
    for (const example *each = examples; each < examples + SMX_COUNT(examples); each++) {
        test_context("%s", each->label);
        smx_sm9_key key = key_in(each), centre = key_in(public_half(each));
        sample full = der("%s", each->full), raw = der("%s", each->raw);
        EXPECT_SAME(written(key, SMX_KEY_PEM), pem(each->label, full));
        EXPECT_SAME(written(key, SMX_KEY_GMT0080_DER), der("%s", each->bare));
        EXPECT_SAME(written(key, SMX_KEY_HEX), text("%s\n", each->raw));

        const sample whole[] = {full, hex_of(full), base64_of(full), pem(each->label, full)};
        for (size_t i = 0; i < SMX_COUNT(whole); i++) {
            expect_key(read_key(whole[i], ANY_KEY, SMX_OK), each);
            expect_key(read_key(whole[i], centre.kind, SMX_OK), public_half(each));
        }
        const sample bare[] = {der("%s", each->bare), raw, hex_of(raw), base64_of(raw),
                               text("%s", each->raw + 2)};
        for (size_t i = 0; i < SMX_COUNT(bare); i++) {
            expect_key(read_with(bare[i], each->kind, NULL, &centre, SMX_OK), each);
            read_key(bare[i], ANY_KEY, SMX_ERR_AMBIGUOUS_KEY);
        }
    }
}

static void expect_sign_user(sample file)
{
    expect_key(read_key(file, SMX_SM9_SIGN_USER, SMX_OK), &examples[2]);
}

TEST(keys_as_editors_and_other_tools_leave_them)
{
    for_each_way_to_save(pem("SM9 SIGN PRIVATE KEY", der(SIGN_USER)), expect_sign_user);
    expect_sign_user(pem("PRIVATE KEY", der(SIGN_USER)));
    expect_sign_user(der(INFO(SM9_OID("01") "05()", "30(" BITS(DS) BITS(PPUBS) ")")));
    expect_sign_user(der("30(" BITS(DS) BITS(PPUBS) ")"));
    expect_sign_user(
        joined(joined(pem("PRIVATE KEY", der(PKCS8)), pem("PRIVATE KEY", der(SIGN_MASTER))),
               pem("PRIVATE KEY", der(SIGN_USER))));
    expect_key(read_key(der(INFO(SM9_OID("") SM9_OID("02"), "02(" KE ")")), ANY_KEY, SMX_OK),
               &examples[4]);
    expect_key(read_key(der("30(30(" SM9_OID("01") ")" BITS(PPUBS) ")"), ANY_KEY, SMX_OK),
               &examples[0]);
    expect_key(read_key(der("30(30(" SM9_OID("03") ") 03(00" BITS(PPUBE) "))"), ANY_KEY, SMX_OK),
               &examples[3]);
}

TEST(a_master_key_that_starts_like_an_integer_is_read_as_it_was_written)
{
    const char *numbers[] = {"021e7e" KE, "00007e" KE};
    for (size_t i = 0; i < SMX_COUNT(numbers); i++) {
        sample line = text("%.64s\n", numbers[i]);
        smx_sm9_key key = read_key(line, SMX_SM9_SIGN_MASTER, SMX_OK);
        key = read_key(written(key, SMX_KEY_GMT0080_DER), SMX_SM9_SIGN_MASTER, SMX_OK);
        EXPECT_SAME(written(key, SMX_KEY_HEX), line);
    }
}

TEST(wrong_keys_are_refused_with_their_cause)
{
    static const struct {
        const char *notation;
        unsigned accept;
        smx_status expected;
    } cases[] = {
        {"", ANY_KEY, SMX_ERR_EMPTY},
        {SIGN_USER, 0, SMX_ERR_ARGUMENT},
        {SIGN_USER, SMX_SM9_ANY_ENCRYPT_KEY, SMX_ERR_WRONG_KEY_TYPE},
        {SIGN_USER, SMX_SM9_SIGN_MASTER, SMX_ERR_WRONG_KEY_TYPE},
        {SIGN_USER "00", ANY_KEY, SMX_ERR_TRAILING_DATA},
        {PKCS8, ANY_KEY, SMX_ERR_WRONG_KEY_TYPE},
        {SPKI, ANY_KEY, SMX_ERR_WRONG_KEY_TYPE},
        {"30(" BITS(PPUBE) ")", SMX_SM9_SIGN_USER, SMX_ERR_NO_PRIVATE_KEY},
        {BITS(DS), SMX_SM9_SIGN_USER, SMX_ERR_NO_PUBLIC_KEY},
        {"02(" KS ")", SMX_SM9_SIGN_PUBLIC, SMX_ERR_WRONG_KEY_TYPE},
        {"30(02(" KE ")" BITS(PPUBS) ")", ANY_KEY, SMX_ERR_KEY_MISMATCH},
        {INFO(SM9_OID("03"), "30(" BITS(DS) BITS(PPUBS) ")"), ANY_KEY, SMX_ERR_BAD_DER},
        {"30(" BITS(DS) BITS(PPUBE) ")", ANY_KEY, SMX_ERR_BAD_DER},
        {ZEROS, SMX_SM9_SIGN_MASTER, SMX_ERR_BAD_PRIVATE_KEY},
        {"02(00" ORDER ")", SMX_SM9_ENCRYPT_MASTER, SMX_ERR_BAD_PRIVATE_KEY},
        {"30(" BITS(X Y) ")", ANY_KEY, SMX_ERR_BAD_POINT},
        {"30(" BITS(ZEROS ZEROS) ")", ANY_KEY, SMX_ERR_BAD_POINT},
        {"30(" BITS(DS DS) ")", ANY_KEY, SMX_ERR_BAD_POINT},
        {"30(" BITS(X Y) BITS(PPUBS) ")", ANY_KEY, SMX_ERR_BAD_POINT},
    };
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        test_context("case %zu", i);
        read_key(der("%s", cases[i].notation), cases[i].accept, cases[i].expected);
    }
    smx_sm9_key stranger = read_key(der("02(" KE ")"), SMX_SM9_SIGN_MASTER, SMX_OK);
    read_with(der(SIGN_USER), ANY_KEY, NULL, &stranger, SMX_ERR_KEY_MISMATCH);
    read_with(der(ENCRYPT_USER), ANY_KEY, NULL, &stranger, SMX_ERR_KEY_MISMATCH);

    smx_sm2_private_key other;
    sample file = pem("SM9 SIGN PRIVATE KEY", der(SIGN_USER));
    EXPECT_STATUS(smx_sm2_private_key_read(&other, file.bytes, file.len, NULL),
                  SMX_ERR_WRONG_KEY_TYPE);
}

TEST(a_key_cut_short_never_passes_for_another)
{
    for (const example *each = examples; each < examples + SMX_COUNT(examples); each++) {
        const sample files[] = {der("%s", each->full), hex_of(der("%s", each->full))};
        for (size_t i = 0; i < SMX_COUNT(files); i++) {
            for (size_t len = 0; len < files[i].len; len++) {
                test_context("%zu bytes of form %zu of %s", len, i, each->label);
                smx_sm9_key key;
                EXPECT(smx_sm9_key_read(&key, SMX_SM9_ANY_ENCRYPT_KEY, fenced(files[i].bytes, len),
                                        len, NULL, NULL) != SMX_OK);
            }
        }
    }
}

TEST(a_bare_key_for_decryption_has_no_public_key_to_write)
{
    smx_sm9_key key = read_key(der(BITS(DE)), SMX_SM9_ENCRYPT_USER, SMX_OK);
    sample file;
    EXPECT_STATUS(smx_sm9_key_write(&key, file.bytes, sizeof file.bytes, &file.len, SMX_KEY_PEM),
                  SMX_ERR_NO_PUBLIC_KEY);
    EXPECT_STATUS(smx_sm9_key_make_public(&key), SMX_ERR_NO_PUBLIC_KEY);
    EXPECT_SAME(written(key, SMX_KEY_HEX), text("04" DE "\n"));
    smx_sm9_key_wipe(&key);
    EXPECT_STATUS(smx_sm9_key_write(&key, file.bytes, sizeof file.bytes, &file.len, SMX_KEY_HEX),
                  SMX_ERR_STATE);
}

TEST(encrypted_keys)
{
    const smx_passphrase right = {(const uint8_t *)"right", 5, NULL},
                         wrong = {right.bytes, 4, NULL};
    for (const example *each = examples; each < examples + SMX_COUNT(examples); each++) {
        test_context("%s", each->label);
        smx_sm9_key key = key_in(each);
        sample file = {0}, label = text("-----BEGIN ENCRYPTED %s-----\n", each->label);
        EXPECT_STATUS(smx_sm9_key_write_encrypted(&key, file.bytes, SMX_SM9_MAX_WRITTEN_KEY_LEN,
                                                  &file.len, SMX_KEY_PEM, &right, SMX_PRF_HMAC_SM3,
                                                  200, SEEDED_RNG),
                      each == public_half(each) ? SMX_ERR_NO_PRIVATE_KEY : SMX_OK);
        if (each == public_half(each))
            continue;
        EXPECT_BYTES(file.bytes, label.bytes, label.len);
        expect_key(read_with(file, ANY_KEY, &right, NULL, SMX_OK), each);
        read_with(file, ANY_KEY, &wrong, NULL, SMX_ERR_BAD_PASSPHRASE);
        read_key(file, each->kind, SMX_ERR_PASSPHRASE_NEEDED);
        read_key(file,
                 each->kind & SMX_SM9_ANY_SIGN_KEY ? SMX_SM9_ANY_ENCRYPT_KEY : SMX_SM9_ANY_SIGN_KEY,
                 SMX_ERR_WRONG_KEY_TYPE);
    }
}

static sample field_in_hex(const vector_record *record, const char *name)
{
    vector_field field = vector_bytes(record, name);
    return hex(field.bytes, field.len);
}

static void check_signature(const vector_record *record)
{
    sample h = field_in_hex(record, "h"), s = field_in_hex(record, "s"), out = {0};
    sample raw = der("%s 04 %s", h.bytes, s.bytes), bare = der("%s%s", h.bytes, s.bytes);
    sample encoded = der("30(04(%s)" BITS("%s") ")", h.bytes, s.bytes);
    EXPECT_OK(smx_sm9_signature_to_der(out.bytes, SMX_SM9_DER_SIGNATURE_LEN, &out.len, raw.bytes));
    EXPECT_SAME(out, encoded);
    const sample files[] = {encoded, raw, bare, hex_of(raw), hex_of(bare), base64_of(encoded)};
    for (size_t i = 0; i < SMX_COUNT(files); i++) {
        uint8_t signature[SMX_SM9_SIGNATURE_LEN] = {0};
        EXPECT_OK(
            smx_sm9_signature_read(signature, fenced(files[i].bytes, files[i].len), files[i].len));
        EXPECT_BYTES(signature, raw.bytes, sizeof signature);
        EXPECT((smx_sm9_signature_from_der(signature, files[i].bytes, files[i].len) == SMX_OK) ==
               (i == 0));
    }
    for (size_t len = 0; len < encoded.len; len++)
        EXPECT(smx_sm9_signature_from_der(out.bytes, fenced(encoded.bytes, len), len) != SMX_OK);
}

TEST(signatures)
{
    for_each_vector("sm9_sign", check_signature);
    static const struct {
        const char *notation;
        smx_status expected;
    } cases[] = {
        {"", SMX_ERR_EMPTY},
        {X Y, SMX_ERR_NOT_A_SIGNATURE},
        {X "02" DS, SMX_ERR_NOT_A_SIGNATURE},
        {"30(04(" KS ")" BITS(DS) ")", SMX_ERR_BAD_DER},
        {"30(04(" X ") 03(00 02" DS "))", SMX_ERR_BAD_DER},
        {"30(04(" X ")" BITS(DS) ") 00", SMX_ERR_TRAILING_DATA},
    };
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        test_context("case %zu", i);
        sample file = der("%s", cases[i].notation);
        uint8_t signature[SMX_SM9_SIGNATURE_LEN];
        EXPECT_STATUS(smx_sm9_signature_read(signature, fenced(file.bytes, file.len), file.len),
                      cases[i].expected);
    }
}

static const unsigned layouts[] = {SMX_SM9_DER, SMX_SM9_C1C3C2, SMX_SM9_C1C3C2_BARE};

static sample laid_out(sample bare, unsigned layout, smx_sm9_form form)
{
    sample in_hex = hex_of(bare);
    const uint8_t *digits = in_hex.bytes;
    if (layout == SMX_SM9_DER)
        return der("30(02(%02x)" BITS("%.128s") "04(%.64s) 04(%s))", form, digits, digits + 128,
                   digits + 192);
    return der("%s%s", layout == SMX_SM9_C1C3C2 ? "04" : "", digits);
}

static sample decrypted(sample in, unsigned accept, smx_sm9_cipher cipher, smx_status expected)
{
    static smx_sm9_key key;
    sample out = {0};
    if (key.kind == 0)
        key = key_in(&examples[5]);
    EXPECT_STATUS(smx_sm9_decrypt(&key.as.encrypt_user, out.bytes, in.len, &out.len, accept,
                                  &cipher, BOB, fenced(in.bytes, in.len), in.len),
                  expected);
    EXPECT(expected == SMX_OK || out.len == 0);
    EXPECT_FILLED(out.bytes + out.len, 0, in.len - out.len);
    return out;
}

static void check_ciphertext(const vector_record *record)
{
    vector_field bare = vector_bytes(record, "c1c3c2"), message = vector_bytes(record, "msg");
    smx_sm9_cipher cipher = {.form = (smx_sm9_form)vector_number(record, "form")};
    for (size_t i = 0; i < SMX_COUNT(layouts); i++) {
        sample in = laid_out(bytes_of(bare.bytes, bare.len), layouts[i], cipher.form);
        EXPECT_SAME(decrypted(in, SMX_SM9_ANY_LAYOUT, cipher, SMX_OK),
                    bytes_of(message.bytes, message.len));
        decrypted(in, layouts[(i + 1) % 2], cipher, SMX_ERR_WRONG_LAYOUT);
    }
}

TEST(the_published_ciphertexts_decrypt_in_every_layout)
{
    for_each_vector("sm9_encrypt", check_ciphertext);
}

static sample encrypted(sample message, unsigned layout, smx_sm9_cipher cipher, uint64_t seed)
{
    smx_sm9_key key = key_in(&examples[3]);
    sample out = {0};
    EXPECT_STATUS(smx_sm9_encrypt(&key.as.encrypt_public, out.bytes, 0, &out.len, layout, &cipher,
                                  BOB, 3, message.bytes, message.len, BROKEN_RNG),
                  SMX_ERR_BUFFER_TOO_SMALL);
    size_t needed = out.len;
    random_seed(seed);
    EXPECT_OK(smx_sm9_encrypt(&key.as.encrypt_public, out.bytes, needed, &out.len, layout, &cipher,
                              BOB, 3, message.bytes, message.len, SEEDED_RNG));
    EXPECT(out.len == needed && needed <= SMX_SM9_MAX_CIPHERTEXT_LEN(message.len));
    return out;
}

static const smx_sm9_form forms[] = {SMX_SM9_STREAM, SMX_SM9_SM4_ECB, SMX_SM9_SM4_CBC,
                                     SMX_SM9_SM4_OFB, SMX_SM9_SM4_CFB};

TEST(each_layout_holds_the_same_parts)
{
    static const size_t lens[] = {1, 16, 24, 127, 256};
    for (size_t i = 0; i < SMX_COUNT(forms) * SMX_COUNT(lens); i++) {
        smx_sm9_cipher cipher = {forms[i % SMX_COUNT(forms)], (smx_sm9_tag)(i % 2), NULL};
        sample message = {.len = lens[i / SMX_COUNT(forms)]};
        test_context("form %d, %zu bytes", cipher.form, message.len);
        random_fill(message.bytes, message.len);
        sample bare = encrypted(message, SMX_SM9_C1C3C2_BARE, cipher, i);
        sample other = encrypted(message, layouts[i / 2 % 2], cipher, i);
        EXPECT_SAME(other, laid_out(bare, layouts[i / 2 % 2], cipher.form));
        EXPECT_SAME(decrypted(other, SMX_SM9_ANY_LAYOUT, cipher, SMX_OK), message);
    }
}

TEST(a_bare_ciphertext_may_start_like_another_layout)
{
    sample message = text("abc");
    static const uint8_t first_bytes[] = {0x04, 0x30};
    smx_sm9_key key = key_in(&examples[3]);
    static smx_sm9_prepared_encrypt_key prepared;
    EXPECT_OK(smx_sm9_prepare_encrypt(&prepared, &key.as.encrypt_public));
    for (size_t i = 0; i < SMX_COUNT(first_bytes); i++) {
        sample out = {0};
        while (out.bytes[0] != first_bytes[i])
            EXPECT_OK(smx_sm9_encrypt_prepared(&prepared, out.bytes, sizeof out.bytes, &out.len,
                                               SMX_SM9_C1C3C2_BARE, NULL, BOB, 3, message.bytes,
                                               message.len, SEEDED_RNG));
        EXPECT_SAME(decrypted(out, SMX_SM9_ANY_LAYOUT, (smx_sm9_cipher){0}, SMX_OK), message);
    }
}

/* The reference takes K1 by decapsulation, and gives the mode its IV from the front of C2. */
TEST(an_iv_in_front_of_c2)
{
    smx_sm9_key key = key_in(&examples[5]);
    const EVP_CIPHER *const references[] = {EVP_sm4_cbc(), EVP_sm4_ofb(), EVP_sm4_cfb128()};
    for (size_t i = 0; i < 9; i++) {
        smx_sm9_cipher cipher = {.form = forms[2 + i % 3]};
        sample message = {.len = i / 3 * 19}, plain = {0};
        test_context("form %d, %zu bytes", cipher.form, message.len);
        random_fill(message.bytes, message.len);
        sample in = encrypted(message, SMX_SM9_C1C3C2_BARE | SMX_SM9_IV_IN_C2, cipher, i);
        EXPECT_SAME(decrypted(in, SMX_SM9_ANY_LAYOUT | SMX_SM9_IV_IN_C2, cipher, SMX_OK), message);

        uint8_t k1[16];
        int body, tail;
        EXPECT_OK(smx_sm9_decapsulate(&key.as.encrypt_user, k1, sizeof k1, BOB, in.bytes, 64));
        EVP_CIPHER_CTX *mode = EVP_CIPHER_CTX_new();
        EXPECT(EVP_DecryptInit(mode, references[i % 3], k1, in.bytes + 96) &&
               EVP_DecryptUpdate(mode, plain.bytes, &body, in.bytes + 112, (int)in.len - 112) &&
               EVP_DecryptFinal(mode, plain.bytes + body, &tail));
        EVP_CIPHER_CTX_free(mode);
        EXPECT_SAME(bytes_of(plain.bytes, (size_t)body + (size_t)tail), message);
    }
}

TEST(damaged_ciphertexts_release_nothing)
{
    const smx_sm9_cipher cbc = {.form = SMX_SM9_SM4_CBC}, ofb = {.form = SMX_SM9_SM4_OFB};
    sample bare = encrypted(text("attack at dawn"), SMX_SM9_C1C3C2_BARE, cbc, 0);
    sample whole = laid_out(bare, SMX_SM9_DER, cbc.form),
           relabelled = laid_out(bare, SMX_SM9_DER, ofb.form);
    smx_sm9_form stated;
    EXPECT_OK(smx_sm9_ciphertext_form(&stated, relabelled.bytes, relabelled.len));
    EXPECT(stated == ofb.form);
    decrypted(relabelled, SMX_SM9_ANY_LAYOUT, cbc, SMX_ERR_WRONG_FORM);
    decrypted(laid_out(bare, SMX_SM9_DER, 3), SMX_SM9_DER, cbc, SMX_ERR_BAD_DER);
    decrypted(whole, SMX_SM9_DER, (smx_sm9_cipher){cbc.form, SMX_SM9_TAG_GMSSL_HMAC, NULL},
              SMX_ERR_BAD_CIPHERTEXT);
    decrypted(joined(whole, text("x")), SMX_SM9_ANY_LAYOUT, cbc, SMX_ERR_TRAILING_DATA);
    decrypted(whole, 0, cbc, SMX_ERR_ARGUMENT);
    decrypted(whole, SMX_SM9_DER | SMX_SM9_IV_IN_C2, cbc, SMX_ERR_TRUNCATED);
    for (size_t len = 1; len < whole.len; len++)
        decrypted(bytes_of(whole.bytes, len), SMX_SM9_ANY_LAYOUT, cbc, SMX_ERR_TRUNCATED);
    for (size_t at = 0; at < bare.len; at += 13) {
        sample changed = bare;
        changed.bytes[at] ^= 1;
        decrypted(laid_out(changed, SMX_SM9_C1C3C2, cbc.form), SMX_SM9_ANY_LAYOUT, cbc,
                  at < 64 ? SMX_ERR_BAD_POINT : SMX_ERR_BAD_CIPHERTEXT);
    }
}
